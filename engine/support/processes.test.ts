import path from 'node:path';
import { expect, test } from 'vitest';
import { makeFolder } from '../testing/fixtures.ts';
import { exists, readText } from './files.ts';
import { isProcessAlive, runProgram } from './processes.ts';

test.each([
  ['ends when asked', ''],
  ['will not end', `process.on('SIGTERM', () => {});`],
])('a cancelled program that %s is gone when the call returns', async (_name, preamble) => {
  const folder = await makeFolder();
  const script = `${preamble}
    fs.writeFileSync('draft', String(process.pid));
    fs.renameSync('draft', 'pid');
    setInterval(() => {}, 1000);`;
  const controller = new AbortController();
  const running = runProgram(process.execPath, ['-e', script], {
    cwd: folder,
    signal: controller.signal,
  });
  const file = path.join(folder, 'pid');
  await expect.poll(() => exists(file), { timeout: 60_000 }).toBe(true);
  const pid = Number(await readText(file));

  controller.abort(new Error('Cancelled'));
  await expect(running).rejects.toThrow('Cancelled');
  expect(isProcessAlive(pid)).toBe(false);
});
