export type {
  BundleProgressSnapshot,
  WorkspaceCleanupProgressSnapshot,
} from '../protocol/cleanup.ts';
export type {
  HandoffManifestDocument,
  MergeResult,
  OverlayMergeResult,
} from '../protocol/merge.ts';
export type { Disagreement, MappingEntry, VendorMapping } from '../protocol/vendor-mapping.ts';
export type { SbomResult } from '../protocol/cyclonedx.ts';
export type {
  DeterministicMappingResult,
  IdentifyResult,
  VendorLinkResult,
} from '../protocol/vendor.ts';
export {
  type LoadedCleanupProgressAllowlist,
  loadEffectiveAllowlist,
} from '../inspect/progress/allowlist.ts';
export {
  renderSnapshotReport,
  renderWorkspaceSnapshotReport,
} from '../inspect/progress/progress-report.ts';
export { analyzeBundleProgress, analyzeWorkspaceProgress } from '../inspect/progress/progress.ts';
export type { FileLock, FileLockOptions } from '../support/file-lock.ts';
export {
  type ComposeResult,
  type Patch,
  composePatches,
} from '../transform/codemod/compose-patches.ts';
export { acquireFileLock } from '../transform/codemod/file-lock.ts';
export {
  type AstAwareRenameOptions,
  applyAstAwareRenames,
} from '../transform/codemod/rename/by-name.ts';
export {
  type ScopedRenameMap,
  type ScopedRenameOptions,
  type ScopedRenameResult,
  applyScopedRenameMap,
} from '../transform/codemod/rename/scoped.ts';
export {
  type BindingReachability,
  type BindingReachabilityOptions,
  computeBindingReachability,
} from '../transform/codemod/shake/by-name.ts';
export { type TreeShakeOptions, treeShakeBundle } from '../transform/codemod/tree-shake.ts';
export {
  type DetectVendorBlocksOptions,
  type VendorBlockRegion,
  detectVendorBlocks,
} from '../transform/vendor/blocks.ts';
export {
  type DeterministicMappingOptions,
  type IdentifyOptions,
  type SbomOptions,
  buildDeterministicVendorMapping,
  exportCycloneDx,
  identifyVendors,
} from '../transform/vendor/commands.ts';
export {
  type ConsensusOptions,
  type ConsensusResult,
  buildVendorMappingConsensus,
} from '../transform/vendor/consensus.ts';
export { type VendorLinkOptions, vendorLink } from '../transform/vendor/link/link.ts';
export {
  type VendorCodemodOptions,
  type VendorCodemodResult,
  applyVendorCodemod,
} from '../transform/vendor/rewrite/codemod.ts';
export { packMultiBriefThreads } from '../workflows/cleanup/packs.ts';
export { splitMultiBriefResponse } from '../workflows/cleanup/split-response.ts';
export { subdivideBriefs } from '../workflows/cleanup/subdivide.ts';
export { buildWorkspaceManifest } from '../workflows/merge/manifest.ts';
export {
  type MergeOptions,
  mergeOverlayReturns,
  mergeReturnedCleanupWork,
} from '../workflows/merge/merge.ts';
