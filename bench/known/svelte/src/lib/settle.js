/** The largest debt pays the largest credit until nobody is a cent out. */
export function planTransfers(balances) {
  const open = balances.map((balance) => ({ ...balance }));
  const transfers = [];
  while (open.length > 1) {
    open.sort((first, second) => first.amount - second.amount);
    const debtor = open[0];
    const creditor = open.at(-1);
    const amount = Math.min(-debtor.amount, creditor.amount);
    if (amount < 0.01) break;
    transfers.push({ from: debtor.member, to: creditor.member, amount });
    debtor.amount += amount;
    creditor.amount -= amount;
  }
  return transfers;
}
