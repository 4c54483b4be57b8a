import fs from 'node:fs/promises';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { dispatch } from '../../hosts/operations/dispatch.ts';
import { type Files, makeFolder, makeWorkspace, writeFiles } from '../../testing/fixtures.ts';
import { withStagedCandidate } from '../../workspace/staging.ts';
import { applyChange } from '../../workspace/transaction.ts';
import { undoLastChange } from '../../workspace/undo.ts';
import {
  checkImportGraph,
  checkImportGraphWithContext,
  checkSymbolDiff,
  createEquivExecutionContext,
  emitSymbolBaseline,
  runEquiv,
} from '../../api/equiv.ts';
import { applicableTiers, equivWorkspace } from './run.ts';

const PAGE = '<script type="module" src="/src/main.js"></script>';
const messages = ({ issues }) => issues.map(({ message }) => message).join('\n');

async function importsOf(files: Files, options = {}, donor: Files = {}) {
  const { root } = await makeWorkspace({ donor, files: { 'index.html': PAGE, ...files } });
  return checkImportGraph({ workspaceRoot: root, ...options });
}

describe('tier I', () => {
  test('resolves files, folders, the import map, packages and routes', async () => {
    const map = { imports: { three: '/lib/three.js', 'cdn/': 'https://cdn.invalid/' } };
    const routes = { 'js/a.js': { source: 'src/routed.js', type: 'module' } };
    const result = await importsOf({
      'index.html': `<script type="importmap">${JSON.stringify(map)}</script>${PAGE}`,
      'site.json': JSON.stringify({ routes }),
      'src/main.js': `import { a } from './util'; import { Scene } from 'three'; import 'cdn/x.js'; import 'pkg/deep';`,
      'src/util/index.ts': `export * from './a.js';`,
      'src/util/a.ts': 'export const a: number = 1;',
      'src/routed.js': `import('./b.js?v=3');`,
      'public/js/b.js': '',
      'public/lib/three.js': 'export class Scene {}',
      'node_modules/pkg/package.json': '{}',
    });
    expect(result).toMatchObject({ verdict: 'green', issues: [], counts: { imports: 7 } });
  });

  test.each([
    [`import './gone.js';`, '“./gone.js” does not resolve'],
    [`() => import('./gone.js');`, '“./gone.js” does not resolve'],
    [`import 'three';`, 'neither the importmap nor node_modules'],
    [`export { nope } from './a.js';`, 'src/a.js does not export “nope”'],
    [`import '../../outside.js';`, 'leads outside the workspace'],
    [`import {`, 'cannot be read'],
  ])('%s is red, with its place', async (line, message) => {
    const result = await importsOf({ 'src/main.js': `\n${line}`, 'src/a.js': 'export let a;' });
    expect(result.verdict).toBe('red');
    expect(result.issues).toMatchObject([{ file: 'src/main.js', line: 2 }]);
    expect(messages(result)).toContain(message);
  });

  test('excuses an import only if it dangles in the donor too', async () => {
    const files = { 'src/main.js': `import('./lazy.js');` };
    const donor = { 'main.js': files['src/main.js'] };
    expect(await importsOf(files, {}, donor)).toMatchObject({
      verdict: 'green',
      notes: [expect.stringContaining('donor')],
    });
    expect((await importsOf(files, {}, { ...donor, 'lazy.js': '' })).verdict).toBe('red');
  });

  test('excuses a script that was deployed with a syntax error', async () => {
    const donor = { 'main.js': 'if (' };
    expect((await importsOf({ 'src/main.js': 'if (' }, {}, donor)).verdict).toBe('green');
    expect((await importsOf({ 'src/main.js': 'if ((' }, {}, donor)).verdict).toBe('red');
  });

  test('is yellow for a file that nothing reaches, and red once it is the entry point', async () => {
    const files = { 'src/main.js': '', 'src/old.js': `import './gone.js';` };
    expect((await importsOf(files)).verdict).toBe('yellow');
    expect((await importsOf(files, { entrypoint: 'src/old.js' })).verdict).toBe('red');
  });

  test('filters one shared analysis, and is never green for a filter that matches nothing', async () => {
    const files = { 'src/main.js': `import './math/a.js';`, 'src/math/a.js': `import './b.js';` };
    const { root } = await makeWorkspace({ files });
    const context = createEquivExecutionContext({ workspaceRoot: root });
    const verdictFor = async (filter) =>
      (await checkImportGraphWithContext(context, { filter })).verdict;
    expect(await verdictFor('src/**/math/*.js')).toBe('red');
    await writeFiles(root, { 'src/math/b.js': '' });
    expect(await verdictFor('/MATH/i')).toBe('red');
    expect(await verdictFor('src/main.js')).toBe('green');
    expect(await verdictFor('nothing')).toBe('yellow');
  });

  test('follows a link inside the workspace, but not one that leaves it', async () => {
    const { root } = await makeWorkspace({
      files: { 'src/main.js': `import './link.js';`, 'src/a.js': '' },
    });
    const link = path.join(root, 'src/link.js');
    await fs.symlink('a.js', link);
    expect((await checkImportGraph({ workspaceRoot: root })).verdict).toBe('green');
    await fs.rm(link);
    await fs.symlink(path.join(await makeFolder({ 'x.js': '' }), 'x.js'), link);
    expect(messages(await checkImportGraph({ workspaceRoot: root }))).toContain(
      'outside the workspace',
    );
  });
});

describe('tier S', () => {
  async function withBaseline() {
    const files = {
      'src/a.js': 'export function init() {}\nconst { x, y = 1 } = o;\nclass Game {}',
      'src/b.js': 'function init() {}',
    };
    const workspace = await makeWorkspace({ files });
    const workspaceRoot = workspace.root;
    expect(await applicableTiers(workspace)).toEqual(['I']);
    expect((await emitSymbolBaseline({ workspaceRoot })).symbolCount).toBe(5);
    expect(await applicableTiers(workspace)).toEqual(['I', 'S']);
    const change = (edits, symbols = {}) =>
      applyChange(workspace, {
        summary: 'Edit',
        phase: 'cleanup',
        edits: new Map(Object.entries(edits)),
        ...symbols,
      });
    return {
      workspace,
      change,
      check: (options = {}) => checkSymbolDiff({ workspaceRoot, ...options }),
    };
  }

  test('a move preserves a symbol, but a namesake does not hide a loss', async () => {
    const { change, check } = await withBaseline();
    await change({ 'src/b.js': null, 'src/c.js': 'export const init = () => {};' });
    expect((await check()).verdict).toBe('green');
    await change({ 'src/c.js': `import { init } from './a.js';` });
    expect((await check()).issues).toMatchObject([{ severity: 'red', file: 'src/b.js' }]);
    expect((await check({ filter: '/^Game/' })).verdict).toBe('green');
  });

  test('follows recorded renames and removals, and their undoing', async () => {
    const { workspace, change, check } = await withBaseline();
    const rename = (from, to) =>
      change({ 'src/b.js': `function ${to}() {}` }, { renames: [{ file: 'src/b.js', from, to }] });
    await rename('init', 'start');
    await rename('start', 'boot');
    expect(await check()).toMatchObject({ verdict: 'green', counts: { renamed: 1 } });
    await change({ 'src/b.js': '' }, { removedSymbols: [{ file: 'src/b.js', name: 'boot' }] });
    expect(await check()).toMatchObject({ verdict: 'green', counts: { removed: 1 } });
    await undoLastChange({ workspaceRoot: workspace.root });
    await emitSymbolBaseline({ workspaceRoot: workspace.root });
    await undoLastChange({ workspaceRoot: workspace.root });
    expect((await check()).verdict).toBe('green');
    await change({ 'src/b.js': 'function other() {}' });
    expect(messages(await check())).toContain('“start” (once “boot”) is missing');
  });

  test('follows a rename that came after a move', async () => {
    const { change, check } = await withBaseline();
    await change({ 'src/b.js': null, 'src/c.js': 'function init() {}' });
    await change(
      { 'src/c.js': 'function go() {}' },
      { renames: [{ file: 'src/c.js', from: 'init', to: 'go' }] },
    );
    expect((await check()).verdict).toBe('green');
  });

  test('reads a staged candidate with its pending renames', async () => {
    const { workspace } = await withBaseline();
    const pending = { renames: [{ file: 'src/b.js', from: 'init', to: 'start' }] };
    await withStagedCandidate(
      workspace,
      new Map([['src/b.js', 'function start() {}']]),
      async (staged) => {
        expect((await equivWorkspace(staged, { tiers: ['S'] })).verdict).toBe('red');
        expect((await equivWorkspace({ ...staged, pending }, { tiers: ['S'] })).verdict).toBe(
          'green',
        );
      },
    );
  });

  test('takes a baseline from a bundle outside any workspace', async () => {
    const { check } = await withBaseline();
    const folder = await makeFolder({ 'bundle.js': 'class Game {}\nvar lost;' });
    const outputPath = path.join(folder, 'baseline.json');
    await emitSymbolBaseline({ bundlePath: path.join(folder, 'bundle.js'), outputPath });
    expect((await check({ baselinePath: outputPath })).counts).toMatchObject({
      preserved: 1,
      missing: 1,
    });
  });

  test('a damaged baseline throws from the helper, and is a red tier in a whole run', async () => {
    const { workspace, check } = await withBaseline();
    await writeFiles(workspace.root, { '.lab/equiv/baseline.json': '{' });
    await expect(check()).rejects.toThrow('not valid JSON');
    const report = await runEquiv({ workspaceRoot: workspace.root, tiers: ['I', 'S', 'R'] });
    expect(report.checks.map(({ verdict }) => verdict)).toEqual(['green', 'red', 'yellow']);
  });
});

test('emit-baseline refuses two different workspaces', async () => {
  const { root } = await makeWorkspace({ files: { 'src/a.js': 'export const a = 1;' } });
  const emit = (folder: string) => dispatch('equiv.emitBaseline', { folder, workspace: root }, {});
  await expect(emit(path.join(root, 'other'))).rejects.toThrow('Give only one');
  expect((await emit(root)).result).toMatchObject({ symbolCount: 1 });
});
