import path from 'node:path';
import { VENDOR_SOURCE_FOLDER } from '../../protocol/vendor-mapping.ts';
import { assignFileNames, legalPath } from '../../inspect/recover/maps/file-names.ts';

/** Where a piece of code came from. */
export interface Origin {
  /** In its package, or else in the app's project. */
  readonly path?: string;
  /** Set for a library's code, and never for the app's own. */
  readonly packageName?: string;
}

const HASH = /[.-](?=[\w-]*[A-Z\d])[\w-]{8}$|[.-][\da-f]{8,}$/;

/** Chooses the paths of the files that come out of one bundle. */
export class FileNamer {
  /** The bundle's name, without its hash. */
  readonly stem: string;
  readonly #taken: Set<string>;

  constructor(bundleFile: string, taken: Set<string>) {
    const name = path.posix.basename(bundleFile).replace(/(\.(min|es|inline|bundle))*\.m?js$/, '');
    const stem = name.replace(HASH, '');
    this.stem = /^(index|main|bundle|vendor|)$/.test(stem) ? 'app' : stem;
    this.#taken = taken;
  }

  /** A free path for each origin. */
  claim(origins: readonly Origin[]): string[] {
    const wanted = origins.map((origin) => legalPath(this.#pathOf(origin)));
    const files = assignFileNames([...this.#taken, ...wanted]).slice(this.#taken.size);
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
