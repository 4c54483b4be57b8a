export type { EquivCheckResult, EquivIssue, EquivReport, EquivTier } from '../protocol/equiv.ts';
export { emitSymbolBaseline } from './baseline.ts';
export { canonicalize } from './canonicalize.ts';
export * from './checks.ts';
export type { EquivExecutionContext } from './context.ts';
export type { EquivOptions } from './options.ts';
export { renderEquivReport, writeEquivResult } from './report.ts';
export { runEquiv } from './run.ts';
