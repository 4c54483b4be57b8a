import fs from 'node:fs/promises';
import path from 'node:path';
import { TraceMap, originalPositionFor } from '@jridgewell/trace-mapping';
import { expect, test } from 'vitest';
import { withBrowser } from '../../browser/page/browser.ts';
import { withPageSession } from '../../browser/page/session.ts';
import { readText } from '../../support/files.ts';
import { readZip } from '../../support/zip.ts';
import { seedApp } from '../../testing/apps.ts';
import { makeFolder, readTree, writeFiles } from '../../testing/fixtures.ts';
import { openWorkspace } from '../open.ts';
import { donorSite } from '../site.ts';
import { withCandidateSite } from './candidate-site.ts';
import { planPluginUpgrade } from './plugin-upgrade.ts';

/** `up` leads from where the code lies to the folder of its script. */
const probes = (name, up) => `// Café ☕ 😀
const attempt = (work) => { try { return work(); } catch (error) { return error.name; } };
const early = attempt(() => typeof Shape);
class Shape { static own = this.name; }
const LIMIT = 5;
function note() {/*<p>é
  two lines</p>*/}
const word = (module) => module.default;
window.${name} = {
  early: () => [early, Shape.own, LIMIT],
  template: (id = 'en') => import(\`./lang/\${id}.js\`).then(word),
  joined: (id = 'en') => import('./lang/' + id + '.js').then(word),
  route: () => import('${up}lang/en.js').then(word),
  once: async () => (await import('${up}lang/en.js?v=1')) === (await import('/js/lang/en.js')),
  missing: () => import('${up}gone.js').catch((error) => new URL(error.message.split(' ').pop()).pathname),
  bare: () => import('node:fs').catch(() => import('unknown')).catch((error) => error.name),
  require: () => [typeof require, attempt(() => require('fs')), attempt(() => require('./nowhere'))],
  local: () => ((require, process) => [require('x'), Object.keys({ require }), process.env.NODE_ENV])(String, { env: {} }),
  process: () => [attempt(() => process.env.NODE_ENV), globalThis.process?.env, attempt(() => process['env'])],
  throws: () => [
    attempt(() => { String(Object.create(null)); }),
    attempt(() => { class Sub extends LIMIT {} }),
    attempt(() => { undeclared; }),
  ],
  text: () => [String(note).slice(String(note).indexOf('{')), String.raw\`é</script>\${1}</SCRIPT>\`],
};
`;
const META = `window.inModule.meta = (id = 'en') => [
  new URL(\`./lang/\${id}.txt\`, import.meta.url).pathname,
  new URL('./lang/en.js', import.meta.url).pathname,
  import.meta.env?.MODE ?? 'none',
  typeof import.meta.hot,
];
`;

const resultsIn = (browser, site) =>
  withPageSession(browser, site, {}, async (session) => {
    await session.open();
    return session.page.evaluate(async () => {
      const results = {};
      for (const name of ['inModule', 'inClassic'])
        for (const [key, probe] of Object.entries(window[name]))
          results[`${name}.${key}`] = await probe();
      return results;
    });
  });

test('code that was moved into a file of its own gives the donor’s results once built', async () => {
  const workspace = await seedApp({
    'index.html':
      '<!doctype html><meta charset="utf-8"><script src="js/old.js"></script><script type="module" src="js/app.js"></script>',
    'js/old.js': `{${probes('inClassic', './')}}`,
    'js/app.js': probes('inModule', './') + META,
    'js/lang/en.js': 'export default "hello";',
  });
  const part = probes('inModule', '../') + META;
  await writeFiles(workspace.root, {
    'src/js/old.js': 'import "./old/part.js";',
    'src/js/old/part.js': probes('inClassic', '../'),
    'src/js/app.js':
      'import Base, { Shape } from "./app/shapes.js"; import "./app/part.js"; new Shape(Base);',
    'src/js/app/shapes.js': 'export default class Base {}export class Shape extends Base {}',
    'src/js/app/part.js': part,
  });
  await withBrowser({}, async (browser) => {
    const expected = await resultsIn(browser, await donorSite(workspace));
    expect(expected).toMatchObject({
      'inClassic.template': 'hello',
      'inModule.early': ['ReferenceError', 'Shape', 5],
      'inModule.missing': '/js/gone.js',
    });
    await withCandidateSite(workspace, {}, async (site) => {
      expect(await resultsIn(browser, site)).toEqual(expected);
      const built = String(await site.read('js/app.js'));
      expect(built).not.toMatch(/__vite|__kept|__require|_templateObject/);
      expect(built).toMatch(/\bLIMIT\s*\]/);

      const map = new TraceMap(String(await site.read('js/app.js.map')));
      const placeOf = (text, word) => {
        const lines = text.slice(0, text.indexOf(word)).split('\n');
        return { line: lines.length, column: lines.at(-1).length };
      };
      for (const word of ['this.name', 'undeclared', 'import.meta.hot', 'then(word)', 'MODE'])
        expect(originalPositionFor(map, placeOf(built, word))).toMatchObject({
          source: expect.stringMatching(/src\/js\/app\/part\.js$/),
          ...placeOf(part, word),
        });
    });
  });
});

test('what is written for a bundler is still bundled', async () => {
  const workspace = await seedApp({
    'index.html':
      '<script type="module" src="app.js"></script><script type="module" src="own.js"></script>',
    'app.js': 'console.log(1)',
    'own.js': 'console.log(2)',
  });
  const siteMap = JSON.parse(await readText(path.join(workspace.root, 'site.json')));
  siteMap.routes['own.js'].bundle = true;
  const config = await readText(path.join(workspace.root, 'vite.config.js'));
  await writeFiles(workspace.root, {
    'site.json': JSON.stringify(siteMap),
    'vite.config.js': config.replace(
      'plugins:',
      `define: { 'process.env.API': '"/v2"' }, plugins:`,
    ),
    'src/app.js': `import "./legacy.cjs"; console.log(process.env.API, import.meta.glob("./pages/*.js"), import("./lazy.ts"));`,
    'src/legacy.cjs': 'module.exports = require("./data.json");',
    'src/data.json': '["from json"]',
    'src/pages/a.js': 'console.log("from a page")',
    'src/lazy.ts': 'console.log("from lazy" as string)',
    'src/own.js': 'console.log(import.meta.env.MODE)',
  });
  const built = await withCandidateSite(workspace, {}, ({ folder }) => readTree(folder));
  const code = Object.entries(built).flatMap(([file, text]) => (file.endsWith('.js') ? text : []));
  for (const text of [
    '"/v2"',
    'from json',
    'from a page',
    'from lazy',
    'console.log("production")',
  ])
    expect(code.join()).toContain(text);
});

test('a released build plugin is brought up to date, unless it was edited', async () => {
  const zip = path.join(import.meta.dirname, '../../testing/released/workspace-0.1.0.zip');
  const files = await readZip(zip, { maxEntries: 1000, maxTotalBytes: 1e8, maxRatio: 1000 });
  const workspace = await openWorkspace(await makeFolder(Object.fromEntries(files)));
  const page = String(files.get('vite.site-page.js'));
  await writeFiles(workspace.root, { 'vite.site-page.js': `${page}// Mine\n` });
  expect((await planPluginUpgrade(workspace)).size).toBe(0);

  await writeFiles(workspace.root, {
    'vite.site-page.js': page.replaceAll('\n', '\r\n'),
    'src/app.js': 'import "./part.js";',
    'src/part.js': 'console.log(typeof require);',
  });
  await writeFiles(workspace.root, Object.fromEntries(await planPluginUpgrade(workspace)));
  const built = await withCandidateSite(workspace, {}, (site) => site.read('app.js'));
  expect(String(built)).toContain('console.log(typeof require)');
  expect((await planPluginUpgrade(workspace)).size).toBe(0);

  await fs.rm(path.join(workspace.root, 'vite.site.js'));
  expect((await planPluginUpgrade(workspace)).size).toBe(0);
});
