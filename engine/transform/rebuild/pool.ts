import path from 'node:path';
import type { Binding } from '../../code/bindings.ts';
import type { ParsedSource } from '../../code/parse.ts';
import type { Node } from '../../code/walk.ts';
import { packageNameOf, spellingsOf } from '../../code/modules/specifiers.ts';
import { isLocalSpecifier } from '../../inspect/recover/plan/imports.ts';
import type { AngularSource } from './angular/compile.ts';
import { AngularPairing } from './angular/pairing.ts';
import type { MappedBundle, MappedSource } from './bundles.ts';
import { type Compiled, ComponentPairing } from './components.ts';
import { deployedOf } from './deployed/deployed.ts';
import { Tracer } from './deployed/trace.ts';
import { Pairing } from './fit/pairing.ts';
import { type ModuleFacts, readModuleFacts } from './module-facts.ts';

const PACKAGE_FOLDER = /^(?:.*\/)?node_modules\/((?:@[^/]+\/)?[^/]+)(?=\/)/;

export interface MappedPackage {
  readonly name: string;
  /** Its path among the sources, such as `node_modules/a/node_modules/b`. */
  readonly folder: string;
  readonly files: MappedSource[];
}

/** The name and the rest of a bare specifier. Names of Node's own modules count as packages. */
export function splitSpecifier(specifier: string): [name: string, rest: string] {
  const bare = specifier.replace(/^node:/, '');
  const name = packageNameOf(bare);
  return [name, bare.slice(name.length + 1)];
}

/** The sources of all maps as one tree, in which imports can be followed. */
export class SourcePool {
  readonly bundles: readonly MappedBundle[];
  readonly files = new Map<string, MappedSource>();
  /** The components, by path. */
  readonly compiled: ReadonlyMap<string, Compiled>;
  /** The files that have Angular's decorators, by path. */
  readonly angular = new Map<string, AngularSource>();
  readonly tracer: Tracer;
  readonly ownFiles: readonly MappedSource[];
  /** By folder. */
  readonly packages = new Map<string, MappedPackage>();
  private readonly facts = new Map<MappedSource, ModuleFacts | undefined>();
  private readonly pairings = new Map<MappedSource, Pairing | undefined>();
  private readonly programs = new Map<Node, MappedSource>();
  private readonly copies: Map<string, MappedSource[]>;
  private readonly folders = new Set<string>();
  private exporters: Map<string, MappedSource[]> | undefined;

  constructor(bundles: readonly MappedBundle[], compiled: ReadonlyMap<string, Compiled>) {
    this.compiled = compiled;
    this.bundles = bundles;
    const all = bundles.flatMap(({ sources }) => sources);
    this.copies = Map.groupBy(all, (source) => source.path);
    for (const source of all) {
      if (this.files.has(source.path)) continue;
      for (let up = path.posix.dirname(source.path); up !== '.'; up = path.posix.dirname(up))
        this.folders.add(up);
      this.files.set(source.path, source);
      const [folder, name] = PACKAGE_FOLDER.exec(source.path) ?? [];
      if (!folder || !name) continue;
      const found = this.packages.get(folder) ?? { name, folder, files: [] };
      this.packages.set(folder, found);
      found.files.push(source);
    }
    this.tracer = new Tracer(this);
    this.ownFiles = [...this.files.values()].filter(({ isVendor }) => !isVendor);
  }

  noteAngular(source: MappedSource, compiled: AngularSource): void {
    this.angular.set(source.path, compiled);
    this.facts.delete(source);
  }

  factsOf(copy: MappedSource): ModuleFacts | undefined {
    const source = this.files.get(copy.path) ?? copy;
    if (!this.facts.has(source)) {
      const compiled = this.compiled.get(source.path);
      const text = compiled
        ? compiled.code
        : (this.angular.get(source.path)?.text ?? source.content);
      const file = compiled ? `${source.path}.js` : source.path;
      const facts =
        source.isMissing || text === undefined ? undefined : readModuleFacts(file, text);
      this.facts.set(source, facts);
      if (facts) this.programs.set(facts.parsed.program, source);
    }
    return this.facts.get(source);
  }

  /** The file that declares a variable. */
  sourceOf({ scope }: Binding): MappedSource | undefined {
    let top = scope;
    while (top.upper) top = top.upper;
    return this.sourceAt(top.block);
  }

  sourceAt(program: Node): MappedSource | undefined {
    return this.programs.get(program);
  }

  /** One for each bundle that holds the file. */
  copiesOf(source: MappedSource): readonly MappedSource[] {
    return this.copies.get(source.path) ?? [];
  }

  /** How this copy lines up with the deployed code of its bundle. */
  pairingOf(source: MappedSource): Pairing | undefined {
    if (!this.pairings.has(source)) {
      const { parsed } = this.factsOf(source) ?? {};
      this.pairings.set(source, parsed && this.pair(source, parsed));
    }
    return this.pairings.get(source);
  }

  private pair(source: MappedSource, parsed: ParsedSource): Pairing {
    const angular = this.angular.get(source.path);
    if (angular) return new AngularPairing(source, angular, parsed, this.tracer);
    if (this.compiled.has(source.path)) return new ComponentPairing(source, parsed, this.tracer);
    const { landings, reached } = deployedOf(source.bundle);
    return new Pairing(parsed, landings.get(source) ?? [], reached.get(source) ?? []);
  }

  pairingsOf(source: MappedSource): Pairing[] {
    return this.copiesOf(source).flatMap((copy) => this.pairingOf(copy) ?? []);
  }

  exportersOf(name: string): readonly MappedSource[] {
    if (!this.exporters) {
      this.exporters = new Map();
      for (const file of this.files.values()) {
        const { exported = [], forwarded = [] } = this.factsOf(file) ?? {};
        for (const one of [...exported, ...forwarded])
          this.exporters.set(one, [...(this.exporters.get(one) ?? []), file]);
      }
    }
    return this.exporters.get(name) ?? [];
  }

  isFolder(target: string): boolean {
    return this.folders.has(target);
  }

  /** The file that a path in a package means. Its `exports` may lead into a folder of builds. */
  findIn({ folder }: MappedPackage, rest: string): MappedSource | undefined {
    return ['', 'src/', 'dist/', 'esm/', 'es/', 'lib/']
      .map((inner) => this.find(`${folder}/${inner}${rest}`))
      .find(Boolean);
  }

  packageOf(file: string): MappedPackage | undefined {
    return this.packages.get(PACKAGE_FOLDER.exec(file)?.[0] ?? '');
  }

  /** The file that a path without its ending means. */
  find(target: string): MappedSource | undefined {
    return spellingsOf(target)
      .map((file) => this.files.get(file))
      .find(Boolean);
  }

  /** The path that an import names, unless it names a package. */
  targetOf(importer: MappedSource, specifier: string): string | undefined {
    if (specifier.startsWith('.'))
      return path.posix.join(importer.path, '..', specifier).replace(/\/$/, '');
    if (specifier.startsWith('#')) return this.findPrivate(importer, specifier.slice(1));
    if (importer.isVendor || this.findPackage(importer, specifier)) return undefined;
    // Bundlers are often set to look in src/ for aliases and bare names.
    const rest = specifier.replace(/^[@~]?\//, '');
    const found = [`src/${rest}`, rest].find((target) => this.find(target));
    return found ?? (isLocalSpecifier(specifier) ? `src/${rest}` : undefined);
  }

  /** No map has the `imports` of a package.json. `#a/b` is taken for the one path that ends so. */
  private findPrivate(importer: MappedSource, rest: string): string | undefined {
    const files = this.packageOf(importer.path)?.files ?? this.ownFiles;
    const endings = [`/${rest}`, `/${rest}.browser`].flatMap((stem) => spellingsOf(stem));
    const [only, second] = files.filter((file) => endings.some((end) => file.path.endsWith(end)));
    return second ? undefined : only?.path;
  }

  /** The copy of a package that `importer` was given. */
  findPackage(importer: MappedSource, specifier: string): MappedPackage | undefined {
    const [name] = splitSpecifier(specifier);
    for (let folder = importer.path; folder !== '.';) {
      folder = path.posix.dirname(folder);
      const found = this.packages.get(path.posix.join(folder, 'node_modules', name));
      if (found) return found;
    }
    // pnpm and workspaces keep packages elsewhere.
    const [only, second] = [...this.packages.values()].filter((found) => found.name === name);
    return second ? undefined : only;
  }

  /** Those of `files` that none of them imports. */
  rootsOf(files: readonly MappedSource[]): MappedSource[] {
    const importsOf = (source: MappedSource): MappedSource[] =>
      (this.factsOf(source)?.requests ?? []).flatMap(
        ({ specifier }) => this.find(this.targetOf(source, specifier) ?? '') ?? [],
      );
    const imported = new Set(files.flatMap(importsOf));
    return files.filter((file) => !imported.has(file) && this.factsOf(file));
  }
}
