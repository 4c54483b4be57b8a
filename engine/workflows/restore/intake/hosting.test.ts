import fs from 'node:fs/promises';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { brotliCompressSync, brotliDecompressSync, gunzipSync, gzipSync } from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { respond } from '../../../browser/page/respond.ts';
import { withDevServer } from '../../../prove/equiv/boot/dev-server.ts';
import { runGate } from '../../../prove/gate/gate.ts';
import { loadReport } from '../../../prove/parity/store.ts';
import { exists, listFiles } from '../../../support/files.ts';
import { writeZip } from '../../../support/zip.ts';
import { seedApp, tinyApp } from '../../../testing/apps.ts';
import { makeFolder, makeWorkspace, writeFiles } from '../../../testing/fixtures.ts';
import { writeToStrictDisk } from '../../../testing/strict-disk.ts';
import { withCandidateSite } from '../../../workspace/build/candidate-site.ts';
import { openWorkspace } from '../../../workspace/open.ts';
import { donorSite, listSiteFiles } from '../../../workspace/site.ts';
import { PAGE_ORIGIN, pageUrl } from '../../../workspace/urls.ts';
import { planSeed } from '../seed/seed.ts';
import { initWorkspace } from './intake.ts';

async function takeIn(input, options = {}) {
  const workspaceRoot = path.join(await makeFolder(), 'workspace');
  await initWorkspace({ input, workspaceRoot, ...options });
  return openWorkspace(workspaceRoot);
}

const siteOf = async (files, options) => donorSite(await takeIn(await makeFolder(files), options));

async function ask(site, address, request = {}) {
  const asked = { method: 'GET', url: PAGE_ORIGIN + address, isNavigation: false, ...request };
  const response = await respond(site, asked);
  return { ...response, text: response.body.toString() };
}

const linking = (link) => `<script src="${link}"></script>`;

test.each([
  ['the root', { 'index.html': 'app' }, {}, '/'],
  ['the root, with a query', { 'index.html': 'app' }, { open: '?a=1#b' }, '/?a=1#b'],
  ['a pasted address', { 'index.html': 'app' }, { open: 'https://a.example/u/a.b' }, '/u/a.b'],
  ['a folder', { 'index.html': '', 'admin/index.html': 'app' }, { open: 'admin' }, '/admin/'],
  ['a base that is given', { 'index.html': 'app' }, { base: 'shop' }, '/shop/'],
  [
    'the base of its links, whatever its icon says',
    {
      'index.html': `app<link rel=icon href=/i.ico>${linking('/v2/a.js')}`,
      'a.js': '',
      'i.ico': '',
    },
    {},
    '/v2/',
  ],
  [
    'the base that its relative links need',
    { 'index.html': `app${linking('a.js')}`, 'a.js': '' },
    { open: '/tools/map/' },
    '/tools/map/',
  ],
  [
    'the address that it was saved from',
    { 'A.html': '<!-- saved from url=(0030)https://a.example/shop/cart?t=1 -->app' },
    {},
    '/shop/cart',
  ],
])('an app opens at %s, and answers its routes', async (_name, files, options, address) => {
  const site = await siteOf(files, options);
  const url = pageUrl(site.basePath, site.open);
  expect(url.href).toBe(PAGE_ORIGIN + address);
  for (const { pathname } of [url, new URL('deep/ann.lee', url)]) {
    expect((await ask(site, pathname, { isNavigation: true })).text).toContain('app');
  }
  expect((await ask(site, new URL('api/me', url).pathname)).status).toBe(404);
});

test('ranges are answered as a host does', async () => {
  const site = await siteOf({ 'index.html': '', 'db.bin': '0123456789' });
  const part = async (range) => {
    const { status, text, headers } = await ask(site, '/db.bin', { range });
    return [status, text, headers['content-range']];
  };
  expect(await part('bytes=0-0')).toEqual([206, '0', 'bytes 0-0/10']);
  expect(await part('bytes=7-')).toEqual([206, '789', 'bytes 7-9/10']);
  expect(await part('bytes=-2')).toEqual([206, '89', 'bytes 8-9/10']);
  expect(await part('bytes=8-99')).toEqual([206, '89', 'bytes 8-9/10']);
  expect(await part('bytes=10-')).toEqual([416, '', 'bytes */10']);
  expect(await part('bytes=0-1,4-5')).toEqual([200, '0123456789', undefined]);
  expect((await ask(site, '/db.bin', { method: 'HEAD' })).headers['content-length']).toBe('10');
});

test.each([
  ['_headers', '\uFEFF/*\r\n  Cross-Origin-Embedder-Policy: require-corp\r\n', 'require-corp'],
  ['_headers', '/editor/*\n  Cross-Origin-Embedder-Policy: require-corp', undefined],
  [
    'vercel.json',
    '{"key": "Cross-Origin-Embedder-Policy",\n"value": "require-corp"}',
    'require-corp',
  ],
  ['.htaccess', 'Header set Cross-Origin-Embedder-Policy "require-corp"', 'require-corp'],
  ['.htaccess', '# Header set Cross-Origin-Embedder-Policy "require-corp"', undefined],
  ['a.js', 'new WebAssembly.Memory({initial:1,maximum:2,shared:!0})', 'require-corp'],
  ['a.js', 'typeof SharedArrayBuffer<"u"&&a instanceof SharedArrayBuffer', undefined],
])('isolation from %s: %j', async (name, text, policy) => {
  const { headers } = await ask(await siteOf({ 'index.html': '', [name]: text }), '/');
  expect(headers['cross-origin-embedder-policy']).toBe(policy);
});

test('compressed data stays packed for an app that unpacks it', async () => {
  const data = { 'rows.json.gz': gzipSync('[1]'), 'logo.svg.br': brotliCompressSync('<svg/>') };
  const plain = await siteOf({ ...tinyApp(''), ...data });
  expect((await ask(plain, '/rows.json.gz')).text).toBe('[1]');
  expect((await ask(plain, '/logo.svg')).text).toBe('<svg/>');
  const unpacking = await siteOf({ ...tinyApp('new DecompressionStream("gzip")'), ...data });
  expect((await ask(unpacking, '/rows.json.gz')).body).toEqual(data['rows.json.gz']);
});

test('a workspace with no record of its host still gets its compressed code as source', async () => {
  const donor = { 'index.html': linking('a.js.gz'), 'a.js.gz': gzipSync('go()') };
  const workspace = await makeWorkspace({ donor });
  expect((await ask(await donorSite(workspace), '/a.js.gz')).text).toBe('go()');
  expect(String((await planSeed(workspace)).get('src/a.js'))).toBe('go()');
});

test.each(['téléchargement', 'Без названия', '下载', 'tải xuống', 'ดาวน์โหลด', 'Download'])(
  'a script saved with the ending .%s is served and restored as a script',
  async (ending) => {
    const folder = await makeFolder({
      'Café.html': `<link rel=stylesheet href="./Café_fichiers/css2"><script type=module src="./Café_fichiers/a.js.${ending}"></script>`,
      [`Cafe\u0301_fichiers/a.js.${ending}`]: 'import "./b.js"',
      [`Cafe\u0301_fichiers/b.js.${ending}`]: 'go()',
      'Cafe\u0301_fichiers/css2': 'h1{color:red}',
    });
    const workspace = await takeIn(path.join(folder, 'Café.html'));
    const site = await donorSite(workspace);
    const typeOf = async (name, type) =>
      (await ask(site, `/Café_fichiers/${name}`, { type })).headers['content-type'];
    expect(await typeOf(`a.js.${ending}`)).toContain('text/javascript');
    expect(await typeOf('b.js')).toContain('text/javascript');
    expect(await typeOf('css2', 'stylesheet')).toContain('text/css');
    const made = [...(await planSeed(workspace)).keys()].filter((file) =>
      /^(src|public)\//.test(file),
    );
    expect(made.sort()).toEqual(
      ['a.js', 'b.js', 'css2.css'].map((name) => `src/Café_fichiers/${name}`),
    );
  },
);

test('an app that needs all of its host runs, and its compressed code is source', async () => {
  const main = `async function start() {
    const part = await fetch('db.bin', { headers: { Range: 'bytes=2-4' } });
    const data = await (await fetch('level.data.br')).text();
    const seen = [location.pathname, new SharedArrayBuffer(8).byteLength, await part.text(), data];
    seen.push(getComputedStyle(document.body).color, lower, upper);
    if (seen.join() === '/game/,8,234,level,rgb(255, 0, 0),1,2') succeed();
  }
  function succeed() { document.body.append('Playing'); }
  start();`;
  const workspace = await seedApp({
    'index.html': `<!doctype html><link rel=stylesheet href=/game/css2><h1>Game</h1>
      ${['/game/ab.js', 'AB.js', 'main.js.gz'].map(linking).join('')}`,
    'main.js.gz': gzipSync(main),
    'ab.js': 'var lower = 1',
    'ab.js.br': brotliCompressSync('var lower = 1'),
    'AB.js': 'var upper = 2',
    css2: 'body{color:red}',
    'db.bin': '0123456789',
    'level.data.br': brotliCompressSync('level'),
  });
  expect(await fs.readFile(path.join(workspace.root, 'src/main.js'), 'utf8')).toBe(main);
  const gate = await runGate(workspace);
  expect(gate.reason).toBeUndefined();
  expect((await loadReport(workspace)).coverage).toMatchObject({ ranFunctions: 2 });

  const { routes } = JSON.parse(await fs.readFile(path.join(workspace.root, 'site.json'), 'utf8'));
  await writeFiles(workspace.root, {
    'src/main.js': 'edited()',
    [routes['ab.js'].source]: 'too()',
  });
  await withCandidateSite(workspace, {}, async ({ folder }) => {
    const read = (name) => fs.readFile(path.join(folder, name));
    expect(String(await read('index.html'))).toContain('<script src="main.js.gz">');
    expect(String(gunzipSync(await read('main.js.gz')))).toBe('edited()');
    expect(String(brotliDecompressSync(await read('ab.js.br')))).toBe('too()');
  });
  await withDevServer(workspace, {}, async (origin) => {
    const get = (name) => fetch(`${origin}/game/${name}`);
    expect(await (await get('main.js.gz')).text()).toBe('edited()');
    expect((await get('css2')).headers.get('content-type')).toContain('text/css');
    expect((await get('')).headers.get('cross-origin-opener-policy')).toBe('same-origin');
  });
});

test('an inline style is built with the attributes that it had', async () => {
  const style = '<style rel="stylesheet" crossorigin>';
  const workspace = await seedApp({ 'index.html': `${style}p{color:red}</style><p>app` });
  await withCandidateSite(workspace, {}, async (site) => {
    expect(String(await site.read('index.html'))).toContain(style);
  });
});

test('files keep their URLs, whatever a disk makes of their names', async () => {
  const names = [
    'js/aB.js',
    'js/Ab.js',
    'JS/c.js',
    'aux.css',
    'at 12:30.txt',
    'note.',
    'api',
    'api/me.json',
    'caf\u00e9.txt',
    'cafe\u0301.txt',
    'font.woff?v=4',
    'font.woff?v=5',
    `${'n'.repeat(300)}.js`,
    `${'deep/'.repeat(60)}a.txt`,
  ];
  const contents = new Map(names.map((name, index) => [name, `/* ${index} */`]));
  const input = path.join(await makeFolder(), 'site.zip');
  await writeZip(input, [['index.html', linking('js/Ab.js')], ...contents]);
  const workspace = await takeIn(input);
  await writeFiles(workspace.root, Object.fromEntries(await planSeed(workspace)));
  writeToStrictDisk(await listFiles(workspace.root, { skip: (file) => file === '.git' }));

  const answersAll = async (site) => {
    expect(await listSiteFiles(site)).toEqual(expect.arrayContaining(names));
    for (const [name, content] of contents) {
      expect([name, (await ask(site, `/${encodeURI(name)}`)).text]).toEqual([name, content]);
    }
  };
  await answersAll(await donorSite(workspace));
  await withCandidateSite(workspace, {}, async (site) => {
    await answersAll(site);
    expect(await exists(path.join(site.folder, 'js/Ab.js'))).toBe(process.platform === 'linux');
  });

  const fault = path.join(await makeFolder(), 'ignore-case.mjs');
  await fs.writeFile(
    fault,
    `import fs from 'node:fs';
    const { existsSync } = fs;
    fs.existsSync = (file) => existsSync(file) || existsSync(String(file).replace(/[^/]*$/, (name) => name.toLowerCase()));`,
  );
  vi.stubEnv('NODE_OPTIONS', `--import=${pathToFileURL(fault)}`);
  onTestFinished(() => void vi.unstubAllEnvs());
  await withCandidateSite(workspace, {}, async (site) => {
    writeToStrictDisk(await listFiles(site.folder));
    await answersAll(site);
    expect(String(await site.read('_redirects'))).toMatch(/^\/js\/Ab\.js \/js\/Ab~\w+\.js 200$/m);
  });
});

test.each([
  ['site.tar.gz', gzipSync('x'), {}, 'is not a zip, a HAR file or a page'],
  ['page.mhtml', 'From: <Saved>', {}, 'Save it again as a complete page'],
  ['site.zip', 'PK cut short', {}, 'Make the zip again'],
  ['site/index.html.gz', gzipSync('<p>'.repeat(99)).subarray(0, 20), {}, 'index.html.gz in'],
  ['site/notes.txt', '', {}, 'has no HTML page'],
  ['site/index.html', '', { base: '../up' }, 'is not a path'],
  ['site/index.html', '', { open: 'gone.html' }, 'has no page at gone.html'],
])('bad input in %s is explained, and leaves nothing', async (file, content, options, message) => {
  const input = path.join(await makeFolder({ [file]: content }), file.split('/')[0]);
  const parent = path.join(await makeFolder(), 'new');
  const workspaceRoot = path.join(parent, 'workspace');
  await expect(initWorkspace({ input, workspaceRoot, ...options })).rejects.toThrow(message);
  expect(await exists(parent)).toBe(false);
});
