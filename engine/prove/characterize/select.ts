import { routeOfSource } from '../../workspace/build/site-map.ts';
import type { Project } from '../equiv/analysis/project.ts';
import { currentChangeId, historySince } from '../equiv/history.ts';
import type { RunOptions } from '../equiv/options.ts';
import { NotIsolated } from '../equiv/replay/definitions.ts';
import { type RecordedCall, compareCall } from '../equiv/replay/fixture.ts';
import { type Anchor, anchorOf, locate } from '../equiv/replay/locate.ts';
import { type Replay, checkReceiver, replayOf, runReplays } from '../equiv/replay/replay.ts';
import { similarity } from '../equiv/replay/shape.ts';
import { type NamedFunction, type Source, Sources } from '../equiv/replay/source.ts';
import type { TaskResult } from '../equiv/runtime/task.ts';
import { isTagged } from '../equiv/values.ts';
import { isScriptFile } from '../../code/parse.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { libraryOf } from './library.ts';
import type { Recording } from './record.ts';

/** A recording, with the candidate's function that it will test. */
export interface Selected extends Recording {
  readonly anchor: Anchor;
}

export const REASONS = {
  silent: 'no call gave a result',
  stateful: 'does not replay on the donor',
  absent: 'no sure counterpart in the candidate',
  twin: 'cannot be told from a similar function',
  entangled: 'cannot run apart from the candidate',
  surplus: 'over the limit',
} as const;

export type LeaveOut = (reason: (typeof REASONS)[keyof typeof REASONS], count?: number) => void;

interface SelectOptions extends RunOptions {
  readonly maxFixtures: number;
  readonly leaveOut: LeaveOut;
}

const LEAST_LIKE = 0.5;
const LEAST_LIKE_A_NAMESAKE = 0.3;

const TWIN_SIMILARITY = 0.95;
/** Later steps drop many, so more than the limit go in. */
const OVERSAMPLING = 3;

function passes(calls: readonly RecordedCall[], result: TaskResult | undefined): boolean {
  if (!result || 'failure' in result) return false;
  return calls.every(
    (call, index) => !compareCall(call, result.outcomes[index] ?? {}, { isRecording: true }),
  );
}

function isTelling({ return: result, threw, argsAfter, thisAfter }: RecordedCall): boolean {
  return (
    Boolean(threw ?? argsAfter ?? thisAfter) || !(isTagged(result) && result.$type === 'undefined')
  );
}

/**
 * The app's own code comes before known libraries. Files take turns, each from its end, because
 * bundlers put an app's code after the libraries that it uses.
 */
function inOrderOfInterest(recordings: readonly Recording[]): Recording[] {
  const taken = new Map<unknown, number>();
  const ranked = recordings.toReversed().map((recording) => {
    const rank = taken.get(recording.found.source) ?? 0;
    taken.set(recording.found.source, rank + 1);
    return { recording, rank };
  });
  const isLibrary = ({ recording }: (typeof ranked)[number]): number =>
    Number(libraryOf(recording.found) !== undefined);
  return ranked
    .sort((a, b) => isLibrary(a) - isLibrary(b) || a.rank - b.rank)
    .map(({ recording }) => recording);
}

function hasReceiver({ slice, calls }: Recording): boolean {
  try {
    checkReceiver(slice, calls);
    return true;
  } catch {
    return false;
  }
}

/** Keeps the recordings that the donor's own code reproduces, apart from the app. */
export async function keepReplayable(
  workspace: Workspace,
  recordings: readonly Recording[],
  { leaveOut, ...options }: SelectOptions,
): Promise<Recording[]> {
  const telling = recordings.filter(({ calls }) => calls.some(isTelling));
  leaveOut(REASONS.silent, recordings.length - telling.length);
  const tried = inOrderOfInterest(telling).slice(0, options.maxFixtures * OVERSAMPLING);
  leaveOut(REASONS.surplus, telling.length - tried.length);
  const replays = tried.map(({ slice, found, calls }) => {
    return { code: slice.code, label: found.source.file, exportName: 'default', calls };
  });
  const results = await runReplays({ workspace }, replays, options);
  const kept = tried.filter((one, index) => hasReceiver(one) && passes(one.calls, results[index]));
  leaveOut(REASONS.stateful, tried.length - kept.length);
  return kept;
}

/** The candidate's file that was seeded from a donor script, or from one inside a donor page. */
function seededFrom(
  { siteMap }: Project,
  { source, name }: NamedFunction,
  perFile: readonly (readonly NamedFunction[])[],
): string {
  const seeded = siteMap?.routes[source.file]?.source ?? `src/${source.file}`;
  if (isScriptFile(source.file)) return seeded;
  const stem = source.file.replace(/\.html?$/i, '');
  const isInline = ({ file }: Source): boolean => {
    const url = routeOfSource(siteMap, file)?.url ?? file.slice('src/'.length);
    return url.startsWith(stem) && url.includes('.inline');
  };
  const holder = perFile.flat().find((found) => found.name === name && isInline(found.source));
  return holder?.source.file ?? seeded;
}

interface Match {
  readonly selected: Selected;
  readonly replay: Replay;
  /** If so, a failure is a fault of the candidate and not a wrong match. */
  readonly isSure: boolean;
}

/** Finds each recorded function in the candidate, and anchors its fixture there. */
export async function matchInCandidate(
  project: Project,
  recordings: readonly Recording[],
  { leaveOut, ...options }: SelectOptions,
): Promise<Selected[]> {
  const sources = new Sources(project);
  const history = await historySince(project.workspace, null);
  const afterChange = await currentChangeId(project.workspace);
  const perFile = await sources.allFunctions();
  const claimed = new Set<NamedFunction>();

  async function match(recording: Recording): Promise<Match | void> {
    const { found: original, calls } = recording;
    const inDonor = anchorOf(original, [original.source.functions], null);
    const located = await locate(
      sources,
      { ...inDonor, file: seededFrom(project, original, perFile) },
      history,
    );
    const [found, other] = 'functions' in located ? located.functions : [];
    if (!found) return leaveOut(REASONS.absent);
    const anchor = anchorOf(found, perFile, afterChange);
    const hasOwnName =
      found.isTopLevel || (found.name.length > 3 && anchor.rivals.namesake === null);
    const isTwin = !hasOwnName && (anchor.rivals.any ?? 0) >= TWIN_SIMILARITY;
    if (isTwin || claimed.has(found) || (other && !hasOwnName)) return leaveOut(REASONS.twin);
    claimed.add(found);
    // A name is good evidence, but `transform` may well be another module's `transform`.
    const needed = hasOwnName && found.name.length > 3 ? LEAST_LIKE_A_NAMESAKE : LEAST_LIKE;
    const isSure =
      located.by === 'name' && !other && similarity(original.shape, found.shape) >= needed;
    try {
      return {
        selected: { ...recording, anchor: { ...anchor, library: libraryOf(original) } },
        replay: await replayOf(sources, found, calls),
        isSure,
      };
    } catch (error) {
      if (!(error instanceof NotIsolated)) throw error;
      return leaveOut(REASONS.entangled);
    }
  }

  const matches: Match[] = [];
  for (const recording of recordings) {
    const found =
      matches.length < options.maxFixtures ? await match(recording) : leaveOut(REASONS.surplus);
    if (found) matches.push(found);
  }
  const unsure = matches.filter(({ isSure }) => !isSure);
  const results = await runReplays(
    project,
    unsure.map(({ replay }) => replay),
    options,
  );
  const wrong = new Set(
    unsure.filter(({ replay }, index) => !passes(replay.calls, results[index])),
  );
  leaveOut(REASONS.absent, wrong.size);
  return matches.filter((one) => !wrong.has(one)).map(({ selected }) => selected);
}
