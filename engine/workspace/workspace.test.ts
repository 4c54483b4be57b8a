import fs from 'node:fs/promises';
import path from 'node:path';
import { expect, test } from 'vitest';
import { writeBlob } from './ledger/blobs.ts';
import { findLedgerIssues } from './ledger/integrity.ts';
import { acquireLock } from '../support/file-lock.ts';
import { writeJson } from '../support/json.ts';
import { runProgram } from '../support/processes.ts';
import { makeFolder, makeWorkspace, readTree, writeFiles } from '../testing/fixtures.ts';
import { openWorkspace } from './open.ts';
import { withStagedCandidate } from './staging.ts';
import { readWorkspaceStatus } from './status.ts';
import { applyChange } from './transaction.ts';
import { undoLastChange } from './undo.ts';
import { recordVerdict } from './verdicts.ts';

const START = { 'a.js': 'one', 'b.js': 'two' };
const start = () => makeWorkspace({ files: { 'src/a.js': 'one', 'src/b.js': 'two' } });
const sources = ({ root }) => readTree(path.join(root, 'src'));
const change = (workspace, edits) =>
  applyChange(workspace, {
    summary: 'A change',
    phase: 'cleanup',
    edits: new Map(Object.entries(edits)),
  });

test('each undo goes one change further back', async () => {
  const workspace = await start();
  await change(workspace, { 'src/a.js': 'uno', 'src/b.js': null });
  await change(workspace, { 'src/a.js': null, 'src/a.js/inner.js': 'now a folder' });
  const undo = () => undoLastChange({ workspaceRoot: workspace.root });
  await undo();
  expect(await sources(workspace)).toEqual({ 'a.js': 'uno' });
  await undo();
  expect(await sources(workspace)).toEqual(START);
  await expect(undo()).rejects.toThrow('no change to undo');
  expect(await findLedgerIssues(workspace.root)).toEqual([]);
});

test.for(['dos', null])(
  'a file that is saved while a change writes %j to it stays',
  async (text) => {
    const workspace = await start();
    const edits = new Map([
      ['src/a.js', 'uno'],
      ['src/b.js', text],
    ]);
    const save = () => writeFiles(workspace.root, { 'src/b.js': 'by hand' });
    await expect(
      applyChange(workspace, { summary: 'A change', phase: 'cleanup', edits }, save),
    ).rejects.toThrow('src/b.js was edited');
    expect(await sources(workspace)).toEqual({ 'a.js': 'one', 'b.js': 'by hand' });
    expect(await findLedgerIssues(workspace.root)).toEqual([]);
  },
);

test('undo does not overwrite a later edit', async () => {
  const workspace = await start();
  await change(workspace, { 'src/a.js': 'uno' });
  await writeFiles(workspace.root, { 'src/a.js': 'mine' });
  await expect(undoLastChange({ workspaceRoot: workspace.root })).rejects.toThrow(
    'src/a.js was edited',
  );
  expect((await sources(workspace))['a.js']).toBe('mine');
});

test.each(['../outside.js', 'asl/donor/app.js', '.lab/lab.json', 'src/link/x.js'])(
  'a change to %s is refused whole',
  async (file) => {
    const workspace = await start();
    await fs.symlink(await makeFolder(), path.join(workspace.root, 'src/link'));
    await expect(change(workspace, { 'src/a.js': 'uno', [file]: 'x' })).rejects.toThrow(file);
    expect(await sources(workspace)).toEqual(START);
  },
);

test('a write that fails half-way is rolled back', async () => {
  const workspace = await start();
  const clash = { 'src/a.js': 'uno', 'src/b.js/under-a-file.js': 'x' };
  await expect(change(workspace, clash)).rejects.toThrow('b.js');
  expect(await sources(workspace)).toEqual(START);
});

test('opening rolls back what a dead process left half done, and takes its lock', async () => {
  const workspace = await start();
  const blob = (text) => writeBlob(workspace.root, Buffer.from(text));
  const deadPid = Number((await runProgram(process.execPath, ['-p', 'process.pid'])).stdout);
  await writeJson(path.join(workspace.root, '.lab/.lock'), { pid: deadPid });
  await writeJson(path.join(workspace.root, '.lab/transaction.json'), {
    schemaVersion: 'drydock-transaction/v1',
    changeId: 'cut-short',
    phase: 'cleanup',
    startedAt: new Date().toISOString(),
    changes: [
      { path: 'src/a.js', before: await blob('one'), after: await blob('uno') },
      { path: 'src/c.js', before: null, after: await blob('tres') },
    ],
  });
  await writeFiles(workspace.root, { 'src/a.js': 'uno', 'src/c.js': 'tres' });
  expect(await sources(await openWorkspace(workspace.root))).toEqual(START);
});

test('a live owner keeps other writers out', async () => {
  const workspace = await start();
  const lock = await acquireLock(path.join(workspace.root, '.lab/.lock'));
  await expect(change(workspace, { 'src/a.js': 'uno' })).rejects.toThrow(`process ${process.pid}`);
  await lock.release();
  expect((await change(workspace, { 'src/a.js': 'uno' })).files).toEqual(['src/a.js']);
});

test('a verdict speaks only for the tree that it was given on', async () => {
  const workspace = await start();
  const verdicts = async () =>
    (await readWorkspaceStatus({ workspaceRoot: workspace.root })).verdicts;
  const record = (on, verdict) =>
    recordVerdict(on, { validator: 'parity', phase: 'parity', verdict, summary: '' });
  await record(workspace, 'green');
  await withStagedCandidate(workspace, new Map([['src/a.js', 'broken']]), (staged) =>
    record(staged, 'red'),
  );
  expect(await verdicts()).toMatchObject([{ verdict: 'green', stale: false }]);
  await writeFiles(workspace.root, { 'src/a.js': 'edited' });
  expect(await verdicts()).toMatchObject([{ verdict: 'green', stale: true }]);
});

test('v3 is refused, unless a valid lab.json makes it v4', async () => {
  await expect(openWorkspace(await makeFolder({ 'handoff.json': '{}' }))).rejects.toThrow(
    /^This workspace is in v3 layout/,
  );
  const { root } = await makeWorkspace({ files: { '.ushman/report.json': '{}' } });
  const lab = Buffer.from('\uFEFF{"schemaVersion":"ushman-lab/v4.0",\r\n"other":1}', 'utf16le');
  await writeFiles(root, { '.lab/lab.json': lab });
  expect((await openWorkspace(root)).lab.other).toBe(1);
});
