import path from 'node:path';
import { walkLedger } from '../../../workspace/ledger/read.ts';
import { runManifestSchema } from '../../../protocol/spector.ts';
import { codeOf } from '../../../support/errors.ts';
import { formatJson, readJsonIfValid } from '../../../support/json.ts';
import { MANIFEST_FILE, RUNS_FOLDER } from './documents.ts';
import { RunFolder } from './run-folder.ts';

/**
 * The ledger cannot be unwritten, so its verdict is the point of no return: an interrupted run
 * that has one is finished, and any other is removed.
 */
export async function settleRun(root: string, folder: RunFolder): Promise<void> {
  const manifest = await readJsonIfValid(
    path.join(folder.staging, MANIFEST_FILE),
    runManifestSchema,
  );
  if (manifest) {
    const entries = [];
    for await (const entry of walkLedger(root, manifest.phase)) {
      if (entry.details?.writeId === manifest.writeId && entry.runId === manifest.runId)
        entries.unshift(entry);
    }
    if (entries.some(({ kind }) => kind === 'validator-result')) {
      const ledgerEntryIds = [
        ...new Set([...manifest.ledgerEntryIds, ...entries.map(({ id }) => id)]),
      ];
      await folder.stage({ [MANIFEST_FILE]: formatJson({ ...manifest, ledgerEntryIds }) });
      await folder.promote();
    }
  }
  await folder.rollBack();
}

/** Settles every run whose writer has died. Those still being written are left alone. */
export async function settleInterruptedRuns(root: string): Promise<void> {
  for (const folder of await RunFolder.unfinishedIn(path.join(root, RUNS_FOLDER))) {
    await folder
      .locked(() => settleRun(root, folder), 0)
      .catch((error: unknown) => {
        if (codeOf(error) !== 'locked') throw error;
      });
  }
}
