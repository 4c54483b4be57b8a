// Where an app is not rebuilt as a whole, its tables stay, and each module that its map holds is
// built from the authors' files. The loader, the chunks and the ids are as they were deployed.
import { isScriptFile } from '../../../code/parse.ts';
import type { Job } from '../../../protocol/operation.ts';
import { VENDOR_SOURCE_FOLDER } from '../../../protocol/vendor-mapping.ts';
import { legalPath } from '../../../inspect/recover/maps/file-names.ts';
import { formatJson } from '../../../support/json.ts';
import { countOf } from '../../../support/text.ts';
import {
  MODULE_MAP_FILE,
  formatPackings,
  readPackings,
} from '../../../workspace/build/module-map.ts';
import { SITE_MAP_FILE, type SiteMap, formatSiteMap } from '../../../workspace/build/site-map.ts';
import type { FileEdits } from '../../../workspace/edits.ts';
import type { Workspace } from '../../../workspace/layout.ts';
import { listCandidateFiles } from '../../../workspace/tree.ts';
import { SOURCES_FILE, type SourcesRecord, readSourcesRecord } from '../authored.ts';
import { type MappedSource, readMappedSite } from '../bundles.ts';
import { findConstants } from '../constants.ts';
import { blameMisfits, findUnusable } from '../judge.ts';
import { RunOrder } from '../order.ts';
import { TSCONFIG } from '../plan.ts';
import { SourcePool } from '../pool.ts';
import { type Placer, ProjectFiles } from '../project-files.ts';
import { referenceFile } from '../reference.ts';
import { findTableJsx } from './jsx.ts';
import { blameIncomplete } from './judge.ts';
import { Lifted } from './lifted.ts';
import { LIFTED, TableLinker } from './link.ts';
import { redirect, repack } from './repack.ts';
import { type Unit, findUnits } from './units.ts';

export interface TableSurvey {
  readonly siteMap: SiteMap;
  readonly pool: SourcePool;
  readonly lifted: Lifted;
  readonly units: readonly Unit[];
  /** Why each source cannot be used, by path. It grows as more is found out. */
  readonly fallen: Map<string, string>;
  readonly judged: Set<MappedSource>;
}

export interface TablePlan {
  /** Empty if no source can be used. */
  readonly edits: FileEdits;
  /** The files whose code is the authors' now, or went with that. */
  readonly changed: readonly string[];
  readonly summary: string;
  readonly record: SourcesRecord;
  readonly origins: ReadonlyMap<string, string>;
  readonly fallen: { name: string; reason: string }[];
}

/** Undefined unless a script that was just cut into files has the app's own sources in its map. */
export async function surveyTables(
  workspace: Workspace,
  job: Job,
): Promise<TableSurvey | undefined> {
  const site = await readMappedSite(workspace, job);
  const files = await listCandidateFiles(workspace);
  const lifted = new Lifted(workspace.candidateRoot, files, await readPackings(workspace));
  const bundles = (site?.bundles ?? []).filter(
    ({ route, sources }) =>
      sources.some(({ isVendor }) => !isVendor) && lifted.rootsIn(route.source).size > 0,
  );
  if (!site || bundles.length === 0) return undefined;
  const pool = new SourcePool(bundles, new Map());
  const units = findUnits(pool, lifted);
  const fallen = findUnusable(pool);
  return { siteMap: site.siteMap, pool, lifted, units, fallen, judged: new Set() };
}

/** Links again without each source that a link shows to be unusable, until none does. */
function link({ pool, lifted, units, fallen, judged }: TableSurvey) {
  for (;;) {
    const linker = new TableLinker(pool, fallen, lifted, units);
    const entries = [...linker.faces.keys()].map((file) => linker.pathOf(file));
    linker.run();
    linker.supplier.settleRest();
    blameMisfits(linker, judged);
    const constants = findConstants(linker);
    const settings = findTableJsx(linker);
    blameIncomplete(linker);
    if (linker.blamed.size === 0)
      return { linker, constants, settings, order: new RunOrder(linker, entries) };
    for (const [file, reason] of linker.blamed) fallen.set(file, reason);
  }
}

/** A source keeps its path. It gets a number where an import could mean a file that stays. */
function placerFor(remaining: readonly string[], assets: ReadonlyMap<string, string>): Placer {
  const stemOf = (file: string): string => file.replace(/\.[cm]?[jt]sx?$/, '');
  const taken = new Set(remaining.filter((file) => isScriptFile(file)).map(stemOf));
  return function place(file): string {
    if (file.startsWith(LIFTED)) {
      const asset = assets.get(file.slice(LIFTED.length));
      return asset ? place(`${asset}.js`) : file.slice(LIFTED.length);
    }
    const inVendor = `${VENDOR_SOURCE_FOLDER}/${file.replace(/.*node_modules\//, '')}`;
    const own = `src/${file.replace(/^(\.\.\/)*(src\/)?/, '')}`;
    const wanted = legalPath(file.includes('node_modules/') ? inVendor : own);
    let free = wanted;
    for (let copy = 2; taken.has(stemOf(free)); copy++)
      free = wanted.replace(/(?=\.\w+$)/, `-${copy}`);
    return free;
  };
}

function listFallbacks(
  { units, fallen }: TableSurvey,
  linker: TableLinker,
): SourcesRecord['fallback'] {
  const found = new Map<string, SourcesRecord['fallback'][number]>();
  for (const { members, root, deployed } of units) {
    const cause = [...members].find(({ path }) => fallen.has(path));
    const shared = cause
      ? `Its deployed code is mixed with that of ${cause.path}`
      : root
        ? 'The bundle does not show which of its exports the loader knows'
        : 'Its module could not be cut out of its script';
    for (const source of members) {
      if (source.isVendor || source.isStyleCode || linker.files.has(source)) continue;
      found.set(source.path, {
        source: source.path,
        file: root || deployed.bundle.route.source,
        reason: `${fallen.get(source.path) ?? shared}.`,
        isVendor: false,
        reference: source.isMissing ? undefined : referenceFile(source),
      });
    }
  }
  return [...found.values()];
}

export async function planTableSources(
  workspace: Workspace,
  survey: TableSurvey,
): Promise<TablePlan> {
  const { lifted, siteMap } = survey;
  const linked = link(survey);
  const { linker, settings } = linked;
  const moved = [...linker.assets.keys()];
  const removed = new Set([
    ...moved,
    ...linker.standing.flatMap(({ root }) => [...lifted.factoryOf(root).parts]),
  ]);
  const place = placerFor(
    [...lifted.files].filter((file) => !removed.has(file)),
    linker.assets,
  );
  const project = new ProjectFiles(linked, place, await readSourcesRecord(workspace));
  const { record } = project;
  const own = [...linker.files].filter(({ isVendor }) => !isVendor);
  if (own.some(({ path }) => /\.[cm]?tsx?$/.test(path)) && !lifted.files.has('src/tsconfig.json'))
    project.add('generated', 'src/tsconfig.json', formatJson(TSCONFIG));
  const fallbacks = listFallbacks(survey, linker);
  record.fallback.push(...fallbacks);
  const copies = own.map(referenceFile).filter((file) => record.reference.includes(file));
  record.reference = record.reference.filter((file) => !copies.includes(file));

  const packings = repack(linker, removed, Object.values(settings.alias ?? {}), place);
  const build = { ...(siteMap.build as object), tables: settings.jsx && settings };
  const edits = new Map<string, string | null>([
    ...[...removed, ...copies].map((file) => [file, null] as const),
    ...moved.map((file) => [place(LIFTED + file), lifted.read(file)] as const),
    ...redirect(linker, removed, place),
    ...project.texts,
    [MODULE_MAP_FILE, formatPackings(packings)],
    [SITE_MAP_FILE, formatSiteMap({ ...siteMap, build })],
    [SOURCES_FILE, formatJson(record)],
  ]);
  return {
    edits: own.length > 0 ? edits : new Map(),
    changed: [...edits.keys()],
    summary:
      `Put ${countOf(own.length, 'authored file')} in the tables` +
      (fallbacks.length > 0 ? `, and left ${fallbacks.length} as deployed` : ''),
    record,
    origins: new Map([...linker.files].map(({ path }) => [place(path), path])),
    fallen: fallbacks.map(({ source, reason }) => ({ name: source, reason })),
  };
}
