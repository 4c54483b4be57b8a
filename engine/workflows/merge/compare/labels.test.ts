import * as fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { makeFolder } from '../../../testing/fixtures.ts';
import { viewTree } from '../tree-view.ts';
import { compareFile, compareFiles } from './labels.ts';
import { followSymbols } from './symbols.ts';

function differences(before: string, after: string, file = 'src/a.js') {
  return compareFile(file, Buffer.from(before), Buffer.from(after)).differences;
}

describe('names and formatting only', () => {
  test.each([
    [
      'renamed bindings',
      'function a(e,t){return e<t}',
      'function less(x, y) {\n  // why\n  return (x < y);\n}',
    ],
    ['one name in two scopes', 'f(e=>e,e=>e)', 'f(x=>x,y=>y)'],
    ['two names exchanged everywhere', 'let a=1,b=2;f(a,b)', 'let b=1,a=2;f(b,a)'],
    ['shorthand spelled out', 'const {a,b=1}=o;f({a})', 'const {a:x,b:y=1}=o;f({a:x})'],
    ['quotes and numbers', `f("a",1e3,{"k":.5});;`, `f('a', 1000, { k: 0.5 })`],
    ['an import alias', 'import {a} from "x";a()', 'import {a as go} from "x";go()'],
    ['an export that keeps its name', 'export const a=1', 'const one=1;export {one as a}'],
    ['labels', 'e:for(;;)t:for(;;)break e', 'outer:for(;;)inner:for(;;)break outer'],
    ['a class and its inner name', 'class a{m(){return a}}', 'class Box{m(){return Box}}'],
    ['JSX', 'const A=1,f=<A b={A}></A>', 'const Box=1,view=<Box b={Box} />'],
  ])('%s', (_name, before, after) => {
    expect(differences(before, after)).toEqual([]);
  });

  test('other text differs by line endings, and JSON by spacing too', () => {
    expect(differences('a{}\n', '\uFEFFa{}\r\n', 'src/a.css')).toEqual([]);
    expect(differences('{"a":"b c"}', '{ "a": "b c" }\n', 'a.json')).toEqual([]);
    expect(differences('{"a":"b c"}', '{"a":"bc"}', 'a.json')).not.toEqual([]);
  });
});

describe('logic changed', () => {
  test.each([
    ['a flipped comparison', 'function a(e,t){return e<t}', 'function less(x,y){return x>y}'],
    ['two variables swapped', 'function a(e,t){return e-t}', 'function a(e,t){return t-e}'],
    ['parameters swapped', 'function a(e,t){return e-t}', 'function a(t,e){return e-t}'],
    ['a captured outer name', 'let a;f(b=>a+b)', 'let x;f(x=>x+x)'],
    ['a captured global', 'f(e=>e+name)', 'f(name=>name+name)'],
    ['a use that was missed', 'f(e=>e+e)', 'f(x=>x+e)'],
    ['another global', 'min(1)', 'max(1)'],
    ['a property', 'o.a', 'o.b'],
    ['a shorthand key', 'let a;f({a})', 'let b;f({b})'],
    ['a destructured key', 'let {a}=o', 'let {b}=o'],
    ['__proto__', 'f(__proto__=>({__proto__}))', 'f(p=>({__proto__:p}))'],
    ['a string', 'f("iY")', 'f("name")'],
    ['false and null', 'f(false)', 'f(null)'],
    ['a regular expression', 'f(/a/)', 'f(/a/g)'],
    ['a template', 'f(`a${b}`)', 'f(`c${b}`)'],
    ['let for var', 'var a', 'let a'],
    ['async', 'function a(){}', 'async function a(){}'],
    ['an optional chain', 'a.b', 'a?.b'],
    ['a hole', 'f([,a])', 'f([a,,])'],
    ['another label', 'e:for(;;)t:for(;;)break e', 't:for(;;)e:for(;;)break e'],
    ['a name that eval sees', 'function f(e){return eval("e")}', 'function f(x){return eval("e")}'],
    ['a hoisted block function', '{function a(){}}a()', '{function b(){}}a()'],
    ['a name that is read', 'function a(){}f(a.name)', 'function b(){}f(b.name)'],
    ['a pure annotation', 'f()', '/* @__PURE__ */ f()'],
    ['another import', 'import a from "x"', 'import a from "y"'],
    ['a lost export', 'export const a=1;export {}', 'const a=1;export {}'],
    ['a re-export', 'export {a} from "x"', 'export {b as a} from "x"'],
    ['an added statement', 'f();g()', 'f();h();g()'],
    ['a syntax error', 'f()', 'f('],
    ['code too deep to analyse', 'f()', `f(a${'+a'.repeat(6000)})`],
  ])('%s', (_name, before, after) => {
    expect(differences(before, after)).not.toEqual([]);
  });

  test('a parameter property is a property', () => {
    const code = (name: string) => `class A { constructor(private ${name}: number) {} }`;
    expect(differences(code('a'), code('b'), 'src/a.ts')).not.toEqual([]);
  });

  test('says where', () => {
    expect(differences('f(e=>e<1)', '\nf((x) => x > 1)')).toEqual([
      { message: '`e<1` became `x > 1`', line: 2, column: 10 },
    ]);
  });

  test('nested functions are the same exactly when each use resolves alike', async () => {
    const names = fc.array(fc.constantFrom('a', 'b', 'c'), { minLength: 5, maxLength: 5 });
    const code = (n: string[]) => `(${n[0]} => ${n[1]} => ${n[2]} => [${n[3]}, ${n[4]}])`;
    const resolve = (n: string[]) =>
      n
        .slice(3)
        .map((use) => `${n.lastIndexOf(use, 2)}`.replace('-1', use))
        .join();
    await fc.assert(
      fc.property(names, names, (x, y) => {
        expect(differences(code(x), code(y)).length === 0).toBe(resolve(x) === resolve(y));
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});

describe('across files', () => {
  async function compare(files: Record<string, string>, changed: Record<string, string>) {
    const root = await makeFolder(files);
    const view = (edits) => viewTree({ root, candidateRoot: root }, Object.keys(files), edits);
    const edits = new Map(Object.entries(changed).map(([file, text]) => [file, Buffer.from(text)]));
    const before = await view(new Map());
    const compared = await compareFiles(before, await view(edits), edits, {});
    const logic = [...compared]
      .filter(([, found]) => found.differences.length > 0)
      .map(([file]) => file);
    return { logic, ...(await followSymbols(before, edits, compared)) };
  }
  const modules = {
    'src/m.js': 'export const a=1,b=2',
    'src/u.js': 'import {a,b} from "./m";f(a,b)',
  };

  test('an export and its importer renamed together', async () => {
    const changed = {
      'src/m.js': 'export const one=1,b=2',
      'src/u.js': 'import {one,b} from "./m";f(one,b)',
    };
    expect((await compare(modules, changed)).logic).toEqual([]);
  });

  test.each([
    ['an importer left behind', { 'src/m.js': 'export const one=1,b=2' }, ['src/m.js']],
    ['exports swapped', { 'src/m.js': 'export const b=1,a=2' }, ['src/m.js']],
    ['imports swapped', { 'src/u.js': 'import {b as a,a as b} from "./m";f(a,b)' }, ['src/u.js']],
  ])('%s', async (_name, changed, logic) => {
    expect((await compare(modules, changed)).logic).toEqual(logic);
  });

  test('an importer behind an alias is left behind too', async () => {
    const config = { 'vite.config.js': 'export default {resolve:{alias:{"@":"/src"}}}' };
    const before = { ...modules, ...config, 'src/u.js': 'import {a} from "@/m"' };
    const { logic } = await compare(before, { 'src/m.js': 'export const one=1,b=2' });
    expect(logic).toEqual(['src/m.js']);
  });

  test('a global that the page calls', async () => {
    const before = { 'src/a.js': 'function a(){}', 'index.html': '<p onclick="a()">' };
    expect((await compare(before, { 'src/a.js': 'function go(){}' })).logic).toEqual(['src/a.js']);
  });

  test('symbols are followed through a split into modules, and a dropped one is not', async () => {
    const { renames, lostSymbols } = await compare(
      { 'src/a.js': 'function a(e){return e+1}function b(){return 2}const c=[3];f(a,b)' },
      {
        'src/a.js': 'import {next,b} from "./m.js";f(next,b)',
        'src/m.js': 'export function next(n){return n+1}\nexport function b(){return 2}',
      },
    );
    expect(renames).toEqual([
      { file: 'src/a.js', from: 'b', to: 'b', toFile: 'src/m.js' },
      { file: 'src/a.js', from: 'a', to: 'next', toFile: 'src/m.js' },
    ]);
    expect(lostSymbols).toEqual([{ file: 'src/a.js', name: 'c' }]);
  });
});
