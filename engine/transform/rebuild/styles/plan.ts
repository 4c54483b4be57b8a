// Scenarios see few of a stylesheet's rules, so a source is used only for rules that it gives.
import type { Span } from '../../../code/edit.ts';
import { relativeSpecifier } from '../../../code/modules/specifiers.ts';
import { normaliseCss } from '../../../code/style-meaning.ts';
import { legalPath } from '../../../inspect/recover/maps/file-names.ts';
import { VENDOR_SOURCE_FOLDER } from '../../../protocol/vendor-mapping.ts';
import { formatJson } from '../../../support/json.ts';
import { countOf, decodeText } from '../../../support/text.ts';
import { SITE_MAP_FILE, formatSiteMap, readSiteMap } from '../../../workspace/build/site-map.ts';
import type { Workspace } from '../../../workspace/layout.ts';
import { readLiveFile } from '../../../workspace/transaction.ts';
import { listCandidateFiles } from '../../../workspace/tree.ts';
import { SOURCES_FILE, readSourcesRecord } from '../authored.ts';
import { type MappedSite, isAsDeployed } from '../bundles.ts';
import { compilersFor, faultOf } from '../project-plugin.ts';
import type { BuildSettings } from '../settings.ts';
import { STYLE_FILE } from '../stand-ins.ts';
import { compileStyle } from './css.ts';
import { DeployedSheet } from './rules.ts';

export interface StylePlan {
  readonly edits: Map<string, string>;
  /** The packages that the project needs for them. */
  readonly compilers: Readonly<Record<string, string>>;
  readonly summary: string;
  readonly leftOut: { name: string; reason: string }[];
}

/** A source, by its place in the project. */
interface Candidate {
  readonly file: string;
  readonly text: string;
  readonly scope?: string;
}

interface Compiled extends Candidate {
  readonly css: string;
  /** The files that it loads. */
  readonly loaded: ReadonlyMap<string, string>;
}

const IS_MODULE = /\.module\.\w+$/;
const LOST_IMPORT = / to import/;
const OTHER_RULES = 'Its rules are not those of the deployed stylesheet, which stay.';

function placeOf(file: string): string {
  const inVendor = `${VENDOR_SOURCE_FOLDER}/${file.replace(/^(.*\/)?node_modules\//, '')}`;
  return legalPath(file.includes('node_modules/') ? inVendor : `src/${file.replace(/^src\//, '')}`);
}

class StylePlanner {
  readonly edits = new Map<string, string>();
  /** The sources that are used, with their text. */
  readonly used = new Map<string, string>();
  readonly classes: Record<string, Record<string, string>> = {};
  /** Why each of the others is not. */
  readonly reasons = new Map<string, string>();
  private readonly sheets: ReadonlyMap<string, string>;
  private readonly taken: ReadonlySet<string>;

  /** `taken` are the files that no source may overwrite. */
  constructor(sheets: ReadonlyMap<string, string>, taken: ReadonlySet<string>) {
    this.sheets = sheets;
    this.taken = taken;
  }

  /** Those that give any rule, less those that another loads. */
  async compile(candidates: readonly Candidate[]): Promise<Compiled[]> {
    const compiled: Compiled[] = [];
    const isLoaded = ({ file }: Candidate): boolean =>
      compiled.some(({ loaded }) => loaded.has(file));
    const isPartial = ({ file }: Candidate): number => Number(/\/_[^/]*$/.test(file));
    for (const candidate of candidates.toSorted((a, b) => isPartial(a) - isPartial(b))) {
      if (isLoaded(candidate)) continue;
      const { file, text, scope } = candidate;
      const loaded = new Map<string, string>();
      const read = (other: string): string | undefined => {
        const found = this.sheets.get(other);
        if (found !== undefined) loaded.set(other, found);
        return found;
      };
      try {
        const classes = IS_MODULE.test(file) ? {} : undefined;
        const css = await compileStyle(file, text, { read, scope, classes });
        compiled.push({ ...candidate, css, loaded });
      } catch (error) {
        const fault = faultOf(error);
        const reason = LOST_IMPORT.test(fault)
          ? 'Its styles import a file that no map holds'
          : `Its styles do not compile: ${fault}`;
        this.reasons.set(file, `${reason}, so the deployed rules stay.`);
      }
    }
    return compiled.filter((one) => !isLoaded(one) && normaliseCss(one.css) !== '');
  }

  /** Turns a stylesheet into imports of its sources, and of the deployed rules between them. */
  async split(list: string, text: string, all: readonly Compiled[]): Promise<void> {
    const texts = new Map(this.used);
    const sources = all.filter(
      (source) => this.hasRoom(source, list, all.length) && this.isOnlyText(source, texts),
    );
    const whole = normaliseCss(sources.map(({ css }) => css).join('\n'));
    const parts =
      whole && whole === normaliseCss(text) ? sources : await this.findParts(text, sources);
    if (parts.every((part) => typeof part === 'string')) return;
    const files = parts.map((part, at) => {
      if (typeof part !== 'string') return this.use(part);
      const file = list.replace(/(\.css)?$/, `.part-${at + 1}.css`);
      this.edits.set(file, part);
      return file;
    });
    const imports = files.map((file) => `@import "${encodeURI(relativeSpecifier(list, file))}";\n`);
    if (!files.includes(list)) this.edits.set(list, imports.join(''));
  }

  private hasRoom({ file, loaded }: Compiled, list: string, count: number): boolean {
    const clash = [file, ...loaded.keys()].find(
      (one) => this.taken.has(one) && (one !== list || count > 1),
    );
    if (clash) this.reasons.set(file, `It would overwrite ${clash}.`);
    return !clash;
  }

  /** The maps of two builds may each have a file of one name. `texts` are those that came before. */
  private isOnlyText({ file, text, loaded }: Compiled, texts: Map<string, string>): boolean {
    const own = [[file, text] as const, ...loaded];
    const [clash] = own.find(([one, its]) => (texts.get(one) ?? its) !== its) ?? [];
    if (clash) this.reasons.set(file, `The maps hold two different texts for ${clash}.`);
    else for (const [one, its] of own) texts.set(one, its);
    return !clash;
  }

  private use({ file, text, loaded }: Compiled): string {
    // The build compiles a file as a CSS module only if it has an entry there.
    if (IS_MODULE.test(file)) this.classes[file] ??= {};
    for (const [one, its] of [[file, text] as const, ...loaded]) this.used.set(one, its);
    return file;
  }

  /** The sources in their deployed order, with the text of the rules that none of them gave. */
  private async findParts(
    text: string,
    sources: readonly Compiled[],
  ): Promise<(Compiled | string)[]> {
    const sheet = new DeployedSheet(text);
    const runs: (Span & { source: Compiled })[] = [];
    for (const source of sources) {
      const { file, loaded } = source;
      const classes = IS_MODULE.test(file) ? sheet.findClasses(source.css) : undefined;
      const read = (other: string): string | undefined => loaded.get(other);
      const css = classes ? await compileStyle(file, source.text, { read, classes }) : source.css;
      const span = sheet.claim(css);
      if (span) runs.push({ ...span, source });
      else this.reasons.set(file, OTHER_RULES);
      if (span && classes) this.classes[file] = classes;
    }
    const parts: (Compiled | string)[] = [];
    let reached = 0;
    for (const { start, end, source } of runs.sort((a, b) => a.start - b.start)) {
      parts.push(text.slice(reached, start), source);
      reached = end;
    }
    parts.push(text.slice(reached).replace(/\/\*# sourceMappingURL=.*?\*\//g, ''));
    // A stylesheet that is its own source cannot also be a list.
    if (runs.some(({ source }) => this.taken.has(source.file))) return [];
    return parts.filter((part) => typeof part !== 'string' || part.trim() !== '');
  }
}

/** The sources are those of each stylesheet's map, and the components that were rebuilt. */
export async function planStyles(workspace: Workspace, site: MappedSite): Promise<StylePlan> {
  const read = async (file: string): Promise<string> =>
    decodeText((await readLiveFile(workspace, file)) ?? Buffer.alloc(0)).text;
  const record = await readSourcesRecord(workspace);
  const siteMap = (await readSiteMap(workspace)) ?? site.siteMap;
  const build = (siteMap.build ?? {}) as BuildSettings;
  const present = new Set([...record.authored, ...record.vendored]);
  const planner = new StylePlanner(
    new Map([...site.sheets].map(([file, text]) => [placeOf(file), text])),
    new Set((await listCandidateFiles(workspace)).filter((file) => !present.has(file))),
  );
  const styled: Candidate[] = [];
  for (const [file, { scope }] of Object.entries(build.components ?? {})) {
    const text = await read(file);
    if (text.includes('<style')) styled.push({ file, text, scope });
  }
  const components = await planner.compile(styled);
  for (const [url, route] of Object.entries(site.siteMap.routes)) {
    if (route.type !== 'style') continue;
    const mapped = (site.bundles.find((bundle) => bundle.url === url)?.sources ?? [])
      .filter((source) => STYLE_FILE.test(source.path) && !source.isMissing)
      .map((source) => ({ file: placeOf(source.path), text: source.content }));
    if (mapped.length + components.length === 0) continue;
    if (!(await isAsDeployed(workspace, site, { url, route }))) continue;
    const sources = [...(await planner.compile(mapped)), ...components];
    await planner.split(route.source, await read(route.source), sources);
  }

  const { edits, used, classes, reasons } = planner;
  for (const [file, text] of [...used].filter(([one]) => !present.has(one))) {
    edits.set(file, text);
    record[file.startsWith(`${VENDOR_SOURCE_FOLDER}/`) ? 'vendored' : 'authored'].push(file);
  }
  if (used.size > 0) edits.set(SOURCES_FILE, formatJson(record));
  if (Object.keys(classes).length > 0)
    edits.set(SITE_MAP_FILE, formatSiteMap({ ...siteMap, build: { ...build, classes } }));
  return {
    edits,
    compilers: compilersFor([...used.keys()]),
    summary: `Restored ${countOf(used.size, 'stylesheet')} as written`,
    leftOut: [...reasons]
      .filter(([file]) => !used.has(file))
      .map(([name, reason]) => ({ name, reason })),
  };
}
