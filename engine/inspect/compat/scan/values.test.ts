import { describe, expect, test } from 'vitest';
import { standingOf } from '../../../testing/compat.ts';

const ROWS = 'function* rows() {}';

describe('a value is followed', () => {
  test.each([
    [`${ROWS} rows().map(f)`, 'Iterator.map', 'finding'],
    [`${ROWS} const all = () => rows().drop(1); all().map(f)`, 'Iterator.map', 'finding'],
    [
      `${ROWS} function a() { if (b) return rows(); return [].keys() } a().map(f)`,
      'Iterator.map',
      'finding',
    ],
    [`${ROWS} function a() { if (b) return rows(); return [] } a().map(f)`, 'Iterator.map', 'none'],
    [`${ROWS} function show(list) { list.map(f) } show(rows())`, 'Iterator.map', 'finding'],
    [`${ROWS} function show(list) { list.map(f) } show(rows()); on(show)`, 'Iterator.map', 'none'],
    ['async function* rows() {} rows().map(f)', 'Iterator.map', 'none'],
    ['list[Symbol.iterator]().take(2)', 'Iterator.take', 'finding'],
    [
      'class A { *#rows() {} all() { return this.#rows().toArray() } }',
      'Iterator.toArray',
      'finding',
    ],
    ['table.values().filter(f)', 'Iterator.filter', 'possible'],
    ['Object.values(table).filter(f)', 'Iterator.filter', 'none'],
    ['class Rows extends Iterator {}', 'Iterator.Iterator', 'finding'],
    [
      'class A { constructor() { this.seen = new Set() } b(c) { this.seen.union(c) } }',
      'Set.union',
      'finding',
    ],
    ['const state = { seen: new Set() }; state.seen.union(a)', 'Set.union', 'finding'],
    ['class Tags extends Set {} new Tags().union(a)', 'Set.union', 'finding'],
    ['class Tags extends Set { union() {} } new Tags().union(a)', 'Set.union', 'none'],
    ['let a = new Set(); a = new Set(b); a.union(c)', 'Set.union', 'finding'],
    ['let a = new Set(); a = b; a.union(c)', 'Set.union', 'possible'],
    ['_.union([1], [2])', 'Set.union', 'none'],
    ['import * as sets from "a"; sets.union(b)', 'Set.union', 'none'],
    ['new Float32Array(3)', 'builtins.Float32Array', 'finding'],
    ['new Uint8Array(3).fill(1).at(0)', 'TypedArray.at', 'finding'],
    ['new Uint8Array(3).buffer.transfer()', 'ArrayBuffer.transfer', 'finding'],
    ['new Uint8Array(3).buffer.detached === true', 'ArrayBuffer.detached', 'feature-test'],
    ['(...all) => all.toSorted()', 'Array.toSorted', 'finding'],
    ['const { a: { at } = [] } = b', 'Array.at', 'finding'],
    ['async function a() {} a().finally(b)', 'Promise.finally', 'finding'],
    ['async () => { const a = async () => []; (await a()).flat() }', 'Array.flat', 'finding'],
    ['Intl.NumberFormat("en").formatRange(1, 2)', 'NumberFormat.formatRange', 'finding'],
    ['class A { b = new Blob(); bytes() { return this.b.bytes() } }', 'Blob.bytes', 'possible'],
    ['class A { b = new Blob(); read() { return this.b.bytes() } }', 'Blob.bytes', 'finding'],
    ['dates.formatRange(a, b)', 'DateTimeFormat.formatRange', 'possible'],
    ['Symbol.iterator.description', 'Symbol.description', 'finding'],
    ['("a" + b).at(0)', 'String.at', 'finding'],
    ['const a = new Error(); a.cause = b', 'Error.cause', 'none'],
    [
      'class A extends HTMLElement { b() { this.attachInternals() } }',
      'attachInternals',
      'finding',
    ],
    [
      'function a() { return b() } function b() { return a() } a().flat()',
      'Array.flat',
      'possible',
    ],
  ])('%s → %s: %s', async (code, name, standing) => {
    expect(await standingOf(code, name)).toBe(standing);
  });

  test.each([
    ['function f<T extends readonly any[]>(a: T) { a.at(0) }', 'Array.at', 'finding'],
    ['function f<T extends Int8Array | Uint8Array>(a: T) { a.at(0) }', 'TypedArray.at', 'finding'],
    ['function f(a: Generator<number>) { a.map(g) }', 'Iterator.map', 'finding'],
    ['type Tags = ReadonlySet<string>; (a as Tags).union(b)', 'Set.union', 'finding'],
    ['function f(a?: Intl.Locale) { a.getWeekInfo() }', 'getWeekInfo', 'finding'],
    ['class A { b!: ArrayBuffer; c() { return this.b.resizable } }', 'resizable', 'finding'],
    ['import type { Set } from "a"; function f(a: Set) { a.union(b) }', 'Set.union', 'possible'],
  ])('through its declared type: %s → %s: %s', async (code, name, standing) => {
    expect(await standingOf(code, name, 'app.ts')).toBe(standing);
  });
});

describe('options, arguments and details of syntax', () => {
  const CAUSE = 'options_cause_parameter';
  const NAMES = 'arbitrary_module_namespace_identifier_names';
  test.each([
    ['new ArrayBuffer(8, { maxByteLength: 16 })', 'maxByteLength_option', 'finding'],
    [
      'const o = { maxByteLength: 16 }; new ArrayBuffer(8, { ...o })',
      'maxByteLength_option',
      'finding',
    ],
    ['class A extends RangeError { constructor() { super("a", { cause }) } }', CAUSE, 'finding'],
    ['class A extends Error {} new A("a", { cause })', CAUSE, 'finding'],
    [
      'class A extends Error { constructor(a, b) { super(a) } } new A("a", { cause })',
      CAUSE,
      'none',
    ],
    [
      'class A extends Error { constructor(a, b) { super(a, b) } } new A("a", { cause })',
      CAUSE,
      'finding',
    ],
    ['new AggregateError([], "a", { cause })', CAUSE, 'finding'],
    ['new Error({ cause })', CAUSE, 'none'],
    ['(1).toLocaleString("en", { roundingMode: "ceil" })', 'roundingMode_parameter', 'finding'],
    ['Intl.DateTimeFormat("en", { timeZoneName: "longOffset" })', 'extended_values', 'finding'],
    ['JSON.parse(a, (key, value, context) => context.source)', 'context_argument', 'finding'],
    ['JSON.parse(a, (key, value, context) => context?.source)', 'context_argument', 'feature-test'],
    ['JSON.parse(a, (key, value) => value)', 'context_argument', 'none'],
    ['new WeakMap().set(Symbol(), 1)', 'symbol_as_keys', 'finding'],
    ['new WeakMap().set({}, 1)', 'symbol_as_keys', 'none'],
    ['new URLSearchParams(a).has("b", "c")', 'has.value_parameter', 'finding'],
    ['export * as "a b" from "./a.js"', NAMES, 'finding'],
    ['export { "a b" as c } from "./a.js"', NAMES, 'finding'],
    ['import "./a.js" with {}', 'import_attributes', 'finding'],
    ['import "./a.js" /* with {} */;', 'import_attributes', 'none'],
    ['import("./a.js",)', 'trailing_commas_in_dynamic_import', 'finding'],
    ['a(b /* c */ ,)', 'trailing_commas_in_functions', 'finding'],
    ['a = "\u2028"', 'json_superset', 'finding'],
    ['`\\u{61}`', 'unicode_point_escapes', 'finding'],
    ['"use strict"; { function a() {} }', 'block_level_functions', 'finding'],
    ['{ function a() {} }', 'block_level_functions', 'possible'],
    ['new RegExp("(?<=" + a + ")b")', 'lookbehind_assertion', 'finding'],
    ['if (Object.hasOwn) a(); else Object.hasOwn = b; Object.hasOwn(c, d)', 'hasOwn', 'polyfill'],
    ['(() => { if ([].flat) return; Array.prototype.flat = a })(); [].flat()', 'flat', 'polyfill'],
  ])('%s → %s: %s', async (code, name, standing) => {
    expect(await standingOf(code, name)).toBe(standing);
  });
});
