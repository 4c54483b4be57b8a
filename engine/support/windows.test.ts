// Windows' faults, injected on whichever system runs the tests.
import syncFs from 'node:fs';
import fs from 'node:fs/promises';
import { syncBuiltinESMExports } from 'node:module';
import path from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { makeFolder, readTree } from '../testing/fixtures.ts';
import { needGit } from '../testing/machine.ts';
import { explainError } from './errors.ts';
import { renamePath, writeAtomic, writeEachAtomic } from './files.ts';
import { runGit } from './git.ts';
import { runNpm } from './npm.ts';

// The pauses between tries are not what is tested.
vi.mock('node:timers/promises', async (original) => ({
  ...(await original<object>()),
  setTimeout: async () => undefined,
}));

beforeEach(() => void vi.spyOn(process, 'platform', 'get').mockReturnValue('win32'));
afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  syncBuiltinESMExports();
});

const refusal = (code: string) => Object.assign(new Error(code), { code });

test.each(['EPERM', 'EACCES', 'EBUSY'])('a rename waits out %s', async (code) => {
  const folder = await makeFolder({ 'old/a.js': 'a' });
  vi.spyOn(fs, 'rename').mockRejectedValueOnce(refusal(code)).mockRejectedValueOnce(refusal(code));
  await renamePath(path.join(folder, 'old'), path.join(folder, 'new'));
  expect(await readTree(folder)).toEqual({ 'new/a.js': 'a' });
});

test('a batch of writes waits for a file that is open', async () => {
  const folder = await makeFolder({ a: 'old' });
  const blocked = vi.spyOn(syncFs, 'renameSync').mockImplementationOnce(() => {
    throw refusal('EPERM');
  });
  syncBuiltinESMExports();
  await writeEachAtomic(['a', 'b'].map((name) => [path.join(folder, name), 'new']));
  expect(blocked).toHaveBeenCalled();
  expect(await readTree(folder)).toEqual({ a: 'new', b: 'new' });
});

test('a file that stays open is named, and keeps its content', async () => {
  const folder = await makeFolder({ 'a.js': 'old' });
  const file = path.join(folder, 'a.js');
  vi.spyOn(fs, 'rename').mockRejectedValue(refusal('EPERM'));
  await expect(writeAtomic(file, 'new')).rejects.toThrow(`${file} is open in another program`);
  expect(await fs.readdir(folder)).toEqual(['a.js']);
  expect(await readTree(folder)).toEqual({ 'a.js': 'old' });
});

test('the longest name can be written, and a longer one is explained', async () => {
  const folder = await makeFolder();
  const longest = `${'folder/'.repeat(50)}${'a'.repeat(255)}`;
  await writeAtomic(path.join(folder, longest), 'a');
  const error = await writeAtomic(path.join(folder, `${longest}a`), 'b').catch(explainError);
  expect(error).toContain('too long for this disk');
  expect(await readTree(folder)).toEqual({ [longest]: 'a' });
});

test('a working folder that is too long is not taken for a missing program', async () => {
  // It is not there, which fails the start with the code that Windows gives.
  const cwd = path.join(await makeFolder(), 'folder/'.repeat(40));
  await expect(runGit(cwd, ['status'])).rejects.toMatchObject({ code: 'path-too-long' });
});

test('git is told to take long paths', async (context) => {
  needGit(context);
  const result = await runGit(await makeFolder(), ['config', 'core.longpaths']);
  expect(result?.stdout.trim()).toBe('true');
});

test('npm.cmd is passed by, so no shell reads the arguments', async () => {
  const folder = await makeFolder({
    'npm.cmd': '@exit 1',
    'node_modules/npm/bin/npm-cli.js': 'console.log(JSON.stringify(process.argv.slice(2)))',
  });
  vi.stubEnv('PATH', `${await makeFolder()};;"${folder}"`);
  const args = ['view', 'three@^1 || >2', '%PATH%'];
  expect(JSON.parse(await runNpm(args))).toEqual(args);
});
