import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { resourcePath } from '../../support/installation.ts';
import { parseJson } from '../../support/json.ts';

export const SIGNATURES_FILE = resourcePath('data', 'vendor-signatures.json');
export const SIGNATURES_VERSION = 'drydock-vendor-signatures/v1';

/** Each shingle is stored as its 32-bit hash and one byte of flags. */
export const RECORD_BYTES = 5;
/** The flag of a shingle that neither the platform nor another library explains. */
export const DISTINCTIVE = 0x80;
/** The other seven bits say which sampled versions hold the shingle. */
export const MAX_VERSIONS = 7;

const storedSchema = z.looseObject({
  name: z.string(),
  /** Sampled versions, oldest first. */
  versions: z.array(z.string()),
  /** One shingle in `rate` is kept: those whose hash it divides. */
  rate: z.number(),
  /** The library holds its version as a string. These are the landmarks seen beside it. */
  versionNeighbours: z.array(z.string()).optional(),
  /** The string is only the minor number, as in three's revision. */
  versionIsRevision: z.boolean().optional(),
  /** Apps may hold only a sliver of it. Of any other library they hold a good share, or none. */
  usedInParts: z.boolean().optional(),
  /** Bundlers take it in as one closed module, so only its script-tag build can be swapped. */
  isOneModule: z.boolean().optional(),
  /** What its script-tag build puts on `window`. */
  globals: z.array(z.string()).optional(),
  /** Other packages that ship the same code. */
  twins: z.array(z.string()).optional(),
  /** Libraries of which it carries a copy. */
  embeds: z.array(z.string()).optional(),
  shingles: z.string(),
});

export type StoredSignature = z.infer<typeof storedSchema>;
export type Signature = StoredSignature & { readonly flags: ReadonlyMap<number, number> };

const fileSchema = z.looseObject({
  schemaVersion: z.literal(SIGNATURES_VERSION),
  packages: z.array(storedSchema),
});

function decode(stored: StoredSignature): Signature {
  const bytes = Buffer.from(stored.shingles, 'base64');
  const flags = new Map<number, number>();
  for (let at = 0; at < bytes.length; at += RECORD_BYTES) {
    flags.set(bytes.readUInt32LE(at) | 0, bytes.readUInt8(at + 4));
  }
  return { ...stored, flags };
}

let signatures: Signature[] | undefined;

export function loadSignatures(): readonly Signature[] {
  signatures ??= parseJson(
    readFileSync(SIGNATURES_FILE),
    fileSchema,
    SIGNATURES_FILE,
    'Install Drydock again.',
  ).packages.map(decode);
  return signatures;
}

export function signatureOf(name: string): Signature | undefined {
  return loadSignatures().find((known) => known.name === name || known.twins?.includes(name));
}
