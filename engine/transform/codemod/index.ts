export type { FileLock, FileLockOptions } from '../../support/file-lock.ts';
export { type ComposeResult, type Patch, composePatches } from './compose-patches.ts';
export { acquireFileLock } from './file-lock.ts';
export { type AstAwareRenameOptions, applyAstAwareRenames } from './rename/by-name.ts';
export {
  type ScopedRenameMap,
  type ScopedRenameOptions,
  type ScopedRenameResult,
  applyScopedRenameMap,
} from './rename/scoped.ts';
export {
  type BindingReachability,
  type BindingReachabilityOptions,
  computeBindingReachability,
} from './shake/by-name.ts';
export { type TreeShakeOptions, treeShakeBundle } from './tree-shake.ts';
