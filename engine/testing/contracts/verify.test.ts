// What a user of ushman-verify relies on.
import fs from 'node:fs/promises';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import * as library from '../../api/verify.ts';
import { listFiles } from '../../support/files.ts';
import { makeFolder, readTree, runDrydock, writeFiles } from '../fixtures.ts';
import { makeOlderWorkspace, readJsonAt } from '../older-workspace.ts';
import { typeIn } from './typed-line.ts';

const BROKEN = 'function (';
const RESULT = '.lab/verify-result.json';

const messagesOf = ({ issues }) => issues.map(({ message }) => message).join('\n');
const filesOf = ({ issues }) => [...new Set(issues.map(({ file }) => file))].toSorted();
const idsOf = ({ checks }) => checks.map(({ id }) => id).join(' ');

describe('the command', () => {
  test('passes a sound workspace, and writes only when asked', async () => {
    const root = await makeOlderWorkspace();
    const before = await readTree(root);
    expect((await typeIn(root, 'ushman-verify .')).exitCode).toBe(0);
    expect((await typeIn(root, 'ushman-verify . --check-ledger')).exitCode).toBe(0);
    expect(await readTree(root)).toEqual(before);
    await typeIn(root, 'ushman-verify . --write-result');
    expect(await readJsonAt(root, RESULT)).toMatchObject({ reportVersion: '1.0.0' });
  });

  test.each([
    ['--tier=0 --json', '0a 0b 0c 0d 0e', 'green'],
    ['--tier=1 --json', '1a 1b 1c', 'yellow'],
    ['--tier=all --json', '0a 0b 0c 0d 0e 1a 1b 1c', 'yellow'],
    ['--json', '0a 0b 0c 0d 0e 1a 1b 1c', 'yellow'],
  ])('%s runs %s', async (flags, ids, verdict) => {
    const { json, exitCode } = await typeIn(await makeOlderWorkspace(), `ushman-verify . ${flags}`);
    expect([idsOf(json), json.verdict, exitCode]).toEqual([ids, verdict, 0]);
  });

  test('--ignore takes folders and files, and no globs', async () => {
    const files = { 'src/legacy/deep/old.js': BROKEN, 'public/vendor-debug.js': BROKEN };
    const root = await makeOlderWorkspace(files);
    const exitOf = async (flags) => (await typeIn(root, `ushman-verify . ${flags}`)).exitCode;
    expect(await exitOf('--ignore=src/legacy --ignore=public/vendor-debug.js')).toBe(0);
    expect(await exitOf('--ignore=src/legacy')).toBe(1);
    expect(await exitOf('--ignore=src/leg --ignore=public/vendor-debug.js')).toBe(1);
    expect(await exitOf('--ignore=src/legacy --ignore=public/*.js')).toBe(1);
  });

  test('--baseline leaves the new issues, and judges by them', async () => {
    const root = await makeOlderWorkspace({ 'src/old.js': BROKEN });
    await typeIn(root, 'ushman-verify . --write-result');
    await writeFiles(root, { 'src/new.js': 'berth();' });
    const { json, exitCode } = await typeIn(root, `ushman-verify . --baseline=${RESULT} --json`);
    expect(json).toMatchObject({ verdict: 'yellow', counts: { fail: 0, issues: 1 } });
    expect(exitCode).toBe(0);
  });

  test('exits 2 when it cannot give a report', async () => {
    const root = await makeOlderWorkspace();
    for (const flags of ['--check-ledger --write-result', '--tier=7', '--baseline=no.json', '--x'])
      expect((await typeIn(root, `ushman-verify . ${flags}`)).exitCode, flags).toBe(2);
    expect((await typeIn(await makeFolder(), 'ushman-verify .')).exitCode).toBe(2);
  });

  test.each(['stages/03-clean/a.js', '.ushman/state.json', 'handoff.json'])(
    'refuses a v3 folder with %s',
    async (file) => {
      const root = await makeFolder({ [file]: '{}' });
      const { exitCode, stderr } = await typeIn(root, 'ushman-verify .');
      const lines = stderr.trim().split('\n');
      expect([exitCode, lines.at(-1)]).toEqual([2, `Workspace: ${root}`]);
      expect(lines[0]).toContain('v3 layout');
    },
  );

  test('takes the heap settings, and traces memory on stderr', async () => {
    const { stdout, stderr } = await runDrydock(['.', '--tier=0', '--json'], {
      program: 'ushman-verify',
      cwd: await makeOlderWorkspace(),
      env: {
        USHMAN_VERIFY_TRACE_MEMORY: '1',
        USHMAN_VERIFY_NO_HEAP_GUARD: '1',
        NODE_OPTIONS: '--max-old-space-size=512',
      },
    });
    expect(JSON.parse(stdout).verdict).toBe('green');
    expect(stderr).toMatch(/rss.*heap/i);
  });
});

describe('oversized JSON', () => {
  const bulk = { rows: Array(400).fill({ schemaVersion: 'decoy', note: '"schemaName": "x"' }) };
  const MAP = { schemaVersion: 'ushman-cleanup-map/v1', schemaName: 'cleanup-map' };
  const PARITY = {
    schemaVersion: 'ushman-parity-baselines/v4.0',
    captureDerivedHash: 'abc',
    updatedAt: '2026-01-01T00:00:00.000Z',
  };

  test.each([
    ['.lab/cleanup/cleanup-map.json', { ...bulk, ...MAP }, 'green', /^$/],
    ['.lab/parity/baselines.json', { ...PARITY, states: bulk }, 'green', /^$/],
    ['.lab/parity/baselines.json', { ...PARITY, updatedAt: undefined, bulk }, 'red', /updatedAt/],
    ['.lab/other.json', bulk, 'yellow', /Skipped .* exceeds the .* JSON parse limit/],
  ])('%s is %#', async (file, content, verdict, message) => {
    const root = await makeOlderWorkspace({ [file]: JSON.stringify(content) });
    const { json } = await typeIn(root, 'ushman-verify . --tier=0 --json', {
      USHMAN_VERIFY_LARGE_FILE_THRESHOLD_BYTES: '8192',
    });
    const shapes = json.checks.find(({ id }) => id === '0b');
    expect(messagesOf(shapes)).toMatch(message);
    expect(shapes.verdict).toBe(verdict);
  });
});

describe('the library', () => {
  test('runs, renders and writes a report', async () => {
    const workspaceRoot = await makeOlderWorkspace({ 'src/a.js': 'berth();' });
    const report = await library.runVerify({ workspaceRoot, tiers: ['0c', '0d'] });
    expect([idsOf(report), report.verdict]).toEqual(['0c 0d', 'yellow']);
    expect(library.renderVerifyReport(report)).toContain('berth');
    await library.writeVerifyResult({ report, workspaceRoot });
    expect(await readJsonAt(workspaceRoot, RESULT)).toEqual(report);
  });

  test('has a helper for each check', async () => {
    const workspaceRoot = await makeOlderWorkspace();
    const helpers = {
      checkAslImmutability: '0a',
      checkManifestHashes: '0a',
      checkSchemaShapes: '0b',
      checkBabelParse: '0c',
      checkUndefinedReferences: '0d',
      checkDataBlobs: '0e',
      checkCrossReferences: '1a',
      checkRuntimeSeams: '1b',
      checkVendorResidue: '1c',
    };
    const exported = { ...library };
    for (const [name, id] of Object.entries(helpers))
      expect((await exported[name]({ workspaceRoot })).id).toBe(id);
  });

  test('finds scripts in src, public and the root, and ignores only scripts', async () => {
    const found = ['eslint.config.js', 'public/a.js', 'src/a.tsx'];
    const passed = ['src/a.d.ts', 'src/a.d.mts', 'src/a.d.cts', 'tools/a.js', 'src/a.css'];
    const workspaceRoot = await makeOlderWorkspace(
      Object.fromEntries([...found, ...passed].map((file) => [file, BROKEN])),
    );
    expect(filesOf(await library.checkBabelParse(workspaceRoot))).toEqual(found);
    await writeFiles(workspaceRoot, { 'asl/donor/game.js': '' });
    const { checks } = await library.runVerify({ workspaceRoot, ignorePaths: ['.'] });
    expect(checks.filter(({ verdict }) => verdict === 'red').map(({ id }) => id)).toEqual(['0a']);
  });

  test('lets CommonJS return at the top level, and no module', async () => {
    const code = 'if (!process.env.PORT) return;';
    const root = await makeOlderWorkspace({ 'src/a.cjs': code, 'src/a.mjs': code });
    expect(filesOf(await library.checkBabelParse(root))).toEqual(['src/a.mjs']);
  });

  test('leaves mirrored, minified and excluded files out of 0d', async () => {
    const workspaceRoot = await makeOlderWorkspace({
      'public/_external/a.js': 'berth();',
      'src/donor/_external/a.js': 'berth();',
      'public/lib.min.js': 'berth();'.repeat(2000),
      'src/excluded/a.js': 'berth();',
      'src/own.js': 'berth();',
    });
    const { checks } = await library.runVerify({
      workspaceRoot,
      tiers: ['0d'],
      excludeUndefinedRefPaths: ['src/excluded'],
    });
    expect(filesOf(checks[0])).toEqual(['src/own.js']);
  });

  test.each([
    ['src/modules/runtime-host/index.ts', 'Object.assign(globalThis, { tide: 1 });'],
    ['src/bridge-access-runtime.js', 'Object.defineProperties(globalThis, { tide: {} });'],
    ['src/runtime-host.ts', "Object.defineProperty(globalThis, 'tide', { value: 1 });"],
    ['src/deep/bridge.js', 'Object.assign(globalThis, { tide: 1 });'],
  ])('tells bridged from missing with a bridge in %s', async (file, bridge) => {
    const use = 'declare const tide: number;\nberth(tide);';
    const root = await makeOlderWorkspace({ [file]: bridge, 'src/use.ts': use });
    const messages = messagesOf(await library.checkRuntimeSeams(root));
    expect(messages).toMatch(/bridged.*tide/);
    expect(messages).toMatch(/missing.*berth/);
  });

  test('warns where 1b and 1c cannot judge', async () => {
    const root = await makeOlderWorkspace();
    const rendered = async () =>
      library.renderVerifyReport(await library.runVerify({ workspaceRoot: root }));
    expect(await rendered()).toMatch(/bridge[^]*vendor-extract has not run/);
    await writeFiles(root, {
      'src/runtime-host.js': 'Object.assign(globalThis, { [location.hash]: 1 });',
      '.lab/vendor-extract/rope.mapping.json': '{ "vendor": "rope" }',
    });
    expect(await rendered()).toMatch(/partially understood[^]*rope\.mapping\.json/);
  });

  test('lists the faults of a ledger as plain strings', async () => {
    const root = await makeOlderWorkspace();
    const healthy = { ok: true, issues: [], workspaceRoot: root };
    expect(await library.checkLedgerIntegrity(root)).toEqual(healthy);
    const blob = `sha256:${'a'.repeat(64)}`;
    const [entry] = (await listFiles(path.join(root, '.lab/ledger'))).filter((file) =>
      /\/.*\.json$/.test(file),
    );
    const written = await readJsonAt(root, `.lab/ledger/${entry}`);
    await writeFiles(root, {
      [`.lab/ledger/${entry}`]: JSON.stringify({ ...written, blobs: [blob] }),
    });
    await fs.rm(path.join(root, '.lab/ledger/manifest.json'));
    const { json, exitCode } = await typeIn(root, 'ushman-verify . --check-ledger --json');
    expect([json.ok, exitCode]).toEqual([false, 1]);
    expect(json.issues).toContain(`Missing blob ${blob} for ${written.id}.`);
    expect(json.issues.join('\n')).toMatch(/^\.lab\/ledger\/manifest\.json: required .* missing/m);
  });
});
