import fs from 'node:fs/promises';
import path from 'node:path';
import vm from 'node:vm';
import * as fc from 'fast-check';
import { rolldown } from 'rolldown';
import { expect, test } from 'vitest';
import { buildCandidate } from '../../workspace/build/candidate-site.ts';
import { compareTexts } from '../../prove/match/script/compare-work.ts';
import { seedApp, tinyApp } from '../../testing/apps.ts';
import { makeFolder } from '../../testing/fixtures.ts';
import { applyChange } from '../../workspace/transaction.ts';
import { runOrder, scheduleImports } from './hoisted/schedule.ts';
import { splitHoisted } from './hoisted/split.ts';
import { planBundles } from './plan.ts';

/** What a script logs and the globals that it sets, also once `later` has been called. */
function observe(script) {
  const logged = [];
  const context = vm.createContext({ log: (...values) => logged.push(values.join(' ')) });
  vm.runInContext('var self = this', context);
  vm.runInContext(script, context);
  vm.runInContext('log("loaded"); if (typeof later == "function") later()', context);
  return { logged, globals: Object.keys(context).sort() };
}

async function plan(planner, script, more = {}) {
  const workspace = await seedApp({ ...tinyApp(script), ...more });
  const { pieces, leftIn } = await planBundles(workspace, planner);
  return { workspace, leftIn, ...pieces.get('src/app.js') };
}

/** Plans, builds the result as the project does, and compares it with the script. */
async function takeApart(planner, script, more) {
  const planned = await plan(planner, script, more);
  expect(planned.files, JSON.stringify(planned.leftIn)).toBeDefined();
  await applyChange(planned.workspace, { summary: 'Test', phase: 'cleanup', edits: planned.files });
  const out = await makeFolder();
  await buildCandidate(planned.workspace, out, {});
  const before = observe(script);
  expect(before.logged.length).toBeGreaterThan(1);
  const built = await fs.readFile(path.join(out, 'app.js'), 'utf8');
  expect(observe(built)).toEqual(before);
  // Restore would not keep it otherwise.
  const pair = { donor: script, url: 'http://app/', isModule: false, isInCycle: false };
  expect(
    compareTexts(built, pair).differences.map(({ message }) => message),
    built,
  ).toEqual([]);
  return { ...planned, names: [...planned.files.keys()].sort() };
}

const filler = (word, size) =>
  `log(self.note = ${JSON.stringify(`${word} `.repeat(size / word.length))});`;

const SOURCES = {
  'node_modules/tally/index.js': `export let count = 0;
    export function bump() { return ++count; }
    export const stamp = { madeBy: "tally", get current() { return count; } };
    ${filler('tally', 12_000)}`,
  'src/stock.js': `import { bump, stamp } from "../node_modules/tally/index.js";
    import { describe } from "./labels.js";
    export const stock = { apples: bump(), pears: bump(), maker: stamp.madeBy };
    export function restock() { return describe(stock.apples += bump()); }
    ${filler('stock', 6000)}`,
  'src/labels.js': `import { stock } from "./stock.js";
    export const unit = { singular: "crate", plural: "crates" };
    export function describe(amount) { return [amount, unit.plural, stock.maker, typeof this].join(); }
    ${filler('labels', 6000)}`,
  'src/main.js': `import { restock } from "./stock.js";
    import { count, stamp } from "../node_modules/tally/index.js";
    log(restock(), count); self.later = () => log(restock(), count, stamp.current);`,
};

async function bundled(output) {
  const folder = await makeFolder(SOURCES);
  const bundle = await rolldown({ input: path.join(folder, 'src/main.js') });
  const settings = { dir: folder, format: 'iife', sourcemap: 'hidden', ...output };
  const [{ code, map }] = (await bundle.generate(settings)).output;
  return [code, { 'app.js.map': map.toString() }];
}

test('a source map gives hoisted code its files, through a cycle and a live let', async () => {
  const { names, renames } = await takeApart(splitHoisted, ...(await bundled({ strict: true })));
  expect(names).toEqual([
    'src/app.js',
    'src/app/labels.js',
    'src/app/stock.js',
    'src/vendor/tally/index.js',
  ]);
  expect(renames).toContainEqual({
    file: 'src/app.js',
    from: 'restock',
    to: 'restock',
    toFile: 'src/app/stock.js',
  });
});

test('a module that imports a package which the site lacks stays whole, with the reason', async () => {
  const page = { 'index.html': '<script type="module" src="app.js"></script>' };
  const { files, leftIn } = await plan(splitHoisted, 'import a from "absent"; a();', page);
  expect(files).toBeUndefined();
  expect(leftIn[0].reason).toContain('“absent”');
});

test('a map made for other code is not believed', async () => {
  const [code, map] = await bundled({ minify: true });
  const { files } = await plan(splitHoisted, `/* shifted by this */${code}`, map);
  expect([...files.keys()].filter((file) => /vendor|stock\.js/.test(file))).toEqual([]);
});

test('esbuild wrappers stay lazy, shaders move out, and the global is kept', async () => {
  const { names, files } = await takeApart(
    splitHoisted,
    `"use strict";
    var Viewer = (() => {
      var c = (f, m) => () => (m || f((m = { exports: {} }).exports, m), m.exports);
      var l = (f, r) => () => (f && (r = f((f = 0))), r);
      var a = c((e) => { e.parseHeader = () => b().inflate; log("a"); });
      var b = c((e) => { e.inflate = 2; log("b"); });
      function g() { return ++n; }
      var n;
      var i = l(() => { n = a().parseHeader(); log("counter"); });
      var s = "void main() { gl_Position = vec4(0.0); }${' '.repeat(200)}";
      var h = class { drawWater() { return s.length; } };
      ${filler('view', 4000)}
      log(new h().drawWater(), (function () { return this; })());
      self.later = () => { i(); log(g(), n, Viewer_()); };
      function Viewer_() { return self.Viewer.version; }
      return { version: 3 };
    })();`,
  );
  expect(names.filter((name) => /header|inflate|shaders\/.*vertex/.test(name))).toHaveLength(3);
  expect([...files.values()].find((text) => text.includes('var n;'))).toContain('n = a()');
});

test('hoisted code that calls eval, or that its author wrote, is left whole', async () => {
  const withEval = `(() => { var a = 1; ${filler('one', 3000)} var b = 2; ${filler('two', 3000)} eval("a"); })();`;
  expect((await plan(splitHoisted, withEval)).leftIn[0].reason).toContain('eval');
  const written = `(() => { var apples = 1; ${filler('one', 3000)} var pears = 2; ${filler('two', 3000)} })();`;
  expect((await plan(splitHoisted, written)).files).toBeUndefined();
});

test('files run in order whatever they need of each other', async () => {
  const graphs = fc.array(fc.array(fc.nat(), { maxLength: 3 }), { minLength: 2, maxLength: 12 });
  const property = fc.property(graphs, (picks) => {
    const entry = picks.length - 1;
    const needs = picks.map(
      (picked, file) =>
        new Set(picked.map((pick) => pick % entry).filter((other) => other !== file)),
    );
    const imports = scheduleImports(needs);
    expect(runOrder(imports, entry)).toEqual([...picks.keys()]);
    needs.forEach((needed, file) =>
      expect(imports[file]).toEqual(expect.arrayContaining([...needed])),
    );
  });
  await fc.assert(property, { seed: 9, numRuns: 500 });
});

test('a file is imported for its effects alone only where no other import would run it in turn', () => {
  const needs = (...lists) => lists.map((list) => new Set(list));
  // The entry needs 1 and 2, but 0 runs first and only 2 leads to it.
  expect(scheduleImports(needs([], [], [0, 1], [1, 2]))).toEqual([[], [], [0, 1], [2, 1]]);
  expect(scheduleImports(needs([], [], [1], [0, 2]))).toEqual([[], [], [1], [0, 2]]);
  // 1 stands between 0 and its user, and only 3 needs it.
  const between = needs([], [], [0], [1], [2, 3]);
  expect(scheduleImports(between)[2]).toEqual([0, 1]);
  expect(scheduleImports(between, new Set([1]))[2]).toEqual([0]);
});
