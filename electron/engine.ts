import { type ChildProcess, spawn } from 'node:child_process';
import path from 'node:path';

/**
 * Starts the engine in a real Node 24, whose parser does not run inside Electron's own Node.
 * `drydock open` names both; without it they are looked for beside this build and on the PATH.
 */
export function startEngine(): ChildProcess {
  const node = process.env.DRYDOCK_ENGINE_NODE ?? 'node';
  const entry =
    process.env.DRYDOCK_ENGINE_ENTRY ?? path.join(__dirname, '../engine/rpc/engine-process.js');
  return spawn(node, [entry], {
    stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
    windowsHide: true,
  });
}
