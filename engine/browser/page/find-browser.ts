import path from 'node:path';
import type { BrowserChoice } from '../../protocol/operation.ts';
import { DrydockError } from '../../support/errors.ts';
import { statIfExists } from '../../support/files.ts';
import { findBundledBrowser } from './bundled-browser.ts';
import { findElectronHost } from './electron-host.ts';
import { BROWSER_ADVICE } from './start-advice.ts';

// A headless shell comes first: it has no window to draw, and does the same work for less.
const UNIX_NAMES = [
  'chromium-headless-shell',
  'chrome-headless-shell',
  'google-chrome-stable',
  'google-chrome',
  'chromium',
  'chromium-browser',
  'microsoft-edge-stable',
  'microsoft-edge',
];

function usualPlaces(): string[] {
  const { PATH = '', PROGRAMFILES, LOCALAPPDATA, 'PROGRAMFILES(X86)': x86 } = process.env;
  if (process.platform === 'darwin') {
    const apps = ['Google Chrome', 'Chromium', 'Microsoft Edge'];
    return apps.map((app) => `/Applications/${app}.app/Contents/MacOS/${app}`);
  }
  if (process.platform === 'win32') {
    const programs = ['Google/Chrome/Application/chrome', 'Microsoft/Edge/Application/msedge'];
    const roots = [PROGRAMFILES, x86, LOCALAPPDATA].filter((root) => root !== undefined);
    return programs.flatMap((program) => roots.map((root) => path.join(root, `${program}.exe`)));
  }
  const folders = PATH.split(path.delimiter).filter(Boolean);
  return UNIX_NAMES.flatMap((name) => folders.map((folder) => path.join(folder, name)));
}

async function isFile(file: string): Promise<boolean> {
  return (await statIfExists(file).catch(() => undefined))?.isFile() ?? false;
}

/**
 * A named browser, else the installed desktop app, else a browser on this machine, else on Linux
 * the one in `@sparticuz/chromium`.
 */
export async function findBrowserExecutable(choice: BrowserChoice = {}): Promise<string> {
  const { DRYDOCK_BROWSER, PUPPETEER_EXECUTABLE_PATH } = process.env;
  const named = choice.executablePath || DRYDOCK_BROWSER || PUPPETEER_EXECUTABLE_PATH;
  if (named === 'bundled') return bundledBrowser();
  if (named) {
    if (await isFile(named)) return named;
    throw new DrydockError('no-browser', `There is no browser at ${named}. ${BROWSER_ADVICE}`);
  }
  const host = findElectronHost();
  if (host) return host;
  for (const place of usualPlaces()) if (await isFile(place)) return place;
  return bundledBrowser();
}

/** A browser that can show a window, which a headless shell and the bundled one cannot. */
export async function findWindowedBrowser(choice: BrowserChoice): Promise<string | undefined> {
  const places = choice.executablePath
    ? [await findBrowserExecutable(choice)]
    : [process.env.DRYDOCK_BROWSER ?? '', ...usualPlaces()];
  for (const place of places) {
    if (!/headless/i.test(path.basename(place)) && (await isFile(place))) return place;
  }
  return undefined;
}

async function bundledBrowser(): Promise<string> {
  const bundled = await findBundledBrowser();
  if (!bundled) throw new DrydockError('no-browser', `No browser was found. ${BROWSER_ADVICE}`);
  return bundled;
}
