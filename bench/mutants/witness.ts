import { fileURLToPath } from 'node:url';
import { withBrowser } from '../../engine/browser/page/browser.ts';
import { type PageSession, withPageSession } from '../../engine/browser/page/session.ts';
import type { Site } from '../../engine/workspace/site.ts';
import type { Scenario } from '../../engine/protocol/scenario.ts';
import { playScenario } from '../../engine/browser/scenario/play.ts';
import { bundlePageScript } from '../../engine/support/page-script.ts';

/** For each channel, its digests at every state. */
export type Testimony = Record<string, string>;

const script = await bundlePageScript(fileURLToPath(new URL('witness.page.ts', import.meta.url)));

export function witness(site: Site, scenario: Scenario): Promise<Testimony> {
  const play = async (session: PageSession): Promise<Testimony> => {
    const testimony: Testimony = {};
    await playScenario(session, scenario, async () => {
      const digests = await session.page.evaluate<Record<string, number>>(
        "window[Symbol.for('witness')]",
      );
      for (const [channel, digest] of Object.entries(digests)) testimony[channel] += ` ${digest}`;
    });
    return testimony;
  };
  return withBrowser({}, (browser) =>
    withPageSession(browser, site, { initScripts: [script] }, play),
  );
}

export function differingChannels(a: Testimony, b: Testimony): string[] {
  return Object.keys({ ...a, ...b }).filter((channel) => a[channel] !== b[channel]);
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
