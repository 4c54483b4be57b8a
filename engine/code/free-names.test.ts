import fs from 'node:fs';
import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { findFreeNames } from './free-names.ts';
import { parse } from './parse.ts';
import { scopesOf } from './scope.ts';

const freeIn = (code: string, file = 'a.js') =>
  findFreeNames(parse(file, code))
    .references.map(({ name }) => name)
    .join(' ');

test.each([
  ['a.b; a[c]; ({ d: e, [f]: 1, g });', 'a a c e f g'],
  ['const { a, b: [c = d], ...e } = f; a + b + c + e;', 'd f b'],
  ['{ let a; var b; } a; b;', 'a'],
  ['f(); function f() { return v + arguments; var v; } v; (() => arguments)();', 'v arguments'],
  ['function f(a = b) { var b; }', 'b'],
  ['(function named() { named; }); named; (class C { m() { C; } }); C;', 'named C'],
  ['{ function f() {} } f();', ''],
  ['"use strict"; { function f() {} } f();', 'f'],
  ['try {} catch ({ e }) { e; var v; } e; v;', 'e'],
  ['for (let i of l) i; i; for (var k in o); k;', 'l i o'],
  ['switch (x) { case 1: let x; case 2: x; }', 'x'],
  ['loop: for (;;) { continue loop; } function f() { new.target; }', ''],
  ['class A extends B { f = g; static { var s; } #p; m() { this.#p; } } s;', 'B g s'],
  ['with (o) { maybe; } after;', 'o after'],
  [
    'import d, { a as b } from "m" with { type: "x" }; export { b as c }; export { e } from "m"; a; d;',
    'a',
  ],
  ['<div a={b}><Comp /><ui.Item /><my-tag /></div>;', 'b Comp ui'],
])('%s', (code, expected) => expect(freeIn(code)).toBe(expected));

test('in TypeScript, types are no references', () => {
  const code = 'enum E { A } const a: Missing = E.A as Other; declare const d: 1; <X y={d + z} />;';
  expect(freeIn(code, 'a.tsx')).toBe('X z');
});

test('agrees with the full analysis on a real library', () => {
  const file = createRequire(import.meta.url).resolve('@babel/parser');
  const source = parse('a.js', fs.readFileSync(file, 'utf8'));
  const { global } = scopesOf(source);
  const expected = global.through
    .map(({ identifier }) => identifier)
    .filter(({ name }) => !global.set.has(name));
  expect(expected.length).toBeGreaterThan(20);
  expect(new Set(findFreeNames(source).references)).toEqual(new Set(expected));
});
