import path from 'node:path';
import { SITE_MAP_FILE, formatSiteMap } from '../../workspace/build/site-map.ts';
import type { Job } from '../../protocol/operation.ts';
import { readText } from '../../support/files.ts';
import { formatJson } from '../../support/json.ts';
import { countOf, listSome } from '../../support/text.ts';
import { PAGE_FILE } from '../../code/entry-page.ts';
import type { FileEdits } from '../../workspace/edits.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { listCandidateFiles } from '../../workspace/tree.ts';
import { compileAngularFiles } from './angular/compile.ts';
import { SOURCES_FILE, type SourcesRecord, readSourcesRecord } from './authored.ts';
import { type MappedSite, type MappedSource, isAsDeployed } from './bundles.ts';
import { type Compiled, compileForFit } from './components.ts';
import { COMPONENT_FILE } from './deployed/adopt.ts';
import { findConstants } from './constants.ts';
import { type Entries, linkEntries } from './entries.ts';
import { blameLostScopes, blameMisfits, findUnusable } from './judge.ts';
import { blameImportOrder, blameLazyExports } from './judge-links.ts';
import { findLazyStyles } from './lazy-styles.ts';
import { Linker } from './link.ts';
import { RunOrder } from './order.ts';
import { type MappedPackage, SourcePool } from './pool.ts';
import { type Linked, ProjectFiles, choosePlaces } from './project-files.ts';
import { compilersFor, pinOf } from './project-plugin.ts';
import { codeOf } from '../../support/errors.ts';
import { CANNOT_REBUILD, refusal } from './refusal.ts';
import { isStarted, reroute } from './routes.ts';
import {
  type BuildSettings,
  type Implied,
  chooseJsx,
  findJsxRuntime,
  findProcessShim,
  includeImplied,
  settingsOf,
} from './settings.ts';
import { settleVersions } from './versions.ts';

export interface RebuildOptions extends Job {
  /** Consent to look packages up in the user's npm registry. */
  readonly fetchVendors?: boolean;
}

export interface RebuildPlan {
  readonly edits: FileEdits;
  readonly summary: string;
  readonly record: SourcesRecord;
  /** The path among the sources of each file that is used as it is, by its place in the project. */
  readonly origins: ReadonlyMap<string, string>;
  /** Exact versions by package name. */
  readonly dependencies: Readonly<Record<string, string>>;
  /** The same for what the project needs to build its components. */
  readonly compilers: Readonly<Record<string, string>>;
  /** Packages in the maps that are neither pinned nor copied. */
  readonly otherPackages: readonly MappedPackage[];
}

/** The site, with only the bundles that are scripts. */
export interface Survey extends MappedSite {
  readonly pool: SourcePool;
  readonly html: string;
  /** Why each source cannot be used, by path. It grows as more is found out. */
  readonly fallen: Map<string, string>;
  /** The sources that have been held against the deployed code. */
  readonly judged: Set<MappedSource>;
}

type Versions = ReadonlyMap<MappedPackage, string>;

/** Under the project's `"type": "module"`, a `.js` file could not be CommonJS or import it as before. */
const SOURCE_MANIFEST = { private: true, description: 'Lets CommonJS and ES modules mix here.' };

/** Fields are assigned, not defined: code written for either way nearly always works with that. */
export const TSCONFIG = {
  compilerOptions: {
    target: 'esnext',
    module: 'preserve',
    allowJs: true,
    noEmit: true,
    useDefineForClassFields: false,
    experimentalDecorators: true,
  },
};

export async function surveyMaps(workspace: Workspace, site: MappedSite): Promise<Survey> {
  const bundles = site.bundles.filter(({ route }) => route.type !== 'style');
  if (bundles.length === 0) throw refusal('No script has a source map that holds its sources.');
  for (const bundle of bundles) {
    if (/^[^]{0,200}\b(TURBOPACK|webpackChunk_N_E)\b/.test(bundle.text))
      throw refusal(
        'Its pages ask for modules by id, so the step “modules” puts the sources in their tables.',
      );
    if (await isAsDeployed(workspace, site, bundle)) continue;
    const { source } = bundle.route;
    throw refusal(`${source} is no longer as deployed, and a rebuild would lose the changes.`);
  }
  const compiled = new Map<string, Compiled>();
  for (const source of bundles.flatMap(({ sources }) => sources)) {
    if (COMPONENT_FILE.test(source.path) && !source.isMissing)
      compiled.set(source.path, await compileForFit(source));
  }
  const pool = new SourcePool(bundles, compiled);
  const html = await readText(path.join(workspace.candidateRoot, PAGE_FILE));
  const faults = await compileAngularFiles(pool, site.sheets);
  const fallen = new Map([...findUnusable(pool), ...faults]);
  return { ...site, bundles, pool, html, fallen, judged: new Set() };
}

/** Links again without each source that a link shows to be unusable, until none does. */
export function link(
  { pool, fallen, judged, html }: Survey,
  isInstalled: (found: MappedPackage) => boolean,
): Linked & { readonly entries: Entries; readonly implied: Implied } {
  for (;;) {
    const linker = new Linker(pool, { fallen, isInstalled });
    try {
      const entries = linkEntries(linker, ({ route }) => isStarted(html, route));
      const implied = includeImplied(linker);
      linker.supplier.settleRest();
      blameMisfits(linker, judged);
      blameLostScopes(linker);
      blameLazyExports(linker);
      blameImportOrder(linker);
      const constants = findConstants(linker);
      if (linker.blamed.size === 0)
        return {
          linker,
          entries,
          implied,
          constants,
          order: new RunOrder(linker, [...entries.values()]),
        };
    } catch (error) {
      // What stood in the way may go with the sources that are blamed.
      if (codeOf(error) !== CANNOT_REBUILD || linker.blamed.size === 0) throw error;
    }
    for (const [file, reason] of linker.blamed) fallen.set(file, reason);
  }
}

/** Plans the candidate as its authors wrote it. Throws `cannot-rebuild` with the reason otherwise. */
export async function planRebuild(
  workspace: Workspace,
  survey: Survey,
  options: RebuildOptions,
): Promise<RebuildPlan> {
  const versions: Versions = options.fetchVendors
    ? await findVersions(workspace, survey, options)
    : new Map();
  const isPinned = (found: MappedPackage): boolean => versions.has(found);
  const linked = link(survey, isPinned);
  const { linker } = linked;
  if (![...linker.files].some(({ isVendor }) => !isVendor)) {
    const reasons = survey.pool.ownFiles.flatMap(({ path: file }) =>
      survey.fallen.has(file) ? `${file} (${survey.fallen.get(file)})` : [],
    );
    throw refusal(`No source of the app’s can be used. ${listSome(reasons)}`.trim());
  }
  return planFiles(workspace, survey, linked, versions);
}

/** Only for the packages that the app's own sources import, and that no deployed code uses. */
async function findVersions(workspace: Workspace, survey: Survey, job: Job): Promise<Versions> {
  const { pool } = survey;
  const { linker } = link(survey, () => true);
  const hasJsx = chooseJsx(pool, [...linker.files]);
  const implied = [findProcessShim(pool), hasJsx && findJsxRuntime(pool)];
  const direct = new Set([...linker.packages, ...implied.flatMap((found) => found ?? [])]);
  // Two copies of one package would not share their state.
  for (const { path: file } of linker.files) direct.delete(pool.packageOf(file) as MappedPackage);
  return settleVersions(workspace, [...direct], job);
}

async function planFiles(
  workspace: Workspace,
  survey: Survey,
  linked: ReturnType<typeof link>,
  versions: Versions,
): Promise<RebuildPlan> {
  const { pool, siteMap, html } = survey;
  const { linker, entries } = linked;
  const place = choosePlaces(pool, linker);
  const project = new ProjectFiles(linked, place, await readSourcesRecord(workspace));
  const { record } = project;
  if (record.authored.some((file) => /\.[cm]?tsx?$/.test(file)))
    project.add('generated', 'src/tsconfig.json', formatJson(TSCONFIG));
  project.add('generated', 'src/package.json', formatJson(SOURCE_MANIFEST));

  const rerouted = reroute({ siteMap, html }, linker, entries, place);
  const taken = (await listCandidateFiles(workspace)).find(
    (file) => project.texts.has(file) && !rerouted.replaced.has(file),
  );
  if (taken) throw refusal(`A source would overwrite ${taken}.`);

  const build: BuildSettings = {
    ...settingsOf(linked, linked.implied, place),
    components: project.components.size > 0 ? Object.fromEntries(project.components) : undefined,
    styles: findLazyStyles(survey, linker, entries, place),
  };
  const pins = [...versions].map(([{ name }, version]) => [name, version] as const).sort();
  const used = new Set([...linker.files].flatMap((file) => pool.packageOf(file.path) ?? []));
  const own = record.fallback.filter(({ isVendor }) => !isVendor);
  return {
    edits: new Map<string, string | null>([
      ...rerouted.replaced,
      ...project.texts,
      [PAGE_FILE, rerouted.html],
      [SITE_MAP_FILE, formatSiteMap({ ...siteMap, routes: rerouted.routes, build })],
      [SOURCES_FILE, formatJson(record)],
    ]),
    summary:
      `Rebuilt from ${countOf(record.authored.length, 'authored file')}` +
      `${own.length > 0 ? ` and ${own.length} as deployed` : ''}, with ` +
      `${countOf(pins.length, 'package')} pinned and ${used.size} copied from the maps`,
    record,
    origins: new Map([...linker.files].map(({ path: file }) => [place(file), file])),
    dependencies: Object.fromEntries(pins),
    compilers: {
      ...compilersFor([...project.texts.keys()]),
      ...Object.fromEntries(build.angular ? [pinOf('@angular/compiler')] : []),
    },
    otherPackages: [...pool.packages.values()].filter(
      (found) => versions.size > 0 && !versions.has(found) && !used.has(found),
    ),
  };
}
