import fs from 'node:fs/promises';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { WORKSPACE_HISTORY, readHistory } from '../../inspect/progress/history.ts';
import { packForAgent, packMultiBriefThreads } from '../cleanup/packs.ts';
import { listBriefs } from '../cleanup/queue.ts';
import { splitMultiBriefResponse } from '../cleanup/split-response.ts';
import { emitBaseline } from '../../prove/equiv/baseline.ts';
import { readLedgerPage } from '../../workspace/ledger/read.ts';
import { exists, readText } from '../../support/files.ts';
import { runGit } from '../../support/git.ts';
import { type Files, makeFolder, runDrydock, writeFiles } from '../../testing/fixtures.ts';
import { needGit } from '../../testing/machine.ts';
import {
  MINIFIED,
  NAMED,
  candidateHashes,
  makeReturn,
  makeSeededApp,
  makeZip,
  anchored,
  overlay,
} from '../../testing/returns.ts';
import { runVerify } from '../../api/verify.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { commitAll, createRepository } from '../../workspace/repository.ts';
import { undoLastChange } from '../../workspace/undo.ts';
import { buildWorkspaceManifest } from './manifest.ts';
import { packReturn } from './pack-return.ts';
import { readFileVersions } from './review.ts';

const read = ({ root }: Workspace, file: string) => readText(path.join(root, file));

async function editedPack(workspace: Workspace, files: Files) {
  const { folder } = await packForAgent({ workspaceRoot: workspace.root });
  await writeFiles(path.join(folder, 'candidate'), files);
  return (await packReturn({ folder })).zipPath;
}

describe('an anchored merge', () => {
  test('goes from pack to ledger through the whole gate, and undoes to the same bytes', async (context) => {
    const workspace = await makeSeededApp();
    const { root } = workspace;
    await emitBaseline(workspace);
    await createRepository(root);
    await commitAll(root, 'Start');
    const before = await candidateHashes(workspace);
    const result = await anchored(
      workspace,
      [await editedPack(workspace, { 'src/app.js': NAMED })],
      { parity: true },
    );

    expect(result).toMatchObject({ outcome: 'applied', gate: { verdict: 'green' } });
    expect(result.gate?.checks.map(({ id }) => id)).toEqual(
      expect.arrayContaining(['S', 'parity']),
    );
    expect(result.plan.files).toMatchObject([
      { path: 'src/app.js', label: 'names and formatting only', flags: [] },
    ]);
    expect(await read(workspace, 'src/app.js')).toBe(NAMED);
    expect((await readLedgerPage(root, { kind: 'agent-patch' })).entries).toMatchObject([
      { phase: 'cleanup' },
    ]);
    expect((await readHistory(path.join(root, WORKSPACE_HISTORY))).snapshots).toMatchObject([
      { entryId: result.entryId, totals: { mangledDeclarations: 0 } },
    ]);
    expect((await listBriefs({ workspaceRoot: root })).briefs).toMatchObject([{ status: 'done' }]);
    expect(
      (await runVerify({ workspaceRoot: root })).checks.filter(({ verdict }) => verdict === 'red'),
    ).toEqual([]);

    await undoLastChange({ workspaceRoot: root });
    expect(await candidateHashes(workspace)).toEqual(before);
    expect(await exists(path.join(root, 'cleanup-progress.json'))).toBe(false);
    expect((await listBriefs({ workspaceRoot: root })).briefs).toMatchObject([
      { status: 'queued' },
    ]);
    needGit(context);
    expect(result.warnings).toEqual([]);
    expect((await runGit(root, ['show', `${result.gitTag}:src/app.js`]))?.stdout).toBe(MINIFIED);
  });

  test('merges against the packed base, after the live file has moved on', async () => {
    const workspace = await makeSeededApp();
    const first = await editedPack(workspace, {
      'src/app.js': MINIFIED.replace(/\ba\(/g, 'smaller('),
    });
    const second = await editedPack(workspace, {
      'src/app.js': MINIFIED.replace(/\bb\(/g, 'describe('),
    });
    await anchored(workspace, [first]);
    expect((await anchored(workspace, [second])).outcome).toBe('applied');
    expect(await read(workspace, 'src/app.js')).toContain('describe(smaller(2, 5))');
  });

  test("applies a chat model's renames, and lists those that it skips", async () => {
    const workspace = await makeSeededApp();
    const [thread] = (await packMultiBriefThreads({ workspaceRoot: workspace.root })).variants;
    const renames = [
      { current: 'a', proposed: 'smaller' },
      { current: 'e', proposed: 'least', line: 5 },
      { current: 'e', proposed: 'which' },
      { current: 'b', proposed: 'document' },
    ];
    const edits = [{ find: 'function a(', replace: '// The smaller one.\nfunction a(' }];
    const answer = JSON.stringify({
      responses: [{ briefId: thread!.briefIds[0], renames, edits }],
    });
    await writeFiles(thread!.threadDir, {
      'response.md': `Sure!\n\`\`\`json\n${answer}\n\`\`\`\nEnjoy.`,
    });
    const { returnPath } = await splitMultiBriefResponse({ threadDir: thread!.threadDir });

    const result = await anchored(workspace, [returnPath!]);
    expect(result.normalizationActions.map(({ reason }) => reason.split(':')[0])).toEqual([
      'e → which',
      'b → document',
    ]);
    expect(await read(workspace, 'src/app.js')).toMatch(
      /^\/\/ The smaller one.\nfunction smaller\(e, t\)[^]*b\(least\)/,
    );
  });

  test('applies a reviewed plan without its zip, less the excluded files', async () => {
    const workspace = await makeSeededApp({ 'src/old.css': 'a{}' });
    const applied = [
      { briefId: 'kept', output: 'x', resultPath: 'nowhere' },
      { briefId: 'dropped', files: ['candidate/src/new.css'] },
    ];
    const zip = await makeReturn(
      { 'src/app.js': NAMED, 'src/new.css': 'b{}' },
      { applied, handoff: { removed: ['src/old.css'] } },
    );
    const { plan, outcome } = await anchored(workspace, [zip], { showPlan: true });
    expect(outcome).toBe('planned');
    expect(plan).toMatchObject({
      added: ['src/new.css'],
      replaced: ['src/app.js'],
      removed: ['src/old.css'],
    });
    await fs.rm(zip);
    const { before, after, changes } = await readFileVersions(
      workspace.root,
      plan.id,
      'src/app.js',
    );
    const words = changes.map(([a, b, c, d]) => `${before.slice(a, b)} ${after.slice(c, d)}`);
    expect(words.slice(0, 3)).toEqual(['a smaller', 'e first', 't second']);

    expect((await anchored(workspace, [], { planId: plan.id, apply: false })).outcome).toBe(
      'accepted',
    );
    expect(await read(workspace, 'src/app.js')).toBe(MINIFIED);
    await anchored(workspace, [], { planId: plan.id, exclude: ['src/new.css'] });
    expect(await fs.readdir(path.join(workspace.root, 'src'))).toEqual(['app.js']);
    expect(JSON.parse(await read(workspace, 'cleanup-progress.json')).applied).toEqual([
      { briefId: 'kept', output: 'x' },
    ]);
  });

  test('flags config, scripts and URLs, and runs config only once it is approved', async () => {
    const workspace = await makeSeededApp();
    const marker = path.join(await makeFolder(), 'ran');
    const zip = await makeReturn({
      'vite.config.js': `import './src/helper.js';\n${await read(workspace, 'vite.config.js')}`,
      'src/helper.js': `import fs from 'node:fs'; fs.writeFileSync(${JSON.stringify(marker)}, '');`,
      'package.json': '{ "type": "module", "scripts": { "postinstall": "node x.js" } }',
      'src/app.js': `${MINIFIED}export const home = '\\x68ttps://example.invalid/a';`,
    });
    const refused = await anchored(workspace, [zip], {
      parity: true,
      approvedConfig: ['vite.config.js'],
    });
    const flags = refused.plan.files.map(({ path: file, flags: found }) => [file, found[0]?.kind]);
    expect(Object.fromEntries(flags)).toEqual({
      'package.json': 'package-scripts',
      'src/app.js': 'outside-url',
      'src/helper.js': 'build-config',
      'vite.config.js': 'build-config',
    });
    expect([refused.reason, await exists(marker)]).toEqual(['config-unapproved', false]);
    await anchored(workspace, [zip], {
      parity: true,
      approvedConfig: ['vite.config.js', 'src/helper.js'],
    });
    expect(await exists(marker)).toBe(true);
  });
});

describe('an overlay merge', () => {
  const split = {
    'tree/src/app.js':
      "import { smaller } from './math.js';\nfunction b(e) { return 'Least: ' + e; }\ndocument.querySelector('p').textContent = b(smaller(2, 5));\n",
    'tree/src/math.js': 'export function smaller(x, y) { return x < y ? x : y; }\n',
    'tree/asl/donor/app.js': 'changed',
    'tree/node_modules/x/index.js': '',
    'tree/.ushman/handoff-manifest.json': '{}',
    'tree/src/.DS_Store': '',
    'tree/src/data.stub.json': '{}',
    'tree/src/old.js.deleted': '',
    'tree/cleanup-progress.json': '{ "applied": [{ "briefId": "split-math" }] }',
  };

  test('normalises, uses an outside baseline, and leaves its records', async (context) => {
    const workspace = await makeSeededApp();
    const { root } = workspace;
    const equivBaseline = path.join(await makeFolder(), 'symbols.json');
    await fs.rename((await emitBaseline(workspace)).outputPath, equivBaseline);
    await createRepository(root);
    await commitAll(root, 'Start');
    await writeFiles(root, { 'src/uncommitted.css': 'a{}' });
    const result = await overlay(workspace, split, { equivBaseline });

    expect(result).toMatchObject({
      outcome: 'accepted',
      applied: true,
      plan: { added: ['src/math.js'] },
    });
    expect(
      result.gate?.checks.filter(({ stage }) => stage === 'equiv').map(({ id }) => id),
    ).toEqual(['I', 'S']);
    expect(result.normalizationActions.map(({ action }) => action).join()).toBe(
      'stripped,stripped,stripped,stripped,stripped,ignored,restored',
    );
    // The files look changed one by one, but their build matches.
    expect(result.warnings.join()).not.toContain('Logic changed');
    const { mergeId } = result.plan.decision!;
    expect(await read(workspace, `.ushman/.overlay-merge-backups/${mergeId}/src/app.js`)).toBe(
      MINIFIED,
    );
    expect(await read(workspace, `.ushman/.overlay-merge-journals/${mergeId}.json`)).toContain(
      '"completed"',
    );
    expect(result.reportPath).toBe(path.join(root, '.ushman', 'merge-reports', `${mergeId}.json`));
    expect(await exists(path.join(root, '.lab/verify-result.json'))).toBe(true);
    expect(await exists(path.join(root, '.lab/equiv/result.json'))).toBe(true);
    const { files } = await buildWorkspaceManifest(root);
    expect(JSON.parse(await read(workspace, '.ushman/handoff-manifest.json')).files).toEqual(files);
    expect((await listBriefs({ workspaceRoot: root })).briefs).toMatchObject([
      { id: 'split-math', status: 'done' },
    ]);

    // A change that the ledger knows of does not make the manifest stale.
    await undoLastChange({ workspaceRoot: root });
    expect((await overlay(workspace, { 'src/app.js': NAMED })).outcome).toBe('accepted');
    needGit(context);
    expect((await runGit(root, ['show', `${result.gitTag}:src/uncommitted.css`]))?.stdout).toBe(
      'a{}',
    );
  });

  test('without normalisation, takes the returned lists', async () => {
    const workspace = await makeSeededApp();
    await overlay(
      workspace,
      { 'src/app.js': NAMED, 'cleanup-progress.json': '{"applied":["x"]}' },
      { autoNormalize: false },
    );
    expect(await read(workspace, 'cleanup-progress.json')).toBe('{"applied":["x"]}');
  });

  test('works under the old program name', async () => {
    const workspace = await makeSeededApp({
      'returns/a.zip': await fs.readFile(await makeZip(split)),
    });
    const run = (...args: string[]) =>
      runDrydock(
        ['merge-returns', workspace.root, '--mode=overlay', '--returns-dir=returns/', ...args],
        { program: 'ushman-vendor' },
      );
    expect(await run('--show-plan')).toMatchObject({
      exitCode: 0,
      stdout: expect.stringMatching(/added +src\/math.js/),
    });
    expect(await run('--reject-on-forbidden')).toMatchObject({
      exitCode: 1,
      stdout: expect.stringContaining('asl/donor/app.js'),
    });
  });
});
