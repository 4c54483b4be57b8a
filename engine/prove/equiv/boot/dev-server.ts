import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import net from 'node:net';
import { stripVTControlCharacters } from 'node:util';
import { BUILD_FAILED } from '../../../workspace/build/candidate-site.ts';
import { requireApprovedConfig } from '../../../workspace/build/config-files.ts';
import { withDeadline } from '../../../support/concurrency.ts';
import { DrydockError, messageOf } from '../../../support/errors.ts';
import { engineModule } from '../../../support/installation.ts';
import type { Workspace } from '../../../workspace/layout.ts';
import { withScratchFolder } from '../../../workspace/staging.ts';
import { limitOf } from '../options.ts';

export interface DevServerOptions {
  readonly signal?: AbortSignal;
  readonly choosePort?: () => Promise<number>;
}

async function findFreePort(): Promise<number> {
  const probe = net.createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as net.AddressInfo;
  await once(probe.close(), 'close');
  return port;
}

function untilListening(child: ChildProcess): Promise<void> {
  const maxLogBytes = limitOf('USHMAN_EQUIV_MAX_LOG_BYTES');
  const timeoutMs = limitOf('USHMAN_EQUIV_BOOT_TIMEOUT_MS');
  let log = '';
  child.stderr?.on('data', (chunk: Buffer) => (log = `${log}${chunk.toString()}`.slice(0, 1e6)));
  const listening = new Promise<void>((resolve, reject) => {
    child.once('message', () => resolve());
    child.on('error', reject);
    child.once('close', () => {
      const text = stripVTControlCharacters(log).trim();
      const code = /EADDRINUSE|already in use/.test(text) ? 'EADDRINUSE' : BUILD_FAILED;
      reject(new DrydockError(code, text.slice(0, maxLogBytes)));
    });
  });
  return withDeadline(listening, timeoutMs, () => new Error(`it timed out after ${timeoutMs} ms`));
}

/** Lends `work` the origin of a development server. A port lost to another process is retried. */
export async function withDevServer<T>(
  workspace: Workspace,
  { signal, choosePort = findFreePort }: DevServerOptions,
  work: (origin: string) => Promise<T>,
): Promise<T> {
  await requireApprovedConfig(workspace);
  const root = workspace.candidateRoot;
  return withScratchFolder(workspace, async (cache) => {
    for (let retries = limitOf('USHMAN_EQUIV_BOOT_PORT_RETRY_LIMIT'); ; retries--) {
      const port = await choosePort();
      const child = fork(
        engineModule('prove/equiv/boot/dev-server-child'),
        [root, `${port}`, cache],
        {
          cwd: root,
          // The project would pass the page's requests on to its real server.
          env: { ...process.env, BACK_END: 'none' },
          execArgv: ['--no-warnings'],
          stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
          killSignal: 'SIGKILL',
          signal,
        },
      );
      try {
        const error = await untilListening(child).catch((failure: unknown) => failure);
        signal?.throwIfAborted();
        if (!error) return await work(`http://127.0.0.1:${port}`);
        if (retries > 0 && (error as DrydockError).code === 'EADDRINUSE') continue;
        const message = `The development server did not start: ${messageOf(error)}`;
        throw new DrydockError(BUILD_FAILED, message);
      } finally {
        child.kill('SIGKILL');
      }
    }
  });
}
