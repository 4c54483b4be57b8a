export type {
  BundleProgressSnapshot,
  WorkspaceCleanupProgressSnapshot,
} from '../../protocol/cleanup.ts';
export {
  type LoadedCleanupProgressAllowlist,
  loadEffectiveAllowlist,
} from '../../inspect/progress/allowlist.ts';
export {
  renderSnapshotReport,
  renderWorkspaceSnapshotReport,
} from '../../inspect/progress/progress-report.ts';
export {
  analyzeBundleProgress,
  analyzeWorkspaceProgress,
} from '../../inspect/progress/progress.ts';
export { packMultiBriefThreads } from './packs.ts';
export { splitMultiBriefResponse } from './split-response.ts';
export { subdivideBriefs } from './subdivide.ts';
