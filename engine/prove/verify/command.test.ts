import fs from 'node:fs/promises';
import path from 'node:path';
import { expect, test } from 'vitest';
import { dispatch } from '../../hosts/operations/dispatch.ts';
import { listFiles } from '../../support/files.ts';
import {
  makeFolder,
  makeWorkspace,
  readTree,
  runDrydock,
  writeFiles,
} from '../../testing/fixtures.ts';
import { readWorkspaceStatus } from '../../workspace/status.ts';
import * as library from '../../api/verify.ts';

const verify = (args: string[], env?: object) =>
  runDrydock(args, { program: 'ushman-verify', env });
const call = (input: object) => dispatch('verify', input, {});

test('a run writes nothing, and the cache gives what a fresh process gives', async () => {
  const { root } = await makeWorkspace({ files: { 'src/a.js': 'var n: 1', 'src/b.js': 'one()' } });
  await library.runVerify({ workspaceRoot: root });
  // The same bytes under another language, new bytes of the same size, and a new global.
  await writeFiles(root, {
    'src/a.ts': 'var n: 1',
    'src/b.js': 'two()',
    'src/c.js': 'one(); function two() {}',
  });
  const before = await readTree(root);
  const cached = await library.runVerify({ workspaceRoot: root });
  const fresh = await verify([root, '--json'], { USHMAN_VERIFY_TRACE_MEMORY: '1' });

  expect(JSON.parse(fresh.stdout).checks).toEqual(cached.checks);
  expect(cached.checks.flatMap(({ issues }) => issues.map(({ file }) => file))).toEqual([
    'src/a.js',
    'src/c.js',
  ]);
  expect(fresh.exitCode).toBe(1);
  expect(fresh.stderr).toMatch(/tier0\.babel-parse .*rss=.*heapUsed=/);
  expect(await readTree(root)).toEqual(before);
});

test('a baseline knows an issue that moved, but not a second one like it', async () => {
  const { root: workspace } = await makeWorkspace({
    files: { 'src/a.js': 'var aB64 = "*"; gone();' },
  });
  const baseline = path.join(workspace, '.lab/verify-result.json');
  expect((await call({ workspace, writeResult: true })).exitCode).toBe(1);
  expect(JSON.parse(await fs.readFile(baseline, 'utf8')).reportVersion).toBe('1.0.0');

  await writeFiles(workspace, { 'src/a.js': '\n\n  var aB64 = "*";\ngone(); gone();' });
  const moved = await call({ workspace, baseline, tier: ['0'] });
  expect(moved).toMatchObject({
    exitCode: 0,
    result: { verdict: 'green', baseline: { knownIssues: 2 } },
  });
  const relative = await call({ workspace, baseline: '.lab/verify-result.json', tier: ['0'] });
  expect(relative.result).toMatchObject({ baseline: { path: baseline, knownIssues: 2 } });

  await writeFiles(workspace, { 'src/a.js': 'var aB64 = "*"; aB64 = "**";' });
  expect((await call({ workspace, baseline })).result).toMatchObject({
    verdict: 'red',
    counts: { issues: 1 },
  });
  await expect(call({ workspace, baseline: `${baseline}.gone` })).rejects.toThrow('does not exist');
});

test('SARIF carries the place, the level and the exit code', async () => {
  const { root: workspace } = await makeWorkspace({ files: { 'src/a b.js': '\n)' } });
  const outcome = await call({ workspace, format: 'sarif' });
  const [run] = JSON.parse(outcome.print()!).runs;
  const physicalLocation = {
    artifactLocation: { uri: 'src/a%20b.js' },
    region: { startLine: 2, startColumn: 1 },
  };
  expect(run.results).toMatchObject([
    { ruleId: 'tier0.babel-parse', level: 'error', locations: [{ physicalLocation }] },
  ]);
  expect(run.invocations[0].toolExecutionNotifications).toHaveLength(2);
  expect(outcome.exitCode).toBe(1);
});

test('--record shows in the status, and --check-ledger catches an edit of that entry', async () => {
  const { root: workspace } = await makeWorkspace({ files: { 'src/a.js': '(' } });
  await call({ workspace, record: true });
  expect((await readWorkspaceStatus({ workspaceRoot: workspace })).verdicts).toMatchObject([
    { validator: 'verify', verdict: 'red' },
  ]);
  expect(await library.checkLedgerIntegrity(workspace)).toEqual({
    ok: true,
    issues: [],
    workspaceRoot: workspace,
  });

  const folder = path.join(workspace, '.lab/ledger/intake');
  const entry = path.join(folder, (await listFiles(folder)).at(-1)!);
  await fs.writeFile(entry, (await fs.readFile(entry, 'utf8')).replace('"red"', '"green"'));
  const outcome = await call({ workspace, checkLedger: true });
  expect([outcome.exitCode, outcome.print()]).toEqual([
    1,
    expect.stringContaining('does not match its hash'),
  ]);
  await expect(call({ workspace, checkLedger: true, writeResult: true })).rejects.toThrow(
    'cannot be combined',
  );
});

test('a v3 workspace is refused with exit code 2', async () => {
  const { exitCode, stderr } = await verify([await makeFolder({ 'handoff.json': '{}' })]);
  expect([exitCode, stderr]).toEqual([2, expect.stringMatching(/^This workspace is in v3 layout/)]);
});

test('the library runs single checks and whole tiers', async () => {
  const { root: workspaceRoot } = await makeWorkspace({ files: { 'src/a.js': '(' } });
  expect((await library.checkBabelParse(workspaceRoot)).status).toBe('fail');
  expect((await library.checkBabelParse({ workspaceRoot, ignorePaths: ['src'] })).status).toBe(
    'pass',
  );
  expect(library.checkManifestHashes).toBe(library.checkAslImmutability);
  const report = await library.runVerify({ workspaceRoot, tiers: [1] });
  expect(report.checks.map(({ id }) => id)).toEqual(['1a', '1b', '1c']);
  expect(library.renderVerifyReport(report)).toContain('Verdict: yellow');
  await expect(library.runVerify({ workspaceRoot, tiers: [7 as never] })).rejects.toThrow(
    'no tier 7',
  );
});
