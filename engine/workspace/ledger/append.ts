import { randomBytes } from 'node:crypto';
import fs from 'node:fs/promises';
import path from 'node:path';
import type { LedgerDraft, LedgerEntry } from '../../protocol/ledger.ts';
import { withLock } from '../../support/file-lock.ts';
import { writeAtomic, writeEachAtomic } from '../../support/files.ts';
import { formatJson, writeJson } from '../../support/json.ts';
import { agentStamp } from './agent.ts';
import { readManifest, writeManifest } from './manifest.ts';
import { entryFile, hashOfEntry, ledgerFolder, listPhases, readEntry } from './store.ts';
import { type Tail, readTail, tailPendingFile, tailStateFile } from './tail.ts';

const LOCK_WAIT_MS = 60_000;

function compactTime(time: Date): string {
  return time.toISOString().replace(/[-:.]/g, '');
}

/** An id for a run: it sorts by time and is a legal file name everywhere. */
export function newRunId(): string {
  return `${compactTime(new Date())}-${randomBytes(3).toString('hex')}`;
}

export async function appendEntry(root: string, draft: LedgerDraft): Promise<LedgerEntry> {
  const [entry] = await appendEntries(root, [draft]);
  return entry as LedgerEntry;
}

/** The one ledger writer. Many entries in one call share the lock and the index update. */
export function appendEntries(
  root: string,
  drafts: readonly LedgerDraft[],
): Promise<LedgerEntry[]> {
  const lockPath = path.join(ledgerFolder(root), '.lock');
  return withLock(lockPath, { timeoutMs: LOCK_WAIT_MS }, async () => {
    const manifest = await readManifest(root);
    const tails = new Map<string, Tail>();
    const written = new Set<string>(drafts.map((draft) => draft.phase));
    const dirty = new Set(written);
    for (const phase of new Set([...(await listPhases(root)), ...written])) {
      const { tail, rebuilt } = await readTail(root, phase, manifest);
      tails.set(phase, tail);
      if (rebuilt) dirty.add(phase);
    }

    const entries = await chain(root, drafts, tails);
    for (const phase of written) await writeJson(tailPendingFile(root, phase), tails.get(phase));
    await writeEntries(root, entries);
    for (const phase of dirty) await writeJson(tailStateFile(root, phase), tails.get(phase));
    await writeManifest(root, manifest, tails);
    for (const phase of dirty) await fs.rm(tailPendingFile(root, phase), { force: true });
    return entries;
  });
}

/** In order, so that a crash leaves a whole chain that is only shorter. */
async function writeEntries(root: string, entries: readonly LedgerEntry[]): Promise<void> {
  const files = entries.map(
    (entry) => [entryFile(root, entry.phase, entry.id), formatJson(entry)] as const,
  );
  if (!entries.some(({ changes }) => changes)) return writeEachAtomic(files);
  // A change's entry is its commit, so it must survive a power cut.
  for (const [file, content] of files) await writeAtomic(file, content, { durable: true });
}

/** Turns drafts into entries, and moves `tails` past them. */
async function chain(
  root: string,
  drafts: readonly LedgerDraft[],
  tails: Map<string, Tail>,
): Promise<LedgerEntry[]> {
  const latest = new Map<string, LedgerEntry | undefined>();
  for (const [phase, { latestEntryId }] of tails) {
    if (latestEntryId) latest.set(phase, await readEntry(root, phase, latestEntryId));
  }
  // Time orders the phases against each other, so it must rise even if the clock is set back.
  const times = [...latest.values()].map((entry) => Date.parse(entry?.ts ?? '') + 1 || 0);
  const now = new Date(Math.max(Date.now(), ...times));

  return drafts.map((draft) => {
    const tail = tails.get(draft.phase) as Tail;
    const previous = latest.get(draft.phase);
    const sequence = tail.nextSequence;
    const fields = {
      id: `${compactTime(now)}-${draft.phase}-${String(sequence).padStart(6, '0')}`,
      ts: now.toISOString(),
      ...agentStamp(),
      ...draft,
      sequence,
      prevEntryId: tail.latestEntryId,
      prevHash: previous?.hash ?? null,
    };
    const entry = { ...fields, hash: hashOfEntry(fields) };
    latest.set(draft.phase, entry);
    tails.set(draft.phase, {
      ...tail,
      latestEntryId: entry.id,
      nextSequence: sequence + 1,
      entryCount: tail.entryCount + 1,
    });
    return entry;
  });
}
