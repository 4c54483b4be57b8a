import { expect, test } from 'vitest';
import { parse } from '../../../code/parse.ts';
import { computeBindingReachability } from './by-name.ts';
import { removeDeadCode } from './shake.ts';

const shake = (text) => removeDeadCode(parse('a.js', text), { privateTopLevel: true }).text;

test.each([
  ['function a() { b() } function b() { a() } go()', '  go()'],
  ['var a = 1, b = go(), c = [a];', 'var b = go();'],
  ['(() => { class A {} class B extends A {} go() })()', '(() => {   go() })()'],
  [
    'var A, B; init(() => { A = class {}, A.prototype.x = 1, B = class {} }); go(B)',
    'var B; init(() => { B = class {} }); go(B)',
  ],
  ['var lazy = (f) => () => f(), a = lazy(() => go());', ''],
  ['const a = /* @__PURE__ */ make(), b = new Map(), c = Math.PI / 2;', ''],
  [
    'import { a, b } from "x"; import { c, } from "y"; go(b)',
    'import { b } from "x"; import {  } from "y"; go(b)',
  ],
  ['/*! Licence */\n/** Dead. */\nfunction a() {}\r\ngo()\n', '/*! Licence */\ngo()\n'],
  ['go()\nfunction a() {}\n[1].map(go)', 'go()\n;[1].map(go)'],
  ['var a; a = 1, function () {}()', ' 0,function () {}()'],
])('shakes %j', (before, after) => {
  expect(shake(before)).toBe(after);
});

test.each([
  'const x = f()',
  'const x = o.getter',
  'const { x } = o',
  'const x = [...o]',
  'const x = `${window}`',
  'const x = missing',
  'const x = [+1n]',
  'const x = Object.create(1)',
  'const x = Math.random()',
  'const x = /* @__PURE__ */ make(f())',
  'class A { static { go() } }',
  'class A { static x = go() }',
  'class A extends mixin() {}',
  'class A { static set x(v) { go() } } A.x = 1',
  'function A() {} A.prototype = B.prototype; A.prototype.x = 1',
  'export const x = 1; const y = 2; export { y }',
  'function f() { var x = 1; eval("x") } f()',
  'function x() {} window.x()',
])('keeps %j', (source) => {
  expect(shake(source)).toBe(source);
});

test('sorts names into live and dead, inside a wrapper too', () => {
  const source = '(() => { const a = 1, b = () => a, c = () => d, d = 2, e = 3; b() })()';
  const { liveNames, deadNames } = computeBindingReachability({ source, roots: ['e'] });
  expect([...liveNames]).toEqual(['a', 'b', 'e']);
  expect([...deadNames]).toEqual(['c', 'd']);
});
