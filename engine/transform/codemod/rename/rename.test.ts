import { describe, expect, test } from 'vitest';
import { applyAstAwareRenames } from './by-name.ts';
import { applyScopedRenameMap } from './scoped.ts';

function rename(source, renames, options = {}) {
  const skipped = [];
  const text = applyAstAwareRenames({
    source,
    renames,
    onSkip: ({ code }) => skipped.push(code),
    ...options,
  });
  return { text, skipped };
}

test.each([
  ['const {a} = o; f({a})', 'const {a: name} = o; f({a: name})'],
  ['let a; ({a = 1} = o)', 'let name; ({a: name = 1} = o)'],
  ['import {a} from "x"; export {a}', 'import {a as name} from "x"; export {name as a}'],
  ['import{b as a}from"x";export{a as c}', 'import{b as name}from"x";export{name as c}'],
  [
    'let a = o.a; a: for (;;) break a; ({ a: 1 })',
    'let name = o.a; a: for (;;) break a; ({ a: 1 })',
  ],
  ['let a = "x/a+y", t = `a${a}`; /a/ // a', 'let name = "x/a+y", t = `a${name}`; /a/ // a'],
  ['\uFEFF"😀漢";\r\nlet a;\r\na++', '\uFEFF"😀漢";\r\nlet name;\r\nname++'],
  ['#!/usr/bin/env a\nlet a', '#!/usr/bin/env a\nlet name'],
  ['class a { m() { return a } } new a', 'class name { m() { return name } } new name'],
  ['let a; function f(a) { return a }', 'let name; function f(a) { return a }'],
  ['let a; <a.B x={a}><a /></a.B>', 'let name; <name.B x={name}><a /></name.B>'],
  ['let a: number = 1; type T = typeof a', 'let name: number = 1; type T = typeof name'],
  ['function a() {} fail("bad value: " + a)', 'function name() {} fail("bad value: " + name)'],
  ['let a; f({ a }, { a: a }, {a:a})', 'let name; f({ a: name }, { a:  name }, {a:name})'],
  ['let a; (0, eval)("b")', 'let name; (0, eval)("b")'],
  ['let a; eval("quire".replace(/^/,"re"))', 'let name; eval("quire".replace(/^/,"re"))'],
  [
    'function f() { try {} catch (a) { var a = 1 } }',
    'function f() { try {} catch (name) { var name = 1 } }',
  ],
])('renames in %j, and back', (before, after) => {
  expect(rename(before, { a: 'name' })).toEqual({ text: after, skipped: [] });
  expect(rename(after, { name: 'a' }).text).toBe(before);
});

test.each([
  ['export const a = 1', 'exported'],
  ['let a; function f() { eval("a") }', 'eval'],
  ['var a; with (o) { a }', 'with'],
  ['var a; window.a', 'global'],
  ['function a() {} (function (root) { root.a() })(this)', 'global'],
  ['class a {} x.constructor.name === "a"', 'function-name'],
  ['class a {} x.constructor.name === "name"', 'function-name'],
  ['class a {} ["a"].includes(x.constructor.name)', 'function-name'],
  ['const a = () => {}; show(a.name)', 'function-name'],
  ['function a() {} const add = (f) => (all[f.name] = f); add(a)', 'function-name'],
  ['function a() {} [a].forEach((f) => show(f.name))', 'function-name'],
  ['function a() {} const o = { k: 0, k: a }; show(o.k.name)', 'function-name'],
  ['class a {} const x = new a(); show(x.constructor.name)', 'function-name'],
  [
    'class B { constructor() { this.name = this.constructor.name } } class a extends B {}',
    'function-name',
  ],
  ['let a; function w() { a } new Blob([`var a;(${w})()`])', 'stringified'],
  ['function a() {} new Blob([a.toString(), "a()"])', 'stringified'],
  ['function f() { { function a() {} } a() }', 'block-function'],
  ['let a, name', 'collision'],
  ['let a; show(name)', 'capture'],
  ['let a; (name) => a', 'capture'],
  ['let name; (a) => name', 'capture'],
  ['function f() { { let name; var a } }', 'capture'],
  ['class B { constructor(private a: number) {} }', 'implicit-use'],
  ['o.a', 'not-found'],
])('skips in %j: %s', (source, code) => {
  expect(rename(source, { a: 'name' })).toEqual({ text: source, skipped: [code] });
});

test('refuses names that cannot be used', () => {
  const { skipped } = rename('let a, b, C; <C />', { a: 'class', b: 'two words', C: 'button' });
  expect(skipped).toEqual(['reserved-name', 'invalid-name', 'invalid-name']);
});

test('keeps the globals of a classic script', () => {
  expect(rename('function a() {}', { a: 'b' }, { sourceType: 'script' }).skipped).toEqual([
    'global',
  ]);
});

test('swaps two names, and gives a name back when its owner cannot move', () => {
  expect(rename('let a = 1, b = a', { a: 'b', b: 'a' }).text).toBe('let b = 1, a = b');
  expect(rename('let a, b', { a: 'b', b: 'if' }).text).toBe('let a, b');
});

test('gives 1,500 bindings in different scopes the same name', () => {
  const source = 'list.map((a) => a + 1);'.repeat(1500);
  expect(rename(source, { a: 'index' }).text).toBe('list.map((index) => index + 1);'.repeat(1500));
});

describe('a scoped rename map', () => {
  const source = `const total = 0;
function helper11(n) {
  for (let i = 0; i < n; i++) draw(i, "i é");
  for (let i = n; i--; ) erase(i);
}
class Path { draw() { let i; } }
class Grid { draw() { let i; } }`;
  const run = (scope, renames, options?) =>
    applyScopedRenameMap(
      Buffer.from(source),
      {
        schemaVersion: 'ushman-rename-map/v1',
        filePath: 'main.ts',
        scopeConstraint: { kind: 'callable-scope', ...scope },
        renames,
      },
      options,
    );
  const index = [{ current: 'i', proposed: 'index', kind: 'let' }];

  test('renames one family in one callable', () => {
    const { applied, rewritten, byteCount } = run(
      { functionPath: 'helper11', lineRange: { start: 2, end: 5 } },
      index,
    );
    expect(applied).toMatchObject([{ current: 'i', occurrences: 7 }]);
    expect(rewritten.toString()).toContain('draw(index, "i é")');
    expect(rewritten.toString()).toContain('class Path { draw() { let i; } }');
    expect(byteCount).toBe(rewritten.length);
  });

  test('tells methods apart by path or lines', () => {
    for (const scope of [
      { functionPath: 'Grid.draw' },
      { functionPath: 'draw', lineRange: { start: 7, end: 7 } },
    ]) {
      expect(run(scope, index).rewritten.toString()).toBe(source.replace(/i; } }$/, 'index; } }'));
    }
    expect(run({ functionPath: 'draw' }, index).skipped[0].code).toBe('ambiguous-scope');
    expect(run({ functionPath: 'gone' }, index).skipped[0].code).toBe('scope-not-found');
  });

  test('checks the kind, collisions and shadowing', () => {
    const codeOf = (one, options?) =>
      run({ functionPath: 'helper11' }, [one], options).skipped[0]?.code;
    expect(codeOf({ current: 'i', proposed: 'index', kind: 'const' })).toBe('kind-mismatch');
    expect(codeOf({ current: 'i', proposed: 'n' })).toBe('capture');
    expect(codeOf({ current: 'n', proposed: 'total' })).toBe('shadowing');
    expect(codeOf({ current: 'n', proposed: 'total' }, { allowShadowing: true })).toBeUndefined();
  });
});

test('no variable takes the name that the JSX in its scope calls', () => {
  const file = (body) => `/** @jsx h */ import { h } from "x"; function f(a) { return ${body} }`;
  expect(rename(file('<b>{a}</b>'), { a: 'h' }).skipped).toEqual(['capture']);
});
