import { describe, expect, test } from 'vitest';
import { compareTexts } from './compare-work.ts';

function compare(donor: string, candidate: string, { isModule = true, isInCycle = false } = {}) {
  const outcome = compareTexts(candidate, {
    donor,
    url: 'http://site/app.js',
    isModule,
    isInCycle,
  });
  if ('obstacle' in outcome) throw new Error(outcome.obstacle);
  return outcome;
}

const inFunction = (body: string) => `export function f(a, b, c) { ${body} }`;

describe('in a function', () => {
  test.each([
    ['return !0', 'return true'],
    ['return void 0', 'return'],
    ['return', ''],
    ['a && b()', 'if (a) b()'],
    ['a || b()', 'if (!a) { b(); }'],
    ['a ? b() : c()', 'if (!a) c(); else b()'],
    ['return a(), b ? 1 : 2', 'a(); if (b) return 1; return 2'],
    ['if (a) return 1; else return 2', 'if (!a) return 2; return 1'],
    ['if (a && b) c()', 'if (a) if (b) c()'],
    ['return 1 < a', 'return a > 1'],
    ['return typeof a > "u"', 'return typeof a === "undefined"'],
    ['return a["b"]', 'return a.b'],
    ['return `x`', "return 'x'"],
    ['var x = a(), y = b(); return x + y', 'const one = a(); let two = b(); return one + two'],
    ['for (var i = 0; i < a; i++) b(i)', 'for (let k = 0; k < a; ++k) { b(k); }'],
    ['for (; a(); ) b()', 'while (a()) b()'],
    ['return g(); function g() { return a }', 'function h() { return a } return h()'],
    ['(0, a)()', 'a()'],
    [
      'function g() {} g.toString = a; return g.toString(b)',
      'function Color() {} Color.toString = a; return Color.toString(b)',
    ],
    ['return /^class/.test(function(){})', 'return /^class/.test(function () {})'],
    ['try { a() } catch (e) {}', 'try { a() } catch {}'],
    ['return function () { return a }()', 'return (() => a)()'],
  ])('%s is %s', (donor, candidate) => {
    expect(compare(inFunction(donor), inFunction(candidate)).differences).toEqual([]);
  });

  test.each([
    ['return a * 1', 'return a'],
    ['return a || b', 'return a ?? b'],
    ['return a == null', 'return a === null'],
    ['return a + b', 'return b + a'],
    ['return a < b', 'return b > a'],
    ['return !(a < b)', 'return a >= b'],
    ['return !!a', 'return a'],
    ['return "" + a', 'return `${a}`'],
    ['return -0', 'return 0'],
    ['return /n\\(/.test(function(){})', 'return /n\\(/.test(function () {})'],
    ['return 1n', 'return 1'],
    ['return [, a]', 'return [undefined, a]'],
    ['return [].concat(a)', 'return [...a]'],
    ['a.b; return 1', 'return 1'],
    ['try { String(a) } catch { return 1 }', 'try {} catch { return 1 }'],
    ['a(); b()', 'b(); a()'],
    ['(0, a.b)()', 'a.b()'],
    ['return (a?.b).c', 'return a?.b.c'],
    ['return { __proto__: a }', 'return { ["__proto__"]: a }'],
    ['return { x: a, y: b }', 'return { y: b, x: a }'],
    ['a(function () {})', 'a(() => {})'],
    ['return function () { return this }', 'return () => this'],
    ['for (var i = 0; i < 3; i++) a(() => i)', 'for (let i = 0; i < 3; i++) a(() => i)'],
    ['a(x); var x = 1', 'a(x); let x = 1'],
    ['let x = 1; x = 2; return x', 'const x = 1; x = 2; return x'],
    ['while (a()) { var x; b(x); x = 1 }', 'while (a()) { let x; b(x); x = 1 }'],
    ['var x; return () => { x = a(x) }', 'return () => { var x; x = a(x) }'],
    ['switch (a) { case 1: b(); case 2: c() }', 'switch (a) { case 1: b(); break; case 2: c() }'],
    ['x: for (;;) for (;;) break x', 'x: for (;;) for (;;) break'],
    ['return async () => await a', 'return async () => a'],
    ['return async function* () { return void 0 }', 'return async function* () { return }'],
    ['return async function* () { return void 0 }', 'return async function* () {}'],
    ['return { x() { return this } }.x()', 'return { y() { return this } }.y()'],
    [
      'function w() { a(function () { "use strict"; b(this) }) } return Function(`(${w})()`)',
      'function w() { a(function () { b(this) }) } return Function(`(${w})()`)',
    ],
    ['var x = 1; return eval(a)', 'var y = 1; return eval(a)'],
    ['function one() {} return one.name', 'function two() {} return two.name'],
    [
      'function g() { /* a */ } return g.toString()',
      'function g() { /* b */ } return g.toString()',
    ],
  ])('%s is not %s', (donor, candidate) => {
    expect(compare(inFunction(donor), inFunction(candidate)).differences).not.toEqual([]);
    expect(compare(inFunction(candidate), inFunction(donor)).differences).not.toEqual([]);
  });
});

describe('at the top level', () => {
  const classic = { isModule: false };

  test('a wrapper, and the place of functions and constants, fall away', () => {
    const donor = '(()=>{var n=5;function t(){return n}go(t)})()';
    const candidate =
      '(function () { function read() { return LIMIT } const LIMIT = 5; go(read) })()';
    expect(compare(donor, candidate, classic)).toMatchObject({ functions: 1, differences: [] });
  });

  test('a constant that is read before it is made keeps its place', () => {
    expect(compare('go(n); var n = 5', 'var n = 5; go(n)').differences).not.toEqual([]);
  });

  test('so does one that a module in a cycle could read early', () => {
    const [donor, candidate] = ['go(); export var n = 5', 'export var n = 5; go()'];
    expect(compare(donor, candidate, { isInCycle: true }).differences).not.toEqual([]);
  });

  test('the globals of a classic script keep their names, and a module’s own names need not', () => {
    const [donor, candidate] = ['var a = go(); go(a)', 'var b = go(); go(b)'];
    expect(compare(donor, candidate).differences).toEqual([]);
    expect(compare(donor, candidate, classic).differences).not.toEqual([]);
  });

  test.each([
    ['a.b = 1', '"use strict"; a.b = 1'],
    ['(() => { eval("var a") })()', 'eval("var a")'],
    ['(() => { eval("var a") })(); go(a)', '(() => { eval("var a"); go(a) })()'],
    ['(() => { { function f() {} } f() })(); f()', '(() => { { function f() {} } f(); f() })()'],
    [
      'go(() => { let f; { function f() {} } f() })',
      'go(() => { var f; { function f() {} } f() })',
    ],
    [
      'go(() => { if (a) function f() { f() } })',
      'go(() => { if (a) var f = function () { f() } })',
    ],
    ['go(function (o) { with (o) { var x = 1 } })', 'go(function (o) { with (o) { let x = 1 } })'],
  ])('in sloppy code, %s is not %s', (donor, candidate) => {
    expect(compare(donor, candidate, classic).differences).not.toEqual([]);
  });

  test.each([
    ['import "./a.js"; import "./b.js"', 'import "./b.js"; import "./a.js"'],
    ['import { a } from "./a.js"; go(a)', 'import { b as a } from "./a.js"; go(a)'],
    ['import "./a.js"', 'import { unused } from "./a.js"'],
    ['export const a = 1, b = 2', 'const a = 1, b = 2; export { a as b, b as a }'],
    ['const a = {}; go(a, a)', 'go({}, {})'],
    ['const a = {}; export const f = () => a', 'export const f = () => ({})'],
  ])('%s is not %s', (donor, candidate) => {
    expect(compare(donor, candidate).differences).not.toEqual([]);
  });

  test.each([
    ['go(5, 2)', 'const N = 5; go(N, 1)', 'const N = 6; go(N, 1)'],
    ['go()', 'a(); b(); go()', 'b(); a(); go()'],
    ['go()', 'a(); go()', 'a(); a(); go()'],
    ['go(() => 0)', 'const A = 1, B = 2; go(() => A - B)', 'const A = 2, B = 1; go(() => A - B)'],
    ['const A = 1; go(() => A + 1)', 'const A = 1; go(() => A + 2)', 'var A; go(() => A + 2)'],
  ])('against %s, what is signed in %s does not cover %s', (donor, signed, edited) => {
    const marksOf = (text: string) =>
      compare(donor, text).differences.map((one) =>
        [one.donor.start, text.slice(one.candidate.start, one.candidate.end), one.context].join(),
      );
    expect(marksOf(signed)).not.toEqual(expect.arrayContaining(marksOf(edited)));
  });

  test('a swapped outer name is blamed on the function that uses it, at that name', () => {
    const app = (limit: string) => `
      const MIN_QTY = 1, MAX_QTY = 10;
      export function tooMany(n) { return n > ${limit} }
      export function tooFew(n) { return n < MIN_QTY }
      export const hint = () => [MIN_QTY, MAX_QTY];`;
    const candidate = app('MIN_QTY');
    const { differences, functions } = compare(app('MAX_QTY'), candidate);
    expect(functions).toBe(3);
    expect(differences).toMatchObject([
      { name: 'tooMany', message: expect.stringContaining('MAX_QTY') },
    ]);
    expect(differences[0].candidate.at).toBe(candidate.indexOf('MIN_QTY }'));
  });

  test('a dropped statement is one difference, and the functions around it still match', () => {
    const app = (line: string) =>
      `function a(){} function b(){x()} on(1, a); ${line} on(3, () => b(a))`;
    expect(compare(app('on(2, b);'), app(''))).toMatchObject({
      functions: 3,
      differences: [{ kind: 'top-level', message: 'The donor has `on(2, b)` here.' }],
    });
  });

  test('a function that is added does not match, even if nothing calls it', () => {
    const { differences } = compare('go()', 'go(); function extra() {}');
    expect(differences).toMatchObject([{ kind: 'function', name: 'extra' }]);
  });
});
