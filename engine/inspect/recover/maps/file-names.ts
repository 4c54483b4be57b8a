import path from 'node:path';
import { hexOf, sha256 } from '../../../support/hash.ts';
import { portableName } from '../../../support/paths.ts';

const MAX_SEGMENT_BYTES = 200;
const MAX_PATH_BYTES = 900;

/** `name~tag.ext`, so that the file keeps its type. */
export function tagged(file: string, tag: string, extension?: string): string {
  const own = path.posix.extname(file);
  return `${file.slice(0, file.length - own.length)}~${tag}${extension ?? own}`;
}

/** A relative path that Windows, macOS and Linux all accept. */
export function legalPath(file: string): string {
  const legal = file.split('/').map(legalSegment);
  if (Buffer.byteLength(legal.join('/')) <= MAX_PATH_BYTES) return legal.join('/');
  return `_long/${shortHash(file)}/${legal.at(-1)}`;
}

function legalSegment(segment: string): string {
  // Git runs commands that the config in such a folder names.
  if (/^\.git$/i.test(segment)) return '_git';
  const legal = portableName(segment.replace(/\p{Surrogate}/gu, '_'));
  if (Buffer.byteLength(legal) <= MAX_SEGMENT_BYTES) return legal;
  const start = Array.from(legal).slice(0, 32).join('');
  return `${start}~${shortHash(segment)}${/\.\w{1,10}$/.exec(legal)?.[0] ?? ''}`;
}

function shortHash(text: string): string {
  return hexOf(sha256(text)).slice(0, 10);
}

/**
 * Gives each wanted path a name of its own, also on a disk that ignores case or Unicode form, and
 * where another path needs its name for a folder. Earlier paths keep their names.
 */
export function assignFileNames(wanted: readonly string[]): string[] {
  const fold = (file: string): string => file.normalize('NFC').toLowerCase();
  const taken = new Set<string>();
  for (const file of wanted.map(fold)) {
    for (let end = file.indexOf('/'); end > 0; end = file.indexOf('/', end + 1)) {
      taken.add(file.slice(0, end));
    }
  }
  const claim = (file: string): boolean => !taken.has(fold(file)) && !!taken.add(fold(file));
  const keepsName = wanted.map(claim);
  const nextNumber = new Map<string, number>();
  return wanted.map((file, position) => {
    if (keepsName[position]) return file;
    let number = nextNumber.get(file) ?? 2;
    while (!claim(tagged(file, String(number)))) number++;
    nextNumber.set(file, number + 1);
    return tagged(file, String(number));
  });
}
