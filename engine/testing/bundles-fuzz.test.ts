// The planners that read a donor's bundles, given bundles and maps that are a little wrong.
import fs from 'node:fs/promises';
import path from 'node:path';
import vm from 'node:vm';
import { rolldown } from 'rolldown';
import { expect, test } from 'vitest';
import { parse } from '../code/parse.ts';
import { codeOf } from '../support/errors.ts';
import { deobfuscate } from '../transform/deobfuscate/deobfuscate.ts';
import { unpackTables } from '../transform/modules/tables/unpack.ts';
import { readMappedSite } from '../transform/rebuild/bundles.ts';
import { planRebuild, surveyMaps } from '../transform/rebuild/plan.ts';
import { CANNOT_REBUILD } from '../transform/rebuild/refusal.ts';
import { seedApp, tinyApp } from './apps.ts';
import { damagedDocument, damagedScript, findReaderFaults } from './damage.ts';
import { makeFolder, writeFiles } from './fixtures.ts';

test('a source map, as a rebuild reads it', async () => {
  const cwd = await makeFolder({
    'src/main.ts': "import { total } from './cart';\nwindow.shop = { total, again: total };\n",
    'src/cart.ts': 'export function total(items: number[]) {\n  return items.length * 20;\n}\n',
  });
  const options = { format: 'iife', dir: 'dist', minify: true, sourcemap: true };
  const [{ code, map }] = (await (await rolldown({ cwd, input: 'src/main.ts' })).generate(options))
    .output;
  const workspace = await seedApp({ ...tinyApp(code), 'app.js.map': String(map) });
  let plans = 0;
  const faults = await findReaderFaults(
    damagedDocument(JSON.parse(String(map))),
    60,
    'app.js',
    async (bytes) => {
      await fs.writeFile(path.join(workspace.root, 'asl/donor/app.js.map'), bytes);
      try {
        const survey = await surveyMaps(workspace, await readMappedSite(workspace, {}));
        const { edits } = await planRebuild(workspace, survey, {});
        expect([...edits.keys()].filter((file) => /(^|\/)\.\.\/|^\/|\0/.test(file))).toEqual([]);
        plans++;
      } catch (error) {
        if (codeOf(error) !== CANNOT_REBUILD) throw error;
      }
    },
  );
  expect(faults).toEqual([]);
  expect(plans).toBeGreaterThan(0);
});

const TABLES = {
  webpack: `(self.webpackChunkshop = self.webpackChunkshop || []).push([[7], {
    10: (m, e, r) => { "use strict"; r.r(e); r.d(e, { Z: () => n, k: () => o }); let n = 0; function o() { return ++n; } },
    20: (m) => { m.exports = function (a) { return "$" + a; }; },
    30: (m, e, r) => { "use strict"; var s = r(10), p = r(20), f = r.n(p); log(f()(s.Z), (0, s.k)()); r.e(8).then(r.bind(r, 10)); } }]);`,
  turbopack: `(self.TURBOPACK || (self.TURBOPACK = [])).push([void 0,
    1, 2, (t) => { "use strict"; let a = 2; t.s(["f", 0, () => a], 1); class b {} t.s(["Basket", 0, b], 2); },
    4, (t) => { "use strict"; var a = t.i(1), b = t.i(2); log((0, a.f)(), b.Basket); }]);`,
  browserify: `(function (table, cache, entry) { throw new Error("Cannot find module " + entry); })({
    1: [function (r) { "use strict"; var b = r("./tax"); log(b.RATE); }, { "./tax": 5 }],
    5: [function (r, m, e) { "use strict"; Object.defineProperty(e, "__esModule", { value: true }); e.RATE = 4; }, {}] }, {}, [1]);`,
  metro: `__d(function (g, r, i, a, m, e, d) { "use strict"; var t = r(d[0]); log(t.greeting); }, 0, [1]);
    __d(function (g, r, i, a, m, e, d) { "use strict"; e.greeting = "hello"; }, 1, []); __r(0);`,
  amd: `define("shop/cart", [], function () { return { size: 2 }; });
    define("shop/page", ["./cart", "exports"], function (cart, e) { e.size = cart.size; });
    define("shop/late", ["./page"], function (page) { log(page); });`,
};

test.for(Object.keys(TABLES))('a module table of %s', async (bundler) => {
  const workspace = await seedApp(tinyApp(TABLES[bundler]));
  let unpacked = 0;
  const faults = await findReaderFaults(
    damagedScript(TABLES[bundler]),
    15,
    'app.js',
    async (bytes) => {
      await writeFiles(workspace.root, { 'src/app.js': bytes });
      const { edits, files } = await unpackTables(workspace);
      expect(files.filter((file) => !/^src\/(?!(.*\/)?\.\.\/)/.test(file))).toEqual([]);
      for (const file of files) parse(file, String(edits.get(file)));
      unpacked += files.length;
    },
  );
  expect(faults).toEqual([]);
  expect(unpacked).toBeGreaterThan(0);
});

const OBFUSCATED = `function list(){var s=['1|0','title','Harbour','qWeRt'];list=function(){return s};return list()}
  function dec(i){i=i-0x10;return list()[i]}
  (function(get){var s=get();for(var n=0;n<0x9&&dec(0x10)!=='title';n++)s['push'](s['shift']())}(list));
  (function(){function w(a,b){return dec(b- -0x2)}var al=w,at={x:0xe};log(al(0,at.x),al(0,0xf)+(-0x1*0x3+0x5));
  var t={'qWeRt':function(a,b){return a-b},'aBcDe':function(f,a){return f(a)},'eFgHi':'same'};
  t['aBcDe'](log,t[dec(0x12)](0x7,0x2)*0x2);if(t['eFgHi']==='same'){log('live')}else{log('dead')}
  var o=dec(0x13)['split']('|'),k=0x0;while(!![]){switch(o[k++]){case'0':log('b');continue;case'1':log('a');continue}break}})();`;

const runIn = (code, globals = {}) => vm.runInNewContext(code, globals, { timeout: 1000 });

/** Undefined for a script that does not run to its end. */
function observe(code) {
  const logged = [];
  const log = (...values) =>
    void logged.push(
      values.map((value) => (typeof value === 'function' ? 'function' : String(value))),
    );
  try {
    runIn(code, { log });
    return logged;
  } catch {
    return undefined;
  }
}

// What this step changes counts as sourced, so match would not see a mistake in it.
test('an obfuscated script is refused, or does what it did', async () => {
  const decode = async (program, calls) => {
    const decoders = runIn(`(function () {${program}})()`);
    return calls
      .map(([at, ...args]) => decoders[at](...args))
      .map((text) => (typeof text === 'string' ? text : undefined));
  };
  let undone = 0;
  const faults = await findReaderFaults(damagedScript(OBFUSCATED), 200, 'app.js', async (bytes) => {
    const before = observe(String(bytes));
    const result = before && (await deobfuscate(parse('app.js', String(bytes)), decode));
    if (!result) return;
    expect(observe(result.text)).toEqual(before);
    undone++;
  });
  expect(faults).toEqual([]);
  expect(undone).toBeGreaterThan(10);
});
