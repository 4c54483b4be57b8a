// Plays a scenario on one side, and gathers the calls of its watched functions.
import type { Browser } from 'playwright-core';
import { PAGE_FAULT, type PageSession, withPageSession } from '../../browser/page/session.ts';
import { STEP_FAILED } from '../../browser/scenario/locate.ts';
import { performStep } from '../../browser/scenario/perform.ts';
import type { Step } from '../../protocol/scenario.ts';
import { codeOf, messageOf } from '../../support/errors.ts';
import { loadPageScript } from '../../support/page-script.ts';
import type { Plan, SideName } from './plan.ts';
import { type Call, PROBE_KEY, type ProbeSettings, type Steer } from './probe/api.ts';

export interface PlayedCall extends Call {
  /** The step in which it was made, or after which it was tried. */
  readonly step: number;
}

export interface Play {
  readonly steps: readonly Step[];
  readonly steers?: readonly Steer[];
  /** Call the functions with made-up inputs, each time before a page is left for good. */
  readonly tries?: boolean;
  /** Functions that the app has called in other plays. */
  readonly called?: ReadonlySet<number>;
}

export interface PlaySetting {
  readonly browser: Browser;
  readonly plan: Plan;
  readonly deadline: number;
  readonly signal?: AbortSignal;
}

const PROBE = `globalThis[Symbol.for('${PROBE_KEY}')]`;
/** A made-up number may be the bound of a loop. */
const TRIAL_TIMEOUT_MS = 4000;
const STEP_TIMEOUT_MS = 120_000;
const MAX_TRIAL_ROUNDS = 3;

async function takeCalls(session: PageSession, step: number): Promise<PlayedCall[]> {
  const frames = session.page.frames().filter((frame) => frame.url() !== '');
  const taken = frames.map(async (frame, number) => {
    const calls = await frame.evaluate<Call[] | undefined>(`${PROBE}?.take()`).catch(() => []);
    return (calls ?? []).map((call) => ({ ...call, step, key: `${step} ${number} ${call.key}` }));
  });
  return (await session.guard(Promise.all(taken))).flat();
}

async function tryInputs(
  session: PageSession,
  index: number,
  evenUncalled: boolean,
): Promise<void> {
  const expression = `${PROBE}?.tryInputs(${index},${evenUncalled})`;
  const tried = session.devtools.send('Runtime.evaluate', {
    expression,
    timeout: TRIAL_TIMEOUT_MS,
  });
  // It fails when it is stopped, and the calls until then still count.
  await session.guard(tried.catch(() => undefined));
}

export async function playSide(
  { browser, plan, deadline, signal }: PlaySetting,
  side: SideName,
  { steps, steers = [], tries = false, called }: Play,
): Promise<PlayedCall[]> {
  const settings: ProbeSettings = { constants: plan.subjects.map((one) => one.constants), steers };
  const initScripts = [
    `globalThis[Symbol.for('${PROBE_KEY}.settings')] = ${JSON.stringify(settings)};`,
    await loadPageScript('prove/old-against-new/probe'),
  ];
  const calls: PlayedCall[] = [];
  const rounds = plan.subjects.map(() => 0);
  const tryAll = async (session: PageSession, step: number, isLast: boolean): Promise<void> => {
    for (const index of rounds.keys()) {
      const own = calls.filter((call) => call.index === index);
      const isUncalled = isLast && own.length === 0 && !called?.has(index);
      const hasNewCalls = own.length > 0 && !own.at(-1)?.madeUp;
      if (!isUncalled && !(hasNewCalls && (rounds[index] ?? 0) < MAX_TRIAL_ROUNDS)) continue;
      await tryInputs(session, index, isUncalled);
      const made = await takeCalls(session, step);
      calls.push(...made);
      if (made.length > 0) rounds[index] = (rounds[index] ?? 0) + 1;
    }
  };
  const play = async (session: PageSession): Promise<void> => {
    for (const [number, step] of steps.entries()) {
      if (step.do === 'state') continue;
      if (number > 0 && Date.now() > deadline) break;
      if (tries && number > 0 && step.do === 'open') await tryAll(session, number, false);
      await performStep(session, step);
      calls.push(...(await takeCalls(session, number)));
    }
    if (tries) await tryAll(session, steps.length, true);
  };
  const options = { initScripts, signal, stepTimeoutMs: STEP_TIMEOUT_MS };
  await withPageSession(browser, plan.sites[side], options, (session) =>
    play(session).catch((error: unknown) => {
      // A step that fails or hangs is parity's finding. The calls until then can be compared.
      if (signal?.aborted || !browser.isConnected() || !isPageFault(error)) throw error;
    }),
  );
  return calls;
}

function isPageFault(error: unknown): boolean {
  const isKnown = [PAGE_FAULT, STEP_FAILED].includes(codeOf(error) ?? '');
  return (
    isKnown || /crashed|page\.goto|has been closed|context was destroyed/i.test(messageOf(error))
  );
}
