import fs from 'node:fs/promises';
import path from 'node:path';
import { expect, test } from 'vitest';
import { readText } from '../../support/files.ts';
import { runGit } from '../../support/git.ts';
import { makeFolder, makeWorkspace, runDrydock } from '../../testing/fixtures.ts';
import { needGit } from '../../testing/machine.ts';
import { readLedger } from '../../workspace/ledger-access.ts';
import { composePatches } from './compose-patches.ts';
import { acquireFileLock } from './file-lock.ts';
import { renameInWorkspace } from './rename-command.ts';
import { treeShakeBundle } from './tree-shake.ts';

const app = {
  'index.html': '<!doctype html><body><script type="module" src="./src/main.js"></script>',
  'src/shapes.js': 'export const a = (r) => r * r;\nconst unused = (r) => r;\nexport class K {}\n',
  // The name of K is read in a way that no static check can see.
  'src/main.js':
    'import { a, K } from "./shapes.js";\ndocument.body.append(a(3), K["na" + "me"].length);\n',
};
const files = { ...app, 'vite.config.js': 'export default { build: { minify: false } };' };
const workspace = await makeWorkspace({ donor: app, files });
const { root } = workspace;
const read = (file) => readText(path.join(root, file));
const lastChange = async () =>
  (await readLedger({ workspaceRoot: root, kind: 'change-log', limit: 1 })).entries[0];

test('a dry run prints the diff and changes nothing', async () => {
  const { stdout, exitCode } = await runDrydock(['rename', root, 'a', 'square', '--dry-run']);
  expect(exitCode).toBe(0);
  expect(stdout).toContain('+import { square, K } from "./shapes.js";');
  expect(await read('src/main.js')).toBe(app['src/main.js']);
});

test('an unsafe rename is skipped, and an unclear one asks which binding is meant', async () => {
  const attempt = (from, to, more = {}) =>
    renameInWorkspace({ workspaceRoot: root, from, to, dryRun: true, ...more });
  expect(await attempt('a', 'class')).toMatchObject({
    outcome: 'skipped',
    skipped: [{ code: 'reserved-name' }],
  });
  await expect(attempt('r', 'radius')).rejects.toThrow(/2 bindings.*src\/shapes.js:2:17/s);
  expect((await attempt('r', 'radius', { file: 'shapes.js', line: 2 })).applied).toHaveLength(1);
  expect((await attempt('r', 'radius', { all: true })).applied).toHaveLength(2);
  await expect(attempt('gone', 'here')).rejects.toThrow('No binding named gone');
});

test('a rename passes the gate and is recorded', async () => {
  const result = await renameInWorkspace({ workspaceRoot: root, from: 'a', to: 'square' });
  expect(result.outcome).toBe('kept');
  // A plain Vite project is built to other URLs than the donor's, so match cannot vouch for it.
  expect(result.gate.checks.filter(({ verdict }) => verdict !== 'green')).toMatchObject([
    { id: 'match' },
  ]);
  expect(await read('src/main.js')).toContain('square(3)');
  expect((await lastChange()).renames).toContainEqual({
    file: 'src/shapes.js',
    from: 'a',
    to: 'square',
  });
});

test('the gate catches what analysis cannot', async () => {
  const result = await renameInWorkspace({ workspaceRoot: root, from: 'K', to: 'Kind' });
  expect(result).toMatchObject({ outcome: 'rolled-back', verdict: 'red' });
  expect(await read('src/shapes.js')).toContain('class K ');
});

test('tree-shake tags the candidate, passes the gate and records what went', async (context) => {
  needGit(context);
  await runGit(root, ['init', '--quiet']);
  const args = ['tree-shake', root, '--iterate', '--pre-snapshot-tag=before', '--json'];
  const result = JSON.parse((await runDrydock(args, { program: 'ushman-vendor' })).stdout);
  expect(result).toMatchObject({
    outcome: 'kept',
    passes: [{ removed: [{ name: 'unused' }] }, { removed: [] }],
  });
  expect(await read('src/shapes.js')).not.toContain('unused');
  expect((await runGit(root, ['show', 'before:src/shapes.js'])).stdout).toContain('unused');
  expect((await lastChange()).removedSymbols).toEqual([{ file: 'src/shapes.js', name: 'unused' }]);
});

test('a bundle outside any workspace is shaken in place', async () => {
  const bundlePath = path.join(await makeFolder({ 'a.js': 'function dead() {}\ngo();\n' }), 'a.js');
  expect(await treeShakeBundle({ bundlePath })).toMatchObject({
    bundlePath,
    passes: [{ bytesAfter: 6 }],
  });
  expect(await fs.readFile(bundlePath, 'utf8')).toBe('go();\n');
});

test('a file lock keeps others out until it is released', async () => {
  const file = path.join(await makeFolder(), 'a.js');
  const lock = await acquireFileLock(file);
  await expect(acquireFileLock(file, { timeoutMs: 0 })).rejects.toThrow('is locked');
  await lock.release();
  await (await acquireFileLock(file, { timeoutMs: 0 })).release();
});

test('a patch is refused when it is stale, out of range or ambiguous', () => {
  const compose =
    (...patches) =>
    () =>
      composePatches(Buffer.from('abc'), patches);
  expect(compose({ start: 0, end: 1, replacement: '', expected: 'b' })).toThrow('other bytes');
  expect(compose({ start: 2, end: 4, replacement: '' })).toThrow('not within');
  expect(
    compose({ start: 1, end: 1, replacement: 'x' }, { start: 1, end: 1, replacement: 'y' }),
  ).toThrow('order');
});
