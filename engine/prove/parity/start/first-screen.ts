import { z } from 'zod';
import { withBrowser } from '../../../browser/page/browser.ts';
import { masked } from '../../../browser/replay/credentials.ts';
import { FIRST_SCREEN } from '../../../browser/scenario/store.ts';
import {
  type FirstScreen,
  type StartDoubt,
  describeDoubt,
} from '../../../protocol/first-screen.ts';
import type { BrowserChoice, Job } from '../../../protocol/operation.ts';
import { readJsonIfValid, writeJson } from '../../../support/json.ts';
import { type Workspace, workspacePath } from '../../../workspace/layout.ts';
import { donorSite } from '../../../workspace/site.ts';
import { pageUrl } from '../../../workspace/urls.ts';
import { recordScenario } from '../record.ts';
import { savePicture } from '../store.ts';

const FILE = '.lab/first-screen.json';
const VERSION = 'drydock-first-screen/v1';

function unfinished(fault: string): StartDoubt {
  const nextStep = 'Check that it opens in a browser, and take it in from its URL or a HAR file.';
  return { kind: 'error', cause: fault, nextStep };
}

/** Opens the donor once, and records what it shows and whether that is the app. */
export async function lookAtFirstScreen(
  workspace: Workspace,
  options: BrowserChoice & Job = {},
): Promise<FirstScreen> {
  const site = await donorSite(workspace);
  const run = await withBrowser(options, (browser) =>
    recordScenario(browser, site, FIRST_SCREEN, {
      signal: options.signal,
      label: 'Donor',
      watchStart: true,
    }),
  );
  const picture = run.states[0]?.picture;
  const doubt = run.fault ? unfinished(run.fault) : run.startDoubt;
  const { href, origin } = pageUrl(site.basePath, site.open);
  const screen: FirstScreen = {
    schemaVersion: VERSION,
    verdict: doubt ? 'yellow' : 'green',
    reason: doubt && describeDoubt(doubt),
    address: masked(href.slice(origin.length), site.recording?.secrets ?? []),
    picture:
      picture && (await savePicture(workspace, picture, () => Buffer.from(picture, 'base64'))),
    doubt,
    mishaps: doubt ? [] : (run.startMishaps ?? []),
  };
  await writeJson(workspacePath(workspace, FILE), screen);
  return screen;
}

export async function loadFirstScreen(workspace: Workspace): Promise<FirstScreen | null> {
  const schema = z.looseObject({ schemaVersion: z.literal(VERSION) });
  const stored = await readJsonIfValid(workspacePath(workspace, FILE), schema);
  return (stored as FirstScreen | undefined) ?? null;
}
