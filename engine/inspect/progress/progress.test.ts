import fs from 'node:fs/promises';
import path from 'node:path';
import { expect, test } from 'vitest';
import { makeWorkspace, runDrydock, writeFiles } from '../../testing/fixtures.ts';
import { WORKSPACE_ALLOWLIST, loadEffectiveAllowlist } from './allowlist.ts';
import { classifyName } from './classify.ts';
import { WORKSPACE_HISTORY, appendProgressSnapshot } from './history.ts';
import { renderWorkspaceSnapshotReport, reportWorkspaceProgress } from './progress-report.ts';
import { analyzeBundleProgress, analyzeWorkspaceProgress } from './progress.ts';

const CODE = `const fps = 1, Zq = 2, helper11 = 3;
function draw(e, t, scale) { const n = (r) => r; }
class Scene { update(e) {} }
`;

test.each([
  [
    undefined,
    ['fps', 'Fx', 'm11', 'vec3Node', 'Map', 'url', '_id', 'vec3', 'camera', 'sha256', '名前'],
  ],
  ['short-name', ['e', 'iY', 'Xae', '$', '_', 't2']],
  ['minifier-pattern', ['Xae$1', 'e_12', '__e2', '_0x3fa2b']],
  ['cleanup-placeholder', ['helper11', 'value47', 'config1', '_Component33']],
])('classifies as %s', (reason, names) => {
  expect(names.filter((name) => classifyName(name) !== reason)).toEqual([]);
});

test('counts own code, ranks hotspots, and measures vendor code apart', async () => {
  const { root } = await makeWorkspace({
    files: {
      'src/a.js': CODE,
      'src/types.ts': 'export function first<T>(list: T[]) { return list[0]; }',
      'src/broken.js': 'let (',
      'src/vendor/lib.js': 'var a;',
      'src/donor/a.js': 'var a;',
      'src/node_modules/a.js': 'var a;',
    },
  });
  const snapshot = await analyzeWorkspaceProgress({ workspaceRoot: root, hotspots: 3 });
  expect(snapshot.totals).toMatchObject({
    files: 3,
    unparsedFiles: 1,
    vendorBytes: 6,
    totalDeclarations: 13,
    mangledDeclarations: 7,
    topLevel: { totalDeclarations: 6, mangledDeclarations: 2 },
  });
  expect(snapshot.sampleMangled).toContain('helper11');
  expect(snapshot.samplePlaceholders).toEqual(['helper11']);
  expect(snapshot.hotspots.map((spot) => `${spot.name} ${spot.mangledDeclarations}`)).toEqual([
    'draw 4',
    'n 1',
    'Scene 1',
  ]);
  const cached = await analyzeWorkspaceProgress({ workspaceRoot: root, hotspots: 3 });
  expect({ ...cached, capturedAt: '' }).toEqual({ ...snapshot, capturedAt: '' });
});

test("a bundle's top level is inside its wrapper", async () => {
  const { root } = await makeWorkspace({
    files: { 'src/a.js': `(() => {${CODE}})()`, 'src/b.js': '' },
  });
  expect(await analyzeBundleProgress({ workspaceRoot: root })).toMatchObject({
    file: 'src/a.js',
    mangledRatio: 2 / 5,
  });
});

test('the workspace allowlist adds and removes, and a malformed one warns once', async () => {
  const { root: workspaceRoot } = await makeWorkspace({
    files: { 'src/a.js': CODE, 'src/b.js': CODE },
  });
  await analyzeWorkspaceProgress({ workspaceRoot });
  const own = {
    semanticNames: ['Zq', 'Fx'],
    supportAliases: ['helper11'],
    removeFromDefaults: ['fps', 'Fx', 'vec3Node'],
  };
  await writeFiles(workspaceRoot, { [WORKSPACE_ALLOWLIST]: `\uFEFF${JSON.stringify(own)}` });
  const { semanticNames, supportAliases } = await loadEffectiveAllowlist({ workspaceRoot });
  expect([semanticNames.has('Fx'), supportAliases.has('vec3Node')]).toEqual([true, false]);
  expect((await analyzeWorkspaceProgress({ workspaceRoot })).sampleMangled).toEqual([
    'fps',
    'e',
    't',
    'n',
    'r',
  ]);

  await writeFiles(workspaceRoot, { [WORKSPACE_ALLOWLIST]: '{' });
  const warnings: string[] = [];
  const { sampleMangled } = await analyzeWorkspaceProgress({
    workspaceRoot,
    onWarning: (text) => warnings.push(text),
  });
  expect([warnings.length, sampleMangled[0]]).toEqual([1, 'Zq']);
});

test('history flags a legacy baseline once, and keeps unknown fields', async () => {
  const history = { owner: 'x', snapshots: [{ totals: { mangledDeclarations: 4 } }] };
  const { root: workspaceRoot } = await makeWorkspace({
    files: { 'src/a.js': CODE, [WORKSPACE_HISTORY]: JSON.stringify(history) },
  });
  const { snapshot, comparison } = await reportWorkspaceProgress({ workspaceRoot, append: true });
  expect(comparison).toMatchObject({ mangledDelta: 3, legacyPlaceholderBaseline: true });
  expect(renderWorkspaceSnapshotReport(snapshot, comparison)).toContain(
    'Legacy placeholder baseline',
  );
  expect((await reportWorkspaceProgress({ workspaceRoot })).comparison).toMatchObject({
    mangledDelta: 0,
    legacyPlaceholderBaseline: false,
  });
  expect(
    JSON.parse(await fs.readFile(path.join(workspaceRoot, WORKSPACE_HISTORY), 'utf8')),
  ).toMatchObject({ owner: 'x', snapshots: [{}, {}] });
});

test('a corrupt history is backed up and never overwritten', async () => {
  const workspace = await makeWorkspace({
    files: { 'src/a.js': CODE, [WORKSPACE_HISTORY]: '{ "snap' },
  });
  const lab = path.join(workspace.root, '.lab');
  expect(await appendProgressSnapshot(workspace)).toBeUndefined();
  const { exitCode } = await runDrydock([workspace.root, '--json', '--append'], {
    program: 'workspace-cleanup-progress',
  });
  const copies = (await fs.readdir(lab)).filter((name) => name.includes('history'));
  expect([exitCode, copies[1]]).toEqual([2, expect.stringMatching(/\.corrupt-.+\.bak$/)]);
  for (const name of copies)
    expect(await fs.readFile(path.join(lab, name), 'utf8')).toBe('{ "snap');
});
