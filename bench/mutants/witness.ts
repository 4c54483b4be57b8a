import { fileURLToPath } from 'node:url';
import { withBrowser } from '../../engine/browser/page/browser.ts';
import {
  PAGE_FAULT,
  type PageSession,
  withPageSession,
} from '../../engine/browser/page/session.ts';
import type { Site } from '../../engine/workspace/site.ts';
import type { Scenario } from '../../engine/protocol/scenario.ts';
import { STEP_FAILED } from '../../engine/browser/scenario/locate.ts';
import { codeOf } from '../../engine/support/errors.ts';
import { playScenario } from '../../engine/browser/scenario/play.ts';
import { bundlePageScript } from '../../engine/support/page-script.ts';

/** The digest of each channel at one state. */
type Digests = Record<string, unknown>;

const STEP_TIMEOUT_MS = 30_000;

const script = await bundlePageScript(fileURLToPath(new URL('witness.page.ts', import.meta.url)));

function differingChannels(a: Digests = {}, b: Digests = {}): string[] {
  return Object.keys({ ...a, ...b }).filter((channel) => a[channel] !== b[channel]);
}

/** `isEnough` ends the play early. A play that breaks off says so in its last state. */
function testify(
  site: Site,
  scenario: Scenario,
  isEnough: (states: readonly Digests[]) => boolean = () => false,
): Promise<Digests[]> {
  const play = async (session: PageSession): Promise<Digests[]> => {
    const states: Digests[] = [];
    await playScenario(session, scenario, async () => {
      states.push(
        await session.guard(session.page.evaluate<Digests>("window[Symbol.for('witness')]")),
      );
      return !isEnough(states);
    }).catch((error: unknown) => {
      if (codeOf(error) !== PAGE_FAULT && codeOf(error) !== STEP_FAILED) throw error;
      states.push({ steps: 'failed' });
    });
    return states;
  };
  const options = { initScripts: [script], stepTimeoutMs: STEP_TIMEOUT_MS };
  return withBrowser({}, (browser) => withPageSession(browser, site, options, play));
}

export class Witness {
  /** Channels in which it disagrees with itself on the unchanged app. */
  readonly noisy: readonly string[];
  private readonly scenario: Scenario;
  private readonly unchanged: readonly Digests[];

  private constructor(scenario: Scenario, first: Digests[], second: Digests[]) {
    this.scenario = scenario;
    this.unchanged = first;
    this.noisy = [...new Set(first.flatMap((state, at) => differingChannels(state, second[at])))];
  }

  static async of(site: Site, scenario: Scenario): Promise<Witness> {
    return new Witness(scenario, await testify(site, scenario), await testify(site, scenario));
  }

  /** The channels that differ at the first state at which any does. */
  async differencesIn(site: Site): Promise<string[]> {
    const atLast = (states: readonly Digests[]): string[] =>
      differingChannels(this.unchanged[states.length - 1], states.at(-1)).filter(
        (channel) => !this.noisy.includes(channel),
      );
    return atLast(await testify(site, this.scenario, (states) => atLast(states).length > 0));
  }
}

/** Marks each offset of the script with `length` characters that the scenario executed, block by block. */
export function executedOffsets(
  site: Site,
  scenario: Scenario,
  length: number,
): Promise<Uint8Array> {
  const play = async (session: PageSession): Promise<Uint8Array> => {
    await session.devtools.send('Profiler.enable');
    await session.devtools.send('Profiler.startPreciseCoverage', {
      callCount: true,
      detailed: true,
    });
    // Up to any second visit, which would load the script anew.
    const reopened = scenario.steps.findIndex((step, index) => index > 0 && step.do === 'open');
    await playScenario(session, {
      steps: scenario.steps.slice(0, reopened < 0 ? undefined : reopened),
    });
    const { result } = await session.devtools.send('Profiler.takePreciseCoverage');
    const found = result.find(({ functions }) => functions[0]?.ranges[0]?.endOffset === length);
    const executed = new Uint8Array(length);
    // Ranges come outermost first, so an inner one overrides the one around it.
    for (const range of found?.functions.flatMap(({ ranges }) => ranges) ?? []) {
      executed.fill(range.count > 0 ? 1 : 0, range.startOffset, range.endOffset);
    }
    return executed;
  };
  return withBrowser({}, (browser) => withPageSession(browser, site, {}, play));
}
