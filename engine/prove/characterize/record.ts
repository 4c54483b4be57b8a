import { isDeepStrictEqual } from 'node:util';
import type { RecordedCall } from '../equiv/replay/fixture.ts';
import { withBrowser } from '../../browser/page/browser.ts';
import { PAGE_FAULT, type PageSession, withPageSession } from '../../browser/page/session.ts';
import { donorSite } from '../../workspace/site.ts';
import type { BrowserChoice, Job } from '../../protocol/operation.ts';
import type { Scenario } from '../../protocol/scenario.ts';
import { playScenario } from '../../browser/scenario/play.ts';
import { loadScenarios } from '../../browser/scenario/store.ts';
import { withDeadline } from '../../support/concurrency.ts';
import { DrydockError, messageOf } from '../../support/errors.ts';
import { loadPageScript } from '../../support/page-script.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { InstrumentedDonor, type Watched } from './instrument.ts';
import { RECORDER_KEY, type SeenCall } from './recorder-api.ts';

export interface Recording extends Watched {
  readonly calls: readonly RecordedCall[];
}

export interface RecordOptions extends BrowserChoice, Job {
  readonly seconds: number;
  readonly maxCalls: number;
}

const DRAIN_TIMEOUT_MS = 15_000;

function outOfTime(): DrydockError {
  return new DrydockError(PAGE_FAULT, 'The time ran out. Allow more with --seconds.');
}

async function drain({ page }: PageSession): Promise<SeenCall[]> {
  const answers = page.frames().map(async (frame) => {
    const answer = frame.evaluate<string | undefined>(`globalThis.${RECORDER_KEY}?.drain()`);
    // A frame that has gone or hangs takes its calls with it.
    return withDeadline(answer, DRAIN_TIMEOUT_MS, outOfTime).catch(() => undefined);
  });
  return (await Promise.all(answers)).flatMap((json) => JSON.parse(json ?? '[]') as SeenCall[]);
}

/** Returns why the scenario was cut short, if it was. */
async function play(
  session: PageSession,
  scenario: Scenario,
  deadline: number,
  seen: SeenCall[],
): Promise<string | undefined> {
  const collect = async (): Promise<void> => {
    for (const call of await drain(session)) seen.push(call);
  };
  try {
    await withDeadline(playScenario(session, scenario, collect), deadline - Date.now(), outOfTime);
    return undefined;
  } catch (error) {
    if (!(error instanceof DrydockError)) throw error;
    await collect();
    return `The scenario ${scenario.name} was cut short: ${messageOf(error)}`;
  }
}

function asRecorded(seen: SeenCall, { slice }: Watched): RecordedCall {
  const { args, thisArg, threw, argsAfter, thisAfter } = seen;
  // The engine's own messages quote variable names, which a rename changes.
  const isOwnMessage =
    threw && (!/^(Type|Reference)Error$/.test(threw.name) || slice.code.includes(threw.message));
  return {
    args,
    ...(thisArg !== undefined && { thisArg }),
    ...(threw ? { threw: isOwnMessage ? threw : { name: threw.name } } : { return: seen.return }),
    ...(!isDeepStrictEqual(args, argsAfter) && { argsAfter }),
    ...(!isDeepStrictEqual(thisArg, thisAfter) && { thisAfter }),
  };
}

/** Takes one call for each different ending first, because those tell most. */
function chooseCalls(calls: readonly RecordedCall[], limit: number): RecordedCall[] {
  const distinct = [...new Map(calls.map((call) => [JSON.stringify(call), call])).values()];
  const endingOf = (call: RecordedCall): string =>
    JSON.stringify([call.return, call.threw, call.argsAfter, call.thisAfter]);
  const telling = new Map(distinct.map((call) => [endingOf(call), call])).values();
  return [...new Set([...telling, ...distinct])].slice(0, limit);
}

/** Plays the scenarios in the donor, and returns the calls that its suitable functions got. */
export async function recordCalls(
  workspace: Workspace,
  options: RecordOptions,
): Promise<{ watched: number; recordings: Recording[]; notes: string[] }> {
  const { seconds, maxCalls, signal, onProgress } = options;
  const donor = await InstrumentedDonor.of(workspace, await donorSite(workspace));
  const initScripts = [await loadPageScript('prove/characterize/recorder')];
  const scenarios = await loadScenarios(workspace);
  const seen: SeenCall[] = [];
  const notes: string[] = [];
  await withBrowser(options, async (browser) => {
    const deadline = Date.now() + seconds * 1000;
    for (const scenario of scenarios) {
      onProgress?.({ step: 'characterize', message: `Recording calls in ${scenario.name}` });
      const note =
        Date.now() >= deadline
          ? `There was no time for the scenario ${scenario.name}. Allow more with --seconds.`
          : await withPageSession(browser, donor.site, { initScripts, signal }, (session) =>
              play(session, scenario, deadline, seen),
            );
      if (note) notes.push(note);
    }
  });
  const callsById = donor.watched.map((): SeenCall[] => []);
  for (const call of seen) callsById[call.id]?.push(call);
  const recordings = donor.watched.flatMap((watched, id) => {
    const calls = (callsById[id] ?? []).map((call) => asRecorded(call, watched));
    return calls.length > 0 ? [{ ...watched, calls: chooseCalls(calls, maxCalls) }] : [];
  });
  return { watched: donor.watched.length, recordings, notes };
}
