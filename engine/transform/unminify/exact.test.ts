import vm from 'node:vm';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatSource } from '../../code/format.ts';
import { parse } from '../../code/parse.ts';
import { rewriteExactly } from './exact.ts';

const unminify = (code) => formatSource('app.cjs', rewriteExactly(parse('app.js', code)));
const squeeze = (code) => code.replace(/\s+/g, ' ').trim();

test.each([
  ['a(),b&&c()', 'a(); if (b) { c(); }'],
  ['a===1||b()', 'if (a !== 1) { b(); }'],
  ['a?b():c?d():e()', 'if (a) { b(); } else if (c) { d(); } else { e(); }'],
  ['function f(){return a(),!0}', 'function f() { a(); return true; }'],
  ['var a=void 0,b=1e3', 'var a = undefined; var b = 1000;'],
  ['x=typeof a>"u"', 'x = typeof a === "undefined";'],
  ['x=null==a["b"]', 'x = a.b == null;'],
  ['for(;a;)b()', 'while (a) { b(); }'],
  ['f=(a)=>(g(a),a)', 'f = (a) => { g(a); return a; };'],
  ['!function(){}()', '(function () {})();'],
  ['a(),/* why */b()', '/* why */ a(); b();'],
  ['var a=1\nnull==b', 'var a = 1; b == null;'],
  ['var a=1\nb,c', 'var a = 1; b; c;'],
])('%s', async (input, output) => {
  expect(squeeze(await unminify(input))).toBe(output);
});

test.each([
  ['doc.createElement("select",{is:x})', 'doc.createElement("select", { is: x });'],
  ['g();var v=1;function g(){v=2}', 'g(); var v = 1; function g() { v = 2; }'],
  ['function f(undefined){return void 0}', 'function f(undefined) { return void 0; }'],
  ['(0,a.b)()', '(0, a.b)();'],
  ['x=tag`a`', 'x = tag`a`;'],
  ['l:for(;a;)continue l', 'l: for (; a;) { continue l; }'],
])('%s keeps its form', async (input, output) => {
  expect(squeeze(await unminify(input)).replace('; )', ';)')).toBe(output);
});

const { statement } = fc.letrec((tie) => {
  const [e, s] = [tie('expression'), tie('statement')];
  const fill = (template, ...parts) =>
    fc.tuple(...parts).map((values) => template.replace(/@/g, () => values.shift()));
  const logged = fc.nat(9).map((n) => `t(${n})`);
  const atom = fc.constantFrom(
    '!0',
    '!1',
    'void 0',
    '0',
    '1/0',
    '`s`',
    '"use strict"',
    'null',
    'v',
    'o["k"]',
    'typeof u>"u"',
  );
  const binary = ['(@,@)', '(@&&@)', '(@||@)', '(@??@)', '(@===@)', '(@!=@)', '(@<@)', '(@>=@)'];
  const unary = ['(!@)', '(void @)', '(v=@)', '(()=>@)()', '[@]["length"]', '({a:@}).a'];
  const deeper = { maxDepth: 4, depthIdentifier: 'code' };
  return {
    expression: fc.oneof(
      deeper,
      fc.oneof(logged, atom),
      fill('(@?@:@)', e, e, e),
      ...binary.map((form) => fill(form, e, e)),
      ...unary.map((form) => fill(form, e)),
    ),
    statement: fc.oneof(
      deeper,
      fill('@;', e),
      fill('return @;', e),
      fill('throw @;', e),
      fill('var p=@,q=@;', e, e),
      fill('if(@)@', e, s),
      fill('if(@){@}else @', e, s, s),
      fill('{@@}', s, s),
      fill('for(;n++<3;)@', s),
      fill('do @ while(n++<3);', s),
      fill('switch(@){case 0:@default:@}', e, s, s),
    ),
  };
});

function traceOf(code) {
  const trace = [];
  const t = (n) => (trace.push(n), n % 3);
  try {
    trace.push(vm.runInNewContext(`${code};f()`, { t, o: { k: 5 } }));
  } catch (error) {
    trace.push(`threw ${error}`);
  }
  return trace;
}

test('random programs do the same before and after', async () => {
  const sameTrace = async (body) => {
    const code = `var v=1,n=0;function f(){${body};return[v,!this]+""}`;
    expect(traceOf(await unminify(code))).toEqual(traceOf(code));
  };
  await fc.assert(fc.asyncProperty(statement, sameTrace), { seed: 7, numRuns: 600 });
});
