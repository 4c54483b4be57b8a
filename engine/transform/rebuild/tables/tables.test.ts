import fs from 'node:fs/promises';
import path from 'node:path';
import { RolldownMagicString, rolldown } from 'rolldown';
import { beforeAll, expect, test } from 'vitest';
import { checkParity } from '../../../prove/parity/run.ts';
import { readText } from '../../../support/files.ts';
import { seedApp, tinyApp } from '../../../testing/apps.ts';
import { makeFolder, writeFiles } from '../../../testing/fixtures.ts';
import { runTransform } from '../../../testing/transforms.ts';
import { modules } from '../../../workflows/restore/steps/modules.ts';
import { applyChange } from '../../../workspace/transaction.ts';
import { unpackTables } from '../../modules/tables/unpack.ts';
import { readSourcesRecord } from '../authored.ts';
import { planTableSources, surveyTables } from './plan.ts';

const PROJECT = {
  'components/Trail.js': `import { distance, height } from '@/lib/units';
import { grade } from './grade';
import { tag } from '@/lib/tags';
// One line of the list.
export function Trail(km) {
  return <p>{grade(km) + distance(km) + height(km) + tag(km)}</p>;
}
`,
  'components/grade.js': "export function grade(km) {\n  return km < 10 ? 'easy' : 'hard';\n}\n",
  'lib/tags.js': `function inner(km) {
  return km > 50 ? 'long' : 'short';
}
function outer(km) {
  return inner(km) + '!';
}
export { outer as tag };
export default outer;
`,
  'lib/units.js': `export function distance(km) {
  return km > 100 ? 'far' : km + ' km';
}
export function height(km) {
  return km * 30 + ' m';
}
`,
};
const IDS = { 'react/jsx-runtime': 1, '@/lib/units': 2, '@/lib/tags': 4 };

const LOADER = `const factories = {}, cache = {};
function load(id) {
  if (cache[id]) return cache[id];
  const exports = (cache[id] = {});
  const s = (list) => {
    while (list.length) {
      const [key, get] = list.splice(0, 2), value = get === 0 && list.shift();
      Object.defineProperty(exports, key, get === 0 ? { value } : { get });
    }
  };
  factories[id]({ i: load, s }, {}, exports);
  return exports;
}
for (const [, ...rows] of globalThis.TURBOPACK) while (rows.length) factories[rows.shift()] = rows.shift();
document.body.append(load(3).Trail(12));`;
const RUNTIME = `1,(a,b,c)=>{c.jsx=(tag,{children})=>Object.assign(document.createElement(tag),{textContent:children})}`;

/** Writes an ES module's imports and exports as Turbopack does. */
function asFactory(code) {
  const text = new RolldownMagicString(code);
  for (const { 0: line, 1: names, 2: from, index } of code.matchAll(
    /import \{ (.*) \} from "(.*)";/g,
  )) {
    text.overwrite(index, index + line.length, `var m${IDS[from]} = a.i(${IDS[from]});`);
    for (const use of code.matchAll(new RegExp(`\\b(${names.replaceAll(', ', '|')})(?=\\()`, 'g')))
      text.overwrite(use.index, use.index + use[0].length, `(0, m${IDS[from]}.${use[0]})`);
  }
  const { 0: line, 1: names, index } = /export \{ (.*) \};/.exec(code);
  const list = names.split(', ').map((clause) => {
    const [local, key = local] = clause.split(' as ');
    return `"${key}", 0, ${local}`;
  });
  text
    .remove(index, index + line.length)
    .append(`\na.s([${list}]);\n}`)
    .prepend('a => {"use strict";\n');
  return { code: text.toString(), map: text.generateMap({ hires: 'boundary' }).toString() };
}

let chunk;
const sections = [];
beforeAll(async () => {
  const cwd = await fs.realpath(await makeFolder(PROJECT));
  chunk = `(globalThis.TURBOPACK||(globalThis.TURBOPACK=[])).push([void 0,${RUNTIME}`;
  for (const [id, input] of [
    [2, 'lib/units.js'],
    [4, 'lib/tags.js'],
    [3, 'components/Trail.js'],
  ]) {
    const plugins = [{ name: 'factory', renderChunk: asFactory }];
    const settings = { external: Object.keys(IDS), moduleTypes: { '.js': 'jsx' }, plugins };
    const bundle = await rolldown({ cwd, input, ...settings });
    const [{ code, map }] = (
      await bundle.generate({ dir: '.', minify: false, sourcemap: 'hidden' })
    ).output;
    chunk += `,${id},\n`;
    const offset = { line: chunk.split('\n').length - 1, column: 0 };
    sections.push({ offset, map: JSON.parse(map.toString()) });
    chunk += code;
  }
  chunk += ']);\n//# sourceMappingURL=chunk.js.map';
});

/** Its map has `to` where the deployed code was made from `from`. */
function deploy(from = '', to = '') {
  return seedApp({
    ...tinyApp(LOADER, '<script src="chunk.js"></script><h1>Trails</h1>'),
    'chunk.js': chunk,
    'chunk.js.map': JSON.stringify({ version: 3, sections }).replace(from, to),
  });
}

test('a table is built from the sources that fit, beside a stale one as deployed', async () => {
  // The page never gets to this branch, so only the fit can tell.
  const workspace = await deploy("'far'", "'off'");
  expect(await runTransform(modules, workspace)).toMatchObject({
    summary: expect.stringContaining('Put 3 authored files in the tables, and left 1'),
  });
  const { authored, fallback } = await readSourcesRecord(workspace);
  authored.sort();
  expect(authored).toEqual([
    'src/components/Trail.js',
    'src/components/grade.js',
    'src/lib/tags.js',
  ]);
  expect(fallback).toMatchObject([
    { source: 'lib/units.js', reason: expect.stringMatching(/fit/) },
  ]);
  const read = (file) => readText(path.join(workspace.root, file));
  expect(await read(fallback[0].file)).toContain('"far"');
  const trail = await read(authored[0]);
  expect(trail).toContain(PROJECT['components/Trail.js'].replace(/^[^]*(?=\/\/ One)/, ''));

  await writeFiles(workspace.root, { [authored[0]]: trail.replace('<p>', '<p>Walk: ') });
  expect((await checkParity(workspace)).verdict).toBe('red');
});

test('a stale source takes with it only the sources that share its factory', async () => {
  const workspace = await deploy();
  const { edits } = await unpackTables(workspace);
  await applyChange(workspace, { summary: 'Unpack', phase: 'cleanup', edits });
  const plan = await planTableSources(workspace, await surveyTables(workspace, {}));
  expect(plan.record).toMatchObject({ authored: { length: 4 }, fallback: [] });

  const map = path.join(workspace.root, 'asl/donor/chunk.js.map');
  const text = await readText(map);
  await fs.chmod(map, 0o644);
  for (const [from, to] of [
    ['km < 10', 'km > 10'],
    [/(?<=<\/?)p>/g, 'b>'],
    ['distance(km) + height(km)', 'height(km)   + distance(km)'],
    [/(import \{ distance.*?;)(.*?)(import \{ tag.*?;)/, '$3$2$1'],
  ]) {
    await fs.writeFile(map, text.replace(from, to));
    const { record } = await planTableSources(workspace, await surveyTables(workspace, {}));
    expect(record.authored, `${from} → ${to}`).toEqual(['src/lib/units.js', 'src/lib/tags.js']);
  }
  for (const [from, to] of [
    ['outer as tag', 'inner as tag'],
    ['default outer', 'default inner'],
    ['default outer', 'default guard(outer)'],
    ['default outer', 'default function Other() {}'],
  ]) {
    await fs.writeFile(map, text.replace(from, to));
    const { record } = await planTableSources(workspace, await surveyTables(workspace, {}));
    expect(record.fallback, `${from} → ${to}`).toMatchObject([{ source: 'lib/tags.js' }]);
  }
});
