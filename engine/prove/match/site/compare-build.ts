// Compares a built candidate with the donor, URL by URL.
import { decodeHtml } from '../../../code/html.ts';
import type { Assumption } from '../../../protocol/match.ts';
import type { Job } from '../../../protocol/operation.ts';
import { mapLimit } from '../../../support/concurrency.ts';
import { hexOf, sha256 } from '../../../support/hash.ts';
import { relativePosix } from '../../../support/paths.ts';
import { LAYOUT, type Workspace } from '../../../workspace/layout.ts';
import { blobFile, readBlob } from '../../../workspace/ledger/blobs.ts';
import { type Site, donorSite, listSiteFiles } from '../../../workspace/site.ts';
import { entryFileOf } from '../../../workspace/urls.ts';
import { type MatchRecords, type SourcedFile, readMatchRecords } from '../records.ts';
import { readRefusals } from '../refusals.ts';
import {
  type FileComparison,
  type FileDifference,
  type Setting,
  compareFile,
} from './compare-file.ts';
import { isPartOfApp, kindOf } from './kinds.ts';
import type { Loading } from '../script/normal-form.ts';
import { type Loadings, outlineOf, readLoadings } from './loading.ts';
import { type Place, Places } from './places.ts';

export interface Finding extends FileDifference {
  readonly id: string;
  /** Where it first parts in the project. Undefined for code that the bundler wrote. */
  readonly place: Place | undefined;
}

export interface FileMatch extends Omit<FileComparison, 'differences'> {
  readonly url: string;
  readonly findings: readonly Finding[];
  /** Workspace-relative: the donor's file, or the build of trusted sources that stands in for it. */
  readonly against: string;
  readonly sourced?: SourcedFile;
}

export interface BuildMatch {
  readonly site: Site;
  readonly files: readonly FileMatch[];
  readonly places: Places;
  readonly loadings: Setting['loadings'];
  readonly accepted: MatchRecords['accepted'];
  readonly refused: readonly Assumption[];
}

type Compared = FileComparison & Pick<FileMatch, 'against' | 'sourced'>;

const ID_LENGTH = 16;

/** Changes with the unit's text, its place in the donor, and what its names stand for. */
function idOf(url: string, { texts }: FileComparison, found: FileDifference): string {
  const { kind, donor, candidate, context } = found;
  const before = texts.donor.slice(donor.start, donor.end);
  const now = texts.candidate.slice(candidate.start, candidate.end);
  const parts = [url, kind, donor.start, before, now, context];
  return hexOf(sha256(JSON.stringify(parts))).slice(0, ID_LENGTH);
}

/** The donor does not say how a chunk is loaded that only the sourced build has. */
async function withOwnChunk(setting: Setting, url: string, code: Buffer): Promise<Setting> {
  const { workspace, loadings, signal } = setting;
  const isModule =
    kindOf(url) === 'script' && (await outlineOf(workspace, code, signal)).hasModuleSyntax;
  if (!isModule) return setting;
  const loading = { ...loadings.of(url), isModule, isInCycle: true };
  const of = (other: string): Loading => (other === url ? loading : loadings.of(other));
  return { ...setting, loadings: { ...loadings, of } };
}

/** Against the donor's file or a sourced build of it, whichever leaves less to explain. */
async function compareWithBest(
  url: string,
  [donor, built]: readonly (Buffer | undefined)[],
  builds: readonly SourcedFile[],
  setting: Setting,
): Promise<Compared> {
  const withDonor = async (): Promise<Compared> => ({
    ...(await compareFile(url, donor, built, setting)),
    against: `${LAYOUT.donor}/${url}`,
  });
  const builtHash = built && builds.length > 0 ? sha256(built) : null;
  const sourced = builds.find(({ hash }) => hash === builtHash) ?? builds[0];
  if (!sourced || (donor && built?.equals(donor))) return withDonor();
  const { root } = setting.workspace;
  if (sourced.hash === null) {
    const texts = { donor: '', candidate: '' };
    const gone = { functions: 0, others: 1, differences: [], assumptions: [], texts };
    return built ? withDonor() : { ...gone, against: '', sourced };
  }
  // A file that only the sourced build had went away with its sources.
  if (!built) return withDonor();
  const against = relativePosix(root, blobFile(root, sourced.hash));
  const trusted = await readBlob(root, sourced.hash);
  const loaded = donor ? setting : await withOwnChunk(setting, url, trusted);
  const found = await compareFile(url, trusted, built, loaded);
  if (found.differences.length === 0 || !donor) return { ...found, against, sourced };
  const direct = await withDonor();
  return direct.differences.length <= found.differences.length
    ? direct
    : { ...found, against, sourced };
}

async function haveSameBytes(donor: Site, site: Site, url: string): Promise<boolean> {
  const [before, now] = await Promise.all([donor.read(url), site.read(url)]);
  return !!before && !!now?.equals(before);
}

interface DonorSide {
  readonly donor: Site;
  readonly urls: ReadonlySet<string>;
  readonly loadings: Loadings;
}

/** It needs no build, so it can be read while one runs. */
export async function readDonorSide(
  workspace: Workspace,
  signal?: AbortSignal,
): Promise<DonorSide> {
  const donor = await donorSite(workspace);
  const urls = new Set((await listSiteFiles(donor)).filter(isPartOfApp));
  return { donor, urls, loadings: await readLoadings(workspace, donor, [...urls], signal) };
}

async function settingOf(
  workspace: Workspace,
  { donor, urls, loadings }: DonorSide,
  site: Site,
  signal?: AbortSignal,
): Promise<Setting> {
  const unchanged = new Set<string>();
  for (const url of urls) {
    const mayHaveIntegrity = loadings.linked.has(url) || kindOf(url) !== 'page';
    if (mayHaveIntegrity && (await haveSameBytes(donor, site, url))) unchanged.add(url);
  }
  const page = entryFileOf(donor, (file) => urls.has(file)) ?? 'index.html';
  const pageOf = async (side: Site): Promise<ReturnType<typeof decodeHtml>> =>
    decodeHtml((await side.read(page)) ?? Buffer.alloc(0));
  const [donorPage, builtPage] = [await pageOf(donor), await pageOf(site)];
  return {
    declaresUtf8: /<meta\s[^>]*charset\s*=\s*["']?utf-?8/i.test(builtPage.text),
    workspace,
    loadings,
    refused: await readRefusals(workspace),
    signal,
    entryPage: page,
    encodings: { donor: donorPage.encoding, candidate: builtPage.encoding },
    basePath: donor.basePath,
    deployedOrigin: donor.deployedOrigin,
    isUnchanged: (url) => unchanged.has(url),
  };
}

/** The build repeats the entry page at the root, where a dev server and most hosts look for it. */
async function repeatsEntryPage(site: Site, url: string, { entryPage }: Setting): Promise<boolean> {
  const entry = url === 'index.html' ? await site.read(entryPage) : undefined;
  return !!entry && !!(await site.read(url))?.equals(entry);
}

export async function compareBuild(
  workspace: Workspace,
  site: Site,
  { signal, onProgress }: Job = {},
  reading = readDonorSide(workspace, signal),
): Promise<BuildMatch> {
  const donorSide = await reading;
  const { donor, urls: donorUrls } = donorSide;
  const setting = await settingOf(workspace, donorSide, site, signal);
  const records = await readMatchRecords(workspace);
  const places = await Places.of(workspace, site);
  const urls = [...donorUrls];
  for (const url of await listSiteFiles(site)) {
    if (donorUrls.has(url) || !isPartOfApp(url) || places.inlined.has(url)) continue;
    if (!(await repeatsEntryPage(site, url, setting))) urls.push(url);
  }

  onProgress?.({ step: 'match', message: 'Comparing the build with the donor' });
  const matchFile = async (url: string, builds: readonly SourcedFile[]): Promise<FileMatch> => {
    signal?.throwIfAborted();
    const sides = await Promise.all([donor.read(url), site.read(url)]);
    const compared = await compareWithBest(url, sides, builds, setting);
    const { differences, ...counts } = compared;
    const findings: Finding[] = [];
    for (const found of differences) {
      const place = await places.find(
        url,
        compared.texts.candidate,
        found.candidate.at,
        found.inline,
      );
      findings.push({ ...found, id: idOf(url, compared, found), place });
    }
    // Only an excerpt needs the texts, and a site may have many megabytes of them.
    const texts = findings.length > 0 ? compared.texts : { donor: '', candidate: '' };
    return { ...counts, url, findings, texts };
  };
  const files = await mapLimit(urls, 4, (url) => matchFile(url, records.sourced.get(url) ?? []));
  // Once sources are undone, the donor's files that they replaced are needed again.
  const inUse = new Set(files.flatMap(({ url, sourced }) => (sourced?.hash ? url : [])));
  for (const [index, { url, sourced }] of files.entries()) {
    const heirs = sourced?.hash === null ? (sourced.recordedWith ?? []) : [];
    if (heirs.length > 0 && !heirs.some((heir) => inUse.has(heir))) {
      files[index] = await matchFile(url, []);
    }
  }
  const { loadings, refused } = setting;
  return { site, files, places, loadings, accepted: records.accepted, refused };
}
