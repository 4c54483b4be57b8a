import type { Handoff } from '../cleanup/handoff.ts';
import { readBlob } from '../../workspace/ledger/blobs.ts';
import { codeOf } from '../../support/errors.ts';
import { hexOf, sha256 } from '../../support/hash.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { readLiveFile } from '../../workspace/transaction.ts';

export function baseHashOf(handoff: Handoff | undefined, file: string): string | undefined {
  const hash =
    handoff && Object.hasOwn(handoff.baseFiles, file) ? handoff.baseFiles[file] : undefined;
  return hash && `sha256:${hexOf(hash)}`;
}

/** The packed version of a file. Undefined where this workspace never had that content. */
export async function readBase(
  workspace: Workspace,
  file: string,
  hash: string,
): Promise<Buffer | undefined> {
  const live = await readLiveFile(workspace, file);
  if (live && sha256(live) === hash) return live;
  return readBlob(workspace.root, hash).catch((error: unknown) => {
    if (codeOf(error) !== 'bad-blob') throw error;
    return undefined;
  });
}
