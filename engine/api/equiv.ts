export type { EquivCheckResult, EquivIssue, EquivReport, EquivTier } from '../protocol/equiv.ts';
export { emitSymbolBaseline } from '../prove/equiv/baseline.ts';
export { canonicalize } from '../prove/equiv/canonicalize.ts';
export {
  checkImportGraph,
  checkImportGraphWithContext,
  checkModuleLoad,
  checkModuleLoadWithContext,
  checkReplay,
  checkReplayWithContext,
  checkSymbolDiff,
  checkSymbolDiffWithContext,
  createEquivExecutionContext,
} from '../prove/equiv/checks.ts';
export type { EquivExecutionContext } from '../prove/equiv/context.ts';
export type { EquivOptions } from '../prove/equiv/options.ts';
export { renderEquivReport, writeEquivResult } from '../prove/equiv/report.ts';
export { runEquiv } from '../prove/equiv/run.ts';
