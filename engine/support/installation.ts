import { readFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

/** True in a checkout, where Node runs the TypeScript directly; false in `dist/`. */
export const RUNS_FROM_SOURCE = import.meta.url.endsWith('.ts');

export const PACKAGE_ROOT = path.resolve(
  fileURLToPath(new URL(RUNS_FROM_SOURCE ? '../..' : '../../..', import.meta.url)),
);

export const VERSION = (
  JSON.parse(readFileSync(path.join(PACKAGE_ROOT, 'package.json'), 'utf8')) as { version: string }
).version;

export function resourcePath(...segments: string[]): string {
  return path.join(PACKAGE_ROOT, 'resources', ...segments);
}

/** The file of an engine module, for a worker or a child process: `engineModule('code/worker')`. */
export function engineModule(name: string): string {
  return fileURLToPath(new URL(`../${name}${RUNS_FROM_SOURCE ? '.ts' : '.js'}`, import.meta.url));
}

/** Where this user's settings and keys live, outside every workspace. */
export function userDataFolder(): string {
  const { DRYDOCK_HOME, APPDATA, XDG_CONFIG_HOME } = process.env;
  if (DRYDOCK_HOME) return path.resolve(DRYDOCK_HOME);
  if (process.platform === 'win32' && APPDATA) return path.join(APPDATA, 'Drydock');
  if (process.platform === 'darwin') {
    return path.join(os.homedir(), 'Library', 'Application Support', 'Drydock');
  }
  return path.join(XDG_CONFIG_HOME || path.join(os.homedir(), '.config'), 'drydock');
}
