import path from 'node:path';
import { relativeSpecifier } from '../../code/modules/specifiers.ts';
import { VENDOR_SOURCE_FOLDER } from '../../protocol/vendor-mapping.ts';
import { legalPath } from '../../inspect/recover/maps/file-names.ts';
import { type TextEdit, applyTextEdits } from '../../code/edit.ts';
import { listSome } from '../../support/text.ts';
import type { SourcesRecord } from './authored.ts';
import type { MappedSource } from './bundles.ts';
import { bindingOf, findConstants, formatConstants } from './constants.ts';
import type { Linker, StandIn } from './link.ts';
import type { ModuleFacts } from './module-facts.ts';
import type { SourcePool } from './pool.ts';
import { refusal } from './refusal.ts';
import { formatForward } from './stand-ins.ts';

const CONSTANTS_FILE = 'src/build-constants.js';

/** The project's path for a path among the sources. */
export type Placer = (file: string) => string;

/** Keeps the tree of the app's own files, less the folders that they all share. */
export function choosePlaces(pool: SourcePool, linker: Linker): Placer {
  const own = [...linker.files, ...linker.standIns.values()]
    .map((file) => file.path)
    .filter((file) => !pool.packageOf(file));
  let shared = path.posix.dirname(own[0] ?? '');
  while (shared !== '.' && !own.every((file) => file.startsWith(`${shared}/`)))
    shared = path.posix.dirname(shared);
  const packages = [...pool.packages.values()].sort((a, b) => a.folder.length - b.folder.length);
  return (file) => {
    const found = pool.packageOf(file);
    if (file.startsWith('../')) throw refusal(`${file} lies outside the mapped project.`);
    if (!found) return legalPath(`src/${shared === '.' ? file : file.slice(shared.length + 1)}`);
    const copy = packages.filter(({ name }) => name === found.name).indexOf(found);
    const folder = copy === 0 ? found.name : `${found.name}-${copy + 1}`;
    return legalPath(`${VENDOR_SOURCE_FOLDER}/${folder}${file.slice(found.folder.length)}`);
  };
}

/** The text of each file of the rebuilt project. */
export class ProjectFiles {
  readonly texts = new Map<string, string>();
  readonly record: SourcesRecord;
  private readonly linker: Linker;
  private readonly place: Placer;
  private readonly constants: ReadonlyMap<string, string>;
  private readonly importedConstants = new Map<string, string>();

  constructor(pool: SourcePool, linker: Linker, place: Placer, record: SourcesRecord) {
    this.record = record;
    this.linker = linker;
    this.place = place;
    this.constants = findConstants(pool, linker.files);
    for (const source of linker.files) {
      const facts = pool.factsOf(source);
      const text = facts ? this.adapt(source, facts) : source.content;
      this.add(source.isVendor ? 'vendored' : 'authored', place(source.path), text);
    }
    for (const standIn of linker.standIns.values())
      this.add('generated', place(standIn.path), this.formatStandIn(standIn));
    if (this.importedConstants.size > 0)
      this.add('generated', CONSTANTS_FILE, formatConstants(this.importedConstants));
  }

  add(kind: 'authored' | 'vendored' | 'generated', file: string, text: string): void {
    if (this.texts.has(file)) throw refusal(`Two sources would both be written to ${file}.`);
    this.texts.set(file, text);
    this.record[kind].push(file);
  }

  private adapt(source: MappedSource, facts: ModuleFacts): string {
    const imports = this.importEdits(source, facts);
    const constants = this.constantEdits(source, facts);
    const changes = [
      facts.text !== source.content && 'Flow types removed',
      imports.length > 0 && 'import paths changed',
      constants.length > 0 && 'build constants supplied',
    ].filter((change) => change !== false);
    if (changes.length > 0) this.record.changed[this.place(source.path)] = changes;
    return applyTextEdits(facts.text, [...imports, ...constants]);
  }

  /** Aliases, and packages that are now in the project, become relative paths. */
  private importEdits(source: MappedSource, { requests, text }: ModuleFacts): TextEdit[] {
    return requests.flatMap((request) => {
      const { specifier, start, end } = request;
      const target = this.linker.targets.get(request);
      if (target === undefined) return [];
      const from = this.place(source.path);
      const wanted = relativeSpecifier(from, this.place(target));
      const stem = path.posix.join(from, '..', specifier).replace(/\.[cm]?jsx?$|\/$/, '');
      // Vite takes any import of a stylesheet or an image for its own.
      const isAsset = this.linker.standIns.has(target) && /\.\w+\.js$/.test(target);
      if (specifier.startsWith('.') && this.place(target).startsWith(stem) && !isAsset) return [];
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
    const unknown = facts.free
      .map(({ name }) => name)
      .filter((name) => names.includes(bindingOf(name)) && !this.constants.has(name));
    if (unknown.length > 0)
      throw refusal(`The bundle does not show what ${listSome(unknown)} was in ${source.path}.`);
    for (const { name, text } of uses) this.importedConstants.set(name, text);
    const specifier = JSON.stringify(relativeSpecifier(this.place(source.path), CONSTANTS_FILE));
    const text = facts.isModule
      ? `import { ${names.join(', ')} } from ${specifier};\n`
      : `const { ${names.join(', ')} } = require(${specifier});\n`;
    return [{ start: facts.bodyStart, end: facts.bodyStart, text }];
  }

  private formatStandIn({ path: file, purpose, forwards, url }: StandIn): string {
    const kept = [...forwards.values()].filter(({ from }) => this.linker.files.has(from));
    const lines = kept.map((forward) =>
      formatForward(forward, relativeSpecifier(this.place(file), this.place(forward.from.path))),
    );
    if (url !== undefined) lines.push(`export default ${JSON.stringify(url)};\n`);
    return `// ${purpose.replace(/\s/g, ' ')}.\n${lines.join('') || 'export {};\n'}`;
  }
}
