import fs from 'node:fs/promises';
import path from 'node:path';
import { withCandidateSite } from '../../../workspace/build/candidate-site.ts';
import { readSiteMap } from '../../../workspace/build/site-map.ts';
import { type Site, donorSite } from '../../../workspace/site.ts';
import { filesFor, sitePathOf } from '../../../workspace/urls.ts';
import type { ScanEvidence, SkippedFile } from '../../../protocol/compat.ts';
import type { BrowserChoice, Job } from '../../../protocol/operation.ts';
import { loadScenarios } from '../../../browser/scenario/store.ts';
import { LAYOUT, type Workspace } from '../../../workspace/layout.ts';
import { comesWith, parentKey } from '../data/catalog.ts';
import type { ListedUse } from '../scan/findings.ts';
import { vouchesFor } from '../scan/js/guards.ts';
import type { Subject } from '../scan/subject.ts';
import { type SeenCall, recordCalls } from './calls.ts';

interface Settled {
  readonly uses: ListedUse[];
  readonly scenarios: number;
  readonly skipped: SkippedFile[];
}

/** Adds what the scenarios really call to what the code shows. */
export async function settleAtRuntime(
  subject: Subject,
  uses: readonly ListedUse[],
  settings: Job & BrowserChoice,
): Promise<Settled> {
  const workspace = subject.workspace as Workspace;
  const scenarios = await loadScenarios(workspace);
  const play = async (site: Site): Promise<Settled> => {
    const { calls, skipped } = await recordCalls(site, scenarios, settings);
    const seen: ListedUse[] = [];
    for (const call of calls) {
      const list = isBehindGuard(call.key, uses) ? 'guarded' : 'findings';
      const evidence = await evidenceOf(call, site, subject);
      const reason = list === 'guarded' && { reason: 'behind-feature-test' };
      seen.push({ list, key: call.key, count: 1, evidence: [{ ...evidence, ...reason }] });
    }
    const called = new Set(seen.filter(({ list }) => list === 'findings').map(({ key }) => key));
    const settled = uses.map((use): ListedUse => {
      if (use.list !== 'unsettled' || !called.has(use.key)) return use;
      const evidence = use.evidence.map(({ reason: _settled, ...item }) => item);
      return { ...use, list: 'findings', evidence };
    });
    return { uses: [...settled, ...seen], scenarios: scenarios.length, skipped };
  };
  return subject.side === 'donor'
    ? play(await donorSite(workspace))
    : withCandidateSite(workspace, settings, play);
}

/** Chromium passes every feature test, so a call alone does not show that the app needs it. */
function isBehindGuard(key: string, uses: readonly ListedUse[]): boolean {
  const name = key.slice(key.lastIndexOf('.'));
  const namesakes = uses.filter((use) => use.key.endsWith(name));
  const same = namesakes.filter(
    (use) => use.key === key || use.evidence[0]?.certainty === 'possible',
  );
  if (same.length > 0) return same.every(({ list }) => list === 'guarded');
  // A method as old as its interface is guarded if getting the object is.
  const owner = parentKey(key);
  const sources = uses.filter((use) => vouchesFor(use.key, owner));
  return (
    comesWith(key, owner) && sources.length > 0 && sources.every(({ list }) => list === 'guarded')
  );
}

async function evidenceOf(call: SeenCall, site: Site, subject: Subject): Promise<ScanEvidence> {
  const [, url = call.caller, point] = /^(.*):(\d+:\d+)$/.exec(call.caller) ?? [];
  const sitePath = URL.canParse(url) ? sitePathOf(new URL(url), site) : undefined;
  const served = sitePath === undefined ? undefined : filesFor(sitePath, false)[0];
  const source = served ? await sourceOf(served, site, subject) : undefined;
  return {
    path: source?.file ?? served ?? url,
    ...(point && source?.isAsServed !== false && { loc: `${point}-${point}` }),
    rule: 'runtime/call',
    certainty: 'certain',
    scenario: call.scenario,
  };
}

/** The file behind a served one. Its lines are the page's only if the build left it alone. */
async function sourceOf(
  served: string,
  site: Site,
  { side, root, files }: Subject,
): Promise<{ file: string; isAsServed: boolean } | undefined> {
  const route = (await readSiteMap({ candidateRoot: root }))?.routes[served]?.source;
  const options =
    side === 'donor' ? [`${LAYOUT.donor}/${served}`] : [route, `public/${served}`, served];
  const file = options.find((option) => option && files.includes(option));
  if (!file) return undefined;
  const bytes = await fs.readFile(path.join(root, file));
  return { file, isAsServed: (await site.read(served))?.equals(bytes) ?? false };
}
