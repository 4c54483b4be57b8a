import { z } from 'zod';
import type { LedgerEntry, LedgerPage } from '../../protocol/ledger.ts';
import { parseJson } from '../../support/json.ts';
import { readManifest } from './manifest.ts';
import { byAge, listPhases, readEntry, scanPhase } from './store.ts';
import { type Tail, readTail } from './tail.ts';

export interface LedgerQuery {
  readonly phase?: string;
  readonly kind?: string;
  /** Matched anywhere in the entry, ignoring case. */
  readonly search?: string;
  readonly limit?: number;
  readonly cursor?: string;
}

/** For each phase, the id of the next entry to read. */
type Positions = Record<string, string>;

async function readTails(root: string): Promise<Map<string, Tail>> {
  const manifest = await readManifest(root);
  const tails = new Map<string, Tail>();
  for (const phase of await listPhases(root)) {
    tails.set(phase, (await readTail(root, phase, manifest)).tail);
  }
  return tails;
}

function endsOf(tails: ReadonlyMap<string, Tail>, onlyPhase?: string): Positions {
  const positions: Positions = {};
  for (const [phase, { latestEntryId }] of tails) {
    if (latestEntryId && (!onlyPhase || phase === onlyPhase)) positions[phase] = latestEntryId;
  }
  return positions;
}

/**
 * Follows `prevEntryId`, so the newest entries cost the same however long the ledger is.
 * Where the chain is broken or was not written by Drydock, the folder is read instead.
 */
async function* walkPhase(root: string, phase: string, from: string): AsyncGenerator<LedgerEntry> {
  let entry = await readEntry(root, phase, from);
  let last: LedgerEntry | undefined;
  while (entry?.sequence && (!last || byAge(entry, last) < 0)) {
    yield entry;
    if (entry.sequence === 1) return;
    last = entry;
    entry = entry.prevEntryId ? await readEntry(root, phase, entry.prevEntryId) : undefined;
  }
  const all = await scanPhase(root, phase);
  const boundary = all.findIndex(({ id }) => id === (last?.id ?? from));
  yield* all.slice(0, last ? Math.max(boundary, 0) : boundary + 1).reverse();
}

/** Merges the phases by time. `positions` always holds where the walk would go on. */
async function* walkFrom(root: string, positions: Positions): AsyncGenerator<LedgerEntry> {
  const heads = new Map<string, LedgerEntry>();
  const walks = new Map(
    Object.entries(positions).map(([phase, id]) => [phase, walkPhase(root, phase, id)]),
  );
  const advance = async (phase: string): Promise<void> => {
    const next = await walks.get(phase)?.next();
    if (next && !next.done) {
      heads.set(phase, next.value);
      positions[phase] = next.value.id;
    } else {
      heads.delete(phase);
      delete positions[phase];
    }
  };
  for (const phase of walks.keys()) await advance(phase);
  while (heads.size > 0) {
    const [phase, newest] = [...heads].reduce((a, b) => (byAge(a[1], b[1]) < 0 ? b : a));
    await advance(phase);
    yield newest;
  }
}

/** Entries newest first, read only as far as the caller goes. */
export async function* walkLedger(root: string, phase?: string): AsyncGenerator<LedgerEntry> {
  yield* walkFrom(root, endsOf(await readTails(root), phase));
}

export async function findLatestEntry(
  root: string,
  matches: (entry: LedgerEntry) => boolean = () => true,
): Promise<LedgerEntry | undefined> {
  for await (const entry of walkLedger(root)) if (matches(entry)) return entry;
  return undefined;
}

export async function findEntryById(root: string, id: string): Promise<LedgerEntry | undefined> {
  for (const phase of await listPhases(root)) {
    const entry = await readEntry(root, phase, id);
    if (entry) return entry;
  }
  return undefined;
}

export async function readLedgerPage(root: string, query: LedgerQuery = {}): Promise<LedgerPage> {
  const { phase, kind, search, limit = 50, cursor } = query;
  const tails = await readTails(root);
  const positions = cursor ? decodeCursor(cursor) : endsOf(tails, phase);
  // Encoded as the entry is, so that quotes and backslashes match.
  const needle = search && JSON.stringify(search).slice(1, -1).toLowerCase();
  const entries: LedgerEntry[] = [];
  for await (const entry of walkFrom(root, positions)) {
    if (kind && entry.kind !== kind) continue;
    if (needle && !JSON.stringify(entry).toLowerCase().includes(needle)) continue;
    if (entries.push(entry) >= limit) break;
  }
  const hasMore = Object.keys(positions).length > 0;
  return {
    entries,
    nextCursor: hasMore ? Buffer.from(JSON.stringify(positions)).toString('base64url') : null,
    perPhaseCounts: Object.fromEntries([...tails].map(([name, tail]) => [name, tail.entryCount])),
  };
}

function decodeCursor(cursor: string): Positions {
  const schema = z.record(z.string().regex(/^[\w-]+$/), z.string());
  const advice = 'Pass a cursor as an earlier page gave it.';
  return parseJson(Buffer.from(cursor, 'base64url'), schema, 'The cursor', advice);
}
