import type { Browser } from 'playwright-core';
import { donorSite } from '../../workspace/site.ts';
import type { Job } from '../../protocol/operation.ts';
import type { Scenario } from '../../protocol/scenario.ts';
import { glStreamScript } from '../../inspect/capture/stream.ts';
import { listFiles, readIfExists, readText, writeAtomic } from '../../support/files.ts';
import { hexOf, sha256, sha256OfJson } from '../../support/hash.ts';
import { VERSION, engineModule } from '../../support/installation.ts';
import { loadPageScript } from '../../support/page-script.ts';
import { LAYOUT, type Workspace, donorRoot, workspacePath } from '../../workspace/layout.ts';
import { fingerprintOf, hashFiles } from '../../workspace/tree.ts';
import { type Recording, recordScenario } from './record.ts';
import { Reference } from './reference.ts';

/** What the donor does in one scenario. */
export interface DonorRuns extends Pick<Recording, 'startDoubt'> {
  /** One for each state that both runs reached. */
  readonly references: readonly Reference[];
  readonly fault?: string;
  readonly unanswered: Recording['unanswered'];
  readonly durationMs: number;
  readonly wasCached: boolean;
}

export interface DonorOptions extends Job {
  /** False runs the donor again, whatever is cached. */
  readonly cache?: boolean;
}

/** Raise this with any change to how steps are timed or evidence is gathered. */
const RECORDING_REVISION = 8;

/** Covers all that could change what the donor is seen to do. */
async function cacheFile(
  workspace: Workspace,
  browser: Browser,
  scenario: Scenario,
): Promise<string> {
  const root = donorRoot(workspace);
  const { open, basePath, deployedOrigin, hosting, recording } = await donorSite(workspace);
  const scripts = [
    loadPageScript('browser/page/runtime'),
    loadPageScript('browser/page/worker-runtime'),
    loadPageScript('browser/observe/observer'),
    glStreamScript(),
    // Its module, since the text of a function changes when the command line's modules are joined.
    readText(engineModule('prove/parity/start/watch')),
  ];
  const key = sha256OfJson({
    donor: fingerprintOf(await hashFiles(root, await listFiles(root))),
    place: [open, basePath, deployedOrigin, hosting, recording?.hash],
    scenario: [scenario.steps, scenario.masks, scenario.tolerance, scenario.source],
    browser: [browser.version(), process.platform, process.arch],
    engine: [VERSION, RECORDING_REVISION, ...(await Promise.all(scripts)).map(sha256)],
  });
  return workspacePath(workspace, LAYOUT.cache, 'donor', hexOf(key));
}

/** The file is a hash, a line break and the JSON, so that a damaged one is noticed. */
async function readCached(file: string): Promise<Recording[] | undefined> {
  const [hash, json = ''] = (await readIfExists(file))?.toString().split('\n') ?? [];
  return hash === sha256(json) ? (JSON.parse(json) as Recording[]) : undefined;
}

function toRuns(
  recordings: readonly Recording[],
  scenario: Scenario,
  wasCached: boolean,
): DonorRuns {
  const [first, second = first] = recordings as [Recording, Recording?];
  const references = first.states.flatMap((evidence, index) => {
    const again = second.states[index];
    return again ? new Reference(evidence, again, scenario.tolerance) : [];
  });
  return {
    references,
    fault: first.fault ?? second.fault,
    unanswered: first.unanswered.map((request) => ({ ...request, scenario: scenario.name })),
    durationMs: first.durationMs,
    wasCached,
    startDoubt: first.startDoubt,
  };
}

/** Runs the donor twice, to tell what it always does from what it happens to do. */
export async function runDonor(
  workspace: Workspace,
  browser: Browser,
  scenario: Scenario,
  { cache = true, signal, onProgress }: DonorOptions,
): Promise<DonorRuns> {
  const file = await cacheFile(workspace, browser, scenario);
  const cached = cache ? await readCached(file) : undefined;
  if (cached) return toRuns(cached, scenario, true);

  const site = await donorSite(workspace);
  const job = { signal, onProgress };
  const first = await recordScenario(browser, site, scenario, {
    ...job,
    label: 'Donor',
    watchStart: true,
  });
  const second = await recordScenario(browser, site, scenario, { ...job, label: 'Donor again' });
  const runs = toRuns([first, second], scenario, false);
  // An unstable result may come from a busy machine, and must not stick.
  if (!runs.fault && runs.references.every(({ unstable }) => unstable.length === 0)) {
    const isIdentical = JSON.stringify(first.states) === JSON.stringify(second.states);
    const states = runs.references.map(({ evidence, isBlank }) => ({ ...evidence, isBlank }));
    const json = JSON.stringify([{ ...first, states }, ...(isIdentical ? [] : [second])]);
    await writeAtomic(file, `${sha256(json)}\n${json}`);
  }
  return runs;
}
