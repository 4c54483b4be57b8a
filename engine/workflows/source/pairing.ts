// Leads from each function of the project to the donor's, through a build and its match.
import type { Span } from '../../code/edit.ts';
import type { Job } from '../../protocol/operation.ts';
import type { DonorPart, SourcePairing, SourcePlace } from '../../protocol/source.ts';
import { judgeMatch } from '../../prove/match/report.ts';
import { testedEarlier, withBuildMatch } from '../../prove/match/run.ts';
import type { Loading } from '../../prove/match/script/normal-form.ts';
import type { FunctionPair } from '../../prove/match/script/pair-work.ts';
import type { BuildMatch, FileMatch } from '../../prove/match/site/compare-build.ts';
import { isPartOfApp, kindOf } from '../../prove/match/site/kinds.ts';
import { type Loadings, readLoadings } from '../../prove/match/site/loading.ts';
import { storedAnalysis } from '../../workspace/analysis-store.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { type Site, donorSite, listSiteFiles } from '../../workspace/site.ts';
import { hashCandidate } from '../../workspace/tree.ts';
import { functionsOf, inlineScriptsOf, readSiteText } from './scripts.ts';

export interface PairedFunction {
  /** Where its body starts, because a source map has no entry for the start of an arrow function. */
  readonly place: SourcePlace;
  readonly donor?: DonorPart & { readonly index: number };
  /** Its evidence, or the id of the unit that differs, whose evidence a run or a signature can change. */
  readonly standing?: 'matched' | 'sourced' | { readonly unit: string };
}

export interface Pairing extends SourcePairing {
  readonly functions: readonly PairedFunction[];
  /** The URL in the donor, for each file of the project that is built into one. */
  readonly urls: ReadonlyMap<string, string>;
}

interface Setting {
  readonly workspace: Workspace;
  readonly match: BuildMatch;
  readonly donor: Site;
  readonly loadings: Loadings;
  readonly signal?: AbortSignal;
}

interface Script {
  readonly part: DonorPart;
  readonly loading: Loading;
  readonly donor: string;
  /** Where it lies in the built file. */
  readonly built: Span;
}

/** In memory only, so that no file on disk can make a function look proved. */
let latest: { readonly root: string; readonly pairing: Pairing } | undefined;

/** The pairing of the candidate with that hash, if it is the one that was last made. */
export function pairingOf({ root }: Workspace, candidateHash: string): Pairing | undefined {
  const isCurrent = latest?.root === root && latest.pairing.candidateHash === candidateHash;
  return isCurrent ? latest?.pairing : undefined;
}

function scriptsOf(url: string, donor: string, built: string, loading: Loading): Script[] {
  if (kindOf(url) !== 'page') {
    return [{ part: { url }, loading, donor, built: { start: 0, end: built.length } }];
  }
  const [before, now] = [inlineScriptsOf(donor), inlineScriptsOf(built)];
  if (before.length !== now.length) return [];
  return before.map(({ start, end, isModule }, inline) => ({
    part: { url, inline },
    loading: { url: loading.url, isModule, isInCycle: false },
    donor: donor.slice(start, end),
    built: now[inline] as Span,
  }));
}

/** What match found has the last word. A function that it is silent on must be the same here too. */
function standingOf(
  file: FileMatch,
  { start, end }: Span,
  isSame: boolean,
): PairedFunction['standing'] {
  const finding = file.findings.find(({ kind, candidate, functions }) =>
    functions === undefined
      ? kind === 'function' && candidate.start === start && candidate.end === end
      : candidate.start <= start && end <= candidate.end,
  );
  if (finding) return { unit: finding.id };
  if (isSame) return 'matched';
  return file.sourced && 'sourced';
}

/** Gives the index of the function that a unit stands for. */
function finderOf(functions: readonly Span[]): (unit: Span) => number | undefined {
  const byEnd = Map.groupBy(functions.entries(), ([, { end }]) => end);
  // In `a => b => c` two functions end together.
  return ({ start, end }) =>
    start < end ? byEnd.get(end)?.findLast(([, found]) => found.start <= start)?.[0] : undefined;
}

async function pairScript(
  file: FileMatch,
  text: string,
  { part, loading, donor, built }: Script,
  { workspace, match, signal }: Setting,
): Promise<PairedFunction[]> {
  const content = text.slice(built.start, built.end);
  const donors = await functionsOf(workspace, donor, signal);
  const request = {
    analyser: 'prove/match/script/pair-work',
    file: 'script.js',
    content,
    input: { ...loading, donor },
  };
  const pairs =
    content === donor
      ? donors.map((span) => ({ built: span, donor: span, isSame: true }))
      : ((await storedAnalysis<FunctionPair[]>(workspace, request, signal)).facts ?? []);
  const builts = await functionsOf(workspace, content, signal);
  const [inDonor, inBuild] = [finderOf(donors), finderOf(builts)];
  const inline = part.inline === undefined ? undefined : built;
  const paired: PairedFunction[] = [];
  for (const pair of pairs) {
    const span = { start: built.start + pair.built.start, end: built.start + pair.built.end };
    const own = builts[inBuild(pair.built) ?? -1];
    const place =
      own && (await match.places.find(file.url, text, built.start + own.bodyStart, inline));
    if (!place) continue;
    const index = inDonor(pair.donor);
    paired.push({
      place,
      donor: index === undefined ? undefined : { ...part, index },
      standing: standingOf(file, span, pair.isSame),
    });
  }
  return paired;
}

async function pairFile(file: FileMatch, setting: Setting): Promise<PairedFunction[]> {
  if (file.functions === 0) return [];
  const { url } = file;
  const built = await readSiteText(setting.match.site, url);
  if (built === undefined) return [];
  const donor = (await readSiteText(setting.donor, url)) ?? '';
  const paired: PairedFunction[][] = [];
  for (const script of scriptsOf(url, donor, built, setting.loadings.of(url))) {
    paired.push(await pairScript(file, built, script, setting));
  }
  return paired.flat();
}

async function makePairing(
  workspace: Workspace,
  match: BuildMatch,
  { signal, onProgress }: Job,
): Promise<Omit<Pairing, 'candidateHash'>> {
  onProgress?.({ step: 'pair', message: 'Finding each function in the donor' });
  const donor = await donorSite(workspace);
  const urls = (await listSiteFiles(donor)).filter(isPartOfApp);
  const loadings = await readLoadings(workspace, donor, urls, signal);
  const functions: PairedFunction[][] = [];
  for (const file of match.files) {
    functions.push(await pairFile(file, { workspace, match, donor, loadings, signal }));
  }
  return {
    functions: functions.flat(),
    urls: new Map(urls.map((url) => [match.places.sourceOf(url), url])),
    unmatched: (await judgeMatch(match, await testedEarlier(workspace))).unmatched,
  };
}

/** It records nothing. `outlineSource` and `readDonorCode` draw on it until the candidate changes. */
export async function pairWithDonor(workspace: Workspace, job: Job = {}): Promise<SourcePairing> {
  const candidateHash = await hashCandidate(workspace);
  const pairing = pairingOf(workspace, candidateHash) ?? {
    candidateHash,
    ...(await withBuildMatch(workspace, job, (match) => makePairing(workspace, match, job))),
  };
  // An editor may have saved a file during the build.
  if ((await hashCandidate(workspace)) !== candidateHash) return pairWithDonor(workspace, job);
  latest = { root: workspace.root, pairing };
  return { candidateHash, unmatched: pairing.unmatched };
}
