// What a user of ushman-recover relies on.
import fs from 'node:fs/promises';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import * as library from '../../api/recover.ts';
import { VERSION } from '../../support/installation.ts';
import { makeFolder, makeWorkspace, readTree, runDrydock, writeFiles } from '../fixtures.ts';
import { mapOf } from '../source-maps.ts';

const MAIN = `import './gone.js'; import three from 'three';
export const pictures = ['/board.png', '/lost.png']; module.exports = three;`;
const donor = {
  'index.html': '<script src="app.js"></script><script>start()</script>',
  'board.png': 'picture',
  'app.js': 'fetch(a)\n//# sourceMappingURL=app.js.map',
  'app.js.map': mapOf({
    'src/main.js': MAIN,
    'src/shared.js': 'one()',
    'node_modules/three/package.json': '{ "name": "three", "version": "0.150.1" }',
  }),
  'lazy.js': `//# sourceMappingURL=data:application/json;base64,${btoa(mapOf({ 'src/shared.js': 'two()' }))}`,
  'handoff.json': '{ "entry": "index.html" }',
  'graph/aliases.json': '{ "/a": "app.js" }',
  'graph/content-types.json': '{ "app.js": "text/javascript" }',
  'storage/boot.json': '{ "localStorage": {} }',
};
const CLASSIFICATION = '.lab/capture/donor-classification.json';
const LEDGER = '.lab/ledger/capture';

const run = (...args) => runDrydock(args, { program: 'ushman-recover' });
const recover = (workspaceRoot) => library.runWorkspaceRecovery({ workspaceRoot });
const readJson = async (...parts) => JSON.parse(await fs.readFile(path.join(...parts), 'utf8'));

async function entriesOf(root) {
  const files = (await fs.readdir(path.join(root, LEDGER))).filter((name) =>
    name.endsWith('.json'),
  );
  return Promise.all(files.sort().map((name) => readJson(root, LEDGER, name)));
}

test('the command writes the bundle and the ledger, and leaves src/ alone', async () => {
  const { root } = await makeWorkspace({ donor });
  const { exitCode, stdout } = await run(root, '--ts-nocheck');
  expect([exitCode, stdout]).toEqual([0, expect.stringContaining('.lab/recover')]);
  const output = await readTree(path.join(root, '.lab/recover'));
  expect(Object.keys(output).filter((file) => !file.startsWith('recovered/'))).toEqual([
    'inline-extraction-report.json',
    'manifest.json',
    'recovery-plan.json',
    'replay-surface.json',
    'sourcemap-report.json',
  ]);
  expect(output['recovered/src/main.js']).toBe(`// @ts-nocheck\n${MAIN}`);
  expect((await fs.readdir(root)).sort()).toEqual(['.lab', 'asl']);

  const [invocation, ...notes] = await entriesOf(root);
  expect(invocation).toMatchObject({
    kind: 'tool-invocation',
    summary: 'run workspace recovery',
    runId: expect.any(String),
    details: { recoverableFileCount: 4, writtenFileCount: 4 },
  });
  expect(notes).toHaveLength(4);
  expect(
    notes.find(({ summary }) => summary === 'Recovered advisory file src/main.js'),
  ).toMatchObject({
    kind: 'note',
    subkind: 'automation',
    runId: invocation.runId,
    links: {
      donorPath: 'asl/donor/app.js.map',
      recoveredPath: '.lab/recover/recovered/src/main.js',
    },
  });
  for (const link of ['outputDir', 'sourceMapReportPath', 'recoveryPlanPath']) {
    await fs.access(path.join(root, invocation.links[link]));
  }
});

test('a lock of another process stops a run at once, but not a dry run, which writes nothing', async () => {
  const lock = JSON.stringify({ pid: process.pid });
  const { root } = await makeWorkspace({ donor, files: { '.lab/recover/.lock': lock } });
  const before = await readTree(root);
  expect(await run(root)).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('locked') });
  const { writtenFiles } = JSON.parse((await run(root, '--dry-run', '--json')).stdout);
  expect(writtenFiles).toContain(path.join(root, '.lab/recover/recovered/src/main.js'));
  expect(await readTree(root)).toEqual(before);
});

test('gives help and its version, and has no subcommands', async () => {
  expect((await run('--help')).stdout).toMatch(/--dry-run[^]*--ts-nocheck/);
  expect((await run('--version')).stdout).toContain(VERSION);
  expect((await run('audit', await makeFolder(donor))).exitCode).toBe(2);
});

test('the helpers report on a donor folder, and write nothing', async () => {
  const { root } = await makeWorkspace({ donor });
  const inputRoot = path.join(root, 'asl/donor');
  const before = await readTree(root);
  const audit = await library.runRecoveryAudit({ inputRoot });
  expect(audit.sourceMapReport.maps).toHaveLength(2);
  expect(audit.plan).toMatchObject({
    mode: 'source-map',
    conflicts: [{ relativePath: 'src/shared.js' }],
    missingImports: [{ specifier: './gone.js' }],
    packages: [
      { name: 'three', version: '0.150.1', registryStatus: 'unknown', visibility: 'unknown' },
    ],
    riskMarkers: [{ kind: 'commonjs' }],
  });
  expect(JSON.stringify(audit.plan.assetMirrorPlan)).toContain('board.png');
  expect(JSON.stringify(audit.plan.missingAssets)).toContain('lost.png');
  expect(await library.buildSourceRecoveryPlan(inputRoot)).toEqual(audit.plan);
  expect((await library.inspectInlineScripts(inputRoot)).suggestions).toHaveLength(1);
  expect(await library.readReplaySurfaceDraft(inputRoot)).toMatchObject({
    handoff: { entry: 'index.html' },
    aliases: { '/a': 'app.js' },
    contentTypes: { 'app.js': 'text/javascript' },
    storageBoot: { localStorage: {} },
  });
  expect(await readTree(root)).toEqual(before);
  expect(await recover(root)).toMatchObject(audit);
});

test('an inline donor yields, and recovers only what its maps hold', async () => {
  const classification = {
    schemaVersion: 'shibuk-donor-classification/v4.0',
    classification: 'inline-script',
  };
  const { root } = await makeWorkspace({
    donor: { 'index.html': donor['index.html'] },
    files: { [CLASSIFICATION]: JSON.stringify(classification) },
  });
  await recover(root);
  expect((await readJson(root, '.lab/recover/inline-extraction-report.json')).status).toBe(
    'yielded',
  );
  expect(await fs.readdir(path.join(root, '.lab/recover/recovered'))).toEqual([]);
  await writeFiles(path.join(root, 'asl/donor'), donor);
  const { inline, writtenFiles } = await recover(root);
  expect([inline.status, writtenFiles.length]).toEqual(['yielded', 4]);
});

describe('the ledger stays one chain across runs', () => {
  const file = (root, name) => path.join(root, LEDGER, name);
  test.each([
    ['a missing tail', (root) => fs.rm(file(root, '.tail-state'))],
    ['a malformed tail', (root) => fs.writeFile(file(root, '.tail-state'), '{')],
    [
      'a tail that names a pruned entry',
      async (root) => {
        const tail = { ...(await readJson(file(root, '.tail-state'))), latestEntryId: 'pruned' };
        await fs.writeFile(file(root, '.tail-state'), JSON.stringify(tail));
      },
    ],
    [
      'a pending entry that was written',
      (root) => fs.rename(file(root, '.tail-state'), file(root, '.tail-pending')),
    ],
    [
      'a pending entry that never was',
      (root) => fs.writeFile(file(root, '.tail-pending'), '{ "latestEntryId": "never" }'),
    ],
  ])('after %s', async (_damage, damage) => {
    const { root } = await makeWorkspace({ donor: { 'index.html': '' } });
    await recover(root);
    await damage(root);
    await recover(root);
    const [first, second, ...more] = await entriesOf(root);
    expect([second.prevEntryId, more]).toEqual([first.id, []]);
    expect(second.runId).not.toBe(first.runId);
    expect((await readJson(file(root, '.tail-state'))).latestEntryId).toBe(second.id);
    expect(await fs.readdir(path.join(root, LEDGER))).not.toContain('.tail-pending');
  });
});

test('each failure starts with its listed words', async () => {
  const { root } = await makeWorkspace({ donor, files: { [CLASSIFICATION]: '[' } });
  await expect(recover(root)).rejects.toThrow(`Invalid donor classification at ${CLASSIFICATION}`);
  await expect(recover(path.join(root, CLASSIFICATION))).rejects.toThrow(
    'Workspace root is not a directory',
  );
  await expect(recover(path.join(root, 'asl/donor'))).rejects.toThrow(
    /v4 workspace root with|v3 layout/,
  );
  await fs.rm(path.join(root, '.lab/lab.json'));
  await expect(recover(root)).rejects.toThrow('Expected a v4 workspace root with');
});

test('an orchestrator builds, saves and loads a state report', async () => {
  const root = await makeFolder();
  const workspace = {
    generatedAt: new Date().toISOString(),
    name: 'go',
    pipelineVersion: '1.2.3',
    root,
  };
  const sections = {
    workspace,
    donor: {
      entryBundle: 'public/go.js',
      originUrl: 'https://go.test',
      sourceMaps: { count: 2, present: true },
    },
    candidate: {
      status: 'in-cleanup',
      lastCleanupRound: 1,
      strategy: 'vendor-extract-then-cleanup',
    },
    dependencies: {
      confirmed: [{ name: 'preact', version: '10.0.0' }],
      extractedShims: [{ name: 'events', path: 'src/shims/events.ts' }],
      stillEmbedded: [{ guess: 'pixi.js', reason: 'its banner' }],
    },
    protectedSurfaces: {
      assetUrlCount: 3,
      routeStrings: ['/board'],
      shaderUniforms: ['uStone'],
      storageKeys: ['rank'],
      websocketEvents: ['move'],
    },
    narrativePointers: {
      latestCleanupWaveEntryId: 'note-1',
      latestVerifiedFlowEntryId: 'note-2',
      lastChangeLogEntryId: 'change-3',
      openIssueCount: 4,
    },
  };
  const report = library.buildWorkspaceStateReport(sections);
  expect(report).toMatchObject(sections);
  expect(library.buildWorkspaceStateReport({ workspace }).narrativePointers.openIssueCount).toBe(0);
  expect(await library.loadWorkspaceStateReport(root)).toBeNull();
  for (const saved of [report, { ...report, schemaVersion: 'another-tool/v1', owner: 'ci' }]) {
    await writeFiles(root, { 'workspace-state-report.json': JSON.stringify(saved) });
    expect(await library.loadWorkspaceStateReport(root)).toEqual(saved);
  }
});
