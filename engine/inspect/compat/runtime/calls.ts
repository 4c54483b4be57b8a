import { withBrowser } from '../../../browser/page/browser.ts';
import { withPageSession } from '../../../browser/page/session.ts';
import type { Site } from '../../../workspace/site.ts';
import type { SkippedFile } from '../../../protocol/compat.ts';
import type { BrowserChoice, Job } from '../../../protocol/operation.ts';
import type { Scenario } from '../../../protocol/scenario.ts';
import { playScenario } from '../../../browser/scenario/play.ts';
import { scenarioFile } from '../../../browser/scenario/store.ts';
import { DrydockError } from '../../../support/errors.ts';
import { loadPageScript } from '../../../support/page-script.ts';
import { installedBcd, namesBelow } from '../data/bcd.ts';
import { featureOf, isAncient } from '../data/catalog.ts';
import { METHODS_GLOBAL, REPORT_GLOBAL, type WatchedMethod } from './channel.ts';

export interface SeenCall {
  readonly key: string;
  /** `url:line:column` */
  readonly caller: string;
  readonly scenario: string;
}

/** Every place where the data's features could be methods. The page keeps those that are. */
function watchedMethods(): WatchedMethod[] {
  const methods: WatchedMethod[] = [];
  for (const root of ['javascript.builtins', 'api']) {
    for (const owner of namesBelow(installedBcd(), root)) {
      if (/^[a-z]/.test(owner)) methods.push({ key: `${root}.${owner}`, path: [owner] });
      for (const member of namesBelow(installedBcd(), `${root}.${owner}`)) {
        const key = `${root}.${owner}.${member}`;
        const name = member.replace(/_static$/, '');
        if (!/^[a-z][^_]*$/.test(name)) continue;
        if (owner === 'Window') methods.push({ key, path: [name] });
        if (name === member) methods.push({ key, path: [owner, 'prototype', name] });
        if (name !== member || root !== 'api') methods.push({ key, path: [owner, name] });
      }
    }
  }
  // A wrapped `eval` would no longer be a direct one; it is left out with the other old ones.
  return methods.filter(({ key }) => featureOf(key) && !isAncient(key));
}

/** Plays each scenario in a fresh page, and lists the standard methods that the app called. */
export async function recordCalls(
  site: Site,
  scenarios: readonly Scenario[],
  settings: Job & BrowserChoice,
): Promise<{ calls: SeenCall[]; skipped: SkippedFile[] }> {
  const { signal, onProgress, executablePath, browserWsEndpoint } = settings;
  const methods = watchedMethods();
  const watched = new Set(methods.map(({ key }) => key));
  const script = await loadPageScript('inspect/compat/runtime/calls');
  const initScripts = [`globalThis.${METHODS_GLOBAL} = ${JSON.stringify(methods)};\n${script}`];
  const calls = new Map<string, SeenCall>();
  const skipped: SkippedFile[] = [];

  await withBrowser({ executablePath, browserWsEndpoint }, async (browser) => {
    for (const [done, scenario] of scenarios.entries()) {
      const { name } = scenario;
      onProgress?.({ step: 'runtime', message: `Playing ${name}`, done, total: scenarios.length });
      const note = (key: string, caller: unknown): void => {
        if (!watched.has(key) || calls.has(key)) return;
        calls.set(key, { key, caller: String(caller), scenario: name });
      };
      await withPageSession(browser, site, { initScripts, signal }, async (session) => {
        await session.page.exposeFunction(REPORT_GLOBAL, note);
        await playScenario(session, scenario).catch((error: unknown) => {
          if (signal?.aborted || !(error instanceof DrydockError)) throw error;
          const reason = `The scenario stopped early: ${error.message}`;
          skipped.push({ path: scenarioFile(name), reason });
        });
      });
    }
  });
  return { calls: [...calls.values()], skipped };
}
