import { type ChildProcess, spawn } from 'node:child_process';
import path from 'node:path';
import { app } from 'electron';

interface EngineCommand {
  readonly node: string;
  readonly entry: string;
  readonly env?: NodeJS.ProcessEnv;
}

/** The installed app carries both, and lends the engine its own Chromium for pages. */
function packagedEngine(): EngineCommand {
  const folder = path.join(process.resourcesPath, 'engine');
  return {
    node: path.join(folder, process.platform === 'win32' ? 'node.exe' : 'node'),
    entry: path.join(folder, 'dist/engine/hosts/rpc/engine-process.js'),
    env: { ...process.env, DRYDOCK_PAGE_HOST: process.execPath },
  };
}

/** `drydock open` names both; without it they are looked for beside this build and on the PATH. */
function namedEngine(): EngineCommand {
  return {
    node: process.env.DRYDOCK_ENGINE_NODE ?? 'node',
    entry:
      process.env.DRYDOCK_ENGINE_ENTRY ??
      path.join(__dirname, '../engine/hosts/rpc/engine-process.js'),
  };
}

/** Starts the engine in a real Node 24, whose parser does not run inside Electron's own Node. */
export function startEngine(): ChildProcess {
  const { node, entry, env } = app.isPackaged ? packagedEngine() : namedEngine();
  return spawn(node, [entry], {
    env,
    stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
    windowsHide: true,
  });
}
