// A sketch is the few marks that best tell one export of a package from its others.
import { memoize } from '../../support/memo.ts';
import type { Signature } from './signature-file.ts';

export interface Sketch {
  readonly name: string;
  /** How many marks the declaration has in all, up to `LARGEST`. */
  readonly size: number;
  readonly own: readonly number[];
  /** Marks of the declarations that it uses. */
  readonly used: readonly number[];
}

export const LARGEST = 255;
/** A sketch keeps no more marks than this of what its export uses. */
export const USED_MARKS = 6;

export function packSketches(
  sketches: readonly Sketch[],
): Pick<Signature, 'exportNames' | 'sketches'> {
  const bytes = sketches.flatMap(({ size, own, used }) => [
    size,
    (own.length << 4) | used.length,
    ...[...own, ...used].flatMap((mark) => [mark >> 8, mark & 0xff]),
  ]);
  return {
    exportNames: sketches.map(({ name }) => name).join(' '),
    sketches: Uint8Array.from(bytes),
  };
}

/** In the order in which the package declares them, one version after another. */
export const sketchesOf = memoize(({ exportNames, sketches }: Signature): Sketch[] => {
  let at = 0;
  const next = (): number => sketches[at++] ?? 0;
  const marks = (length: number): number[] => Array.from({ length }, () => (next() << 8) | next());
  return (exportNames ? exportNames.split(' ') : []).map((name) => {
    const [size, lengths] = [next(), next()];
    return { name, size, own: marks(lengths >> 4), used: marks(lengths & 0xf) };
  });
});
