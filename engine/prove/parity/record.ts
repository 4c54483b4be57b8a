import type { Browser } from 'playwright-core';
import { CoverageCollector, type CoverageDetail, type ScriptRun } from '../coverage/collect.ts';
import type { RequestRecord } from '../../browser/page/network.ts';
import { browserClosed } from '../../browser/page/open-page.ts';
import { PAGE_FAULT, type PageSession, withPageSession } from '../../browser/page/session.ts';
import { listUnanswered, withoutRepeats } from '../../browser/replay/unanswered.ts';
import type { Site } from '../../workspace/site.ts';
import type { StartDoubt } from '../../protocol/first-screen.ts';
import type { Job } from '../../protocol/operation.ts';
import type { UnansweredAt } from '../../protocol/recording.ts';
import type { Scenario } from '../../protocol/scenario.ts';
import { STEP_FAILED } from '../../browser/scenario/locate.ts';
import { playScenario, statesOf } from '../../browser/scenario/play.ts';
import { glStreamScript } from '../../inspect/capture/stream.ts';
import { DrydockError, codeOf, messageOf } from '../../support/errors.ts';
import { type Evidence, gatherEvidence } from './evidence.ts';
import { StartWatch, WATCH_SCRIPT } from './start/watch.ts';

/** One run of one scenario on one site. */
export interface Recording {
  /** One for each state that was reached, in order. */
  readonly states: readonly Evidence[];
  /** Why the run ended before its last state. */
  readonly fault?: string;
  /** With `watchStart`: why the app is taken not to have started. */
  readonly startDoubt?: StartDoubt;
  readonly startMishaps?: readonly string[];
  readonly scripts: readonly ScriptRun[];
  /** Those for scripts and styles. */
  readonly codeRequests: readonly RequestRecord[];
  readonly unanswered: readonly UnansweredAt[];
  readonly durationMs: number;
}

export interface RecordOptions extends Job {
  /** Says whose run this is, in progress messages. */
  readonly label: string;
  readonly coverage?: CoverageDetail;
  readonly watchStart?: boolean;
  readonly stepTimeoutMs?: number;
  /** Return true to end the run at this state. */
  readonly stopAt?: (evidence: Evidence, index: number) => boolean;
}

export async function recordScenario(
  browser: Browser,
  site: Site,
  scenario: Scenario,
  options: RecordOptions,
): Promise<Recording> {
  const { label, signal, stepTimeoutMs, onProgress, stopAt } = options;
  const startedAt = Date.now();
  const total = statesOf(scenario).length;
  const states: Evidence[] = [];
  const unanswered: UnansweredAt[] = [];
  const start = options.watchStart ? new StartWatch(browser, scenario, signal) : undefined;
  const report = (): void =>
    onProgress?.({
      step: 'parity',
      message: `${label}: ${scenario.name}`,
      done: states.length,
      total,
    });

  const play = async (session: PageSession): Promise<Recording> => {
    const coverage = options.coverage
      ? new CoverageCollector(session, options.coverage)
      : undefined;
    await coverage?.start();
    report();
    const fault = await playScenario(session, scenario, async () => {
      const evidence = await session.guard(gatherEvidence(session, scenario.masks));
      const isExplored = scenario.source === 'explored' && states.length > 0;
      for (const request of await session.guard(listUnanswered(session))) {
        unanswered.push({ ...request, scenario: scenario.name, isExplored });
      }
      states.push(evidence);
      await start?.see(session, evidence);
      await coverage?.take();
      report();
      return !stopAt?.(evidence, states.length - 1);
    }).catch((error: unknown) => faultOf(error, scenario, browser, signal));
    const scripts = coverage?.scripts ?? [];
    const codeRequests = session.requests.filter(({ type }) =>
      ['script', 'stylesheet'].includes(type),
    );
    const durationMs = Date.now() - startedAt;
    return {
      states,
      fault: fault ?? undefined,
      scripts,
      codeRequests,
      unanswered: withoutRepeats(unanswered),
      durationMs,
    };
  };
  const recording = await withPageSession(
    browser,
    site,
    { initScripts: [await glStreamScript(), WATCH_SCRIPT], signal, stepTimeoutMs },
    play,
  );
  return { ...recording, startDoubt: start?.doubt, startMishaps: start?.mishaps };
}

/** What the app did wrong. Anything else means that the check could not run, and is thrown. */
function faultOf(
  error: unknown,
  scenario: Scenario,
  browser: Browser,
  signal?: AbortSignal,
): string {
  signal?.throwIfAborted();
  const message = messageOf(error).split('\n')[0] ?? '';
  if (!browser.isConnected()) throw browserClosed();
  if (codeOf(error) === PAGE_FAULT || codeOf(error) === STEP_FAILED) return message;
  if (/crashed/i.test(message)) return 'The page crashed.';
  if (/page\.goto|has been closed/.test(message)) return `The page did not stay open: ${message}`;
  if (/is not a valid selector/.test(message)) {
    const advice = `Correct the masks of the scenario ${scenario.name}.`;
    throw new DrydockError('bad-input', `${message.replace(/^.*Document': /, '')} ${advice}`);
  }
  throw error;
}
