import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs/promises';
import http from 'node:http';
import path from 'node:path';
import { rolldown } from 'rolldown';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { checkParity } from '../../prove/parity/run.ts';
import { sources } from '../../workflows/restore/steps/sources.ts';
import { exists, readText } from '../../support/files.ts';
import { seedApp, tinyApp } from '../../testing/apps.ts';
import { makeFolder, writeFiles } from '../../testing/fixtures.ts';
import { runTransform } from '../../testing/transforms.ts';
import { listAuthoredFiles, readSourcesRecord } from './authored.ts';
import { stripFlowTypes } from './flow.ts';
import { VersionSearch } from './version-search.ts';

const MAIN = `import { double, isSmall, type Size } from './math';
import type { Unit } from './units';
import { shout } from 'loud';
import logo from './logo.svg';
import { banner } from './banner.js';
const size: Size = 21;
const unit: Unit = 'px';
document.body.append(shout(double(size) + unit), banner(), logo);
export const version = [VERSION];
Object.assign(window, { isSmall, double });
`;
const loud = (mark) => `export function shout(text) {\n  return text + '${mark}';\n}\n`;
const PROJECT = {
  'src/main.ts': MAIN,
  'src/units.ts': 'export type Unit = string;',
  'src/math/index.ts': "export * from './double';",
  'src/math/double.ts':
    'export type Size = number;\nexport function double(n: Size) { return n * 2; }\nexport function isSmall(n: Size) { return n < 10; }',
  'src/logo.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
  'src/banner.js': `import { React } from './dom.js';\nexport function banner() { return <b>Banner</b>; }`,
  'src/dom.js': `export const React = {
    createElement: (tag, _, textContent) => Object.assign(document.createElement(tag), { textContent }),
  };`,
  'node_modules/loud/package.json': '{ "name": "loud", "main": "lib/main.js" }',
  'node_modules/loud/lib/main.js': loud('!'),
};

/** The project as a bundler deploys it, with the map changed by `tamper`. */
async function deploy(tamper = (map) => map, minify = true) {
  const root = await fs.realpath(await makeFolder(PROJECT));
  const bundle = await rolldown({
    cwd: root,
    input: 'src/main.ts',
    moduleTypes: { '.js': 'jsx' },
    transform: { define: { VERSION: '"1.2.3"' }, jsx: { runtime: 'classic' } },
    plugins: [
      {
        name: 'images',
        load: (id) =>
          id.endsWith('.svg')
            ? { code: 'export default "logo-a1b2c3d4.svg"', map: { mappings: '' } }
            : null,
      },
    ],
  });
  const options = { format: 'iife', name: 'app', dir: 'dist', minify, sourcemap: true };
  const [{ code, map }] = (await bundle.generate(options)).output;
  return seedApp({
    ...tinyApp(
      code,
      '<h1>App</h1><script>onload = () => (document.title = window.app.version)</script>',
    ),
    'app.js.map': JSON.stringify(tamper(JSON.parse(map.toString()))),
    'logo-a1b2c3d4.svg': PROJECT['src/logo.svg'],
  });
}

const runStep = (workspace, options) => runTransform(sources, workspace, options);

/** A registry on loopback with versions of `loud`, each with an install script that must not run. */
async function serveRegistry(marks) {
  const routes = new Map();
  const asked = [];
  const server = http.createServer((request, response) => {
    asked.push(request.url);
    response.statusCode = routes.has(request.url) ? 200 : 404;
    response.end(routes.get(request.url) ?? '{}');
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  const origin = `http://127.0.0.1:${server.address().port}`;
  const versions = {};
  const publish = async (name, version, files) => {
    const manifest = { name, version, main: 'lib/main.js', scripts: { install: 'exit 1' } };
    const cwd = await makeFolder({ 'package/package.json': JSON.stringify(manifest), ...files });
    const packed = execFileSync('tar', ['-cz', 'package'], { cwd });
    const url = `/${name}/-/${name}-${version}.tgz`;
    const integrity = `sha512-${createHash('sha512').update(packed).digest('base64')}`;
    (versions[name] ??= {})[version] = { ...manifest, dist: { tarball: origin + url, integrity } };
    routes.set(url, packed);
    const listing = { name, versions: versions[name], 'dist-tags': { latest: version } };
    routes.set(`/${name}`, JSON.stringify(listing));
  };
  for (const [version, mark] of Object.entries(marks))
    await publish('loud', version, { 'package/lib/main.js': loud(mark) });
  vi.stubEnv('npm_config_registry', origin);
  vi.stubEnv('npm_config_cache', await makeFolder());
  vi.stubEnv('npm_config_update_notifier', 'false');
  return { asked, publish };
}

afterEach(() => vi.unstubAllEnvs());

test('without consent, an app is rebuilt with its package copied from the map', async () => {
  const { asked } = await serveRegistry({});
  const workspace = await deploy();
  expect(await listAuthoredFiles(workspace)).toEqual(new Set());
  expect(await runStep(workspace)).toMatchObject({ outcome: 'kept', reason: undefined });
  expect(asked).toEqual([]);

  const read = (file) => readText(path.join(workspace.root, file));
  expect(await read('src/banner.js')).toBe(PROJECT['src/banner.js']);
  expect(await read('src/main.ts')).toContain('const size: Size = 21;');
  expect(await read('src/build-constants.js')).toContain('1.2.3');
  expect(await exists(path.join(workspace.root, 'src/app.js'))).toBe(false);
  expect(await listAuthoredFiles(workspace)).toContain('src/vendor/loud/lib/main.js');

  // The page must really be running these files.
  await writeFiles(workspace.root, { 'src/vendor/loud/lib/main.js': loud('?') });
  expect((await checkParity(workspace)).verdict).toBe('red');
});

test('with consent, the version whose files are in the map is pinned', async () => {
  const { publish } = await serveRegistry({ '1.0.0': '!', '1.1.0': '!!', '2.0.0': '?' });
  const workspace = await deploy();
  const readManifest = async () =>
    JSON.parse(await readText(path.join(workspace.root, 'package.json')));
  await publish('vite', (await readManifest()).devDependencies.vite, {});
  expect(await runStep(workspace, { fetchVendors: true })).toMatchObject({ outcome: 'kept' });
  expect((await readManifest()).dependencies).toEqual({ loud: '1.0.0' });
  expect(await readText(path.join(workspace.root, 'src/main.ts'))).toContain("from 'loud'");
  expect(await readText(path.join(workspace.root, 'package-lock.json'))).not.toContain('127.0.0.1');
});

test('a module that is stale or missing comes back as deployed, and the rest as authored', async () => {
  // No scenario calls `isSmall`, so only the fit can tell.
  const workspace = await deploy(
    (map) => ({
      ...map,
      sourcesContent: map.sourcesContent.map((text) =>
        text.includes('createElement') ? null : text.replace('n < 10', 'n <= 10'),
      ),
    }),
    { compress: false },
  );
  expect(await runStep(workspace)).toMatchObject({ outcome: 'kept' });
  const { authored, fallback } = await readSourcesRecord(workspace);
  expect(authored.toSorted()).toEqual(['src/banner.js', 'src/main.ts']);
  expect(Object.fromEntries(fallback.map(({ file, reason }) => [file, reason]))).toEqual({
    'src/dom.js': 'The map lacks its text.',
    'src/math/double.js': expect.stringMatching(/does not fit.*line 3 has “<=” where .* “<”/),
  });
  expect(await readText(path.join(workspace.root, 'src/math/double.js'))).toContain('<10');
});

test('a bundle that was edited is left alone', async () => {
  const workspace = await deploy();
  await writeFiles(workspace.root, { 'src/app.js': 'edited()' });
  expect((await runStep(workspace)).reason).toMatch(/no longer as deployed/);
  expect(await runStep(await seedApp(tinyApp('1')))).toMatchObject({ outcome: 'skipped' });
});

test('Flow types are removed and the code stays', () => {
  const flow = `import { type A, b } from 'x';type T = {| +a: 1 |};
function f<T>(x?: T, y: number = 1): T { return (x: any); }`;
  expect(stripFlowTypes(flow)).toBe(`import {  b } from 'x';
function f(x, y = 1) { return (x); }`);
});

test('the search finds any of 40 versions within its downloads', () => {
  const versions = Array.from({ length: 40 }, (_, at) => `${1 + Math.floor(at / 10)}.${at % 10}.0`);
  for (const [wanted, version] of versions.entries()) {
    const search = new VersionSearch(versions);
    for (let next = search.next(); next; next = search.next())
      search.record(next, 1 - Math.abs(versions.indexOf(next) - wanted) / 100);
    expect(search.best).toEqual({ version, fit: 1 });
  }
});
