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
  ['var a = 1; eval(o);'],
  ['for (var k in o) go(() => k);'],
  ['let a = 1; let b = a; let c; b++; go(c);', 'const a = 1; let b = a; let c; b++; go(c);'],
  ['(0, go)(1); (0, o.go)(); (0, eval)("1");', 'go(1); (0, o.go)(); (0, eval)("1");'],
  ['go((function (a) { return { a: a }; })(1));', 'go(((a) => ({ a }))(1));'],
  ['go(async function () { await o; });', 'go(async () => { await o; });'],
  ['(function () { "use strict"; o.a = 1; })();', '(() => { "use strict"; o.a = 1; })();'],
  ['go(function () {}); (function () { go(this); })(); new (function () {})();'],
  ['go({ __proto__: __proto__ });'],
];

test.for(BODIES)('%s', async ([before, after = before]) => {
  const wrap = (body) => `function f(o) { ${body} }`;
  expect(await tidy(await lift(wrap(before)))).toBe(await tidy(wrap(after)));
});

test('a global stays a var, and so does an export that a cycle can read early', async () => {
  expect(await lift('var a = 1;')).toBe('var a = 1;');
  const module = 'var a = go(); var b = go(); export var c = go(); export { a, b as d };';
  expect(await lift(module, { early: ['d'] })).toBe(
    'const a = go(); var b = go(); export const c = go(); export { a, b as d };',
  );
});

test('only what is imported within a cycle is used early', async () => {
  const candidateRoot = await makeFolder({
    'src/main.js': 'import { a, late } from "./a.js";',
    'src/a.js': 'import { b } from "./b.js"; export var a, late;',
    'src/b.js': 'import { a } from "./a.js"; export var b;',
  });
  const early = findEarlyExports(await loadProject({ candidateRoot }));
  expect([...early.get('src/a.js')]).toEqual(['a']);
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
