import { expect, test } from 'vitest';
import { parse } from '../../code/parse.ts';
import { outlineOf } from './outline.ts';
import { packageFinder } from './scan.ts';

const many = (length, make) => Array.from({ length }, (_, n) => make(n)).join('');
const APP = many(500, (n) => `function quay${n}(e){let t=e.quay.moor(${n});return t+t}`);
const OLD_STEPS = many(30, (n) => `function tide${n}(e){var t=e.tide.ebb(${n});return t+t}`);

function ownerOf(part, before, after) {
  const start = before.length;
  return packageFinder(parse('bundle.js', before + part + after))({
    start,
    end: start + part.length,
  });
}

const ownerOfModule = (code, { app = APP, others = '' } = {}) =>
  ownerOf(code, 'var table={7:function(e,t,n){', `},${others}};${app}`);

test('CommonJS in old syntax is a library, in an app of ES modules in new syntax', () => {
  const code = `${OLD_STEPS}e.exports=tide0`;
  expect(ownerOfModule(code)).toBe('unnamed-library');
  expect(ownerOfModule(code.replaceAll('var ', 'let '))).toBeUndefined();
  expect(ownerOfModule(code, { app: APP.replaceAll('let ', 'var ') })).toBeUndefined();
});

test.each([
  ['data', 'e.exports={berths:[1,2,3],harbour:"north"}'],
  ['a template', `e.exports=function(e){return'<p class="berth">'+e.berth+"</p>"}`],
  ['a worker', `e.exports=function(){return new Worker(new Blob(["${'moor();'.repeat(90)}"]))}`],
])('%s that a loader made CommonJS of stays the app’s', (_kind, code) => {
  expect(ownerOfModule(code)).toBeUndefined();
});

test('an app that mixes CommonJS with its ES modules keeps it all', () => {
  const asker = (id) => `${id}:function(e,t,n){e.exports=function(){return n(1).berth}},`;
  const others = `1:function(e,t,n){n.d(t,{berth:()=>r});var r=4},${asker(2)}${asker(3)}`;
  expect(ownerOfModule(`${OLD_STEPS}e.exports=tide0`, { others })).toBeUndefined();
});

test('the ids of a library’s own table do not lead to the app’s modules', () => {
  const inner = `{1:function(e,t,n){t.__esModule=!0;n(2);${OLD_STEPS}},2:function(e){e.exports=4}}`;
  const library = `7:function(e,t){t.__esModule=!0;e.exports=load(${inner})}`;
  const own = 'n.d(t,{berth:()=>r});var r=e.quay.cleat';
  const [before, after] = [`var table={${library},2:function(e,t,n){`, `}};${APP}`];
  expect(ownerOf(own, before, after)).toBeUndefined();
  expect(ownerOf(library, 'var table={', `};${APP}`)).toBe('unnamed-library');
});

test('an Angular declaration has the words that it is compiled to', () => {
  const wordsOf = (code) => outlineOf(parse('a.js', code)).units.flatMap(({ words }) => words);
  const declared = `i0.ɵɵngDeclareDirective({ minVersion: "14.0.0", version: "20.1.0", ngImport: i0,
    selector: "input[type=berth][moorAt]", host: { properties: { "class.is-moored": "isMoored" } } })`;
  expect(wordsOf(declared).join(' ')).toBe('input type berth moorAt is-moored isMoored');
});
