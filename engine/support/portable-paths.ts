import { hexOf, sha256 } from './hash.ts';
import { portableName } from './paths.ts';

/** Disks allow 255 bytes in a name. */
const MAX_NAME_BYTES = 150;
/** Git and Explorer on Windows allow 260 characters in a path, and the workspace needs some. */
const MAX_PATH_LENGTH = 170;
const SHORTENED_LENGTH = 30;
const MAX_ENDING_LENGTH = 12;

/** Equal for names that Windows or macOS takes for one. */
function folded(name: string): string {
  return name.normalize('NFC').toUpperCase().toLowerCase();
}

/** `Ab.js` gives `Ab~1f3c9a.js`, and `Ab.js.map` gets the same mark, so that the two stay a pair. */
function marked(name: string, seed: string): string {
  const [, stem = '', ending = ''] = /^(.[^.]*)(.*)$/s.exec(portableName(name)) ?? [];
  const mark = hexOf(sha256(seed + name.replace(/(?<=.)\..*/s, ''))).slice(0, 6);
  const lastPart = /\.\w{1,10}$/.exec(ending)?.[0] ?? '';
  const start = Array.from(stem).slice(0, SHORTENED_LENGTH).join('');
  return `${start}~${mark}${ending.length > MAX_ENDING_LENGTH ? lastPart : ending}`.normalize();
}

/** A file, or a folder with the paths that it holds. */
interface Entry {
  readonly name: string;
  readonly inside?: string[];
}

function entriesOf(paths: readonly string[]): Entry[] {
  const files: Entry[] = [];
  const folders = new Map<string, string[]>();
  for (const file of paths) {
    const slash = file.indexOf('/');
    if (slash === -1) {
      files.push({ name: file });
      continue;
    }
    const inside = folders.get(file.slice(0, slash)) ?? [];
    inside.push(file.slice(slash + 1));
    folders.set(file.slice(0, slash), inside);
  }
  const largestFirst = [...folders].sort(([, a], [, b]) => b.length - a.length);
  return [...largestFirst.map(([name, inside]) => ({ name, inside })), ...files];
}

/**
 * Of rivals, the largest folder or the start page keeps its name. No other file does: a tool on a
 * disk that ignores case would find it under its rival's name.
 */
function keepsName(entry: Entry, rivals: readonly Entry[]): boolean {
  const { name } = entry;
  if (name !== portableName(name) || Buffer.byteLength(name) > MAX_NAME_BYTES) return false;
  if (rivals.length === 1) return true;
  return entry === rivals.find((rival) => rival.inside || rival.name === 'index.html');
}

function* place(paths: readonly string[], from: string, to: string): Generator<[string, string]> {
  const entries = entriesOf(paths);
  const rivalsOf = new Map<string, Entry[]>(entries.map(({ name }) => [folded(name), []]));
  for (const entry of entries) rivalsOf.get(folded(entry.name))?.push(entry);
  const taken = new Set(rivalsOf.keys());
  for (const entry of entries) {
    let name = entry.name.normalize();
    if (!keepsName(entry, rivalsOf.get(folded(name)) ?? [])) {
      let seed = from;
      do {
        name = marked(entry.name, seed);
        seed += '/';
      } while (taken.has(folded(name)));
      taken.add(folded(name));
    }
    if (entry.inside) yield* place(entry.inside, `${from}${entry.name}/`, `${to}${name}/`);
    else yield [from + entry.name, to + name];
  }
}

/**
 * Where to store files so that Windows, macOS and git keep them all. It holds only the paths that
 * must change, and its answer does not depend on the machine.
 */
export function portablePaths(paths: Iterable<string>): Map<string, string> {
  const changed = new Map<string, string>();
  for (const [wanted, placed] of place([...paths].sort(), '', '')) {
    const slash = placed.lastIndexOf('/');
    const stored =
      placed.length > MAX_PATH_LENGTH
        ? `_long/${hexOf(sha256(placed.slice(0, slash))).slice(0, 12)}${placed.slice(slash)}`
        : placed;
    if (stored !== wanted) changed.set(wanted, stored);
  }
  return changed;
}
