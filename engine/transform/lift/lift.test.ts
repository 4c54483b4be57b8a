import { expect, test } from 'vitest';
import { formatSource } from '../../code/format.ts';
import { parse } from '../../code/parse.ts';
import { makeFolder } from '../../testing/fixtures.ts';
import { loadProject } from '../codemod/project/load.ts';
import { findEarlyExports } from './early-exports.ts';
import { liftScript } from './lift-script.ts';
import { LIFTS } from './registry.ts';

const tidy = async (text) => (await formatSource('a.js', text)).replace(/\s+/g, ' ').trim();

function lift(text, { early = [], ...options } = {}) {
  const onFailure = (_lift, error) => expect.fail(String(error));
  return liftScript(parse('a.js', text), { earlyExports: new Set(early), onFailure, ...options });
}

/** Each is the body of a function. Without a result, it must stay as it is. */
const BODIES = [
  ['var a = 1; var b = a; b++;', 'const a = 1; let b = a; b++;'],
  ['var { a, b = 1 } = o; go(a, b);', 'const { a, b = 1 } = o; go(a, b);'],
  ['var a; if (o) { a = go(); go(a); }', 'if (o) { const a = go(); go(a); }'],
  ['var i; for (i = 0; i < 2; i++) go(i);', 'for (let i = 0; i < 2; i++) go(i);'],
  ['for (var k in o) go(k);', 'for (const k in o) go(k);'],
  ['var a = () => a; go(a);', 'const a = () => a; go(a);'],
  ['if (o) { var a = 1; } go(a);', 'let a; if (o) { a = 1; } go(a);'],
  ['var a = 1; go(a); var a = 2; go(a);', 'let a; a = 1; go(a); a = 2; go(a);'],
  ['for (var i = 0; i < 2; i++) go(() => i);', 'let i; for (i = 0; i < 2; i++) go(() => i);'],
  ['while (o) { var a; go(a); a = 1; }', 'let a; while (o) { go(a); a = 1; }'],
  ['for (var a, i = 0; go(a); ) a = i; go(i);', 'let a; let i; for (i = 0; go(a); ) a = i; go(i);'],
  ['set(); var a = 1; function set() { a = 2; }'],
  ['go(a); var a = 1;'],
  [
    'var g = { m: () => a }; var a = go(); go(g);',
    'const g = { m: () => a }; const a = go(); go(g);',
  ],
  ['const g = () => a; go(g); var a = go();'],
  ['class G { static s = this.m(); static m() { return a; } } var a = go();'],
  ['var a = 1; eval(o);'],
  ['for (var k in o) go(() => k);'],
  ['let a = 1; let b = a; let c; b++; go(c);', 'const a = 1; let b = a; let c; b++; go(c);'],
  ['(0, go)(1); (0, o.go)(); (0, eval)("1");', 'go(1); (0, o.go)(); (0, eval)("1");'],
  ['go((function (a) { return { a: a }; })(1));', 'go(((a) => ({ a }))(1));'],
  ['go(async function () { await o; });', 'go(async () => { await o; });'],
  ['(function () { "use strict"; o.a = 1; })();', '(() => { "use strict"; o.a = 1; })();'],
  ['go(function () {}); (function () { go(this); })(); new (function () {})();'],
  ['go({ __proto__: __proto__ });'],
  ['var a = o.a; var c = o.b; go(a, c);', 'const { a, b: c } = o; go(a, c);'],
  [
    'var t = go(); var u = t.a; var a = u === void 0 ? 1 : u; var b = t.b; go(a, b);',
    'const { a = 1, b } = go(); go(a, b);',
  ],
  ['go(Object.assign({}, o, { a: o.b }));', 'go({ ...o, a: o.b });'],
  [
    'go(Object.assign({}, o, { a: go() }), Object.assign(o, {}), Object.assign({ set a(v) {} }, o));',
  ],
  [
    'for (var i = 0, l = o.l; i < l.length; i++) { var a = l[i]; go(a); }',
    'for (const a of o.l) { go(a); }',
  ],
  ['for (let i = 0; i < o.length; i++) { const a = o[i]; go(a); }'],
  ['var t; go((t = o.a) === null || t === void 0 ? void 0 : t.b[0](1));', 'go(o.a?.b[0](1));'],
  ['var t; go((t = o == null ? void 0 : o.a) == null ? void 0 : t.b);', 'go(o?.a?.b);'],
  ['var t; go(o == null || (t = o.a) == null ? void 0 : t.b);', 'go(o?.a?.b);'],
  ['var t; go(o == null ? void 0 : (t = o.a) == null ? void 0 : t.b);', 'go(o?.a?.b);'],
  ['var t, u; return (t = (u = go()).m) == null ? void 0 : t.call(u, 1);', 'return go().m?.(1);'],
  ['var t; if ((t = o == null ? void 0 : o.m) != null) { t.call(o); }', 'o?.m?.();'],
  [
    'var t; if (go() && (t = o.a) !== null && t !== void 0 && t.b) go();',
    'if (go() && o.a?.b) go();',
  ],
  ['var t; go((t = o == null ? void 0 : o.a) !== null && t !== void 0 ? t : 1);', 'go(o?.a ?? 1);'],
  ['if (o != null) { return o; } return go() ? 1 : 2;', 'return o ?? (go() ? 1 : 2);'],
  ['go(o != null ? o : (o = 1), this.a || (this.a = 2));', 'go((o ??= 1), (this.a ||= 2));'],
  ['let t; go((t = o.m) == null ? undefined : t());'],
  ['let t; go((t = o.a) == null ? undefined : t.b, t);'],
  ['go(o === null ? undefined : o.a, o == null ? null : o.a);'],
  ['go("a`".concat(o, "\\"$").concat("{", o.b));', 'go(`a\\`${o}"\\${${o.b}`);'],
  ['go("".concat(o, o.b), [].concat(o), "a" + o, go.apply(undefined, o));'],
  [
    'go({ m: function () { return this; }, n: async function n() {} });',
    'go({ m() { return this; }, async n() {} });',
  ],
  ['go({ M: function () {}, make: function () {} }, new o.make());'],
  ['var t = this; go(function () { return { t }; });', 'go(() => ({ t: this }));'],
  ['const t = this; go(function () { return t === this; });'],
];

test.for(BODIES)('%s', async ([before, after = before]) => {
  const wrap = (body) => `function f(o) { ${body} }`;
  expect(await tidy(await lift(wrap(before)))).toBe(await tidy(wrap(after)));
});

const given = (at, fallback) =>
  `arguments.length > ${at} && arguments[${at}] !== undefined ? arguments[${at}] : ${fallback}`;

test.for([
  [
    `(a) { var b = ${given(1, 'a')}, c = arguments.length > 2 ? arguments[2] : void 0; go(b, c); }`,
    '(a, b = a, c) { go(b, c); }',
  ],
  [
    '() { var a = arguments.length > 0 && arguments[0] !== undefined && arguments[0]; go(a); }',
    '(a = false) { go(a); }',
  ],
  ['(a, b) { if (b === undefined) { b = {}; } go(b); }', '(a, b = {}) { go(b); }'],
  [
    '(a) { var r = []; for (var i = 1; i < arguments.length; i++) { r[i - 1] = arguments[i]; } go(r); }',
    '(a, ...r) { go(r); }',
  ],
  [
    '() { for (var z = go(), n = arguments.length, r = new Array(n), k = 0; k < n; k++) r[k] = arguments[k]; go(r, z); }',
    '(...r) { const z = go(); go(r, z); }',
  ],
  ['(a, b) { if (a === undefined) { a = b; } }'],
  ['(a) { if (a === undefined) { a = 1; } go(arguments); }'],
  ['() { const a = arguments.length > 0 ? arguments[0] : undefined; go(a); }'],
])('function f%s', async ([before, after = before]) => {
  expect(await tidy(await lift(`function f${before}`))).toBe(await tidy(`function f${after}`));
});

test('a lift that needs a refused assumption falls away, and the others stay', async () => {
  const text = (first, second) => `function f(a) { go(${first}, ${second}); }`;
  const [loose, strict] = ['a != null ? a : 1', 'a !== null && a !== undefined ? a : 2'];
  const lifted = await lift(text(loose, strict), { refused: ['document-all'] });
  expect(await tidy(lifted)).toBe(await tidy(text(loose, 'a ?? 2')));
});

test('a global stays a var, and so does an export that a cycle can read early', async () => {
  expect(await lift('var a = 1;')).toBe('var a = 1;');
  const module = 'var a = go(); var b = go(); export var c = go(); export { a, b as d };';
  expect(await lift(module, { early: ['d'] })).toBe(
    'const a = go(); var b = go(); export const c = go(); export { a, b as d };',
  );
});

test('only what a cycle reads before its module has run is used early', async () => {
  const candidateRoot = await makeFolder({
    'src/main.js': 'import { a, late } from "./a.js";',
    'src/a.js': 'import { idle } from "./b.js"; export var a, late;',
    'src/b.js': 'import { a, late } from "./a.js"; go(a); export const idle = () => late;',
  });
  const early = findEarlyExports(await loadProject({ candidateRoot }));
  expect([...early.get('src/a.js')]).toEqual(['a']);
});

test('a cycle reads a module outside it early, through a hoisted function', async () => {
  const candidateRoot = await makeFolder({
    'src/main.js': 'import "./a.js";',
    'src/a.js': `import "./b.js"; import { soon, late } from "./c.js";
      export function read() { return soon; } go(late);`,
    'src/b.js': 'import { read } from "./a.js"; go(read());',
    'src/c.js': 'export var soon = go(), late = go();',
  });
  const early = findEarlyExports(await loadProject({ candidateRoot }));
  expect([...early.get('src/c.js')]).toEqual(['soon']);
});

test('a wrong rewrite leaves its function as it was, and a lift that throws stops no other', async () => {
  const text = 'function f() { return 1; } function g() { var a = 2; return a; }';
  const start = text.indexOf('1');
  const wrong = { name: 'wrong', propose: () => [[{ start, end: start + 1, text: '3' }]] };
  const broken = { name: 'broken', propose: () => JSON.parse('') };
  const failed = [];
  const onFailure = ({ name }) => failed.push(name);
  expect(await lift(text, { lifts: [wrong, broken, ...LIFTS], onFailure })).toBe(
    text.replace('var', 'const'),
  );
  expect(failed).toEqual(['broken']);
});
