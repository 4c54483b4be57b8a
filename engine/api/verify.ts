export type { LedgerIntegrityReport } from '../protocol/ledger.ts';
export type { VerifyCheck, VerifyIssue, VerifyReport, VerifyTier } from '../protocol/verify.ts';
export * from '../prove/verify/library.ts';
export { renderVerifyReport } from '../prove/verify/render.ts';
