import { appendFileSync } from 'node:fs';
import fs from 'node:fs/promises';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { seedApp } from '../../testing/apps.ts';
import { runDrydock, writeFiles } from '../../testing/fixtures.ts';
import { findFinishedSteps } from '../../workflows/restore/progress.ts';
import { takeBack } from '../../workflows/take-back/take-back.ts';
import { writeBlob } from '../../workspace/ledger/blobs.ts';
import { appendEntry } from '../../workspace/ledger/append.ts';
import { applyChange } from '../../workspace/transaction.ts';
import { emitBaseline } from '../equiv/baseline.ts';
import { runGate } from '../gate/gate.ts';
import { acceptUnits } from './accept.ts';
import { recordSourced } from './records.ts';
import { recordRefusals } from './refusals.ts';
import { refuseAssumptions } from './refuse.ts';
import { loadMatchReport } from './store.ts';
import { matchWorkspace } from './run.ts';

const SHOP = {
  'index.html':
    '<!doctype html><meta charset="utf-8"><title>Shop</title><link rel="stylesheet" href="shop.css"><h1>Shop</h1>' +
    '<script>document.title+=location.hash?"?":"!"</script><script type="module" src="app.js"></script>',
  'app.js':
    'const e=1,t=10;function n(n){return n>t?"At most "+t:n<e?"At least "+e:""}window.check=n,document.body.append(n(5)+"ok");',
  'shop.css': 'h1{color:red}p{margin:0}',
  'prices.json': '[1]',
};

const limits = (most = 'MAX_QTY', fine = '""') => `const MIN_QTY = 1;
const MAX_QTY = 10;

export function check(quantity) {
  if (quantity > MAX_QTY) return "At most " + ${most};
  if (quantity < MIN_QTY) return "At least " + MIN_QTY;
  return ${fine};
}
`;

async function cleanedShop() {
  const workspace = await seedApp(SHOP);
  const edits = new Map([
    [
      'src/app.js',
      'import { check } from "./limits.js";\n\nwindow.check = check;\ndocument.body.append(check(5) + "ok");\n',
    ],
    ['src/limits.js', limits()],
    ['src/shop.css', 'h1 {\n  color: red;\n}\n\np {\n  margin: 0;\n}\n'],
  ]);
  await applyChange(workspace, { summary: 'Clean up', phase: 'cleanup', edits });
  return workspace;
}

describe('match', () => {
  test('a cleaned project is green, and a wrong name in code that never runs is yellow at its line', async () => {
    const workspace = await cleanedShop();
    expect(await matchWorkspace(workspace)).toMatchObject({
      verdict: 'green',
      functions: { total: 1, matched: 1, open: 0 },
      assumptions: expect.arrayContaining(['built-ins']),
    });

    await writeFiles(workspace.root, { 'src/limits.js': limits('MIN_QTY') });
    const { exitCode, stdout } = await runDrydock(['match', workspace.root, '--json', '--strict']);
    const { verdict, functions, unmatched } = JSON.parse(stdout);
    expect([exitCode, verdict, functions.open]).toEqual([1, 'yellow', 1]);
    expect(unmatched).toMatchObject([{ name: 'check', file: 'src/limits.js', line: 5 }]);
    const [{ donor, candidate }] = unmatched;
    expect(candidate.text.slice(candidate.partsAt)).toMatch(/^MIN_QTY/);
    expect(donor.text.slice(donor.partsAt)).toMatch(/^t\b/);
  });

  test('styles, the page, inline scripts and assets are compared too', async () => {
    const workspace = await cleanedShop();
    const page = await fs.readFile(path.join(workspace.root, 'index.html'), 'utf8');
    const inline = /src="\/?(src\/[^"]*)"[^>]*data-inline/.exec(page)[1];
    await writeFiles(workspace.root, {
      'index.html': page.replace('<h1>', '<h1 hidden>'),
      [inline]: '\ndocument.title += location.hash ? "!" : "?";',
      'src/shop.css': 'h1 {\n  color: red;\n}\n\np {\n  margin: 1px;\n}\n',
      'public/prices.json': '[2]',
      'public/extra.js': 'function a() {}',
    });
    const { unmatched, functions } = await matchWorkspace(workspace);
    expect(unmatched.map(({ kind, file, line }) => `${kind} ${file}:${line}`).sort()).toEqual([
      'asset public/extra.js:1',
      'asset public/prices.json:1',
      'page index.html:1',
      'style src/shop.css:6',
      `top-level ${inline}:2`,
    ]);
    expect(functions).toMatchObject({ total: 2, open: 1 });
  });

  test('a file that sources replaced may be gone only while their build is in use', async () => {
    const workspace = await seedApp({ ...SHOP, 'old.json': '[0]' });
    const hash = await writeBlob(workspace.root, Buffer.from('[2]'));
    await recordSourced(workspace, {
      'old.json': { hash: null, functions: 0, others: 0 },
      'prices.json': { hash, functions: 0, others: 1 },
    });
    await fs.rm(path.join(workspace.root, 'public/old.json'));
    expect((await matchWorkspace(workspace)).unmatched).toMatchObject([{ url: 'old.json' }]);
    await writeFiles(workspace.root, { 'public/prices.json': '[2]' });
    expect((await matchWorkspace(workspace)).verdict).toBe('green');
  });

  test('text beyond ASCII, in a page that names no encoding, rests on the server', async () => {
    const page = '<!doctype html><title>Menu</title><script src="app.js"></script>';
    const workspace = await seedApp({ 'index.html': page, 'app.js': 'alert("caf\\u00e9")' });
    await writeFiles(workspace.root, { 'src/app.js': 'alert("café");' });
    expect((await matchWorkspace(workspace)).assumptions).toContain('served-as-utf8');
  });

  test('what needs a refused assumption is open, until that is granted again', async () => {
    const page = '<!doctype html><title>Kit</title><script src="kit.js"></script>';
    const kit = 'var kit = (function () { return { size() { return 1; } }; })();';
    const workspace = await seedApp({ 'index.html': page, 'kit.js': kit });
    await writeFiles(workspace.root, {
      'src/kit.js': '(() => { const made = { size() { return 1; } }; globalThis.kit = made; })();',
    });
    expect((await matchWorkspace(workspace)).assumptions).toContain('published-global');

    await recordRefusals(workspace, ['published-global']);
    expect(await loadMatchReport(workspace)).toBeNull();
    expect(await matchWorkspace(workspace)).toMatchObject({
      verdict: 'yellow',
      refused: ['published-global'],
      functions: { open: 0 },
      unmatched: [{ message: expect.stringContaining('published-global, which was refused') }],
    });

    await recordRefusals(workspace, ['published-global'], false);
    const { stdout } = await runDrydock(['refuse', workspace.root, 'built-ins', '--json']);
    expect(JSON.parse(stdout)).toMatchObject({ verdict: 'yellow', functions: { matched: 0 } });
    const granted = await refuseAssumptions(workspace, { assumptions: ['built-ins'], grant: true });
    expect([granted.verdict, granted.refused]).toEqual(['green', undefined]);
    await expect(recordRefusals(workspace, ['builtins'])).rejects.toThrow('Choose from built-ins');
  });

  test('a candidate that does not build is red', async () => {
    const workspace = await cleanedShop();
    await writeFiles(workspace.root, { 'src/limits.js': 'export function (' });
    expect(await matchWorkspace(workspace)).toMatchObject({
      verdict: 'red',
      reason: expect.stringContaining('does not build'),
    });
  });

  test('a signature covers one text, and another edit voids it', async () => {
    const workspace = await cleanedShop();
    await writeFiles(workspace.root, { 'src/limits.js': limits('"ten"') });
    const sign = (unit: string) => acceptUnits(workspace, { units: [unit], reason: 'In words' });
    await expect(sign('src/limits.js:1')).rejects.toThrow('names nothing that differs');
    const { report } = await sign('src/limits.js:5');
    expect(report).toMatchObject({
      verdict: 'green',
      functions: { matched: 0, accepted: 1 },
      unmatched: [{ acceptance: { reason: 'In words' } }],
    });
    await writeFiles(workspace.root, { 'src/limits.js': limits('"ten"', '"fine"') });
    expect(await matchWorkspace(workspace)).toMatchObject({
      verdict: 'yellow',
      functions: { accepted: 0 },
    });
  });

  test('in the gate, changed logic is tested if it ran and open if not, and yellow either way', async () => {
    const workspace = await cleanedShop();
    await writeFiles(workspace.root, { 'src/limits.js': limits('MAX_QTY', '[].join()') });
    expect(await runGate(workspace)).toMatchObject({
      verdict: 'yellow',
      match: { functions: { tested: 1 } },
    });
    await writeFiles(workspace.root, { 'src/limits.js': limits('MIN_QTY') });
    expect(await runGate(workspace)).toMatchObject({
      verdict: 'yellow',
      match: { functions: { open: 1 } },
    });
  });

  test('where no file’s own past will do, take-back rewinds the project and reopens its steps', async () => {
    const workspace = await cleanedShop();
    const moved = (await fs.readFile(path.join(workspace.root, 'src/app.js'), 'utf8')).replace(
      'limits',
      'rules',
    );
    const details = { restoreStep: 'split' };
    const edits = new Map([
      ['src/app.js', moved],
      ['src/rules.js', limits('MIN_QTY')],
      ['src/limits.js', null],
    ]);
    await applyChange(workspace, { summary: 'Move', phase: 'cleanup', edits, details });
    const result = { name: 'split', outcome: 'kept' };
    await appendEntry(workspace.root, {
      kind: 'tool-invocation',
      phase: 'cleanup',
      summary: 'Step',
      details: { ...details, result },
    });
    await emitBaseline(workspace);
    expect([...(await findFinishedSteps(workspace)).keys()]).toEqual(['split']);

    expect(await takeBack({ workspaceRoot: workspace.root })).toMatchObject({
      outcome: 'kept',
      files: expect.arrayContaining(['src/app.js', 'src/limits.js', 'src/rules.js']),
      gate: { match: { functions: { matched: 1, open: 0 } } },
    });
    expect((await findFinishedSteps(workspace)).size).toBe(0);
  });

  test('take-back returns only the file that differs, and not over a later edit', async () => {
    const workspace = await cleanedShop();
    await writeFiles(workspace.root, {
      'src/limits.js': limits('MIN_QTY'),
      'src/shop.css': SHOP['shop.css'],
    });
    let builds = 0;
    const saveMeanwhile = ({ step }) => {
      if (step === 'build' && ++builds === 2)
        appendFileSync(path.join(workspace.root, 'src/limits.js'), '// Mine\n');
    };
    await expect(
      takeBack({ workspaceRoot: workspace.root, onProgress: saveMeanwhile }),
    ).rejects.toThrow('was edited');
    const result = await takeBack({ workspaceRoot: workspace.root });
    expect(result).toMatchObject({ outcome: 'kept', verdict: 'green', files: ['src/limits.js'] });
    expect(await fs.readFile(path.join(workspace.root, 'src/limits.js'), 'utf8')).toBe(limits());
  });
});
