import { readFileSync } from 'node:fs';
import { resourcePath } from '../../support/installation.ts';
import { memoize } from '../../support/memo.ts';
import { type Signature, decodeSignatures } from './signature-file.ts';

export const SIGNATURES_FILE = resourcePath('data', 'vendor-signatures.bin');

/** The flag of a print that holds a word which the web platform does not define. */
export const TELLING = 0x80;
/** The other seven bits say which sampled versions hold the print. */
export const MAX_VERSIONS = 7;

let shipped: Signature[] | undefined;

export function loadSignatures(): readonly Signature[] {
  return (shipped ??= decodeSignatures(readFileSync(SIGNATURES_FILE), SIGNATURES_FILE));
}

export function signatureOf(name: string, signatures = loadSignatures()): Signature | undefined {
  return signatures.find((known) => known.name === name || known.twins?.includes(name));
}

/** Calls back with each signature that holds a print, and with the print's flags there. */
export type LookUp = (hash: number, take: (signature: Signature, flags: number) => void) => void;

/** One hash table over all the signatures, so that the time of a scan is that of the file. */
export const lookUpIn = memoize((signatures: readonly Signature[]): LookUp => {
  const count = signatures.reduce((sum, { prints }) => sum + prints.length, 0);
  const mask = 2 ** Math.ceil(Math.log2(1.5 * count + 2)) - 1;
  // Pairs of a hash, and of its flags below its signature's place, counted from 1.
  const slots = new Uint32Array(2 * (mask + 1));
  signatures.forEach(({ prints, flags }, owner) => {
    for (let index = 0; index < prints.length; index++) {
      const hash = prints[index] as number;
      let slot = hash & mask;
      while (slots[2 * slot + 1] !== 0) slot = (slot + 1) & mask;
      slots[2 * slot] = hash;
      slots[2 * slot + 1] = ((owner + 1) << 8) | (flags[index] as number);
    }
  });
  return (hash, take) => {
    for (let slot = hash & mask; slots[2 * slot + 1] !== 0; slot = (slot + 1) & mask) {
      const entry = slots[2 * slot + 1] as number;
      if (slots[2 * slot] === hash) take(signatures[(entry >>> 8) - 1] as Signature, entry & 0xff);
    }
  };
});
