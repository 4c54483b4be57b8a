import fs from 'node:fs/promises';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { type Browser, type Page, test as base, expect } from '@playwright/test';
import type { AxeResults } from 'axe-core';
import { OPTIONAL_STEPS } from '../../engine/protocol/operations/restore.ts';
import { removeTree, writeAtomic } from '../../engine/support/files.ts';
import { engineModule } from '../../engine/support/installation.ts';
import { writeJson } from '../../engine/support/json.ts';
import { runProgram } from '../../engine/support/processes.ts';
import { startElectronHost, startWebHost } from './hosts.ts';

type Files = Record<string, string | Uint8Array>;

async function startCockpit(host: string, browser: Browser, scratch: string) {
  const env = { DRYDOCK_HOME: path.join(scratch, 'home') };
  await writeJson(path.join(env.DRYDOCK_HOME, 'cockpit.json'), {
    workspacesFolder: path.join(scratch, 'workspaces'),
  });
  const started = await (host === 'electron' ? startElectronHost(env) : startWebHost(browser, env));

  async function writeFiles(folder: string, files: Files) {
    for (const [file, content] of Object.entries(files)) {
      await writeAtomic(path.join(folder, file), content);
    }
  }

  async function makeFolder(files: Files = {}) {
    const folder = await fs.mkdtemp(path.join(scratch, 'folder-'));
    await writeFiles(folder, files);
    return folder;
  }

  /** Runs the command line as the same user. It throws if the command could not run. */
  async function drydock(...args: string[]) {
    const result = await runProgram(process.execPath, [engineModule('hosts/cli/main'), ...args], {
      env: { ...process.env, ...env },
    });
    if (result.exitCode === 2) throw new Error(result.stderr);
    return result;
  }

  /** `drydock init` on the donor, with `files` then written at the workspace's root. */
  async function makeWorkspace({
    donor = { 'index.html': '<p>An app</p>' },
    files = {},
  }: { donor?: Files; files?: Files } = {}) {
    const workspace = await makeFolder();
    await drydock('init', await makeFolder(donor), workspace);
    await writeFiles(workspace, files);
    return workspace;
  }

  /** A restore that only seeds, so that the candidate matches the donor. */
  async function seedWorkspace(donor: Files) {
    const workspace = await makeFolder();
    await drydock('restore', await makeFolder(donor), workspace, `--skip=${OPTIONAL_STEPS.join()}`);
    return workspace;
  }

  async function open(workspace: string, view = 'overview', params: Record<string, string> = {}) {
    const hash = `#/${view}?${new URLSearchParams({ workspace, ...params })}`;
    await started.page.evaluate((target) => (location.hash = target), hash);
  }

  return { ...started, env, writeFiles, makeFolder, drydock, makeWorkspace, seedWorkspace, open };
}

export type Cockpit = Awaited<ReturnType<typeof startCockpit>>;

/** `cockpit` and `page` are the desktop app in the project `electron`, and `--web` in `web`. */
export const test = base.extend<{ cockpit: Cockpit }>({
  cockpit: async ({ browser }, provide, { project }) => {
    const scratch = await fs.realpath(await fs.mkdtemp(path.join(os.tmpdir(), 'drydock e2é-')));
    const cockpit = await startCockpit(project.name, browser, scratch);
    const faults: string[] = [];
    cockpit.page.on('pageerror', (error) => faults.push(error.message));
    cockpit.page.on('console', (message) => {
      if (message.text().includes('Content Security Policy')) faults.push(message.text());
    });
    await provide(cockpit);
    await cockpit.close();
    await removeTree(scratch);
    expect(faults, 'errors in the cockpit’s page').toEqual([]);
  },
  page: ({ cockpit }, provide) => provide(cockpit.page),
});

/** Fails on any serious or critical axe violation in what the page shows, in either theme. */
export async function expectAccessible(page: Page) {
  // Evaluated by hand, since AxeBuilder opens a second page and Electron has none to give.
  const source = createRequire(import.meta.url).resolve('axe-core/axe.min.js');
  await page.evaluate(`if (!window.axe) { ${await fs.readFile(source, 'utf8')} }`);
  for (const colorScheme of ['dark', 'light'] as const) {
    await page.emulateMedia({ colorScheme });
    await page.locator(`html[data-theme=${colorScheme}]`).waitFor();
    const options = colorScheme === 'dark' ? { runOnly: ['color-contrast'] } : {};
    const { violations } = await page.evaluate<AxeResults>(
      `axe.run(${JSON.stringify({ ...options, preload: false, resultTypes: ['violations'] })})`,
    );
    const serious = violations
      .filter(({ impact }) => impact === 'serious' || impact === 'critical')
      .flatMap(({ id, nodes }) =>
        nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`),
      );
    expect(serious, `axe, in the ${colorScheme} theme`).toEqual([]);
  }
}

export { expect };
