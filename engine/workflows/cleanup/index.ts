export type {
  BundleProgressSnapshot,
  WorkspaceCleanupProgressSnapshot,
} from '../protocol/cleanup.ts';
export { type LoadedCleanupProgressAllowlist, loadEffectiveAllowlist } from './allowlist.ts';
export { renderSnapshotReport, renderWorkspaceSnapshotReport } from './progress-report.ts';
export { analyzeBundleProgress, analyzeWorkspaceProgress } from './progress.ts';
export { packMultiBriefThreads } from './packs.ts';
export { splitMultiBriefResponse } from './split-response.ts';
export { subdivideBriefs } from './subdivide.ts';
