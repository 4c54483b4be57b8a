// Packages the desktop app. The arguments are electron-builder's, such as `--linux dir`.
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { PACKAGE_ROOT } from '../engine/support/installation.ts';
import { runProgram } from '../engine/support/processes.ts';

const require = createRequire(import.meta.url);

/** Settings that package the Electron in `folder`, instead of one that is downloaded. */
async function settingsFor(folder: string): Promise<string[]> {
  const executable = require('electron') as string;
  const { stdout, stderr } = await runProgram(executable, ['-p', 'process.versions.electron'], {
    env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
  });
  const version = stdout.trim();
  if (!/^\d+\./.test(version)) throw new Error(`${executable} did not tell its version: ${stderr}`);
  return [`-c.electronDist=${folder}`, `-c.electronVersion=${version}`];
}

const folder = process.env.ELECTRON_OVERRIDE_DIST_PATH;
const args = [...(folder ? await settingsFor(folder) : []), ...process.argv.slice(2)];
const { status } = spawnSync(
  process.execPath,
  [require.resolve('electron-builder/cli.js'), ...args],
  {
    cwd: PACKAGE_ROOT,
    stdio: 'inherit',
  },
);
process.exitCode = status ?? 2;
