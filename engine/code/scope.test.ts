import fs from 'node:fs';
import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { scopeFacts } from '../testing/scope-facts.ts';
import { parentOf } from './parents.ts';
import { walk } from './walk.ts';
import { tryParseShared } from './parse-cache.ts';
import { parse } from './parse.ts';
import { scopesOf } from './scope.ts';

const CODE = 'function f(a = outer) { var outer, inner; return [a, outer, inner]; }';

test.each(['a.js', 'a.ts'])(
  'a parameter’s default does not see the body’s variables (%s)',
  (file) => {
    const { through } = scopesOf(parse(file, CODE)).global;
    expect(through.map(({ identifier }) => identifier.name)).toEqual(['outer']);
  },
);

test.each([
  'for (var a = 1 in b) a; for (let [c = d, { e = c } = {}] of f) g(() => c); for ([h.i, ...j] of k);',
  'try {} catch ({ a = b }) { var c; let d; { function a() {} } } try {} catch (e) { var e = 1; }',
  'switch (() => a) { case b: let a; } with (o) { var w = p; } l: for (let i; ; ) continue l;',
  'class A extends A { [a] = function b() { b; }; static { var s = A; } #p = this.#p; m(x = y) { arguments; } }',
  '(function f(a, { [k]: b = a }, ...r) { var f, k; () => { "use strict"; }; a ??= b; r++; ({ a, b: [r] } = f); })();',
  'import d, * as n from "m" with { type: "x" }; export { d as e }; export { z } from "m"; export default n;',
  '<A b={c} d:e="f" {...g}><h.I /><this.J /><k>{l}</k><_M /></A>; import(m, n); import.meta.url; t`${u}`;',
  fs.readFileSync(createRequire(import.meta.url).resolve('@babel/parser'), 'utf8'),
])('scopes agree with eslint-scope (%#)', (code) => {
  const { ours, theirs } = scopeFacts('a.js', code);
  expect(ours).toEqual(theirs);
});

test('finding scopes links every node to its parent', () => {
  const source = parse(
    'a.js',
    'import a from "m"; class B { #c = a.d; e() { <f.G h="i"></f.G>; } }',
  );
  scopesOf(source);
  walk(source.program, (node, ancestors) => expect(parentOf(node)).toBe(ancestors.at(-1)));
});

test('the same content is parsed and analysed once, and other content afresh', () => {
  const scopesFor = (text) => scopesOf(tryParseShared('a.js', text).source);
  expect(scopesFor('let a')).toBe(scopesFor('let a'));
  expect(scopesFor('let b').top.set.has('b')).toBe(true);
});
