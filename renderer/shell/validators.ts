const VIEWS: Readonly<Record<string, string>> = {
  verify: 'checks',
  equiv: 'checks',
  characterize: 'checks',
  match: 'match',
  parity: 'parity',
  spector: 'captures',
};

/** The view that explains a validator's verdict. */
export function viewOfValidator(validator: string): string {
  return VIEWS[validator] ?? 'ledger';
}
