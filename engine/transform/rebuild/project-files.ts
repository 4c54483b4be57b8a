import path from 'node:path';
import { isTypeOnly } from '../../code/modules/syntax.ts';
import { ENDINGS, relativeSpecifier } from '../../code/modules/specifiers.ts';
import { VENDOR_SOURCE_FOLDER } from '../../protocol/vendor-mapping.ts';
import { legalPath } from '../../inspect/recover/maps/file-names.ts';
import { type TextEdit, applyTextEdits } from '../../code/edit.ts';
import type { SourcesRecord } from './authored.ts';
import type { MappedSource } from './bundles.ts';
import { bindingOf, formatConstants } from './constants.ts';
import { WEBPACK_RUNTIME } from './deployed/webpack.ts';
import { BUNDLED_BEFORE } from './judge.ts';
import type { Linker } from './link.ts';
import type { RunOrder } from './order.ts';
import type { ModuleFacts, Request } from './module-facts.ts';
import type { SourcePool } from './pool.ts';
import type { ComponentSettings } from './settings.ts';
import { referenceFile } from './reference.ts';
import { refusal } from './refusal.ts';
import {
  type StandIn,
  isAssetFile,
  WEBPACK_RUNTIME_FILE,
  findForward,
  formatStandIn,
  loadsOfStandIn,
} from './stand-ins.ts';

const CONSTANTS_FILE = 'src/build-constants.js';

function isVendorPlace(file: string): boolean {
  return file.startsWith(`${VENDOR_SOURCE_FOLDER}/`);
}

/** The project's path for a path among the sources. */
export type Placer = (file: string) => string;

/** A package's own map may name its sources without `node_modules`. Only packages lead to those. */
function libraryTest({ standIns, pool, fallen }: Linker): (file: string) => boolean {
  const topOf = (file: string): string => file.slice(0, file.indexOf('/') + 1);
  const inPackages = [...standIns.values()].filter((standIn) =>
    standIn.path.includes('node_modules/'),
  );
  const folders = new Set(inPackages.flatMap(loadsOfStandIn).map(topOf));
  for (const [file, reason] of fallen) if (reason === BUNDLED_BEFORE) folders.add(topOf(file));
  for (const folder of ['', 'deployed/', topOf(pool.ownFiles.at(-1)?.path ?? '')])
    folders.delete(folder);
  return (file) => file.includes('node_modules/') || folders.has(topOf(file));
}

/** Keeps the tree of the app's own files, less the folders that they all share. */
export function choosePlaces(pool: SourcePool, linker: Linker): Placer {
  const isLibrary = libraryTest(linker);
  const own = [...linker.files, ...linker.standIns.values()]
    .flatMap((file) => [file.path, ...(pool.angular.get(file.path)?.resources.keys() ?? [])])
    .filter((file) => !isLibrary(file) && !file.startsWith('deployed/'));
  let shared = path.posix.dirname(own[0] ?? '');
  while (shared !== '.' && !own.every((file) => file.startsWith(`${shared}/`)))
    shared = path.posix.dirname(shared);
  const packages = [...pool.packages.values()].sort((a, b) => a.folder.length - b.folder.length);
  return (file) => {
    const found = pool.packageOf(file);
    if (file.startsWith('../')) throw refusal(`${file} lies outside the mapped project.`);
    if (!found && isLibrary(file))
      return legalPath(`${VENDOR_SOURCE_FOLDER}/${file.replace(/.*node_modules\//, '')}`);
    if (!found)
      return legalPath(
        `src/${file.startsWith(`${shared}/`) ? file.slice(shared.length + 1) : file}`,
      );
    const copy = packages.filter(({ name }) => name === found.name).indexOf(found);
    const folder = copy === 0 ? found.name : `${found.name}-${copy + 1}`;
    return legalPath(`${VENDOR_SOURCE_FOLDER}/${folder}${file.slice(found.folder.length)}`);
  };
}

export interface Linked {
  readonly linker: Linker;
  readonly constants: ReadonlyMap<string, string>;
  readonly order: RunOrder;
}

/** The text of each file of the rebuilt project. */
export class ProjectFiles {
  readonly texts = new Map<string, string>();
  readonly components = new Map<string, ComponentSettings>();
  readonly record: SourcesRecord;
  private readonly linker: Linker;
  private readonly place: Placer;
  private readonly constants: ReadonlyMap<string, string>;
  private readonly importedConstants = new Map<string, string>();

  private readonly places: ReadonlySet<string>;

  constructor({ linker, constants, order }: Linked, place: Placer, record: SourcesRecord) {
    const { pool } = linker;
    this.record = record;
    this.linker = linker;
    this.place = place;
    this.constants = constants;
    const links = new Map([...linker.files].map((source) => [source, this.typeTargetsOf(source)]));
    this.places = new Set(
      [...linker.files, ...linker.standIns.values()].map((file) => place(file.path)),
    );
    for (const source of linker.files) {
      const facts = pool.factsOf(source);
      const compiled = pool.compiled.get(source.path);
      if (facts && compiled) this.noteComponent(source, facts, compiled.scope);
      const text =
        facts && !compiled ? this.adapt(source, facts, links.get(source)) : source.content;
      const file = place(source.path);
      this.add(source.isVendor || isVendorPlace(file) ? 'vendored' : 'authored', file, text);
    }
    for (const source of linker.files) this.addResources(source);
    for (const standIn of linker.standIns.values()) this.addStandIn(standIn, order);
    if ([...linker.standIns.values()].some(({ webpack }) => webpack))
      this.add('generated', place(WEBPACK_RUNTIME_FILE), WEBPACK_RUNTIME);
    if (this.importedConstants.size > 0)
      this.add('generated', CONSTANTS_FILE, formatConstants(this.importedConstants));
  }

  add(
    kind: 'authored' | 'vendored' | 'generated' | 'reference' | undefined,
    file: string,
    text: string,
  ): void {
    if (this.texts.has(file)) throw refusal(`Two sources would both be written to ${file}.`);
    this.texts.set(file, text);
    if (kind) this.record[kind].push(file);
  }

  /** The templates and stylesheets of an Angular file. Several files may share one. */
  private addResources(source: MappedSource): void {
    const { resources = [] } = this.linker.pool.angular.get(source.path) ?? {};
    for (const [name, { text, isMapped }] of resources) {
      const file = this.place(name);
      if (this.texts.get(file) !== text) this.add(isMapped ? 'authored' : 'generated', file, text);
    }
  }

  /** Its text stays as it is, and the build is told where its imports lead. */
  private noteComponent(source: MappedSource, { requests }: ModuleFacts, scope?: string): void {
    const file = this.place(source.path);
    const imports = requests.flatMap((request) => {
      const target = this.linker.targets.get(request);
      const place = target === undefined ? undefined : this.place(target);
      const isPlain =
        request.specifier.startsWith('.') && this.resolve(file, request.specifier) === place;
      return place === undefined || isPlain ? [] : [[request.specifier, place]];
    });
    this.components.set(file, { scope, imports: Object.fromEntries(imports) });
  }

  /** Where the imports of types lead. A file of types alone is in no map, and gets a stand-in. */
  private typeTargetsOf(source: MappedSource): Map<Request, string> {
    const { linker } = this;
    const { pool } = linker;
    const targets = new Map<Request, string>();
    for (const request of pool.factsOf(source)?.requests ?? []) {
      const file = request.types.length > 0 ? this.typeTargetOf(source, request) : undefined;
      if (file === undefined) continue;
      targets.set(request, file);
      const standIn = linker.standIns.get(file);
      for (const name of standIn && file.endsWith('.ts') ? request.types : []) {
        if (standIn?.exports.has(name) || !/^[\w$]+$/.test(name) || name === 'default') continue;
        const forward = findForward(pool, file, name);
        const from = forward && pool.files.get(forward.from);
        const isThere = from && linker.files.has(from) && forward.imported === name;
        standIn?.exports.set(name, isThere ? { ...forward, isType: true } : { isLostType: true });
      }
    }
    return targets;
  }

  private typeTargetOf(source: MappedSource, request: Request): string | undefined {
    const { linker } = this;
    if (request.runs) return linker.targets.get(request);
    const target = linker.pool.targetOf(source, request.specifier);
    const present = target === undefined ? undefined : linker.pool.find(target);
    if (present && linker.files.has(present)) return present.path;
    if (target !== undefined && !present && !source.isVendor)
      return linker.standInForLost(source, request, target);
    const found = linker.pool.findPackage(source, request.specifier);
    const isPinned = found?.files[0] && linker.isFromRegistry(found.files[0]);
    if (isPinned || isTypeOnly(request.node) || request.node.type === 'TSImportType')
      return undefined;
    const stem =
      target?.replace(/\.[cm]?[jt]sx?$/, '') ?? `node_modules/${request.specifier}/index`;
    return linker.standIn(
      `${stem}.types.ts`,
      `Types of ${request.specifier}, which are not in the project`,
    ).path;
  }

  private adapt(
    source: MappedSource,
    facts: ModuleFacts,
    types?: ReadonlyMap<Request, string>,
  ): string {
    // What Angular's compiler adds was only there to be judged.
    const text = this.linker.pool.angular.has(source.path) ? source.content : facts.text;
    const isInText = ({ end }: TextEdit): boolean => end <= text.length;
    const imports = this.importEdits(source, facts, types).filter(isInText);
    const constants = this.constantEdits(source, facts).filter(isInText);
    const changes = [
      text !== source.content && 'Flow types removed',
      imports.length > 0 && 'import paths changed',
      constants.length > 0 && 'build constants supplied',
    ].filter((change) => change !== false);
    if (changes.length > 0) this.record.changed[this.place(source.path)] = changes;
    return applyTextEdits(text, [...imports, ...constants]);
  }

  /** Aliases, and packages that are now in the project, become relative paths. */
  private importEdits(
    source: MappedSource,
    { requests, text }: ModuleFacts,
    types?: ReadonlyMap<Request, string>,
  ): TextEdit[] {
    return requests.flatMap((request) => {
      const { specifier, start, end } = request;
      const target = this.linker.targets.get(request) ?? types?.get(request);
      if (target === undefined) return [];
      const from = this.place(source.path);
      const wanted = relativeSpecifier(from, this.place(target));
      if (specifier.startsWith('.') && this.resolve(from, specifier) === this.place(target))
        return [];
      const quote = text.charAt(start);
      return [{ start, end, text: quote + wanted.replace(/['"`$]/g, '\\$&') + quote }];
    });
  }

  private constantEdits(source: MappedSource, facts: ModuleFacts): TextEdit[] {
    const uses = facts.free.flatMap((use) => {
      const value = this.constants.get(use.name);
      return value === undefined ? [] : [{ ...use, text: value }];
    });
    // A library counts on the build to drop the branches that a value rules out.
    if (source.isVendor || uses.length === 0) return uses;
    const names = [...new Set(uses.map(({ name }) => bindingOf(name)))];
    for (const { name, text } of uses) this.importedConstants.set(name, text);
    const specifier = JSON.stringify(relativeSpecifier(this.place(source.path), CONSTANTS_FILE));
    const text = facts.isModule
      ? `import { ${names.join(', ')} } from ${specifier};\n`
      : `const { ${names.join(', ')} } = require(${specifier});\n`;
    return [{ start: facts.bodyStart, end: facts.bodyStart, text }];
  }

  /** The file that Vite takes a relative import for. */
  private resolve(from: string, specifier: string): string | undefined {
    const target = path.posix.join(from, '..', specifier).replace(/\/$/, '');
    // Vite takes any import of a stylesheet or an image for its own.
    if (isAssetFile(target)) return undefined;
    const typed = /\.tsx?$/.test(from)
      ? [target.replace(/\.js(x?)$/, '.ts$1'), target.replace(/\.js$/, '.tsx')]
      : [];
    const spelled = [target, `${target}/index`].flatMap((stem) =>
      ENDINGS.map((ending) => stem + ending),
    );
    return [target, ...typed, ...spelled].find((file) => this.places.has(file));
  }

  private addStandIn(standIn: StandIn, order: RunOrder): void {
    const file = this.place(standIn.path);
    const spell = (target: string): string =>
      JSON.stringify(relativeSpecifier(file, this.place(target)));
    const text = formatStandIn(standIn, spell, order.chosen.get(standIn.path) ?? []);
    const { replaces } = standIn;
    // Deployed code is not listed, so that the later steps make it readable.
    this.add(
      replaces || standIn.path.endsWith('.deployed.cjs') ? undefined : 'generated',
      file,
      text,
    );
    if (!replaces || replaces.isStyleCode) return;
    const isVendor = replaces.isVendor || isVendorPlace(file);
    const reason = `${this.linker.fallen.get(replaces.path)}.`;
    const reference = isVendor || replaces.isMissing ? undefined : referenceFile(replaces);
    this.record.fallback.push({ source: replaces.path, file, reason, isVendor, reference });
    if (reference) this.add('reference', reference, replaces.content);
  }
}
