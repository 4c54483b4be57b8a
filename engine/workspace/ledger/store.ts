import fs from 'node:fs/promises';
import path from 'node:path';
import { type LedgerEntry, ledgerEntrySchema } from '../../protocol/ledger.ts';
import { FILE_CONCURRENCY, mapLimit } from '../../support/concurrency.ts';
import { unlessMissing } from '../../support/files.ts';
import { sha256OfJson } from '../../support/hash.ts';
import { readJsonIfValid } from '../../support/json.ts';

export function ledgerFolder(root: string): string {
  return path.join(root, '.lab', 'ledger');
}

export function phaseFolder(root: string, phase: string): string {
  return path.join(ledgerFolder(root), phase);
}

export function entryFile(root: string, phase: string, id: string): string {
  // An id read from a file must not lead to another folder, or be a name that no file can have.
  return path.join(
    phaseFolder(root, phase),
    `${path.basename(id).replaceAll('\0', '').slice(0, 200)}.json`,
  );
}

/** The phases that have a folder, those of other tools included. */
export async function listPhases(root: string): Promise<string[]> {
  const entries = await unlessMissing(fs.readdir(ledgerFolder(root), { withFileTypes: true }));
  return (entries ?? [])
    .filter((entry) => entry.isDirectory() && entry.name !== 'blobs' && entry.name[0] !== '.')
    .map((entry) => entry.name)
    .sort();
}

export async function listEntryFiles(root: string, phase: string): Promise<string[]> {
  const folder = phaseFolder(root, phase);
  const names = (await unlessMissing(fs.readdir(folder))) ?? [];
  return names
    .filter((name) => name.endsWith('.json') && !name.startsWith('.'))
    .map((name) => path.join(folder, name));
}

export function readEntry(
  root: string,
  phase: string,
  id: string,
): Promise<LedgerEntry | undefined> {
  return readJsonIfValid(entryFile(root, phase, id), ledgerEntrySchema);
}

/** Every readable entry of a phase, oldest first. Its cost grows with the ledger. */
export async function scanPhase(root: string, phase: string): Promise<LedgerEntry[]> {
  const entries = await mapLimit(await listEntryFiles(root, phase), FILE_CONCURRENCY, (file) =>
    readJsonIfValid(file, ledgerEntrySchema),
  );
  return entries.filter((entry) => entry !== undefined).sort(byAge);
}

export function byAge(a: LedgerEntry, b: LedgerEntry): number {
  if (a.phase === b.phase && a.sequence && b.sequence) return a.sequence - b.sequence;
  if (a.ts !== b.ts) return a.ts < b.ts ? -1 : 1;
  return a.id < b.id ? -1 : 1;
}

/** Covers every field but `hash`, and so, through `prevHash`, all earlier entries of the phase. */
export function hashOfEntry(entry: object): string {
  return sha256OfJson({ ...entry, hash: undefined });
}
