import fs from 'node:fs/promises';
import path from 'node:path';
import { expect, test } from 'vitest';
import { readLedgerPage } from '../../workspace/ledger/read.ts';
import { acquireLock } from '../../support/file-lock.ts';
import {
  makeFolder,
  makeWorkspace,
  readTree,
  runDrydock,
  writeFiles,
} from '../../testing/fixtures.ts';
import { mapOf } from '../../testing/source-maps.ts';
import { checkCrossReferences, checkLedgerIntegrity, checkSchemaShapes } from '../../api/verify.ts';
import { addLedgerNote } from '../../workspace/ledger-access.ts';
import { undoLastChange } from '../../workspace/undo.ts';
import * as library from '../../api/recover.ts';
import { promoteRecovered } from './promote.ts';
import { collectWorkspaceState } from './state/collect.ts';

const sources = {
  'src/a.js': '\uFEFF#!/bin/x\r\nlet é = "😀"',
  'src/b.css': 'a{}',
  'src/c.d.ts': '',
};
const donor = {
  'index.html': '<p>\n<script>go()</script>',
  'a.js': '//# sourceMappingURL=a.js.map',
  'a.js.map': mapOf(sources),
};
const recover = (workspaceRoot: string, options = {}) =>
  library.runWorkspaceRecovery({ workspaceRoot, ...options });

test('the command writes exact files, the reports and the ledger entries', async () => {
  const { root } = await makeWorkspace({ donor, files: { '.lab/recover/recovered/stale.js': '' } });
  const { stdout, exitCode } = await runDrydock([root, '--json'], { program: 'ushman-recover' });
  const { runId, writtenFiles, inline } = JSON.parse(stdout);
  expect(exitCode).toBe(0);
  expect(await Promise.all(writtenFiles.map((file: string) => fs.readFile(file, 'utf8')))).toEqual(
    Object.values(sources),
  );
  expect(Object.keys(await readTree(path.join(root, '.lab/recover')))).toEqual([
    'inline-extraction-report.json',
    'manifest.json',
    ...Object.keys(sources).map((file) => `recovered/${file}`),
    'recovery-plan.json',
    'sourcemap-report.json',
  ]);
  expect(inline.suggestions).toMatchObject([
    { page: 'index.html', line: 2, suggestedPath: 'src/index.inline.js' },
  ]);

  const entries = (await readLedgerPage(root, { phase: 'capture' })).entries.toReversed();
  expect(entries).toHaveLength(4);
  expect(entries.slice(0, 2)).toMatchObject([
    {
      kind: 'tool-invocation',
      summary: 'run workspace recovery',
      runId,
      details: { recoverableFileCount: 3, writtenFileCount: 3 },
    },
    {
      subkind: 'automation',
      summary: 'Recovered advisory file src/a.js',
      runId,
      links: { donorPath: 'asl/donor/a.js.map' },
    },
  ]);
  expect((await checkLedgerIntegrity(root)).issues).toEqual([]);
  expect([
    (await checkSchemaShapes(root)).issues,
    (await checkCrossReferences(root)).issues,
  ]).toEqual([[], []]);
});

test('a held lock stops a run, but not a dry run, which writes nothing', async () => {
  const { root } = await makeWorkspace({ donor });
  const lock = await acquireLock(path.join(root, '.lab/recover/.lock'));
  const before = await readTree(root);
  await expect(recover(root)).rejects.toThrow('is locked');
  expect((await recover(root, { dryRun: true })).writtenFiles).toHaveLength(3);
  expect(await readTree(root)).toEqual(before);
  await lock.release();
});

test('--ts-nocheck marks only scripts that run', async () => {
  const { writtenFiles } = await recover((await makeWorkspace({ donor })).root, {
    tsNocheck: true,
  });
  const texts = await Promise.all(writtenFiles.map((file) => fs.readFile(file, 'utf8')));
  expect(texts).toEqual(['\uFEFF#!/bin/x\r\n// @ts-nocheck\r\nlet é = "😀"', 'a{}', '']);
});

test('an inline donor yields, and its maps are still recovered', async () => {
  const file = '.lab/capture/donor-classification.json';
  const classified = {
    schemaVersion: 'shibuk-donor-classification/v4.0',
    classification: 'inline-script',
  };
  const { root } = await makeWorkspace({ donor, files: { [file]: JSON.stringify(classified) } });
  const { inline, writtenFiles } = await recover(root);
  expect([inline.status, inline.suggestions, writtenFiles.length]).toEqual(['yielded', [], 3]);
  await writeFiles(root, { [file]: JSON.stringify({ ...classified, schemaVersion: 'v3' }) });
  await expect(recover(root)).rejects.toThrow(`Invalid donor classification at ${file}`);
});

test('refuses what is no workspace, and an output folder that leads elsewhere', async () => {
  const { root } = await makeWorkspace({ donor });
  await expect(recover(path.join(root, '.lab/lab.json'))).rejects.toThrow(
    'Workspace root is not a directory',
  );
  const elsewhere = await makeFolder();
  await fs.symlink(elsewhere, path.join(root, '.lab/recover'), 'junction');
  await expect(recover(root)).rejects.toThrow('Refusing to write outside');
  expect(await fs.readdir(elsewhere)).toEqual([]);
  await fs.rm(path.join(root, 'asl'), { recursive: true });
  await expect(recover(root)).rejects.toThrow('Expected a v4 workspace root with');
});

test('drafts a replay surface only where there is metadata', async () => {
  expect(await library.readReplaySurfaceDraft(await makeFolder(donor))).toBeNull();
  const { root } = await makeWorkspace({
    donor: {
      'graph/aliases.json': '{"/a":"b"}',
      'storage/boot.json': '{',
      'a.js': `fetch(u);${' '.repeat(300_000)}new WebSocket`,
    },
  });
  await recover(root);
  expect(
    JSON.parse(await fs.readFile(path.join(root, '.lab/recover/replay-surface.json'), 'utf8')),
  ).toMatchObject({
    aliases: { '/a': 'b' },
    problems: [expect.stringContaining('storage/boot.json')],
    corridors: [{ file: 'a.js', kinds: ['fetch'], truncated: true }],
  });
});

test('promotion replaces nothing unasked, and can be undone', async () => {
  const workspace = await makeWorkspace({ donor, files: { 'src/b.css': 'mine' } });
  const source = () => readTree(path.join(workspace.root, 'src'));
  await recover(workspace.root);
  await expect(promoteRecovered(workspace, { files: ['src'] })).rejects.toThrow('src/b.css');
  await expect(promoteRecovered(workspace, { files: ['../manifest.json'] })).rejects.toThrow(
    'has no',
  );
  await promoteRecovered(workspace, { files: ['src/'], overwrite: true });
  expect(await source()).toEqual(
    await readTree(path.join(workspace.root, '.lab/recover/recovered/src')),
  );
  await undoLastChange({ workspaceRoot: workspace.root });
  expect(await source()).toEqual({ 'b.css': 'mine' });
});

test('the state report is filled in from the workspace, and loads again', async () => {
  const code = `
    const KEY = 'session', line = new WebSocket(url);
    localStorage.getItem(KEY); window.sessionStorage.theme = 1;
    routes = [{ path: '/play' }, { path: 'file.txt' }]; history.pushState(0, '', '/settings');
    socket.emit('join-room'); line.send(JSON.stringify({ type: 'sync' })); button.on('click');
    shader = \`uniform highp vec2 uSize, uSteps[4];\`; gl.getUniformLocation(p, 'uTime'); load('/m/ship.glb');`;
  const files = {
    'src/a.js': code,
    'src/vendor/three.js': '',
    'package.json': '{"dependencies":{"three":"0.150.0"}}',
  };
  const workspace = await makeWorkspace({ donor, files });
  const workspaceRoot = workspace.root;
  const wave = await addLedgerNote({ workspaceRoot, text: 'Wave', subkind: 'cleanup-wave' });
  await addLedgerNote({ workspaceRoot, text: 'Flicker', subkind: 'open-issue' });
  expect(await library.loadWorkspaceStateReport(workspaceRoot)).toBeNull();

  const report = await collectWorkspaceState(workspace, { write: true });
  expect(report).toMatchObject({
    donor: { entryBundle: 'a.js', sourceMaps: { count: 1, present: true } },
    dependencies: {
      confirmed: [{ name: 'three', version: '0.150.0' }],
      extractedShims: [{ name: 'three' }],
    },
    protectedSurfaces: {
      assetUrlCount: 1,
      routeStrings: ['/play', '/settings'],
      shaderUniforms: ['uSize', 'uSteps', 'uTime'],
      storageKeys: ['session', 'theme'],
      websocketEvents: ['join-room', 'sync'],
    },
    narrativePointers: { latestCleanupWaveEntryId: wave.id, openIssueCount: 1 },
  });
  expect(await library.loadWorkspaceStateReport(workspaceRoot)).toEqual(report);
  expect(
    library.buildWorkspaceStateReport({ workspace: report.workspace }).protectedSurfaces
      .routeStrings,
  ).toEqual([]);
  expect(() => library.buildWorkspaceStateReport({} as never)).toThrow('workspace');
});
