import path from 'node:path';
import type { Browser } from 'playwright-core';
import { launchCockpitBrowser } from '../../e2e/support/browser.ts';
import { startWebCockpit } from '../../engine/hosts/cockpit/web-server.ts';
import { appendEntries, appendEntry } from '../../engine/workspace/ledger/append.ts';
import type { LedgerDraft } from '../../engine/protocol/ledger.ts';
import { PACKAGE_ROOT } from '../../engine/support/installation.ts';
import { workspaceOf } from '../support/one-script.ts';
import { alternate } from '../support/side-by-side.ts';
import { type Measure, type Samples, compareTimes, timeOf } from './comparison.ts';

const NOTE: LedgerDraft = { kind: 'note', phase: 'cleanup', summary: 'One of many notes' };

async function workspaceWithNotes(folder: string, count: number): Promise<string> {
  const root = await workspaceOf(path.join(folder, String(count)), 'go();');
  await appendEntries(root, Array<LedgerDraft>(count).fill(NOTE));
  return root;
}

/** From asking a new page for the Ledger view until its first entry shows. */
async function timeFirstPaint(browser: Browser, url: string, workspace: string): Promise<number> {
  const page = await browser.newPage();
  const milliseconds = await timeOf(async () => {
    await page.goto(`${url}#/ledger?${new URLSearchParams({ workspace })}`);
    await page.waitForFunction((text) => document.body.innerText.includes(text), NOTE.summary);
  });
  await page.close();
  return milliseconds;
}

async function timeTimelines(long: string, short: string): Promise<Samples<number>> {
  const rendererFolder = path.join(PACKAGE_ROOT, 'dist', 'renderer');
  const cockpit = await startWebCockpit({ rendererFolder });
  const browser = await launchCockpitBrowser();
  try {
    return await alternate(7, {
      ours: () => timeFirstPaint(browser, cockpit.url, long),
      beside: () => timeFirstPaint(browser, cockpit.url, short),
    });
  } finally {
    await browser.close();
    await cockpit.close();
  }
}

export const measure: Measure = async (folder) => {
  const long = await workspaceWithNotes(folder, 100_000);
  const short = await workspaceWithNotes(folder, 100);
  const appends = await alternate(21, {
    ours: () => timeOf(() => appendEntry(long, NOTE)),
    beside: () => timeOf(() => appendEntry(short, NOTE)),
  });
  return [
    compareTimes('Ledger append at 100,000 entries, beside 100', appends, 2),
    compareTimes('Timeline’s first paint, likewise', await timeTimelines(long, short), 2),
  ];
};
