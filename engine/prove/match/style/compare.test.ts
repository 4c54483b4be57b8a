import * as fc from 'fast-check';
import { transform } from 'lightningcss';
import { expect, test } from 'vitest';
import { formatSource } from '../../../code/format.ts';
import { compareStyles } from './compare.ts';

const SHEET = String.raw`@import"a.css"print;@layer base,theme;:root{--gap:.5em;--ink:#ABC}
a:HOVER>b+i~u,.md\:flex [href=x i],li:nth-child(2N+1) :not(.a .b)::BEFORE{COLOR:#FFF;margin:-.50PX 1.0E3px!IMPORTANT;
font:12px/1.5 'A b',serif;width:calc(1px*2 + (3px/4));z-index:10;opacity:1.0;background:url(a.png),rgba(0,0,0,.5)}
@media(min-width:600px) AND (width<=900px),print{.a{top:1px;&:focus .b{left:2px}}@supports not (display:grid){.b{float:left}}}
@keyframes spin{FROM{rotate:0deg}50.0%{transform:scale(2)rotate(1turn)}}@layer base{p{content:"a  b"}}
@font-face{font-family:A;src:url("a.woff2")format("woff2");unicode-range:U+25-ff}`;

const differs = (donor, candidate) => compareStyles(donor, candidate).differences.length > 0;

test('a sheet matches itself when formatted, and says what that rests on', async () => {
  expect(compareStyles(SHEET, await formatSource('a.css', SHEET))).toEqual({
    functions: 0,
    others: 9,
    differences: [],
    assumptions: ['style-text', 'custom-property-spelling'],
  });
  expect(compareStyles(SHEET, SHEET).assumptions).toEqual([]);
  expect(compareStyles('a{--x:1}', '/* note */\r\na { --x: 1; }').assumptions).toEqual([
    'style-text',
  ]);
  expect(differs('@charset "latin1";a{}', '@charset "utf-8";a{}')).toBe(false);
});

test.each([
  ['a b{}', 'a/**/b{}'],
  ['a :hover{}', 'a:hover{}'],
  ['.a{}', '.A{}'],
  ['#\\31 a{}', '#1a{}'],
  ['[a~=b]{}', '[a~ =b]{}'],
  ['[a="1"]{}', '[a=1]{}'],
  ['a:nth-child(+2){}', 'a:nth-child(+ 2){}'],
  ['a{b :hover{top:0}}', 'a{b:hover{top:0}}'],
  ['a{top:calc(1px + 2px)}', 'a{top:calc(1px+ 2px)}'],
  ['a{z-index:1}', 'a{z-index:1.0}'],
  ['a{top:0px}', 'a{top:0}'],
  ['a{--x:1}', 'a{--X:1}'],
  ['a{animation:Spin}', 'a{animation:spin}'],
  ['a{top:1px;inset:0}', 'a{inset:0;top:1px}'],
  ['a{}b{}', 'a{};b{}'],
  ['@media (a) and (b){a{}}', '@media (a) and(b){a{}}'],
  ['@media (width>=1px){a{}}', '@media (width> =1px){a{}}'],
  ['@media print{a{}b{}}', '@media print{a{}}b{}'],
  ['@supports selector(a :b){a{}}', '@supports selector(a:b){a{}}'],
  ['@container style(--a:.5){a{}}', '@container style(--a:0.5){a{}}'],
  ['@scope (a){top:calc(1px + 2px);b{}}', '@scope (a){top:calc(1px+ 2px);b{}}'],
  ['@layer{a{}b{}}', '@layer{a{}}@layer{b{}}'],
  ['@layer x{}@layer y{a{}}', '@layer y{a{}}'],
  ['@keyframes k{0%{}to{}}', '@keyframes k{0%{}}@keyframes k{to{}}'],
  ['@font-face{unicode-range:u+0025}', '@font-face{unicode-range:u +0025}'],
  ['a{}', '@charset "latin1";a{}'],
  [`a{b:${'('.repeat(9999)}1`, `a{b:${'('.repeat(9999)}2`],
])('tells pair %# apart', (donor, candidate) => {
  expect(differs(donor, candidate)).toBe(true);
});

test('names each rule that differs, and the place where it parts', () => {
  const candidate = '.new{} a{top:0} @media (width<60px){b{top:0}} i{color:blue}';
  const { others, differences } = compareStyles(
    'a{top:0}@media (width<600px){b{top:0}}i{color:red}u{}',
    candidate,
  );
  expect(others).toBe(5);
  expect(
    differences.map(({ name, message, candidate: { at, end } }) => [
      name,
      message,
      candidate.slice(at, end),
    ]),
  ).toEqual([
    ['.new', 'This rule was added.', '.new{}'],
    ['b', 'The at-rules around this rule differ.', '60px){b{top:0}'],
    ['i', 'This rule differs.', 'blue}'],
    ['u', 'This rule was removed.', ''],
  ]);
  expect(compareStyles('a{}b{}', 'b{}a{}').differences[0].message).toContain('order');
});

test('no mutant matches that another parser reads as another sheet', async () => {
  const read = (text) =>
    transform({
      filename: 'a.css',
      code: Buffer.from(text),
      minify: true,
      errorRecovery: true,
    }).code.toString();
  const original = read(SHEET);
  const insertion = fc.constantFrom('', ' ', '/**/', '.0', ...'0;,+-.:{}()"\\Aa');
  const outcomes = { matched: 0, differed: 0 };
  await fc.assert(
    fc.property(fc.nat(SHEET.length), fc.nat(1), insertion, (at, removed, added) => {
      const mutant = SHEET.slice(0, at) + added + SHEET.slice(at + removed);
      if (differs(SHEET, mutant)) return void outcomes.differed++;
      outcomes.matched++;
      expect(read(mutant)).toBe(original);
    }),
    { seed: 16, numRuns: 3000 },
  );
  expect(Math.min(outcomes.matched, outcomes.differed)).toBeGreaterThan(200);
});
