import fs from 'node:fs/promises';
import path from 'node:path';
import vm from 'node:vm';
import { rolldown } from 'rolldown';
import { beforeAll, describe, expect, test } from 'vitest';
import { compareTexts } from '../../../prove/match/script/compare-work.ts';
import { seedApp } from '../../../testing/apps.ts';
import { makeFolder } from '../../../testing/fixtures.ts';
import { resourcePath } from '../../../support/installation.ts';
import { applyChange } from '../../../workspace/transaction.ts';
import { buildCandidate } from '../../../workspace/build/candidate-site.ts';
import { planFileRenames } from '../../codemod/move/files.ts';
import { loadProject } from '../../codemod/project/load.ts';
import { unpackTables } from './unpack.ts';

const { Packer } = await import(resourcePath('project', 'vite.site-tables.js'));

const WEBPACK = (channel = 'none') => `var cache = {};
  function r(id) {
    if (cache[id]) return cache[id].exports;
    var made = (cache[id] = { exports: {} });
    table[id].call(made.exports, made, made.exports, r);
    return made.exports;
  }
  r.d = (to, all, get) => {
    if (get) all = { [all]: get };
    for (var key in all) Object.defineProperty(to, key, { enumerable: true, get: all[key] });
  };
  r.r = (to) => Object.defineProperty(to, "__esModule", { value: true });
  r.n = (from) => { var get = () => (from.__esModule ? from.default : from); r.d(get, { a: get }); return get; };
  r.e = async () => self.${channel}.forEach((chunk) => Object.assign(table, chunk[1]));`;

/** Each site is a list of scripts, in the order in which the page loads them. */
const SITES = {
  webpack5: {
    'lazy.js': `(self.rspackChunkshop = self.rspackChunkshop || []).push([[7], { 40(m, e, r) {
      "use strict"; r.r(e); r.d(e, { checkout: () => o }); var c = r(10); function o() { return "paid " + c.Z; } } }]);`,
    'app.js': `(() => { "use strict"; var table = {
      10: (m, e, r) => { r.d(e, { Z: () => n, k: () => o }); let n = 0; function o() { return [++n, typeof this, "restock"]; } log("stock"); },
      20: (m) => { m.exports = function (a) { return "$" + a + ".currency"; }; log("money"); },
      30: () => { log("analytics"); },
    }; ${WEBPACK('rspackChunkshop')}
    (() => { var s = r(10); const t = (0, s.k)(); log("banner", t);
      r(30); var m = r(20), f = r.n(m);
      log(f()(s.Z), (0, s.k)(), s.Z, t);
      r.e(7).then(r.bind(r, 40)).then((x) => log(x.checkout())); })(); })();`,
  },
  webpack4: {
    'chunk.js': `(self.webpackJsonp = self.webpackJsonp || []).push([[1], Array(5).concat([function (m, e, r) {
      "use strict"; var a = r(1), b = r.n(a); r.d(e, "a", function () { return c; }); var c = b.a.unit; e.b = { weight: c }; }])]);`,
    'app.js': `!function (table) { ${WEBPACK()} self.webpackJsonp.forEach((chunk) => Object.assign(table, chunk[1])); r(0); }([
      function (m, e, r) { "use strict"; r.r(e); var a = r(5); log(a.a, a.b.weight); log(r(2).own); },
      function (m) { m.exports = { unit: "kg" }; },
      function (m, e, r) { this.own = 1; if (self.never) r(1); },
    ]);`,
  },
  turbopack: {
    'chunk.js': `(self.TURBOPACK || (self.TURBOPACK = [])).push([void 0, (() => { "use strict"; return [
      1, 2, (t) => { let a = (0, t.i(3).twice)(2); t.s(["f", 0, () => a], 1); class b {} t.s(["Basket", 0, b], 2); }]; })(),
      3, (t, m, e) => { "use strict"; Object.defineProperty(e, "__esModule", { value: true });
        var all = { twice: function () { return n; } }; for (var k in all) Object.defineProperty(e, k, { enumerable: true, get: all[k] });
        function n(x) { return 2 * x; } },
      4, (t) => { "use strict"; var a = t.i(1), b = t.i(2); log((0, a.f)()); log(typeof b.Basket); }]);`,
    'app.js': `(() => { const all = new Map(), made = {}; let ids = [];
      for (const item of TURBOPACK.flat(2).slice(1)) if (typeof item == "number") ids.push(item); else { for (const id of ids) all.set(id, item); ids = []; }
      const get = (id) => { if (!made[id]) { made[id] = {}; all.get(id)(context, { exports: made[id] }, made[id]); } return made[id]; };
      const context = { i: get, r: get, s([key, , value], id) { (made[id] ??= {})[key] = value; } };
      get(4); })();`,
  },
  browserify: {
    'app.js': `(function (table, cache, entry) {
      (function load(id) {
        if (!table[id]) throw new Error("Cannot find module " + id);
        if (!cache[id]) table[id][0].call((cache[id] = { exports: {} }).exports, (name) => load(table[id][1][name] || name), cache[id], cache[id].exports);
        return cache[id].exports;
      })(entry);
    })({
      1: [function (r) { "use strict"; var a = i(r("./price")), b = r("./tax"), c = r("left-pad");
        function i(x) { return x && x.__esModule ? x : { default: x }; }
        log((0, a.default)(b.RATE)); log(c, b.DOUBLE); }, { "./price": 2, "left-pad": 3, "./tax": 5 }],
      2: [function (r, m, e) { "use strict"; Object.defineProperty(e, "__esModule", { value: true }); e.default = p; function p(x) { return x + 1; } }, {}],
      3: [function (r, m) { m.exports = r("./repeat"); }, { "./repeat": 4 }],
      4: [function (r, m) { m.exports = "xx"; }, {}],
      5: [function (r, m, e) { "use strict"; Object.defineProperty(e, "__esModule", { value: true });
        e.DOUBLE = e.RATE = void 0; e.RATE = 4; e.DOUBLE = 2 * e.RATE; }, {}],
    }, {}, 1);`,
  },
  metro: {
    'app.js': `var all = {}, __d = (make, id, needs) => (all[id] = { make, needs });
      function __r(id) { var one = all[id]; if (!one.m) one.make(self, __r, 0, 0, (one.m = { exports: {} }), one.m.exports, one.needs); return one.m.exports; }
      __d(function (g, r, i, a, m, e, d) { "use strict"; var t = r(d[0]); log(t.greeting); log("welcome"); }, 0, [1]);
      __d(function (g, r, i, a, m, e, d) { "use strict"; e.greeting = "hello"; }, 1, []);
      __d(function (g, r, i, a, m) { m.exports.late = 1; }, 2, []);
      __r(0);`,
  },
  named: {
    'app.js': `var all = {}, define = (id, needs, make) => (all[id] = make(...needs.map((one) => all[one.replace(".", "shop")])));
      define("shop/cart", [], function () { return { size: 2 }; });
      define("shop/page", ["./cart"], function (cart) { log(cart.size); });
      define("shop/late", ["exports"], function (e) { log(typeof e); });
      var System = { register(id, needs, make) {
        var own = (all[id.split("/").pop()] = {}), made = make((key, value) => (own[key] = value));
        needs.forEach((one, at) => made.setters[at]?.(all[one.split("/").pop()])); made.execute(); } };
      all.cc = { Component: 1 };
      System.register("chunks:///_virtual/Speed.ts", [], function (e) { return { execute: function () { var t = e("WALK", 2); e("RUN", t * 2); } }; });
      System.register("chunks:///_virtual/Player.ts", ["./Speed.ts", "cc"], function (e) { "use strict"; var t, n;
        return { setters: [function (e) { t = e.RUN; }, function (e) { n = e.Component; }], execute: function () { log(t, n), e("Player", class {}); } }; });`,
  },
};

async function observe(scripts) {
  const logged = [];
  const context = vm.createContext({ log: (...values) => logged.push(values.join(' ')) });
  vm.runInContext('var self = this', context);
  for (const script of scripts) vm.runInContext(script, context);
  await new Promise((resolve) => setImmediate(resolve));
  return logged;
}

async function unpack(site) {
  const tags = Object.keys(site).map((url) => `<script src="${url}"></script>`);
  const workspace = await seedApp({ 'index.html': `<!doctype html>${tags.join('')}`, ...site });
  const plan = await unpackTables(workspace);
  const files = new Map(
    [...plan.edits].flatMap(([file, text]) => (text ? [[file, String(text)]] : [])),
  );
  const textWith = (words) =>
    [...files].find(([file, text]) => file.startsWith('src/') && text.includes(words)) ?? [];
  return { workspace, plan, files, textWith };
}

/** The site's scripts, as the project's plugin packs them. */
async function pack(site, { plan, files }) {
  const packer = new Packer(JSON.parse(files.get('site.modules.json')).modules, {
    read: (file) => files.get(file),
  });
  const scripts = Object.entries(site).map(
    ([url, text]) => files.get(plan.scripts.get(`src/${url}`)) ?? text,
  );
  await packer.load(scripts.flatMap(Packer.filesIn));
  return scripts.map((text) =>
    packer
      .pack('script.js', text)
      .map((one) => one.text)
      .join(''),
  );
}

function differences(site, built) {
  return Object.values(site).flatMap((donor, index) =>
    compareTexts(built[index], {
      donor,
      url: 'http://app/',
      isModule: false,
      isInCycle: false,
    }).differences.map(({ message }) => message),
  );
}

test.each([
  ['webpack4', ['export const b1 = { weight: a1 }', 'this.own = 1']],
  ['turbopack', ['import { twice } from', 'export class Basket']],
  [
    'browserify',
    ['import price from "./price.js"', 'export const DOUBLE = 2 * RATE', 'require("./repeat.js")'],
  ],
  ['metro', ['import { greeting } from', '// This is CommonJS, as it uses `module` as an object']],
  [
    'named',
    [
      'import cart from "./cart.js"',
      'import { RUN } from "./Speed.js"',
      'export var WALK = 2',
      'export default (function (e)',
    ],
  ],
])('the modules of %s get files that pack into the same table', async (name, phrases) => {
  const site = SITES[name];
  const unpacked = await unpack(site);
  for (const words of phrases)
    expect(unpacked.textWith(words), [...unpacked.files.values()].join('\n')).toHaveLength(2);
  const built = await pack(site, unpacked);
  expect(differences(site, built)).toEqual([]);
  const logged = await observe(Object.values(site));
  expect(logged.length).toBeGreaterThan(1);
  expect(await observe(built)).toEqual(logged);
});

test('what cannot be unpacked is reported, and an object of handlers is not', async () => {
  const { plan } = await unpack({
    'a.js': `(() => { var outer = 1, table = { 1: (m) => { m.exports = outer; }, 2: (m) => { m.exports = 2; } }; ${WEBPACK()} r(1); })();`,
    'b.js':
      'start({ 1: (m) => { m.exports = 1; }, 2: (m) => { m.exports = 2; }, 3: (m) => { m.exports = 3; } });',
    'c.js':
      '(() => { var keys = { 13: () => log(1), 27: () => log(2), 9: () => log(3) }; keys[13](); })();',
  });
  expect(plan.leftIn).toEqual([
    { name: 'the table at line 1 of src/b.js', reason: expect.stringContaining('no loader') },
    { name: 'module 1 of src/a.js', reason: expect.stringContaining('it uses outer') },
  ]);
});

test('a loader whose script holds other code is not filed among the libraries', async () => {
  const app = `(() => { log(r(1), "${'the app '.repeat(200)}"); })()`;
  const { plan, textWith } = await unpack({
    'app.js': `self.Shop = (() => { var table = { 1(m, e, r) { const a = r(2); m.exports = class extends a { constructor() { super(); } }; },
      2(m) { m.exports = class {}; } }; ${WEBPACK()} return ${app}, 1; })();`,
  });
  expect(plan.scripts.get('src/app.js')).toBe('src/app.js');
  expect(textWith('super()')[1]).toContain('export default');
});

describe('a webpack app with joined modules and a lazy chunk', () => {
  const site = SITES.webpack5;
  let unpacked;
  let logged;
  beforeAll(async () => {
    unpacked = await unpack(site);
    logged = await observe(Object.values(site));
  });

  const edited = (...changes) => {
    const files = new Map(unpacked.files);
    for (const [words, change] of changes) {
      const [file = words, text = files.get(words) ?? ''] = unpacked.textWith(words);
      const now = change(text);
      expect(now).not.toBe(text);
      files.set(file, now);
    }
    return pack(site, { ...unpacked, files });
  };

  test('its files do the same as real ES modules, with no loader at all', async () => {
    const own = unpacked.plan.files.map((file) => [file, unpacked.files.get(file)]);
    const apps = own.filter(([file]) => file.startsWith('src/app/'));
    expect(apps.map(([, text]) => text).join()).not.toMatch(/require|exports|\(0,/);
    const folder = await makeFolder(Object.fromEntries(own));
    const bundle = await rolldown({
      input: path.join(folder, unpacked.textWith('import(')[0]),
      treeshake: false,
    });
    const { output } = await bundle.generate({
      format: 'iife',
      strict: true,
      codeSplitting: false,
    });
    expect(logged).toHaveLength(6);
    expect(await observe([output[0].code])).toEqual(logged);
  });

  test.each([
    [
      'imports in another order',
      'import(',
      (text) => text.replace(/(import "[^"]+";\n)(import \w+ from.*\n)/, '$2$1'),
    ],
    ['a dropped import', 'import(', (text) => text.replace(/import "[^"]+";\n/, '')],
    [
      'another export',
      'paid',
      (text) =>
        text.replace(
          /import \{ (\w+) \}/,
          (_, name) => `import { ${name === 'a1' ? 'b1' : 'a1'} as ${name} }`,
        ),
    ],
    ['one more export', 'restock', (text) => `${text}export const more = 1;`],
    ['another id', 'site.modules.json', (text) => text.replace('"id":30', '"id":20')],
    ['another key', 'site.modules.json', (text) => text.replace(':"Z"', ':"Y"')],
    ['another chunk', 'site.modules.json', (text) => text.replace('e(7)', 'e(8)')],
  ])('%s does not match', async (_, words, change) => {
    expect(differences(site, await edited([words, change]))).not.toEqual([]);
  });

  test('a CommonJS package is set apart, and the entry is the app’s', () => {
    expect(unpacked.textWith('.currency')[0]).toMatch(/^src\/vendor\/unnamed-library\//);
    expect(unpacked.textWith('import(')[0]).toBe('src/app/main.js');
  });

  test('an import of what is not exported does not build', async () => {
    await expect(edited(['restock', (text) => text.replace('export let', 'let')])).rejects.toThrow(
      /does not export/,
    );
  });

  test('a namespace does not reach a renamed export by its old name', async () => {
    const [file] = unpacked.textWith('restock');
    const renamed = edited(
      ['restock', (text) => text.replaceAll(/\ba1\b/g, 'count')],
      ['paid', () => `import * as stock from "/${file}"; export const checkout = () => stock.a1;`],
      ['import(', (text) => text.replaceAll(/\ba1\b/g, 'count')],
    );
    await expect(renamed).rejects.toThrow(/imports a1, which .* does not export/);
  });

  test('a renamed export keeps its key, and a moved declaration is joined again', async () => {
    const renamed = new Map(
      [...unpacked.files].map(([file, text]) => [
        file,
        file.endsWith('.js') ? text.replaceAll(/\ba1\b/g, 'count') : text,
      ]),
    );
    expect(renamed).not.toEqual(unpacked.files);
    expect(differences(site, await pack(site, { ...unpacked, files: renamed }))).toEqual([]);
    const moved = await edited(
      ['paid', () => 'export { checkout } from "./pay.js";'],
      ['src/app/pay.js', () => unpacked.textWith('paid')[1]],
    );
    expect(differences(site, moved)).toEqual([]);
  });

  test('the project builds with a renamed file, a shared new one, TypeScript and a package', async () => {
    const { workspace, plan, textWith } = unpacked;
    const apply = (edits) =>
      applyChange(workspace, { summary: 'Test', phase: 'cleanup', edits: new Map(edits) });
    const build = async () => {
      const out = await makeFolder();
      await buildCandidate(workspace, out, {});
      return Promise.all(Object.keys(site).map((url) => fs.readFile(path.join(out, url), 'utf8')));
    };
    await apply(plan.edits);
    const paths = new Map([[textWith('restock')[0], 'src/stock/count.js']]);
    await apply((await planFileRenames(workspace, await loadProject(workspace), paths)).edits);
    expect(differences(site, await build())).toEqual([]);

    const before = async (words, lines) => {
      const [file] = textWith(words);
      return [file, lines + (await fs.readFile(path.join(workspace.root, file), 'utf8'))];
    };
    await fs.mkdir(path.join(workspace.root, 'node_modules/shout'), { recursive: true });
    await fs.writeFile(
      path.join(workspace.root, 'node_modules/shout/index.js'),
      'export default (text) => text + "!";',
    );
    const manifest = JSON.parse(
      await fs.readFile(path.join(workspace.root, 'package.json'), 'utf8'),
    );
    await apply([
      ['package.json', JSON.stringify({ ...manifest, dependencies: { shout: '1' } })],
      [
        'src/app/visits.ts',
        'import shout from "shout"; let n: number = 0; export const visit = () => shout(`visit ${++n}`);',
      ],
      await before('banner', 'import { visit } from "./visits"; log(visit());\n'),
      await before('paid', 'import { visit } from "./visits"; log(visit());\n'),
    ]);
    expect((await observe(await build())).filter((line) => line.startsWith('visit'))).toEqual([
      'visit 1!',
      'visit 2!',
    ]);

    await apply([['site.modules.json', null]]);
    await expect(build()).rejects.toThrow(/site\.modules\.json is missing/);
  });
});
