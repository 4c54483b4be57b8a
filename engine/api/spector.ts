import { hookScript } from '../inspect/capture/hook-script.ts';

export type { LedgerPhase, LedgerValidator } from '../protocol/ledger.ts';
export type {
  BufferSamplesDocument,
  SpectorCapture,
  SpectorCaptureArtifacts,
} from '../protocol/spector.ts';
export { assertV4Workspace, resolveSpectorRunPaths } from '../inspect/capture/archive/paths.ts';
export { writeSpectorCapture } from '../inspect/capture/archive/run-folder.ts';
export { writeWorkspaceSpectorCapture } from '../inspect/capture/archive/write.ts';
export { runSpectorCapture } from '../inspect/capture/capture.ts';
export type { SpectorCaptureOptions } from '../inspect/capture/options.ts';
export { installSpectorHook } from '../inspect/capture/page/install.ts';
export type { PageLike } from '../inspect/capture/page/page-like.ts';

/** The hook as a classic script, for a page or a worker. */
export const SPECTOR_HOOK_SOURCE: string = await hookScript();
