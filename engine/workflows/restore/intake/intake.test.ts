import { once } from 'node:events';
import fs from 'node:fs/promises';
import http from 'node:http';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { respond } from '../../../browser/page/respond.ts';
import { RecordedBackEnd } from '../../../browser/replay/back-end.ts';
import { donorSite } from '../../../workspace/site.ts';
import { PAGE_ORIGIN } from '../../../workspace/urls.ts';
import { exists } from '../../../support/files.ts';
import { runGit } from '../../../support/git.ts';
import { writeZip } from '../../../support/zip.ts';
import { tinyApp } from '../../../testing/apps.ts';
import { makeFolder, readTree } from '../../../testing/fixtures.ts';
import { needGit } from '../../../testing/machine.ts';
import { openWorkspace } from '../../../workspace/open.ts';
import { initWorkspace } from './intake.ts';

async function intake(input, open) {
  const workspaceRoot = path.join(await makeFolder(), 'workspace');
  const result = await initWorkspace({ input, workspaceRoot, open });
  const donor = await readTree(path.join(workspaceRoot, 'asl/donor'));
  return { ...result, donor, workspace: await openWorkspace(workspaceRoot) };
}

async function zipOf(files, patch = (text) => text) {
  const file = path.join(await makeFolder(), 'site.zip');
  await writeZip(file, Object.entries(files));
  await fs.writeFile(file, patch(await fs.readFile(file, 'latin1')), 'latin1');
  return file;
}

test('a folder becomes a committed workspace', async (context) => {
  const { donor, classification, workspaceRoot } = await intake(await makeFolder(tinyApp('go()')));
  expect(donor).toEqual(tinyApp('go()'));
  expect(classification).toBe('classic-bundle');
  needGit(context);
  expect((await runGit(workspaceRoot, ['ls-files', 'asl'])).stdout).toContain('asl/donor/app.js');
});

test('a zip loses its wrapper folder, Finder files and backslashes', async () => {
  const files = {
    'site/index.html': '<p>Hi',
    'site/js#app.js': '1',
    '__MACOSX/site/._index.html': 'x',
  };
  const { donor } = await intake(
    await zipOf(files, (text) => text.replaceAll('js#app', 'js\\app')),
  );
  expect(Object.keys(donor)).toEqual(['index.html', 'js/app.js']);
});

test('a zip entry that leads outside is refused by name, and nothing is written', async () => {
  const input = await zipOf({ 'index.html': '<p>Hi', 'up/evil.js': '1' }, (text) =>
    text.replaceAll('up/evil', '../evil'),
  );
  const workspaceRoot = path.join(await makeFolder(), 'workspace');
  await expect(initWorkspace({ input, workspaceRoot })).rejects.toThrow('../evil.js leads outside');
  expect(await exists(workspaceRoot)).toBe(false);
});

test('a folder that holds other things is left alone', async () => {
  const workspaceRoot = await makeFolder({ 'notes.txt': 'mine' });
  const input = await makeFolder(tinyApp(''));
  await expect(initWorkspace({ input, workspaceRoot })).rejects.toThrow('holds notes.txt');
  expect(await fs.readdir(workspaceRoot)).toEqual(['notes.txt']);
});

test('a saved page brings its own folder and nothing else', async () => {
  const folder = await makeFolder({
    'My app.html': '<p>Hi',
    'My app_files/a.js.download': '1',
    'tax.pdf': '',
  });
  const { donor, open } = await intake(path.join(folder, 'My app.html'));
  expect(Object.keys(donor)).toEqual(['My app.html', 'My app_files/a.js.download']);
  expect(open).toBe('My%20app.html');
});

test('the page must be clear', async () => {
  const input = await makeFolder({ 'a.html': '', 'b.html': '' });
  await expect(intake(input)).rejects.toThrow('Choose one with --open');
  await expect(intake(input, 'c.html')).rejects.toThrow('no page at c.html');
  expect((await intake(input, 'b.html?x=1#y')).open).toBe('b.html?x=1#y');
});

test('a HAR gives files, and answers that are replayed', async () => {
  const entry = (url, mimeType, text, request = {}) => ({
    request: { method: 'GET', url, headers: [{ name: 'Cookie', value: 'secret' }], ...request },
    response: { status: 200, content: { mimeType, text } },
  });
  const post = (text) => ({ method: 'POST', postData: { text } });
  const entries = [
    entry('https://shop.example/play?level=2', 'text/html', '<script src="/app.js?v=3"></script>'),
    entry('https://shop.example/app.js?v=3', 'application/javascript', 'go()'),
    entry('https://shop.example/api?page=1', 'application/json', '[1]'),
    entry('https://shop.example/api?page=2', 'application/json', '[2]'),
    entry('https://shop.example/api/save', 'text/plain', 'saved a', post('a')),
    entry('https://shop.example/api/save', 'text/plain', 'saved b', post('b')),
    entry('https://cdn.example/lib.js', 'text/javascript', 'lib()'),
    entry('https://shop.example/cached.png', 'image/png'),
  ];
  const har = Buffer.from(`\uFEFF${JSON.stringify({ log: { entries } })}`, 'utf16le');
  const taken = await intake(path.join(await makeFolder({ 'visit.har': har }), 'visit.har'));
  expect(taken.open).toBe('play?level=2');
  expect(taken.donor['app.js']).toBe('go()');
  expect(taken.warnings.join()).toContain('cached.png');
  expect(JSON.stringify(taken.donor)).not.toContain('secret');

  const site = await donorSite(taken.workspace);
  const backEnd = new RecordedBackEnd(site, site.recording);
  const ask = async (url, method = 'GET', body = '') => {
    const request = { url, method, body: Buffer.from(body), isNavigation: false };
    return (await (backEnd.answer(request) ?? respond(site, request)))?.body.toString();
  };
  expect(await ask(`${PAGE_ORIGIN}/api?page=1`)).toBe('[1]');
  expect(await ask(`${PAGE_ORIGIN}/api?page=2`)).toBe('[2]');
  expect(await ask(`${PAGE_ORIGIN}/api/save`, 'POST', 'b')).toBe('saved b');
  expect(await ask('https://cdn.example/lib.js')).toBe('lib()');
  expect(await ask('http://cdn.example/lib.js')).toBe('lib()');
  expect(await ask('https://cdn.example/other.js')).toBeUndefined();
});

test('a URL is saved with its requests, source maps and lazy chunks', async () => {
  const pages = {
    '/app/': ['text/html', '<script type="module" src="main.js"></script>'],
    '/app/main.js': [
      'text/javascript',
      'fetch("data?n=1");onclick=()=>import("./lazy.js")\n//# sourceMappingURL=m.map',
    ],
    '/app/data?n=1': ['application/json', '{"n":1}'],
    '/app/lazy.js': ['text/javascript', 'export {}'],
    '/app/m.map': ['application/json', '{"version":3}'],
  };
  const server = http.createServer((request, response) => {
    const [type, body] = pages[request.url] ?? ['text/html', 'Not found'];
    response.writeHead(pages[request.url] ? 200 : 404, { 'content-type': type }).end(body);
  });
  onTestFinished(() => void server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const origin = `http://127.0.0.1:${server.address().port}`;
  const { donor, open } = await intake(`${origin}/app/#start`);
  expect(open).toBe('app/#start');
  expect(donor).toMatchObject({
    'app/lazy.js': 'export {}',
    'app/m.map': '{"version":3}',
  });
  expect(donor).not.toHaveProperty(['app/data']);
  await expect(intake(`${origin}/nowhere`)).rejects.toThrow('answered 404');
});
