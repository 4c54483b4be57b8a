import { VENDOR_SOURCE_FOLDER } from '../../protocol/vendor-mapping.ts';
import { legalPath } from '../../inspect/recover/maps/file-names.ts';
import { plainStemOf } from './hashed-names.ts';

/** Where a piece of code came from. */
export interface Origin {
  /** In its package, or else in the app's project. */
  readonly path?: string;
  /** Set for a library's code, and never for the app's own. */
  readonly packageName?: string;
}

/** Hands out paths that differ also on a disk that ignores case or Unicode form. */
export class FreePaths {
  readonly #taken = new Set<string>();
  readonly #nextNumber = new Map<string, number>();

  constructor(taken: Iterable<string>) {
    for (const file of taken) this.#take(file);
  }

  /** The first of the paths that is free, or else the first with a count after its name. */
  claim(...wanted: readonly string[]): string {
    const [first = ''] = wanted;
    let file = wanted.find((one) => this.isFree(one));
    while (file === undefined || !this.isFree(file)) {
      const number = this.#nextNumber.get(first) ?? 2;
      this.#nextNumber.set(first, number + 1);
      file = first.replace(/(\.\w+)?$/, `-${number}$1`);
    }
    this.#take(file);
    return file;
  }

  isFree(file: string): boolean {
    return !this.#taken.has(fold(file));
  }

  #take(file: string): void {
    const segments = fold(file).split('/');
    for (const index of segments.keys()) this.#taken.add(segments.slice(0, index + 1).join('/'));
  }
}

function fold(file: string): string {
  return file.normalize('NFC').toLowerCase();
}

/** The folder name for the own files that come out of a bundle. */
export function stemOfBundle(bundleFile: string): string {
  const stem = plainStemOf(bundleFile);
  return /^(index|main|bundle|vendor|)$/.test(stem) ? 'app' : stem;
}

/** Chooses the paths of the files that come out of one bundle. */
export class FileNamer {
  /** The bundle's name, without its hash. */
  readonly stem: string;
  readonly #taken: Set<string>;

  constructor(bundleFile: string, taken: Set<string>) {
    this.stem = stemOfBundle(bundleFile);
    this.#taken = taken;
  }

  /** A free path for each origin. */
  claim(origins: readonly Origin[]): string[] {
    const free = new FreePaths(this.#taken);
    const files = origins.map((origin) => free.claim(legalPath(this.#pathOf(origin))));
    for (const file of files) this.#taken.add(file);
    return files;
  }

  #pathOf({ path: given = 'index', packageName }: Origin): string {
    const folder = packageName ? `${VENDOR_SOURCE_FOLDER}/${packageName}` : `src/${this.stem}`;
    const inside = given.replace(/^src\//, '').replace(/\.([cm]?[jt]s|[jt]sx)$/, '');
    // Tools and version control pass over some folder names, and Vite reads `#` and `?` as a URL's.
    const segments = `${folder}/${inside}`
      .split('/')
      .filter((segment) => !/^(\.*|node_modules|dist)$/.test(segment))
      .map((segment) => segment.replace(/^\./, '').replaceAll(/[#?%\s]/g, '-'));
    return `${segments.join('/')}.js`;
  }
}
