import fs from 'node:fs/promises';
import path from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { readText } from '../../support/files.ts';
import { commandLineOf } from '../../support/process-tree.ts';
import { makeFolder } from '../../testing/fixtures.ts';
import { launchBrowser } from './browser.ts';

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

/** Starts a shell script as the browser, and returns the message of the failure. */
async function failureOf(script: string) {
  const executablePath = path.join(await makeFolder(), 'browser');
  await fs.writeFile(executablePath, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  const error = await launchBrowser({ executablePath }).catch((failure) => failure);
  expect(error.code).toBe('no-browser');
  return error.message as string;
}

describe.skipIf(process.platform !== 'linux')('a browser that dies at start', () => {
  test('is reported though a helper holds its pipes, and the helper is ended', async () => {
    const file = path.join(await makeFolder(), 'pid');
    const message = await failureOf(`sleep 200 & echo $! >'${file}'; echo 'no GPU' >&2; exit 3`);
    expect(message).toContain('It ended with exit code 3. Its last words:\n  no GPU\n');
    const helper = Number(await readText(file));
    await expect.poll(() => commandLineOf(helper), { timeout: 30_000 }).toBe('');
  });

  test('is quoted up to its fatal message, without the stack', async () => {
    const message = await failureOf(
      `seq 50; echo '[1:FATAL:gpu.cc] Goodbye.'; seq -f '#%g 0x1' 40; kill -KILL $$`,
    );
    expect(message).toMatch(/ended with SIGKILL[^]*Goodbye\.\nInstall Chrome/);
  });

  test('for want of a library names it, and the command that installs it', async () => {
    const message = await failureOf(
      `echo 'error while loading shared libraries: libnss3.so' >&2; exit 127`,
    );
    expect(message).toMatch(/libnss3\.so[^]*install-deps/);
  });

  test('for want of a sandbox lists the choices, and goes without only when asked', async () => {
    vi.spyOn(process, 'getuid').mockReturnValue(1000);
    const script = `case "$*" in
      *--no-sandbox*) echo 'Unconfined';;
      *) echo '[1:FATAL:zygote_host_impl_linux.cc] No usable sandbox! See the manual.';;
    esac >&2; exit 1`;
    for (const value of ['', '0']) {
      vi.stubEnv('DRYDOCK_NO_SANDBOX', value);
      expect(await failureOf(script)).toMatch(
        /See the manual\.\nChromium's sandbox could not start[^]*DRYDOCK_NO_SANDBOX=1/,
      );
    }
    vi.stubEnv('DRYDOCK_NO_SANDBOX', '1');
    expect(await failureOf(script)).toContain('Unconfined');
  });
});
