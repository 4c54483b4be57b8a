import path from 'node:path';
import { packageNameOf, spellingsOf } from '../../code/modules/specifiers.ts';
import { isLocalSpecifier } from '../../inspect/recover/plan/imports.ts';
import type { MappedBundle, MappedSource } from './bundles.ts';
import { type ModuleFacts, type Request, readModuleFacts } from './module-facts.ts';
import { refusal } from './refusal.ts';
import { findForward } from './stand-ins.ts';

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
  readonly files = new Map<string, MappedSource>();
  /** By folder. */
  readonly packages = new Map<string, MappedPackage>();
  private readonly facts = new Map<MappedSource, ModuleFacts | undefined>();
  private readonly imports = new Map<MappedSource, MappedSource[]>();

  constructor(bundles: readonly MappedBundle[]) {
    for (const source of bundles.flatMap(({ sources }) => sources)) {
      const known = this.files.get(source.path);
      if (known && known.content !== source.content && !source.isVendor)
        throw refusal(`The source maps hold two different texts for ${source.path}.`);
      if (known) continue;
      this.files.set(source.path, source);
      const [folder, name] = PACKAGE_FOLDER.exec(source.path) ?? [];
      if (!folder || !name) continue;
      const found = this.packages.get(folder) ?? { name, folder, files: [] };
      this.packages.set(folder, found);
      found.files.push(source);
    }
  }

  factsOf(source: MappedSource): ModuleFacts | undefined {
    if (!this.facts.has(source))
      this.facts.set(source, readModuleFacts(source.path, source.content));
    return this.facts.get(source);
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
    if (importer.isVendor || this.findPackage(importer, specifier)) return undefined;
    // Bundlers are often set to look in src/ for aliases and bare names.
    const rest = specifier.replace(/^[@~]?\//, '');
    const found = [`src/${rest}`, rest].find((target) => this.find(target));
    return found ?? (isLocalSpecifier(specifier) ? `src/${rest}` : undefined);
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

  /** The files that `source` imports by path, also through a lost file of re-exports. */
  importsOf(source: MappedSource): MappedSource[] {
    const follow = ({ specifier, values }: Request): MappedSource | MappedSource[] => {
      const target = this.targetOf(source, specifier);
      if (target === undefined) return [];
      return (
        this.find(target) ?? values.flatMap((name) => findForward(this, target, name)?.from ?? [])
      );
    };
    const imports =
      this.imports.get(source) ?? this.factsOf(source)?.requests.flatMap(follow) ?? [];
    this.imports.set(source, imports);
    return imports;
  }

  /** Those of `files` that none of them imports. */
  rootsOf(files: readonly MappedSource[]): MappedSource[] {
    const imported = new Set(files.flatMap((file) => this.importsOf(file)));
    return files.filter((file) => !imported.has(file) && this.factsOf(file));
  }

  reachOf(start: MappedSource): number {
    const reached = new Set([start]);
    for (const file of reached) for (const next of this.importsOf(file)) reached.add(next);
    return reached.size;
  }
}
