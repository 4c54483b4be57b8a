import path from 'node:path';
import { withBrowser } from '../../browser/page/browser.ts';
import { findElectronHost } from '../../browser/page/electron-host.ts';
import { openPage } from '../../browser/page/open-page.ts';
import { usesSandbox } from '../../browser/page/sandbox.ts';
import { adviceOnFailedStart } from '../../browser/page/start-advice.ts';
import type { BrowserChoice } from '../../protocol/operation.ts';
import type { DoctorCheck, DoctorReport } from '../../protocol/operations/restore.ts';
import { type Verdict, worstVerdict } from '../../protocol/report.ts';
import { messageOf } from '../../support/errors.ts';
import { exists } from '../../support/files.ts';
import { runGit } from '../../support/git.ts';
import { PACKAGE_ROOT } from '../../support/installation.ts';
import { runNpm } from '../../support/npm.ts';

interface Probe {
  readonly name: string;
  /** Red where Drydock cannot do its main job without it. */
  readonly ifMissing: Verdict;
  /** The next step, or how to tell it from the problem. */
  readonly fix: string | ((problem: string) => string);
  /** Says what was found, or throws. */
  find(choice: BrowserChoice): Promise<string>;
}

const SET_UP = "Run `npm run setup` in Drydock's folder.";

function need(condition: unknown, problem: string): void {
  if (!condition) throw new Error(problem);
}

const PROBES: readonly Probe[] = [
  {
    name: 'Node',
    ifMissing: 'red',
    fix: SET_UP,
    async find() {
      need(Number.parseInt(process.versions.node, 10) >= 24, `${process.version} is older than 24`);
      return process.version;
    },
  },
  {
    name: 'Parser and builder',
    ifMissing: 'red',
    fix: 'Delete node_modules and install again, with optional dependencies, on this machine.',
    async find() {
      const [{ version }] = await Promise.all([
        import('vite'),
        import('oxc-parser'),
        import('oxc-resolver'),
        import('oxfmt'),
      ]);
      return `oxc and Vite ${version}`;
    },
  },
  {
    name: 'Browser with WebGL',
    ifMissing: 'red',
    fix: adviceOnFailedStart,
    find: (choice) =>
      withBrowser(choice, async (browser) => {
        const context = await browser.newContext();
        const page = await openPage(context);
        const hasWebgl = await page.evaluate(
          () => !!document.createElement('canvas').getContext('webgl2'),
        );
        await context.close();
        need(hasWebgl, `Chromium ${browser.version()} starts, but has no WebGL 2`);
        return `Chromium ${browser.version()}, ${usesSandbox() ? 'with' : 'without'} its sandbox`;
      }),
  },
  {
    name: 'git',
    ifMissing: 'yellow',
    fix: 'Install git, so that workspaces are repositories.',
    async find() {
      const result = await runGit(PACKAGE_ROOT, ['--version']);
      need(result, 'it is not on the PATH');
      return result?.stdout.trim() ?? '';
    },
  },
  {
    name: 'npm',
    ifMissing: 'yellow',
    fix: 'Install Node.js with npm, so that vendor packages can be fetched.',
    find: async () => (await runNpm(['--version'])).trim(),
  },
  {
    name: 'Cockpit and sample',
    ifMissing: 'yellow',
    fix: SET_UP,
    async find() {
      for (const part of ['renderer', 'sample']) {
        need(
          await exists(path.join(PACKAGE_ROOT, 'dist', part, 'index.html')),
          `dist/${part} is not built`,
        );
      }
      return 'built';
    },
  },
  {
    name: 'Desktop app',
    ifMissing: 'yellow',
    fix: '`npm start` downloads Electron on first use. Until then, use `drydock open --web`.',
    async find() {
      if (findElectronHost()) return 'running';
      const { DISPLAY, WAYLAND_DISPLAY, ELECTRON_OVERRIDE_DIST_PATH } = process.env;
      const folder =
        ELECTRON_OVERRIDE_DIST_PATH ?? path.join(PACKAGE_ROOT, 'node_modules', 'electron', 'dist');
      need(await exists(folder), 'Electron has not been downloaded');
      need(process.platform !== 'linux' || DISPLAY || WAYLAND_DISPLAY, 'there is no display');
      return folder;
    },
  },
];

export async function runDoctor(choice: BrowserChoice = {}): Promise<DoctorReport> {
  const checks: DoctorCheck[] = [];
  for (const { name, ifMissing, fix: advice, find } of PROBES) {
    try {
      checks.push({ name, verdict: 'green', detail: await find(choice) });
    } catch (error) {
      const fix = typeof advice === 'string' ? advice : advice(messageOf(error));
      checks.push({
        name,
        verdict: ifMissing,
        detail: messageOf(error).replace(fix, '').trim(),
        fix,
      });
    }
  }
  return { verdict: worstVerdict(checks.map(({ verdict }) => verdict)), checks };
}
