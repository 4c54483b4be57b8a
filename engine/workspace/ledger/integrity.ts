import path from 'node:path';
import { z } from 'zod';
import { type LedgerEntry, ledgerEntrySchema } from '../../protocol/ledger.ts';
import { FILE_CONCURRENCY, mapLimit } from '../../support/concurrency.ts';
import { messageOf } from '../../support/errors.ts';
import { exists, readIfExists } from '../../support/files.ts';
import { sha256OfFile } from '../../support/hash.ts';
import { describeSchemaError, parseJson } from '../../support/json.ts';
import { relativePosix } from '../../support/paths.ts';
import { blobFile } from './blobs.ts';
import { type Manifest, latestIdIn, manifestFile, manifestSchema } from './manifest.ts';
import { hashOfEntry, listEntryFiles, listPhases } from './store.ts';

/** Reads every entry and blob, and lists what is missing, edited or out of order. */
export async function findLedgerIssues(root: string): Promise<string[]> {
  const issues: string[] = [];
  // The index is read first: it may lag behind the entries, but must never be ahead of them.
  const manifest = await checkManifest(root, issues);
  const phases = new Set([
    ...(await listPhases(root)),
    ...Object.keys(manifest?.perPhaseLatest ?? {}),
  ]);
  const entriesByPhase = new Map<string, LedgerEntry[]>();
  for (const phase of phases) entriesByPhase.set(phase, await readPhase(root, phase, issues));

  const all = [...entriesByPhase.values()].flat();
  const byId = new Map(all.map((entry) => [entry.id, entry]));
  for (const [phase, entries] of entriesByPhase) {
    issues.push(...chainIssues(entries, byId), ...indexIssues(phase, entries, manifest));
  }
  return [...issues, ...(await blobIssues(root, all))];
}

async function checkManifest(root: string, issues: string[]): Promise<Manifest | undefined> {
  const name = relativePosix(root, manifestFile(root));
  const bytes = await readIfExists(manifestFile(root));
  try {
    if (bytes) return parseJson(bytes, manifestSchema, name, '`drydock adopt` rebuilds it.');
    issues.push(`${name}: required schema file is missing.`);
  } catch (error) {
    issues.push(messageOf(error));
  }
  return undefined;
}

async function readPhase(root: string, phase: string, issues: string[]): Promise<LedgerEntry[]> {
  const files = await listEntryFiles(root, phase);
  const entries = await mapLimit(files, FILE_CONCURRENCY, async (file) => {
    const name = relativePosix(root, file);
    try {
      const raw = parseJson((await readIfExists(file)) ?? '', z.looseObject({}), name);
      const parsed = ledgerEntrySchema.safeParse(raw);
      if (!parsed.success) throw new Error(`${name}: ${describeSchemaError(parsed.error)}.`);
      const entry = parsed.data;
      const isOurs = entry.hash !== undefined || entry.prevHash !== undefined;
      if (isOurs && entry.hash !== hashOfEntry(raw)) {
        issues.push(`${name}: the entry was edited; it does not match its hash.`);
      } else if (entry.phase !== phase || (isOurs && path.basename(file, '.json') !== entry.id)) {
        issues.push(`${name}: the file was moved; it holds ${entry.phase}/${entry.id}.`);
      }
      return [entry];
    } catch (error) {
      issues.push(messageOf(error));
      return [];
    }
  });
  return entries.flat();
}

function chainIssues(entries: LedgerEntry[], byId: ReadonlyMap<string, LedgerEntry>): string[] {
  const issues: string[] = [];
  const successors = new Map<string | null, string>();
  for (const { id, prevEntryId, prevHash, hash } of entries) {
    const previous = prevEntryId === null ? undefined : byId.get(prevEntryId);
    if (prevEntryId !== null && !previous) {
      issues.push(`Missing entry ${prevEntryId}, which ${id} follows.`);
    } else if (hash && (prevHash ?? undefined) !== previous?.hash) {
      issues.push(`The hash chain breaks between ${prevEntryId ?? 'the start'} and ${id}.`);
    } else if (!hash && previous?.hash) {
      issues.push(`${id} has no hash, though it follows an entry that has one.`);
    }
    const rival = successors.get(prevEntryId);
    if (rival && (hash || prevEntryId !== null)) {
      issues.push(`The chain forks: ${rival} and ${id} both follow ${prevEntryId ?? 'the start'}.`);
    }
    successors.set(prevEntryId, id);
  }
  return issues;
}

function indexIssues(phase: string, entries: LedgerEntry[], manifest?: Manifest): string[] {
  const latest = latestIdIn(manifest, phase);
  if (latest && !entries.some(({ id }) => id === latest)) {
    return [`Missing entry ${latest}, which the manifest names as the latest in ${phase}.`];
  }
  const indexed = manifest?.perPhaseCounts?.[phase] ?? 0;
  return indexed > entries.length
    ? [`The manifest counts ${indexed} entries in ${phase}, but ${entries.length} can be read.`]
    : [];
}

export function blobsOf({ blobs = [], changes = [] }: LedgerEntry): string[] {
  const versions = changes.flatMap(({ before, after }) => [before, after]);
  return [...blobs, ...versions.filter((hash) => hash !== null)];
}

async function blobIssues(root: string, entries: LedgerEntry[]): Promise<string[]> {
  const users = new Map(entries.flatMap((entry) => blobsOf(entry).map((hash) => [hash, entry.id])));
  const issues = await mapLimit([...users], FILE_CONCURRENCY, async ([hash, id]) => {
    const file = blobFile(root, hash);
    if (!(await exists(file))) return [`Missing blob ${hash} for ${id}.`];
    return (await sha256OfFile(file)) === hash ? [] : [`Damaged blob ${hash} for ${id}.`];
  });
  return issues.flat();
}
