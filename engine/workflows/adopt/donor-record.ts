// Adoption records the donor's hashes. It must not bless a donor that has been edited.
import path from 'node:path';
import { z } from 'zod';
import { listFiles } from '../../support/files.ts';
import { hexOf } from '../../support/hash.ts';
import { readJsonIfValid } from '../../support/json.ts';
import { toPosix } from '../../support/paths.ts';
import { listSome } from '../../support/text.ts';
import { LAYOUT, donorRoot } from '../../workspace/layout.ts';
import { INTEGRITY_VERSION, type Integrity, integritySchema } from '../../workspace/schemas.ts';
import { type FileHashes, fingerprintOf, hashFiles } from '../../workspace/tree.ts';

export interface DonorRecord {
  readonly integrity: Integrity;
  /** False where the stored file is good as it is. */
  readonly isNew: boolean;
  readonly doubt?: string;
}

function sha256In(value: unknown): string | undefined {
  const text = typeof value === 'string' ? value : '';
  return /^(?:sha256[:-])?([\da-f]{64})$/i.exec(text)?.[1]?.toLowerCase();
}

/** A list of file hashes in the usual forms: by path or in rows, bare or under a key. */
function hashesIn(list: unknown): Map<string, string> {
  const hashes = new Map<string, string>();
  for (const [key, value] of Object.entries(Object(list) as object)) {
    const row = Object(value) as Record<string, unknown>;
    const hash = sha256In(row.sha256 ?? row.hash ?? value);
    const file = Array.isArray(list) ? (row.path ?? row.file ?? row.name) : key;
    if (!hash || typeof file !== 'string') continue;
    hashes.set(toPosix(file).replace(/^(\.\/|asl\/donor\/)/, ''), hash);
  }
  return hashes;
}

function findChanged(listed: ReadonlyMap<string, string>, files: FileHashes): string[] {
  // The list lies in asl/, and some tools give their paths from there.
  const isFromAsl = (file: string): boolean => file.startsWith('donor/') && !(file in files);
  const expected = new Map(
    [...listed].map(([file, hash]) => [isFromAsl(file) ? file.slice('donor/'.length) : file, hash]),
  );
  const names = new Set([...expected.keys(), ...Object.keys(files)]);
  return [...names].filter((file) => expected.get(file) !== hexOf(files[file] ?? ''));
}

function doubtAbout(
  now: Integrity,
  stored: Record<string, unknown>,
  labFingerprint: unknown,
): string | undefined {
  const isOurForm = integritySchema.safeParse(stored).success;
  const listed = Object.values(stored)
    .map(hashesIn)
    .find(({ size }) => size > 0);
  const changed = listed ? findChanged(listed, now.files) : [];
  if (changed.length > 0) {
    return `The donor differs from ${LAYOUT.integrity} in ${listSome(changed)}.`;
  }
  // Another tool's fingerprint is a sum of its own kind, so its list of files decides.
  if (listed && !isOurForm) return undefined;
  const recorded = [labFingerprint, stored.fingerprint].flatMap((value) => sha256In(value) ?? []);
  if (recorded.every((hash) => hash === hexOf(now.fingerprint))) return undefined;
  return 'The donor does not give the fingerprint on record: it has changed, or another tool summed it in another way.';
}

export async function planDonorRecord(root: string, labFingerprint: unknown): Promise<DonorRecord> {
  const stored =
    (await readJsonIfValid(path.join(root, LAYOUT.integrity), z.looseObject({}))) ?? {};
  const ours = integritySchema.safeParse(stored).data;
  const sums = ours ? [fingerprintOf(ours.files), labFingerprint ?? ours.fingerprint] : [];
  if (ours && sums.every((sum) => hexOf(String(sum)) === hexOf(ours.fingerprint))) {
    return { integrity: ours, isNew: false };
  }
  const donor = donorRoot({ root });
  const files = await hashFiles(donor, await listFiles(donor));
  const integrity: Integrity = {
    ...stored,
    schemaVersion: INTEGRITY_VERSION,
    fingerprint: fingerprintOf(files),
    files,
  };
  return { integrity, isNew: true, doubt: doubtAbout(integrity, stored, labFingerprint) };
}
