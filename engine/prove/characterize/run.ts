import { Project } from '../equiv/analysis/project.ts';
import { appendEntry } from '../../workspace/ledger/append.ts';
import { shareBrowser } from '../../browser/page/browser.ts';
import type { CharacterizeResult } from '../../protocol/equiv.ts';
import type { BrowserChoice, Job } from '../../protocol/operation.ts';
import { countOf } from '../../support/text.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { withWorkspaceLock } from '../../workspace/lock.ts';
import { type Recording, recordCalls } from './record.ts';
import { type LeaveOut, keepReplayable, matchInCandidate } from './select.ts';
import { storeFixtures } from './store.ts';

export interface CharacterizeOptions extends BrowserChoice, Job {
  readonly maxFixtures?: number;
  readonly maxCalls?: number;
  /** How long the scenarios may play for. */
  readonly seconds?: number;
}

const DEFAULTS = { maxFixtures: 150, maxCalls: 16, seconds: 60 };

export function summarizeFixtures({ fixtures }: Pick<CharacterizeResult, 'fixtures'>): string {
  const calls = fixtures.reduce((total, fixture) => total + fixture.calls, 0);
  return `Kept ${countOf(fixtures.length, 'fixture')} with ${countOf(calls, 'call')}`;
}

/** The half of the work that needs only the donor and the scenarios. */
export interface DonorCalls {
  readonly watched: number;
  readonly called: number;
  readonly replayable: readonly Recording[];
  readonly leftOut: Readonly<Record<string, number>>;
  readonly notes: readonly string[];
}

function withDefaults(given: CharacterizeOptions): CharacterizeOptions & typeof DEFAULTS {
  const {
    maxFixtures = DEFAULTS.maxFixtures,
    maxCalls = DEFAULTS.maxCalls,
    seconds = DEFAULTS.seconds,
  } = given;
  return { ...given, maxFixtures, maxCalls, seconds };
}

function countingIn(leftOut: Record<string, number>): LeaveOut {
  return (reason, count = 1) => {
    if (count > 0) leftOut[reason] = (leftOut[reason] ?? 0) + count;
  };
}

export async function recordDonorCalls(
  workspace: Workspace,
  given: CharacterizeOptions,
): Promise<DonorCalls> {
  const options = withDefaults(given);
  const leftOut: Record<string, number> = {};
  const { watched, recordings, notes } = await recordCalls(workspace, options);
  options.onProgress?.({ step: 'characterize', message: 'Replaying the calls on the donor' });
  const settings = { ...options, leaveOut: countingIn(leftOut) };
  const replayable = await keepReplayable(workspace, recordings, settings);
  return { watched, called: recordings.length, replayable, leftOut, notes };
}

async function characterize(
  workspace: Workspace,
  given: CharacterizeOptions,
  recorded?: DonorCalls,
): Promise<CharacterizeResult> {
  const options = withDefaults(given);
  const project = await Project.open(workspace, options);
  const calls = recorded ?? (await recordDonorCalls(workspace, options));
  const { watched, called, replayable } = calls;
  const leftOut = { ...calls.leftOut };
  const notes = [...calls.notes];
  const leaveOut = countingIn(leftOut);
  options.onProgress?.({ step: 'characterize', message: 'Finding the functions in the candidate' });
  const selected = await matchInCandidate(project, replayable, { ...options, leaveOut });
  // A run that found nothing must not cost the fixtures of a better one.
  const fixtures = selected.length > 0 ? await storeFixtures(project, selected) : [];
  if (fixtures.length === 0) notes.push('No fixture was written, and any earlier ones remain.');
  await appendEntry(workspace.root, {
    kind: 'tool-invocation',
    phase: 'characterize',
    summary: summarizeFixtures({ fixtures }),
    metrics: { watched, called, fixtures: fixtures.length },
  });
  return {
    verdict: fixtures.length > 0 ? 'green' : 'yellow',
    watchedFunctions: watched,
    calledFunctions: called,
    fixtures,
    leftOut,
    notes,
  };
}

/** Records real calls in the donor, and saves those that replay there as tier R fixtures. */
export function characterizeWorkspace(
  workspace: Workspace,
  options: CharacterizeOptions = {},
  recorded?: DonorCalls,
): Promise<CharacterizeResult> {
  // The lock keeps the candidate still while its functions are anchored.
  return withWorkspaceLock(workspace, () =>
    shareBrowser(options, () => characterize(workspace, options, recorded)),
  );
}
