import { spawn } from 'node:child_process';
import { createRequire } from 'node:module';
import path from 'node:path';
import { sandboxFlags } from '../../browser/page/sandbox.ts';
import type { Job } from '../../protocol/operation.ts';
import type { OpenResult } from '../../protocol/operations/cockpit.ts';
import { workspaceHash } from '../../protocol/rpc.ts';
import { DrydockError } from '../../support/errors.ts';
import { exists } from '../../support/files.ts';
import { PACKAGE_ROOT, engineModule, userDataFolder } from '../../support/installation.ts';
import { runProgram } from '../../support/processes.ts';
import { inspectWorkspace } from '../../workspace/open.ts';
import { startWebCockpit } from './web-server.ts';

interface OpenOptions {
  readonly workspace?: string;
  readonly web: boolean;
  readonly port?: number;
}

const DOWNLOAD_TIMEOUT_MS = 300_000;

/** Under `--web` this returns once the server listens, and the server keeps the process alive. */
export async function openCockpit(options: OpenOptions, job: Job): Promise<OpenResult> {
  const workspace = options.workspace && (await inspectWorkspace(options.workspace)).root;
  const built = process.env.DRYDOCK_COCKPIT_BUILD ?? path.join(PACKAGE_ROOT, 'dist');
  const rendererFolder = path.join(built, 'renderer');
  if (!(await exists(path.join(rendererFolder, 'index.html')))) {
    throw new DrydockError(
      'not-built',
      `The cockpit is not built: ${rendererFolder} is missing. Run \`npm run setup\` in ${PACKAGE_ROOT}.`,
    );
  }
  const reason = options.web ? undefined : await runDesktopApp(built, workspace, job);
  if (!options.web && !reason) return { mode: 'desktop' };
  const { url } = await startWebCockpit({ rendererFolder, port: options.port });
  return { mode: 'web', url: url + workspaceHash(workspace), reason };
}

export function hasDisplay(): boolean {
  return (
    process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY)
  );
}

/** Electron's executable. Its package downloads that on first use, which may fail or stall. */
export async function findElectron({ signal }: Job = {}): Promise<string | undefined> {
  let entry: string;
  try {
    entry = createRequire(import.meta.url).resolve('electron');
  } catch {
    return undefined;
  }
  const { stdout } = await runProgram(process.execPath, ['-p', 'require(process.argv[1])', entry], {
    signal,
    timeoutMs: DOWNLOAD_TIMEOUT_MS,
  });
  const executable = stdout.trim().split('\n').at(-1);
  return executable && (await exists(executable)) ? executable : undefined;
}

/** How to start the desktop app from a build, with this Node as its engine. */
export function desktopLaunch(built: string): { args: string[]; env: NodeJS.ProcessEnv } {
  return {
    args: [...sandboxFlags(), path.join(built, 'electron', 'main.cjs')],
    env: {
      DRYDOCK_HOME: userDataFolder(),
      DRYDOCK_ENGINE_NODE: process.execPath,
      DRYDOCK_ENGINE_ENTRY: engineModule('hosts/rpc/engine-process'),
    },
  };
}

/** Runs the app until it is closed. Returns the reason when it could not start. */
async function runDesktopApp(
  built: string,
  workspace: string | undefined,
  job: Job,
): Promise<string | undefined> {
  if (!hasDisplay()) return 'There is no display for the desktop app.';
  job.onProgress?.({
    step: 'open',
    message: 'Starting Electron, which is downloaded on first use',
  });
  const electron = await findElectron(job);
  if (!electron) return 'Electron is not installed, or could not be downloaded.';

  const { args, env } = desktopLaunch(built);
  // Editors built on Electron leave this set in their terminals, and it would make ours plain Node.
  const { ELECTRON_RUN_AS_NODE: _, ...inherited } = process.env;
  const child = spawn(electron, workspace ? [...args, `--workspace=${workspace}`] : args, {
    env: { ...inherited, ...env },
    stdio: ['ignore', 'ignore', 'pipe'],
    signal: job.signal,
  });
  let complaint = '';
  child.stderr.on('data', (chunk: Buffer) => (complaint = (complaint + chunk).slice(-2000)));
  const failure = await new Promise<string | undefined>((resolve) => {
    child.on('error', ({ message }) => resolve(message));
    child.on('exit', (code, signal) =>
      resolve(code === 0 ? undefined : (signal ?? `exit code ${code}`)),
    );
  });
  child.stderr.destroy();
  job.signal?.throwIfAborted();
  const lastWords = complaint.trim().split('\n').at(-1);
  return failure && `Electron failed (${[failure, lastWords].filter(Boolean).join(': ')}).`;
}
