// Reads the modules that a browser build takes from a package. Nothing of it is run.
import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { type FindFile, createFileFinder } from '../../code/modules/resolver.ts';
import { type Imported, exportsOf, loadsOf } from '../../code/modules/syntax.ts';
import { type ParsedSource, tryParse } from '../../code/parse.ts';
import { isInside, relativePosix } from '../../support/paths.ts';
import { DEFAULT_EXPORT, type Outline, outlineOf } from '../identify/outline.ts';
import { type InstalledPackage, resolveInPackage } from '../resolve.ts';

/** What is kept of a module once its syntax tree is gone. */
export interface SampledModule {
  readonly file: string;
  readonly isEsm: boolean;
  readonly outline: Outline;
  /** By local name. */
  readonly imports: ReadonlyMap<string, Imported>;
  /** Each leads to a local name or to another module. */
  readonly exports: ReadonlyMap<string, string | Imported>;
  readonly stars: readonly string[];
  /** By specifier. */
  readonly links: Map<string, SampledModule>;
}

/** A request for another package. */
export interface Request {
  readonly from: SampledModule;
  readonly specifier: string;
  readonly packageName: string;
}

const LARGEST_DATA = 300_000;
const FOR_DEVELOPMENT = /[.-](development|dev)(\.\w+)?\.[cm]?js$/;

function moduleOf(source: ParsedSource): { module: SampledModule; specifiers: string[] } {
  const loads = loadsOf(source);
  const imports = new Map<string, Imported>();
  for (const { specifier, takes } of loads) {
    for (const { name, node } of takes) {
      if (node.type !== 'ExportSpecifier' && 'local' in node)
        imports.set(node.local.name, { specifier, name });
    }
  }
  const { named, stars } = exportsOf(source);
  const exports = new Map(
    [...named].map(([name, { local, from }]) => [
      name,
      from ?? (local?.type === 'Identifier' ? local.name : DEFAULT_EXPORT),
    ]),
  );
  const { file, sourceType } = source;
  const facts = { file, isEsm: sourceType === 'module', outline: outlineOf(source) };
  return {
    module: { ...facts, imports, exports, stars, links: new Map() },
    specifiers: loads.map(({ specifier }) => specifier),
  };
}

export class PackageReader {
  readonly found: InstalledPackage;
  /** In the order in which they run. */
  readonly modules: SampledModule[] = [];
  /** Those that apps or other packages import. */
  readonly entries = new Set<SampledModule>();
  /** What it asks of other packages. The caller takes them out as it answers them. */
  readonly requests: Request[] = [];
  /** The files that do not parse. */
  readonly faults: string[] = [];
  readonly #byFile = new Map<string, SampledModule | undefined>();
  readonly #isSkipped: (file: string) => boolean;
  readonly #find: FindFile = createFileFinder();

  /** `isSkipped` is given paths within the package. */
  constructor(found: InstalledPackage, isSkipped: (file: string) => boolean = () => false) {
    this.found = found;
    this.#isSkipped = isSkipped;
  }

  /** Reads what importing the package, or a subpath of it, would load. */
  enter(specifier: string): SampledModule | undefined {
    const file = resolveInPackage(this.found, specifier, this.#find);
    return file ? this.enterFile(file) : undefined;
  }

  enterFile(file: string): SampledModule | undefined {
    const module = this.#read(file);
    if (module) this.entries.add(module);
    return module;
  }

  #read(file: string): SampledModule | undefined {
    if (this.#byFile.has(file)) return this.#byFile.get(file);
    const source = this.#parse(file);
    const { module, specifiers = [] } = source ? moduleOf(source) : {};
    this.#byFile.set(file, module);
    if (!module) return undefined;
    for (const specifier of new Set(specifiers)) this.#link(module, specifier);
    this.modules.push(module);
    return module;
  }

  #parse(file: string): ParsedSource | undefined {
    const isData = file.endsWith('.json') && statSync(file).size < LARGEST_DATA;
    if (isData ? file.endsWith('package.json') : !/\.[cm]?js$/.test(file)) return undefined;
    if (FOR_DEVELOPMENT.test(file) || this.#isSkipped(relativePosix(this.found.root, file)))
      return undefined;
    const text = (isData ? 'module.exports = ' : '') + readFileSync(file, 'utf8');
    const outcome = tryParse(file, text);
    if (outcome.ok) return outcome.source;
    this.faults.push(path.relative(this.found.root, file));
    return undefined;
  }

  #link(from: SampledModule, specifier: string): void {
    const [packageName] = /^(@[^/]+\/)?\w[^/:]*(?=\/|$)/.exec(specifier) ?? [];
    if (packageName && packageName !== this.found.name) {
      this.requests.push({ from, specifier, packageName });
      return;
    }
    const file = packageName
      ? resolveInPackage(this.found, specifier, this.#find)
      : this.#find(path.dirname(from.file), specifier);
    const module = file && isInside(this.found.root, file) ? this.#read(file) : undefined;
    if (module) from.links.set(specifier, module);
  }
}
