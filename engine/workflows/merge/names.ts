import { portableName } from '../../support/paths.ts';

const LONGEST_SEGMENT_BYTES = 255;
const LONGEST_PATH = 1024;

function folded(name: string): string {
  return name.normalize('NFC').toLowerCase().replace(/\/$/, '');
}

/** Why a name cannot be a file on every system, or undefined where it can. */
export function whyUnportable(file: string): string | undefined {
  const segments = file.split('/');
  if (
    file.length > LONGEST_PATH ||
    segments.some((s) => Buffer.byteLength(s) > LONGEST_SEGMENT_BYTES)
  ) {
    return 'is too long';
  }
  const odd = segments.find((segment) => portableName(segment) !== segment);
  return odd === undefined ? undefined : `has a part, "${odd}", that is no legal file name`;
}

/**
 * Finds a new name that cannot stand beside the others: a file or folder that differs only by
 * case or Unicode form, or a file where there is a folder.
 */
export function findCollision(
  existing: Iterable<string>,
  added: Iterable<string>,
): string | undefined {
  const known = new Set([...existing].flatMap(spellingsOf));
  const taken = new Map([...known].map((spelling) => [folded(spelling), spelling]));
  for (const file of added) {
    for (const spelling of spellingsOf(file).filter((name) => !known.has(name))) {
      const other = taken.get(folded(spelling));
      if (other !== undefined) return `${file} collides with ${other}`;
      taken.set(folded(spelling), spelling);
      known.add(spelling);
    }
  }
  return undefined;
}

/** `a/b.js` takes the names `a/` and `a/b.js`. */
function spellingsOf(file: string): string[] {
  const folders = [...file.matchAll(/\//g)].map(({ index }) => file.slice(0, index + 1));
  return [...folders, file];
}
