import fs from 'node:fs/promises';
import { rolldown } from 'rolldown';
import { beforeAll, expect, test } from 'vitest';
import { matchWorkspace } from '../../../prove/match/run.ts';
import { readText } from '../../../support/files.ts';
import { seedApp, tinyApp } from '../../../testing/apps.ts';
import { makeFolder, writeFiles } from '../../../testing/fixtures.ts';
import { Prover } from '../../../workflows/restore/prover.ts';
import { sources } from '../../../workflows/restore/steps/sources.ts';
import { withWorkspaceLock } from '../../../workspace/lock.ts';
import { readSourcesRecord } from '../authored.ts';
import { readMappedSite } from '../bundles.ts';
import { link, surveyMaps } from '../plan.ts';

const STOCK = `import { clamp } from 'limits';
import { label } from './label.js';
export async function* pages(source, size) {
  let page = [];
  for (const item of await source.read()) {
    if (item.isHidden) continue;
    page.push(item);
    if (page.length === size) {
      yield page;
      page = [];
    }
  }
}
export function order(item, count) {
  const before = item.count;
  item.count = clamp(count);
  try {
    window.send(label(item), before);
  } catch (error) {
    window.warn(error, label(item), clamp(before));
  }
  window.done(item);
}
`;
const PROJECT = {
  'src/main.js': "import { pages, order } from './stock.js';\nwindow.all = [pages, order];\n",
  'src/stock.js': STOCK,
  'src/label.js': 'export function label(item) {\n  return item.name || item.id;\n}\n',
  'node_modules/limits/index.js': 'export function clamp(n) {\n  return Math.min(n, 99);\n}\n',
};

async function build(files) {
  const plugins = [{ name: 'edited', load: (id) => files[id.slice(cwd.length + 1)] }];
  const options = { format: 'iife', dir: 'dist', minify: true, sourcemap: true };
  const bundle = await rolldown({ cwd, input: 'src/main.js', plugins });
  const [{ code, map }] = (await bundle.generate(options)).output;
  return { code, map: JSON.parse(map.toString()) };
}

let cwd, built, workspace, site;
beforeAll(async () => {
  cwd = await fs.realpath(await makeFolder(PROJECT));
  built = await build(PROJECT);
  workspace = await seedApp({ ...tinyApp(built.code), 'app.js.map': JSON.stringify(built.map) });
  site = await readMappedSite(workspace, {});
});

/** The sources that are used, where the true code comes with this map. */
async function usedWith(map) {
  const bundles = site.bundles.map((bundle) => {
    const copy = { ...bundle, map: { ...bundle.map, data: map }, sources: [] };
    for (const [index, name] of map.sources.entries()) {
      const source = bundle.sources[built.map.sources.indexOf(name)];
      copy.sources.push({ ...source, bundle: copy, index, content: map.sourcesContent[index] });
    }
    return copy;
  });
  const survey = await surveyMaps(workspace, { ...site, bundles });
  try {
    return [...link(survey, () => false).linker.files].map(({ path }) => path);
  } catch (error) {
    if (error.code !== 'cannot-rebuild') throw error;
    return [];
  }
}

test('the true sources fit', async () => {
  expect((await usedWith(built.map)).toSorted()).toEqual(Object.keys(PROJECT).toSorted());
});

const [BEFORE, SET] = ['const before = item.count;', 'item.count = clamp(count);'];

test.each([
  ['a jump', 'src/stock.js', 'continue;', 'break;'],
  ['a read that moved past a write', 'src/stock.js', `${BEFORE}\n  ${SET}`, `${SET}\n  ${BEFORE}`],
  [
    'a call that moved into a try',
    'src/stock.js',
    /(before\);)([^]*)(window.done\(item\);)/,
    '$1$3$2',
  ],
  ['an added branch', 'src/stock.js', BEFORE, `${BEFORE} if (before) return;`],
  ['a removed branch', 'src/stock.js', 'if (item.isHidden) continue;', ''],
  ['a repeated statement', 'src/stock.js', 'page.push(item);', 'page.push(item); page.push(item);'],
  ['a removed statement', 'src/stock.js', '      page = [];', ''],
  ['a dropped await', 'src/stock.js', 'await ', '      '],
  ['a dropped return', 'src/label.js', 'return ', '       '],
  ['an added function', 'src/label.js', /$/, 'function late() { window.late(); }\nlate();\n'],
  ['a removed import', 'src/stock.js', /import \{ label.*/, 'const label = String;'],
  ['another version of a library', 'node_modules/limits/index.js', '99', '100'],
])('a source with %s is not used', async (_, file, from, to) => {
  const edited = PROJECT[file].replace(from, to);
  expect(edited).not.toBe(PROJECT[file]);
  const sourcesContent = built.map.sourcesContent.map((text) =>
    text === PROJECT[file] ? edited : text,
  );
  expect(await usedWith({ ...built.map, sourcesContent })).not.toContain(file);

  const { map } = await build({ ...PROJECT, [file]: edited });
  expect(await usedWith(map)).not.toContain(file);
});

test('a restore leaves a stale source out, and no edit of sourced code is green after it', async () => {
  // The page calls none of these functions, so no scenario can tell.
  const sourcesContent = built.map.sourcesContent.map((text) =>
    text.replace('return item.name', '       item.name'),
  );
  const map = JSON.stringify({ ...built.map, sourcesContent });
  const restored = await seedApp({ ...tinyApp(built.code, '<h1>App</h1>'), 'app.js.map': map });
  const step = {
    name: 'sources',
    workspace: restored,
    options: {},
    stamp: { phase: 'recover', runId: 'test' },
  };
  const result = await withWorkspaceLock(restored, async () =>
    (await Prover.start(restored, {})).guard(sources).run(step),
  );
  expect(result.outcome).toBe('kept');
  const { authored, fallback } = await readSourcesRecord(restored);
  expect(authored.toSorted()).toEqual(['src/main.js', 'src/stock.js']);
  expect(fallback).toMatchObject([{ source: 'src/label.js' }]);
  const { verdict, functions } = await matchWorkspace(restored);
  expect(verdict).toBe('green');
  expect(functions.matched).toBeGreaterThan(0);

  const edits = {
    [fallback[0].file]: ['return ', ' '],
    'src/stock.js': ['continue', 'break'],
    'src/vendor/limits/index.js': ['99', '98'],
  };
  for (const [file, [from, to]] of Object.entries(edits)) {
    const text = await readText(`${restored.root}/${file}`);
    await writeFiles(restored.root, { [file]: text.replace(from, to) });
  }
  const edited = await matchWorkspace(restored);
  expect(edited.verdict).toBe('yellow');
  expect(new Set(edited.unmatched.map(({ file }) => file))).toEqual(new Set(Object.keys(edits)));
});
