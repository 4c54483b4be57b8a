import currency from 'currency.js';

export function formatMoney(amount) {
  return currency(amount, { symbol: '€' }).format();
}

export function sumOf(expenses) {
  return expenses.reduce((total, { amount }) => total.add(amount), currency(0));
}
