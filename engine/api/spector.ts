import { hookScript } from './hook-script.ts';

export type { LedgerPhase, LedgerValidator } from '../protocol/ledger.ts';
export type {
  BufferSamplesDocument,
  SpectorCapture,
  SpectorCaptureArtifacts,
} from '../protocol/spector.ts';
export { assertV4Workspace, resolveSpectorRunPaths } from './archive/paths.ts';
export { writeSpectorCapture } from './archive/run-folder.ts';
export { writeWorkspaceSpectorCapture } from './archive/write.ts';
export { runSpectorCapture } from './capture.ts';
export type { SpectorCaptureOptions } from './options.ts';
export { installSpectorHook } from './page/install.ts';
export type { PageLike } from './page/page-like.ts';

/** The hook as a classic script, for a page or a worker. */
export const SPECTOR_HOOK_SOURCE: string = await hookScript();
