import path from 'node:path';
import { SITE_MAP_FILE, formatSiteMap } from '../../workspace/build/site-map.ts';
import type { Job } from '../../protocol/operation.ts';
import { codeOf, messageOf } from '../../support/errors.ts';
import { readText } from '../../support/files.ts';
import { formatJson } from '../../support/json.ts';
import { countOf, listSome } from '../../support/text.ts';
import { PAGE_FILE } from '../../code/entry-page.ts';
import type { FileEdits } from '../../workspace/edits.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { listCandidateFiles } from '../../workspace/tree.ts';
import { SOURCES_FILE, readSourcesRecord } from './authored.ts';
import { type MappedSite, isAsDeployed } from './bundles.ts';
import { findMisfit } from './fit.ts';
import { Linker } from './link.ts';
import { type MappedPackage, SourcePool } from './pool.ts';
import { ProjectFiles, choosePlaces } from './project-files.ts';
import { CANNOT_REBUILD, refusal } from './refusal.ts';
import { type Entries, findEntries, reroute } from './routes.ts';
import { type BuildSettings, chooseJsx, findJsxRuntime, findProcessShim } from './settings.ts';
import { STYLE_FILE } from './stand-ins.ts';
import { settleVersions } from './versions.ts';

export interface RebuildOptions extends Job {
  /** Consent to look packages up in the user's npm registry. */
  readonly fetchVendors?: boolean;
}

export interface RebuildPlan {
  readonly edits: FileEdits;
  readonly summary: string;
  /** Exact versions by package name. */
  readonly dependencies: Readonly<Record<string, string>>;
  /** Packages in the maps that are neither pinned nor copied. */
  readonly otherPackages: readonly MappedPackage[];
}

/** The site, with only the bundles that are scripts. */
interface Survey extends MappedSite {
  readonly pool: SourcePool;
  readonly entries: Entries;
}

type Versions = ReadonlyMap<MappedPackage, string>;

/** Under the project's `"type": "module"`, a `.js` file could not be CommonJS or import it as before. */
const SOURCE_MANIFEST = { private: true, description: 'Lets CommonJS and ES modules mix here.' };

/** Fields are assigned, not defined: code written for either way nearly always works with that. */
const TSCONFIG = {
  compilerOptions: {
    target: 'esnext',
    module: 'preserve',
    allowJs: true,
    noEmit: true,
    useDefineForClassFields: false,
    experimentalDecorators: true,
  },
};

/** Plans the candidate as its authors wrote it. Throws `cannot-rebuild` with the reason otherwise. */
export async function planRebuild(
  workspace: Workspace,
  site: MappedSite,
  options: RebuildOptions,
): Promise<RebuildPlan> {
  const survey = await surveyMaps(workspace, site);
  // The app's own files come first: if they fall short, the registry is never asked.
  const ownOnly = link(survey, () => true);
  requireAllReached(survey, ownOnly);
  const hasJsx = chooseJsx(survey.pool, [...ownOnly.files]);
  const implied = [findProcessShim(survey.pool), hasJsx && findJsxRuntime(survey.pool)];
  const direct = [...new Set([...ownOnly.packages, ...implied.flatMap((found) => found ?? [])])];
  const versions: Versions = options.fetchVendors
    ? await settleVersions(workspace, direct, options)
    : new Map();
  let linker: Linker;
  try {
    linker = link(survey, (found) => versions.has(found));
  } catch (error) {
    const unpinned = direct.filter((found) => !versions.has(found)).map(({ name }) => name);
    if (codeOf(error) !== CANNOT_REBUILD) throw error;
    const advice = options.fetchVendors
      ? `No published version was found that matches ${listSome(unpinned)}.`
      : 'With --fetch-vendors, packages come from npm instead.';
    throw refusal(`${messageOf(error)} ${advice}`);
  }
  return planFiles(workspace, survey, linker, versions);
}

async function surveyMaps(workspace: Workspace, site: MappedSite): Promise<Survey> {
  const bundles = site.bundles.filter(({ route }) => route.type !== 'style');
  if (bundles.length === 0) throw refusal('No script has a source map that holds its sources.');
  for (const bundle of bundles) {
    const misfit = findMisfit(bundle);
    if (misfit) throw refusal(`The map of ${bundle.url} is from another build: ${misfit}.`);
    if (await isAsDeployed(workspace, site, bundle)) continue;
    const { source } = bundle.route;
    throw refusal(`${source} is no longer as deployed, and a rebuild would lose the changes.`);
  }
  const pool = new SourcePool(bundles);
  return { ...site, bundles, pool, entries: findEntries(pool, bundles) };
}

function link(survey: Survey, isInstalled: (found: MappedPackage) => boolean): Linker {
  const { pool, entries, donor, siteMap } = survey;
  return new Linker(pool, [...entries.values()], { donor, page: siteMap.page, isInstalled });
}

/** Code of the app's that no import leads to would be dropped, and no scenario need notice. */
function requireAllReached({ pool }: Survey, linker: Linker): void {
  const lost = [...pool.files.values()].filter((file) => !file.isVendor && !linker.files.has(file));
  const names = lost.map((file) => file.path).filter((file) => !linker.standIns.has(`${file}.js`));
  if (names.length > 0)
    throw refusal(`The bundle holds ${listSome(names)}, to which no import in the maps leads.`);
}

/** An import of a stylesheet does nothing once rebuilt, which is right only if the page links it. */
function requireStylesKept({ siteMap, pool, bundles }: Survey, linker: Linker, html: string): void {
  const imported = [...linker.standIns.keys()].map((file) => file.replace(/\.js$/, ''));
  const styles = imported.filter((file) => STYLE_FILE.test(file));
  if (styles.length === 0) return;
  const sheets = Object.values(siteMap.routes).filter(({ type }) => type === 'style');
  const linked = sheets.filter(({ source }) => html.includes(encodeURI(source)));
  const isInjected = [...pool.packages.values()].some(({ name }) =>
    /style-(loader|inject)/.test(name),
  );
  const mayBeLazy = bundles.length > 1 && linked.length < sheets.length;
  if (isInjected || mayBeLazy || linked.length === 0)
    throw refusal(
      `The bundle loads styles by itself (${listSome(styles)}), and a rebuild would not.`,
    );
}

async function planFiles(
  workspace: Workspace,
  survey: Survey,
  linker: Linker,
  versions: Versions,
): Promise<RebuildPlan> {
  const { pool, siteMap, bundles, entries } = survey;
  const place = choosePlaces(pool, linker);
  const project = new ProjectFiles(pool, linker, place, await readSourcesRecord(workspace));
  if (project.record.authored.some((file) => /\.[cm]?tsx?$/.test(file)))
    project.add('generated', 'src/tsconfig.json', formatJson(TSCONFIG));
  project.add('generated', 'src/package.json', formatJson(SOURCE_MANIFEST));

  const html = await readText(path.join(workspace.candidateRoot, PAGE_FILE));
  const rerouted = reroute({ siteMap, html }, pool, bundles, entries, place);
  requireStylesKept(survey, linker, html);
  const taken = (await listCandidateFiles(workspace)).find(
    (file) => project.texts.has(file) && !rerouted.replaced.includes(file),
  );
  if (taken) throw refusal(`A source would overwrite ${taken}.`);

  const build = settingsOf(pool, linker, versions);
  const pins = [...versions].map(([{ name }, version]) => [name, version] as const).sort();
  const used = new Set([...linker.files].flatMap((file) => pool.packageOf(file.path) ?? []));
  const { authored } = project.record;
  return {
    edits: new Map<string, string | null>([
      ...rerouted.replaced.map((file) => [file, null] as const),
      ...project.texts,
      [PAGE_FILE, rerouted.html],
      [SITE_MAP_FILE, formatSiteMap({ ...siteMap, routes: rerouted.routes, build })],
      [SOURCES_FILE, formatJson(project.record)],
    ]),
    summary:
      `Rebuilt from ${countOf(authored.length, 'authored file')}, with ` +
      `${countOf(pins.length, 'package')} pinned and ${used.size} copied from the maps`,
    dependencies: Object.fromEntries(pins),
    otherPackages: [...pool.packages.values()].filter(
      (found) => !versions.has(found) && !used.has(found),
    ),
  };
}

function settingsOf(pool: SourcePool, linker: Linker, versions: Versions): BuildSettings {
  const shim = findProcessShim(pool);
  const isWebpack = [...linker.files].some(({ name }) => name.startsWith('webpack:'));
  return {
    jsx: chooseJsx(pool, [...linker.files]),
    define: isWebpack ? { global: 'globalThis' } : undefined,
    inject: shim && versions.has(shim) ? { process: 'process/browser.js' } : undefined,
  };
}
