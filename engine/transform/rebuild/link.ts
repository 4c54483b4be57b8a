import path from 'node:path';
import type { RecoveryContext } from '../../inspect/recover/donor.ts';
import { isScriptFile } from '../../code/parse.ts';
import type { MappedSource } from './bundles.ts';
import type { Request } from './module-facts.ts';
import { type MappedPackage, type SourcePool, splitSpecifier } from './pool.ts';
import { refusal } from './refusal.ts';
import { ASSET_FILE, type Forward, STYLE_FILE, findAssetUrl, findForward } from './stand-ins.ts';

/** A module that is imported, but that no map holds. */
export interface StandIn {
  readonly path: string;
  readonly purpose: string;
  readonly forwards: Map<string, Forward>;
  url?: string;
}

export interface LinkOptions {
  readonly donor: RecoveryContext;
  readonly page: string;
  /** Whether a package comes from npm. The files of any other are taken from the maps. */
  isInstalled(found: MappedPackage): boolean;
}

const TYPESCRIPT = /\.[cm]?tsx?$/;

/** Follows the imports from the entries, to all that the rebuilt project must hold. */
export class Linker {
  readonly files = new Set<MappedSource>();
  readonly standIns = new Map<string, StandIn>();
  /** The installed packages that those files import. */
  readonly packages = new Set<MappedPackage>();
  /** The path that each import leads to, unless it is a package's. */
  readonly targets = new Map<Request, string>();
  private readonly pool: SourcePool;
  private readonly options: LinkOptions;

  constructor(pool: SourcePool, entries: readonly MappedSource[], options: LinkOptions) {
    this.pool = pool;
    this.options = options;
    for (const entry of entries) this.files.add(entry);
    for (const file of this.files) {
      const facts = pool.factsOf(file);
      if (!facts && !isJson(file)) {
        const cause = isScriptFile(file.path) ? 'does not parse' : 'needs a loader of its own';
        throw refusal(`${file.path} ${cause}, so Vite cannot build it.`);
      }
      for (const request of facts?.requests ?? []) {
        const target = this.follow(file, request);
        if (target !== undefined) this.targets.set(request, target);
      }
    }
  }

  private follow(importer: MappedSource, request: Request): string | undefined {
    const { pool } = this;
    const target = pool.targetOf(importer, request.specifier);
    if (target !== undefined) return this.followPath(importer, request, target);
    const found = pool.findPackage(importer, request.specifier);
    // The bundle has nothing of it: it may give only types. If not, the build will say so.
    if (!found) return undefined;
    if (this.options.isInstalled(found)) {
      this.packages.add(found);
      return undefined;
    }
    const [, rest] = splitSpecifier(request.specifier);
    const main = rest === '' ? this.mainOf(found, request) : undefined;
    return this.followPath(importer, request, main?.path ?? `${found.folder}/${rest || 'index'}`);
  }

  /** No map has the package.json that names it. It is the file that no other imports. */
  private mainOf(found: MappedPackage, { values }: Request): MappedSource | undefined {
    const roots = this.pool.rootsOf(found.files).filter((root) => {
      const { isModule, exported = [], forwarded = [] } = this.pool.factsOf(root) ?? {};
      const offered = ['*', ...exported, ...forwarded];
      return !isModule || forwarded.includes('*') || values.every((name) => offered.includes(name));
    });
    return roots.length === 1 ? roots[0] : roots.find((root) => /\/index\.\w+$/.test(root.path));
  }

  private followPath(importer: MappedSource, request: Request, target: string): string | undefined {
    if (STYLE_FILE.test(target) || ASSET_FILE.test(target))
      return this.standInForAsset(importer, request, target);
    const found = this.pool.find(target);
    if (found) {
      this.files.add(found);
      return found.path;
    }
    return request.isRequire ? undefined : this.standInForModule(importer, request, target);
  }

  private standIn(file: string, purpose: string): StandIn {
    const standIn = this.standIns.get(file) ?? { path: file, purpose, forwards: new Map() };
    this.standIns.set(file, standIn);
    return standIn;
  }

  private standInForAsset(importer: MappedSource, request: Request, target: string): string {
    const name = path.posix.basename(target);
    const standIn = this.standIn(`${target}.js`, `${name} is served as it was deployed`);
    const isStyle = STYLE_FILE.test(target);
    if (request.names.length === 0 || (isStyle && request.isRequire)) return standIn.path;
    const { donor, page } = this.options;
    if (!isStyle && !request.isRequire) standIn.url ??= findAssetUrl(donor, page, importer, target);
    if (standIn.url !== undefined) return standIn.path;
    throw refusal(`What ${importer.path} gets by importing ${name} is not in the source maps.`);
  }

  private standInForModule(importer: MappedSource, request: Request, target: string): string {
    const isTyped = TYPESCRIPT.test(importer.path);
    const stem = target.replace(/\.[cm]?[jt]sx?$/, '');
    const known = ['.ts', '.js'].map((end) => stem + end).find((file) => this.standIns.has(file));
    const standIn = this.standIn(
      known ?? stem + (isTyped ? '.ts' : '.js'),
      'This file held only types or re-exports, so no source map has it',
    );
    for (const name of request.names) {
      const isType = !request.values.includes(name);
      const forward = findForward(this.pool, target, name);
      if (isType) {
        if (forward && standIn.path.endsWith('.ts') && !standIn.forwards.has(name))
          standIn.forwards.set(name, { ...forward, isType });
      } else if (forward) {
        standIn.forwards.set(name, forward);
        this.files.add(forward.from);
      } else {
        throw refusal(
          `${importer.path} imports ${name} from “${request.specifier}”, which is not in the source maps.`,
        );
      }
    }
    return standIn.path;
  }
}

function isJson({ path: file, content }: MappedSource): boolean {
  return file.endsWith('.json') && /^\s*[[{]/.test(content);
}
