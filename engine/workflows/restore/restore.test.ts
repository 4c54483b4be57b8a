import { createHash } from 'node:crypto';
import fs from 'node:fs/promises';
import path from 'node:path';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { undo } from '../../prove/gate/undo.ts';
import { findLedgerIssues } from '../../workspace/ledger/integrity.ts';
import { matchWorkspace } from '../../prove/match/run.ts';
import { openWorkspace } from '../../workspace/open.ts';
import { checkParity } from '../../prove/parity/run.ts';
import { readText } from '../../support/files.ts';
import { seedApp, tinyApp } from '../../testing/apps.ts';
import { makeFolder, runDrydock, writeFiles } from '../../testing/fixtures.ts';
import { restore, resumeRestore } from './restore.ts';

const hashOf = (text) => `sha256-${createHash('sha256').update(text).digest('base64')}`;
const stepOf = (report, name) => report.steps.find((step) => step.name === name);

test('a site with every kind of loading is restored green from the command line', async () => {
  const classic = 'function say(t){t&&document.body.append(t,"|")}say("classic")';
  const inline = 'say("inline <\\/script> é"),say(document.currentScript.src||"no src")';
  const importMap = '{"imports":{"lib":"/shop/js/lib.js"}}';
  const page = `<!doctype html><meta charset="windows-1252"><base href="/shop/js/">
    <meta http-equiv="Content-Security-Policy" content="script-src 'self' '${hashOf(inline)}' '${hashOf(importMap)}'">
    <script type="importmap">${importMap}</script><link rel="stylesheet" href="/shop/look.css">
    <style>body{color:teal}</style><body><h1>Café</h1>
    <script src="classic.js?v=3" integrity="${hashOf(classic)}"></script><script>${inline}</script>
    <script type="module" src="/shop/js/main.js"></script>`;
  const input = await makeFolder({
    'index.html': iconv.encode(page, 'windows-1252'),
    'look.css': 'h1{background:url(dot.svg)}',
    'dot.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><circle r="5"/></svg>',
    'js/classic.js': classic,
    'js/lib.js': 'export const name="lib"',
    'js/lazy.js': 'say("lazy")',
    'js/worker.js': 'onmessage=e=>postMessage(e.data+"ker")',
    'js/main.js': `import{name}from"lib";say(name),await import("./lazy.js");
      const w=new Worker(new URL("worker.js",import.meta.url));w.onmessage=e=>say(e.data),w.postMessage("wor")`,
  });
  const root = path.join(await makeFolder(), 'workspace');
  const { exitCode, stdout } = await runDrydock(['restore', input, root, '--no-explore', '--json']);
  const report = JSON.parse(stdout);
  expect(report.reason).toBeUndefined();
  expect([exitCode, report.verdict]).toEqual([0, 'green']);
  expect(stepOf(report, 'unminify')).toMatchObject({ outcome: 'kept', leftOut: [] });
  expect(await readText(path.join(root, 'index.html'))).toContain('Café');
  expect(await findLedgerIssues(root)).toEqual([]);

  // Green means something only if all of those scripts really ran.
  await writeFiles(root, { 'src/js/classic.js': 'function say() {}' });
  const parity = await runDrydock(['parity', root, '--json']);
  expect(parity.exitCode).toBe(1);
  for (const word of ['classic|', 'inline </script> é|no src|', 'lib|lazy|worker|']) {
    expect(parity.stdout).toContain(word);
  }
});

test('a file that breaks when it is formatted is rolled back alone, and undo reopens the step', async () => {
  const input = await makeFolder({
    ...tinyApp(
      'document.title=String(function(){return!0}).length',
      '<h1>App</h1><script src="other.js"></script>',
    ),
    'other.js': 'window.x=1,window.y=!0',
  });
  const workspaceRoot = path.join(await makeFolder(), 'workspace');
  const options = {
    workspaceRoot,
    explore: false,
    skip: ['vendors', 'modules', 'syntax', 'names', 'characterize'],
  };
  const report = await restore({ input, ...options });
  const source = (name) => readText(path.join(workspaceRoot, 'src', name));
  expect(report.verdict).toBe('green');
  expect(stepOf(report, 'unminify').reason).toMatch(/src\/app\.js.*looks at the text/);
  expect(await source('app.js')).toMatch(/^document\.title = .*function\(\)\{return!0\}/s);
  expect(await source('other.js')).toBe('window.x = 1;\nwindow.y = true;\n');

  while (!(await undo({ workspaceRoot })).summary.includes('Unminified'));
  expect(await source('other.js')).toBe('window.x=1,window.y=!0');
  await writeFiles(workspaceRoot, { 'src/app.js': 'document.title = 20;\n' });
  // The edit shows the same title, but it is not the donor's logic.
  expect((await resumeRestore(options)).verdict).toBe('yellow');
  expect(await source('other.js')).toContain('window.y = true');
});

test('a change that matches only under a false assumption is taken back by the run in the page', async () => {
  const input = await makeFolder({
    ...tinyApp(
      'document.title=[function(){return!0}].join().length',
      '<h1>App</h1><script src="other.js"></script>',
    ),
    'other.js': 'window.y=!0',
  });
  const workspaceRoot = path.join(await makeFolder(), 'workspace');
  const skip = ['vendors', 'modules', 'split', 'syntax', 'names', 'characterize', 'hand-over'];
  const report = await restore({ input, workspaceRoot, explore: false, skip });
  expect(report.verdict).toBe('green');
  expect(stepOf(report, 'unminify').reason).toMatch(/src\/app\.js.*title/);
  expect(await readText(path.join(workspaceRoot, 'src/other.js'))).toBe('window.y = true;\n');
});

test('a script that gains imports is bundled, and its coverage is followed back', async () => {
  const script = 'document.title = ((n) => n * 2)(21);';
  const workspace = await seedApp(tinyApp(script));
  await writeFiles(workspace.root, {
    'src/app.js': 'import { double } from "./math.ts";\ndocument.title = double(21);',
    'src/math.ts':
      'export function double(n: number) {\n  return n * 2;\n}\nexport function half(n: number) {\n  return n / 2;\n}',
  });
  const report = await checkParity(workspace);
  expect(report.reason).toBeUndefined();
  expect(report.coverage).toMatchObject({ totalFunctions: 2, ranFunctions: 1 });
});

test('a faulty step that a cancel left unproved is undone by resume', async () => {
  const workspaceRoot = path.join(await makeFolder(), 'workspace');
  const controller = new AbortController();
  const onProgress = ({ step }) => step === 'names' && controller.abort();
  const script = 'document.title=String(function(){return!0}).length';
  const input = await makeFolder(tinyApp(script));
  const skip = ['modules', 'vendors', 'split', 'syntax', 'characterize', 'hand-over'];
  const options = { workspaceRoot, explore: false, skip };
  await expect(
    restore({ ...options, input, onProgress, signal: controller.signal }),
  ).rejects.toThrow(/abort/i);
  expect((await matchWorkspace(await openWorkspace(workspaceRoot))).verdict).toBe('yellow');
  expect((await resumeRestore(options)).verdict).toBe('green');
});

test('a cancelled restore can be resumed', async () => {
  const workspaceRoot = path.join(await makeFolder(), 'workspace');
  const controller = new AbortController();
  const onProgress = ({ step }) => step === 'parity' && controller.abort();
  const input = await makeFolder(tinyApp('document.title="a"'));
  await expect(
    restore({ input, workspaceRoot, onProgress, signal: controller.signal }),
  ).rejects.toThrow(/abort/i);
  expect((await resumeRestore({ workspaceRoot })).verdict).toBe('green');
});

test('a browser that cannot start stops the restore before anything is written', async () => {
  const folder = await makeFolder();
  const input = await makeFolder(tinyApp('document.title="a"'));
  // Node refuses Chromium's flags, and ends.
  const options = { input, executablePath: process.execPath };
  await expect(
    restore({ ...options, workspaceRoot: path.join(folder, 'workspace') }),
  ).rejects.toMatchObject({ code: 'no-browser' });
  expect(await fs.readdir(folder)).toEqual([]);
});
