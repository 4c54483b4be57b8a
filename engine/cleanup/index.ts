export type {
  BundleProgressSnapshot,
  WorkspaceCleanupProgressSnapshot,
} from '../protocol/cleanup.ts';
export { type LoadedCleanupProgressAllowlist, loadEffectiveAllowlist } from './allowlist.ts';
export { renderSnapshotReport, renderWorkspaceSnapshotReport } from './progress-report.ts';
export { analyzeBundleProgress, analyzeWorkspaceProgress } from './progress.ts';
