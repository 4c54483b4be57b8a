import fs from 'node:fs/promises';
import path from 'node:path';
import { expect, test } from 'vitest';
import { checkLedgerIntegrity, runVerify } from '../../api/verify.ts';
import { hexOf, sha256 } from '../../support/hash.ts';
import { makeFolder, readTree, runDrydock, writeFiles } from '../../testing/fixtures.ts';
import { DONOR, makeOlderWorkspace, readJsonAt } from '../../testing/older-workspace.ts';
import { under } from '../../testing/vendor-apps.ts';
import { adoptWorkspace } from './adopt.ts';

const LAB = { schemaVersion: 'ushman-lab/v4.0' };
const rows = Object.entries(DONOR).map(([file, text]) => ({
  path: `donor/${file}`,
  sha256: hexOf(sha256(text)),
}));

const unadopted = (files = {}) => makeOlderWorkspace(files, { adopted: false });
const tier0 = (workspaceRoot) => runVerify({ workspaceRoot, tiers: [0] });

test('a refusal names the command, which says what it adds and is needed once', async () => {
  const root = await unadopted();
  const before = await readTree(root);
  expect((await adoptWorkspace({ workspaceRoot: root, dryRun: true })).outcome).toBe('dry-run');
  expect(await readTree(root)).toEqual(before);
  expect((await runDrydock(['vendor', 'tree-shake', root])).stdout).toContain('drydock adopt');

  const { exitCode, stdout } = await runDrydock(['adopt', root]);
  expect(exitCode).toBe(0);
  expect(stdout).toMatch(/added +asl\/\.integrity\.json +The hashes of 2 donor files/);
  expect((await tier0(root)).verdict).toBe('green');
  expect((await checkLedgerIntegrity(root)).issues).toEqual([]);
  expect(await readTree(root)).toMatchObject({ ...before, '.lab/lab.json': expect.any(String) });
  expect((await adoptWorkspace({ workspaceRoot: root })).outcome).toBe('unchanged');
});

test.each([
  ['asl/.integrity.json', { schemaVersion: 'theirs/v1', entries: rows, mark: 7 }],
  ['.lab/lab.json', { ...LAB, source: 'a plain string', mark: 7 }],
  ['.lab/capture/donor-classification.json', { kind: 'spa', mark: 7 }],
  ['.lab/ledger/manifest.json', { schemaVersion: 'theirs/v1', perPhaseCounts: [], mark: 7 }],
])('%s in another shape is refused, adopted, and kept', async (file, content) => {
  const root = await unadopted({ [file]: JSON.stringify(content) });
  const refusal = await tier0(root).then(
    ({ checks }) => checks.flatMap(({ issues }) => issues).find((issue) => issue.file === file),
    (error) => error,
  );
  expect(refusal.message).toContain('drydock adopt');
  const { files } = await adoptWorkspace({ workspaceRoot: root });
  expect((await tier0(root)).verdict).toBe('green');
  expect(await readJsonAt(root, file)).toMatchObject({ mark: 7 });
  expect(await readJsonAt(root, files.find((f) => f.file === file).setAsideAs)).toEqual(content);
});

test('a donor with no lab.json becomes a workspace', async () => {
  const root = await makeFolder(under('asl/donor', DONOR));
  await expect(tier0(root)).rejects.toThrow('drydock adopt');
  await adoptWorkspace({ workspaceRoot: root });
  expect((await tier0(root)).verdict).toBe('green');
});

test('an edited donor is not blessed unless the operator says so', async () => {
  const edit = { 'asl/donor/game.js': 'edited()' };
  const listed = await unadopted({ 'asl/.integrity.json': JSON.stringify({ rows }), ...edit });
  await expect(adoptWorkspace({ workspaceRoot: listed })).rejects.toThrow(/differs .* game\.js/);

  const root = await makeOlderWorkspace();
  await writeFiles(root, edit);
  expect((await adoptWorkspace({ workspaceRoot: root })).outcome).toBe('unchanged');
  await fs.rm(path.join(root, 'asl/.integrity.json'));
  await expect(adoptWorkspace({ workspaceRoot: root })).rejects.toThrow('--accept-donor');
  expect((await tier0(root)).verdict).toBe('red');
  await adoptWorkspace({ workspaceRoot: root, acceptDonor: true });
  expect((await tier0(root)).verdict).toBe('green');
});

test.each([
  ['v3 layout', { 'handoff.json': '{}' }],
  ['no asl/donor/', { 'notes.txt': '' }],
  [
    'ushman-lab/v5.0',
    { '.lab/lab.json': '{"schemaVersion":"ushman-lab/v5.0"}', 'asl/donor/a': '' },
  ],
])('it refuses and writes nothing: %s', async (message, files) => {
  const root = await makeFolder(files);
  await expect(adoptWorkspace({ workspaceRoot: root })).rejects.toThrow(message);
  expect(await readTree(root)).toEqual(files);
});
