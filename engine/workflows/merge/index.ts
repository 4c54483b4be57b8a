export type {
  HandoffManifestDocument,
  MergeResult,
  OverlayMergeResult,
} from '../../protocol/merge.ts';
export { buildWorkspaceManifest } from './manifest.ts';
export { type MergeOptions, mergeOverlayReturns, mergeReturnedCleanupWork } from './merge.ts';
