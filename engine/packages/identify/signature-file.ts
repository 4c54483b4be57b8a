// Brotli over a line of JSON and then, for all signatures in turn, six columns of bytes.
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';
import { z } from 'zod';
import { DrydockError } from '../../support/errors.ts';
import { parseJson } from '../../support/json.ts';

const SCHEMA_VERSION = 'drydock-vendor-signatures/v2';

const traitsSchema = z.object({
  /** Bundlers take it in as one closed module, so only its script-tag build can be swapped. */
  isOneModule: z.boolean().optional(),
  /** What its script-tag build puts on `window`. */
  globals: z.array(z.string()).optional(),
  /** Other packages that ship the same code. */
  twins: z.array(z.string()).optional(),
  /** It states only its minor number, as three does, after one of these words. */
  revisionAfter: z.array(z.string()).optional(),
});

const factsSchema = traitsSchema.extend({
  name: z.string(),
  /** Sampled versions, oldest first. */
  versions: z.array(z.string()),
  /** What each of them gives as its licence, or an empty string. */
  licences: z.array(z.string()),
  /** The share of the library's runs of words that are among its prints. */
  density: z.number(),
  /** Hashes of the words on both sides of the string in which it holds its version. */
  versionPlaces: z.array(z.tuple([z.number(), z.number()])).optional(),
  /** The sampled packages that it imports. */
  dependencies: z.array(z.string()).optional(),
  /** The name of each sketch, with spaces between. */
  exportNames: z.string(),
});

const headerSchema = z.object({
  schemaVersion: z.literal(SCHEMA_VERSION),
  packages: z.array(
    factsSchema.extend({ printCount: z.int().min(0), sketchBytes: z.int().min(0) }),
  ),
});

export type Traits = z.infer<typeof traitsSchema>;

export interface Signature extends Readonly<z.infer<typeof factsSchema>> {
  /** Sorted. */
  readonly prints: Uint32Array;
  readonly flags: Uint8Array;
  readonly sketches: Uint8Array;
}

const SHIFTS = [0, 8, 16, 24];

export function encodeSignatures(signatures: readonly Signature[], quality: number): Buffer {
  const packages = signatures.map(({ prints, flags: _flags, sketches, ...facts }) => ({
    ...facts,
    printCount: prints.length,
    sketchBytes: sketches.length,
  }));
  // The gaps between sorted hashes have high bytes that compress well.
  const gaps = signatures.map(({ prints }) =>
    prints.map((hash, at) => hash - (prints[at - 1] ?? 0)),
  );
  const bytes = Buffer.concat([
    Buffer.from(`${JSON.stringify({ schemaVersion: SCHEMA_VERSION, packages })}\n`),
    ...SHIFTS.flatMap((shift) => gaps.map((list) => Uint8Array.from(list, (gap) => gap >>> shift))),
    ...signatures.map(({ flags }) => flags),
    ...signatures.map(({ sketches }) => sketches),
  ]);
  return brotliCompressSync(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: quality } });
}

export function decodeSignatures(packed: Uint8Array, file: string): Signature[] {
  const advice = 'Install Drydock again.';
  const damaged = (): Error => new DrydockError('bad-input', `${file} is damaged. ${advice}`);
  let bytes: Buffer;
  try {
    bytes = brotliDecompressSync(packed, { chunkSize: 1 << 22 });
  } catch {
    throw damaged();
  }
  let printsAt = bytes.indexOf('\n') + 1;
  const { packages } = parseJson(bytes.subarray(0, printsAt), headerSchema, file, advice);
  const total = packages.reduce((sum, { printCount }) => sum + printCount, 0);
  let sketchesAt = printsAt + (SHIFTS.length + 1) * total;
  const end = packages.reduce((at, { sketchBytes }) => at + sketchBytes, sketchesAt);
  if (end !== bytes.length) throw damaged();
  return packages.map(({ printCount, sketchBytes, ...facts }) => {
    const prints = new Uint32Array(printCount);
    for (let index = 0, hash = 0; index < printCount; index++) {
      const at = printsAt + index;
      const low = (bytes[at] as number) | ((bytes[at + total] as number) << 8);
      const high = (bytes[at + 2 * total] as number) | ((bytes[at + 3 * total] as number) << 8);
      hash = (hash + (low | (high << 16))) | 0;
      prints[index] = hash;
    }
    const flagsAt = printsAt + SHIFTS.length * total;
    const flags = bytes.subarray(flagsAt, flagsAt + printCount);
    const sketches = bytes.subarray(sketchesAt, sketchesAt + sketchBytes);
    printsAt += printCount;
    sketchesAt += sketchBytes;
    return { ...facts, prints, flags, sketches };
  });
}
