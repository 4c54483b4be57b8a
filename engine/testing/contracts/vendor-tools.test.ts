// What a user of ushman-vendor-tools relies on.
import fs from 'node:fs/promises';
import path from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import * as library from '../../api/vendor-tools.ts';
import { exists, listFiles, readText } from '../../support/files.ts';
import { runProgram } from '../../support/processes.ts';
import { writeZip } from '../../support/zip.ts';
import { makeFolder, readTree, writeFiles } from '../fixtures.ts';
import { needGit } from '../machine.ts';
import { GAME, NAMED_GAME, makeOlderWorkspace, readJsonAt } from '../older-workspace.ts';
import { makeReturn, makeZip } from '../returns.ts';
import { tackle, under } from '../vendor-apps.ts';
import { typeIn } from './typed-line.ts';

const mainOf = (root) => readText(path.join(root, 'src/main.ts'));

async function succeed(root, line) {
  const result = await typeIn(root, line);
  expect(result.exitCode, `${line}\n${result.stdout}${result.stderr}`).toBe(0);
  return result.json ?? result.stdout;
}

async function commitAll(cwd) {
  const author = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com'];
  for (const args of [['init'], ['add', 'src'], [...author, 'commit', '-m', 'Start']])
    await runProgram('git', args, { cwd });
}

describe('from a bundle with a library in it', () => {
  // A small stand-in, under the name and with the subpaths that users know.
  const source = tackle()['index.js'];
  const exports = { '.': './index.js', './webgpu': './webgpu.js', './tsl': './tsl.js' };
  const three = {
    'package.json': JSON.stringify({ name: 'three', version: '0.180.0', type: 'module', exports }),
    'index.js': source,
    'webgpu.js': 'export const gpu = 1;',
    'tsl.js': 'export const tsl = 1;',
  };
  const inlined = source.replaceAll('export ', '').replaceAll('Rope', 'R').replace('Winch', 'W');
  const bundle = `${inlined}\n${GAME}document.body.append(new W(new R(9)).haul(1));\n`;
  let root = '';

  beforeAll(async () => {
    root = await makeOlderWorkspace({
      ...under('node_modules/three', three),
      'asl/donor/game.js': bundle,
      'src/main.ts': bundle,
    });
  });

  test('map, vote and rename', async () => {
    const { mappingPath } = await succeed(
      root,
      'ushman-vendor map deterministic . --vendor=three --vendor-root=node_modules/three --vendor-version=0.180.0 --json',
    );
    await fs.copyFile(path.resolve(root, mappingPath), path.join(root, 'mapping.json'));
    await succeed(root, 'ushman-vendor map consensus . mapping.json --out=voted.json');
    await succeed(
      root,
      'ushman-vendor codemod apply . --bundle=src/main.ts --mapping=mapping.json --mode=rename-only',
    );
    expect(await mainOf(root)).toContain('new Winch(new Rope(9))');
  });

  test('link by import map', async () => {
    await succeed(
      root,
      'ushman-vendor link . --target=stage-03-clean --strategy=importmap --vendor=three --subpaths=three,three/webgpu,three/tsl',
    );
    expect(await readText(path.join(root, 'index.html'))).toMatch(/importmap[^]*three\/tsl/);
  });

  test('tree-shake after a tag', async (context) => {
    needGit(context);
    await commitAll(root);
    await succeed(root, 'ushman-vendor tree-shake . --iterate --pre-snapshot-tag=before-shaking');
    expect(await mainOf(root)).not.toContain('Xe');
    const tagged = await runProgram('git', ['show', 'before-shaking:src/main.ts'], { cwd: root });
    expect(tagged.stdout).toContain('function Xe');
  });

  test('extract needs no hooks', async () => {
    const { diff } = await succeed(root, 'ushman-vendor extract . --vendor=three --dry-run --json');
    expect(diff).toMatch(/^\+import .* from ["']three["']/m);
  });

  test('the library maps, votes, finds blocks and rewrites', async () => {
    const workspaceRoot = await makeOlderWorkspace({ 'src/main.ts': bundle });
    const vendorRoot = await makeFolder(three);
    const options = { workspaceRoot, vendor: 'three', vendorRoot };
    const mapped = await library.buildDeterministicVendorMapping(options);
    const { mapping, disagreements } = library.buildVendorMappingConsensus({
      voters: [mapped, mapped, { R: 'Cable' }],
    });
    expect(disagreements).toMatchObject([{ chosen: 'Rope' }]);
    expect(library.detectVendorBlocks({ source: bundle, mapping })).toMatchObject([
      { vendor: 'three', splitRequired: false },
    ]);
    const rewrite = (mode) => library.applyVendorCodemod({ source: bundle, mapping, mode });
    expect(rewrite('rename-only').rewritten).toContain('class Rope');
    expect(rewrite('extract').rewritten).not.toContain('fathoms');
    expect(rewrite('full-block-extract').rewritten).not.toContain('fathoms');
    const link = await library.vendorLink({ ...options, dryRun: true });
    expect(link.diff).toContain('importmap');
  });
});

describe('briefs', () => {
  test('are cut, listed, packed, answered and merged', async () => {
    const parts = ['a', 'b', 'c', 'd'].map((name) => [`src/${name}.js`, GAME]);
    const root = await makeOlderWorkspace(Object.fromEntries(parts));
    await succeed(
      root,
      'ushman-vendor subdivide-briefs . --slice-mode=ast-fn --max-region-bytes=8192',
    );
    await succeed(root, 'ushman-vendor generate-cleanup-round .');
    await succeed(root, 'ushman-vendor cleanup-briefs .');
    expect(await succeed(root, 'ushman-vendor list-briefs .')).toContain('src/main.ts');
    await succeed(
      root,
      'ushman-vendor pack-for-agent . --batch-mode=dependency --num-batches=4 --batch=1 --strip-context-deadcode',
    );
    const { variants, stageRoot } = await succeed(root, 'ushman-vendor pack-briefs . --json');
    const [{ threadDir }] = variants;
    const [{ id, file }] = (await readJsonAt(threadDir, 'HANDOFF.json')).packedBriefs;
    const reply = JSON.stringify({ briefId: id, renames: { s: 'total' } });
    await writeFiles(threadDir, { 'response.md': reply });
    const line = `ushman-vendor split-multi-response --thread-dir=${path.relative(stageRoot, threadDir)} --json`;
    const { returnPath } = await succeed(stageRoot, line);
    await succeed(
      root,
      `ushman-vendor merge-returns . ${path.relative(root, returnPath)} --apply --no-parity`,
    );
    expect(await readText(path.join(root, file))).toBe(NAMED_GAME);
  });

  test('the library gives the documented fields', async () => {
    const workspaceRoot = await makeOlderWorkspace();
    expect(Object.keys(await library.subdivideBriefs({ workspaceRoot }))).toEqual(
      expect.arrayContaining(['emitted', 'pruned']),
    );
    const [{ threadDir }] = (await library.packMultiBriefThreads({ workspaceRoot })).variants;
    await writeFiles(threadDir, { 'response.md': `\`\`\`js\n${NAMED_GAME}\`\`\`` });
    const split = await library.splitMultiBriefResponse({ threadDir });
    expect(split).toMatchObject({ threadDir, parsed: [{ code: NAMED_GAME.trim() }] });
  });
});

describe('progress', () => {
  const HISTORY = '.lab/cleanup-progress-workspace-history.json';
  const ALLOWLIST = '.lab/cleanup-progress-allowlist.json';
  const PLACEHOLDERS = ['_Component33', 'config1', 'helper11', 'value47'];
  const declaring = (names) => names.map((name) => `export const ${name} = 1;`).join('\n');
  const SNAPSHOT = 'workspace-cleanup-progress . --json --append --hotspots=10';

  test('a snapshot has its envelope, hotspots and history', async () => {
    const root = await makeOlderWorkspace({
      'src/donor/a.js': GAME,
      'src/node_modules/a.js': GAME,
    });
    const { schemaVersion, snapshot, comparison } = await succeed(root, SNAPSHOT);
    expect([schemaVersion, comparison]).toEqual(['ushman-workspace-cleanup-progress/v1', null]);
    expect(snapshot.files).toHaveLength(1);
    expect(snapshot.hotspots.map(({ name }) => name).toSorted()).toEqual(['clamp', 'helper11']);
    expect((await succeed(root, `ushman-vendor ${SNAPSHOT}`)).comparison).not.toBeNull();
    expect((await readJsonAt(root, HISTORY)).snapshots).toHaveLength(2);
    expect(await succeed(root, 'ushman-vendor cleanup-progress .')).toContain('src/main.ts');
  });

  test('a damaged history is backed up, and nothing is appended', async () => {
    const root = await makeOlderWorkspace();
    await writeFiles(root, { [HISTORY]: '{ "snapsh' });
    expect((await typeIn(root, SNAPSHOT)).exitCode).not.toBe(0);
    const files = Object.entries(await readTree(path.join(root, '.lab')));
    expect(files.find(([name]) => /\.corrupt-.+\.bak$/.test(name))[1]).toBe('{ "snapsh');
  });

  test('placeholders count as mangled, and a history from before that is flagged', async () => {
    const workspaceRoot = await makeOlderWorkspace({
      'src/main.ts': declaring([...PLACEHOLDERS, 'fps', 'Fx', 'm11', 'vec3Node']),
    });
    const snapshot = await library.analyzeWorkspaceProgress({ workspaceRoot });
    expect(snapshot.sampleMangled.toSorted()).toEqual(PLACEHOLDERS);
    expect(snapshot.samplePlaceholders.toSorted()).toEqual(PLACEHOLDERS);
    const snapshots = [{ capturedAt: '2026-01-01T00:00:00Z', sampleMangled: [] }];
    await writeFiles(workspaceRoot, { [HISTORY]: JSON.stringify({ snapshots }) });
    expect(await succeed(workspaceRoot, 'workspace-cleanup-progress .')).toMatch(/baseline/i);
  });

  test('the allowlist adds and removes, and a damaged one warns once', async () => {
    const workspaceRoot = await makeOlderWorkspace({
      'src/main.ts': declaring(['Fx', 'Qz']),
      [ALLOWLIST]: '{ "semanticNames": ["Qz"], "removeFromDefaults": ["Fx"] }',
    });
    const analyse = () => library.analyzeWorkspaceProgress({ workspaceRoot });
    expect((await analyse()).sampleMangled).toEqual(['Fx']);
    expect((await library.loadEffectiveAllowlist({ workspaceRoot })).source).toBe('workspace');
    await writeFiles(workspaceRoot, { [ALLOWLIST]: '{' });
    expect(await analyse()).toMatchObject({
      sampleMangled: ['Qz'],
      warnings: [expect.any(String)],
    });
  });
});

describe('bytes', () => {
  test('patches compose when they are disjoint', () => {
    const compose = (...starts) =>
      library.composePatches(
        Buffer.from('abcdef'),
        starts.map((start) => ({ start, end: start + 2, replacement: '-' })),
      );
    expect(String(compose(4, 0).output)).toBe('-cd-');
    expect(() => compose(0, 1)).toThrow(/overlap/);
  });

  test('a rename leaves strings alone', () => {
    const renamed = library.applyAstAwareRenames({ source: GAME, renames: { iY: 'laps' } });
    expect(renamed).toBe(GAME.replace('const iY', 'const laps').replace('(iY)', '(laps)'));
  });

  test('a scoped rename checks kinds and collisions, and writes nothing', async () => {
    const filePath = path.join(await makeFolder({ 'main.ts': GAME }), 'main.ts');
    const rename = (proposed, kind = 'let') =>
      library.applyScopedRenameMap(Buffer.from(GAME), {
        schemaVersion: 'ushman-rename-map/v1',
        filePath,
        scopeConstraint: {
          kind: 'callable-scope',
          functionPath: 'helper11',
          lineRange: { start: 4, end: 8 },
        },
        renames: [{ current: 's', proposed, kind }],
      });
    const done = rename('total');
    expect(String(done.rewritten)).toBe(NAMED_GAME);
    expect(done).toMatchObject({ applied: [{}], skipped: [], byteCount: NAMED_GAME.length });
    for (const refused of [rename('total', 'const'), rename('e'), rename('clamp')])
      expect([refused.skipped.length, String(refused.rewritten)]).toEqual([1, GAME]);
    expect(await readText(filePath)).toBe(GAME);
  });

  test('dead code is found and shaken out of a lone bundle', async () => {
    const { liveNames, deadNames } = library.computeBindingReachability({ source: GAME });
    expect([[...deadNames], [...liveNames].length]).toEqual([['Xe'], 5]);
    const bundlePath = path.join(await makeFolder({ 'a.mjs': GAME }), 'a.mjs');
    expect(await library.treeShakeBundle({ bundlePath })).toMatchObject({
      bundlePath,
      passes: expect.anything(),
    });
    expect(await readText(bundlePath)).not.toContain('Xe');
  });

  test('a file lock has one holder at a time', async () => {
    const file = path.join(await makeFolder(), 'a.js');
    const { release } = await library.acquireFileLock(file, {});
    await expect(library.acquireFileLock(file, { timeoutMs: 20 })).rejects.toThrow(/lock/i);
    await release();
    await (await library.acquireFileLock(file, { timeoutMs: 20 })).release();
  });
});

describe('an anchored merge', () => {
  const merge = (workspaceRoot, zip, more = {}) =>
    library.mergeReturnedCleanupWork({ workspaceRoot, returns: [zip], parity: false, ...more });

  test('is accepted, then applied with a ledger entry for each row', async () => {
    const root = await makeOlderWorkspace();
    const applied = [{ briefId: 'one' }, { briefId: 'two' }];
    const zip = await makeReturn({ 'src/main.ts': NAMED_GAME }, { applied });
    expect([(await merge(root, zip)).outcome, await mainOf(root)]).toEqual(['accepted', GAME]);
    const { outcome } = await merge(root, zip, { apply: true });
    expect([outcome, await mainOf(root)]).toEqual(['applied', NAMED_GAME]);
    const entries = Object.values(await readTree(path.join(root, '.lab/ledger/cleanup')));
    expect(entries.filter((entry) => entry.includes('"agent-patch"'))).toHaveLength(2);
  });

  test('refuses another handoff version, and files outside the candidate', async () => {
    const root = await makeOlderWorkspace();
    const old = await makeReturn({}, { handoff: { schemaVersion: 'ushman-handoff/v3' } });
    expect((await merge(root, old)).outcome).toBe('rejected');
    for (const file of ['context/a.js', 'asl/a.js', '.lab/a.json']) {
      const handoff = '{ "schemaVersion": "ushman-handoff/v4.0" }';
      const zip = await makeZip({ 'HANDOFF.json': handoff, [file]: '' });
      expect((await merge(root, zip)).reason, file).toBe('forbidden-path');
    }
  });

  test('calls the verifyWorkspace hook', async () => {
    const calls = [];
    const verifyWorkspace = async (given) => {
      calls.push(given);
      return { verdict: 'red' };
    };
    const zip = await makeReturn({ 'src/main.ts': NAMED_GAME });
    expect((await merge(await makeOlderWorkspace(), zip, { verifyWorkspace })).reason).toBe(
      'verify-red',
    );
    expect(calls[0]).toEqual({ workspaceRoot: expect.any(String), ignorePaths: expect.any(Array) });
  });
});

describe('an overlay merge', () => {
  const MANIFEST = '.ushman/handoff-manifest.json';
  const OVERLAY = 'ushman-vendor merge-returns . --mode=overlay';
  const split = { 'src/main.ts': "import './game.js';\n", 'src/game.js': NAMED_GAME };
  const STRAYS = ['asl', 'screenshots', 'tools', 'parity', 'node_modules', '.ushman']
    .map((folder) => `${folder}/stray.js`)
    .concat('src/.DS_Store', 'src/a.stub.json', 'src/old.js.deleted');

  const fixtureIn = (module) =>
    JSON.stringify({ fn: 'one', module, calls: [{ args: [], return: 1 }] });

  async function withReturn(files) {
    const root = await makeOlderWorkspace();
    await fs.mkdir(path.join(root, 'returns'));
    await writeZip(path.join(root, 'returns/a.zip'), Object.entries(files));
    return root;
  }

  test('writes the manifest alone', async () => {
    for (const line of ['ushman-vendor manifest write .', `${OVERLAY} --write-manifest-only`]) {
      const root = await makeOlderWorkspace();
      await succeed(root, line);
      const { files } = await library.buildWorkspaceManifest(root);
      expect(Object.keys(files)).toContain('src/main.ts');
      expect((await readJsonAt(root, MANIFEST)).files).toEqual(files);
    }
  });

  test('shows its plan, and strips or rejects what does not belong', async () => {
    const root = await withReturn({ ...split, ...Object.fromEntries(STRAYS.map((f) => [f, ''])) });
    const line = `${OVERLAY} --show-plan --returns-dir=returns/ --json`;
    const { plan, normalizationActions } = await succeed(root, line);
    expect(plan).toMatchObject({ added: ['src/game.js'], replaced: ['src/main.ts'], removed: [] });
    expect(normalizationActions).toHaveLength(STRAYS.length);
    for (const flag of ['--reject-on-forbidden', '--no-auto-normalize'])
      expect((await typeIn(root, `${OVERLAY} ${flag} --json`)).json.outcome).toBe('rejected');
    expect(await mainOf(root)).toBe(GAME);
  });

  test('gates on I, S and R with the given inputs, and leaves its records', async (context) => {
    needGit(context);
    const root = await withReturn({
      ...split,
      'cleanup-progress.json': JSON.stringify({ applied: [{ briefId: 'split-up' }] }),
    });
    await succeed(root, 'ushman-equiv emit-baseline . --out=.ushman/equiv-baseline.symbols.json');
    await writeFiles(root, {
      '.ushman/test-harness/one.mjs': 'export const one = () => 1;',
      '.ushman/test-harness/fixtures/one.json': fixtureIn('.ushman/test-harness/one.mjs'),
    });
    await commitAll(root);
    const result = await succeed(
      root,
      `${OVERLAY} --returns-dir=returns/ --equiv-baseline=.ushman/equiv-baseline.symbols.json --equiv-fixtures=.ushman/test-harness/fixtures --apply --json`,
    );
    expect(result).toMatchObject({ outcome: 'accepted', applied: true });
    const { checks } = await readJsonAt(root, '.lab/equiv/result.json');
    expect(checks.map(({ id, verdict }) => id + verdict).join()).toBe('Igreen,Sgreen,Rgreen');
    expect((await runProgram('git', ['tag'], { cwd: root })).stdout).toContain(result.gitTag);
    expect(await listFiles(path.join(root, '.ushman/merge-reports'))).not.toEqual([]);
    for (const file of [MANIFEST, '.lab/verify-result.json'])
      expect(await exists(path.join(root, file)), file).toBe(true);
    for (const folder of ['.overlay-merge-backups', '.overlay-merge-journals'])
      expect(await exists(path.join(root, '.ushman', folder)), folder).toBe(true);
    expect(await succeed(root, 'ushman-vendor list-briefs .')).toContain('split-up');
  });

  test('replays fixtures from any folder on the returned code', async () => {
    const workspaceRoot = await withReturn({ 'src/one.js': 'export const one = () => 2;' });
    await writeFiles(workspaceRoot, {
      'src/one.js': 'export const one = () => 1;',
      'harness/one.mjs': "export { one } from '../src/one.js';",
      'calls/one.json': fixtureIn('harness/one.mjs'),
    });
    const options = { workspaceRoot, parity: false, equivFixtures: 'calls' };
    expect((await library.mergeOverlayReturns(options)).message).toContain('expected 1, got 2');
  });

  test.each([
    ['index-html-broken', { 'index.html': '<script type="module" src="/src/no.js"></script>' }],
    ['verify-red', { 'src/main.ts': 'function (' }],
    ['equiv-red', { 'src/main.ts': "import './no.js';" }],
  ])('is rejected as %s', async (reason, files) => {
    const options = { workspaceRoot: await withReturn(files), parity: false };
    expect(await library.mergeOverlayReturns(options)).toMatchObject({
      outcome: 'rejected',
      reason,
    });
  });

  test('explains both modes in its help', async () => {
    const help = await succeed(await makeFolder(), 'ushman-vendor merge-returns --help');
    expect(help).toMatch(/anchored[^]*overlay only/);
  });
});
