import fs from 'node:fs/promises';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { aroundAll, beforeAll, expect, test } from 'vitest';
import { equivWorkspace } from '../equiv/run.ts';
import { shareBrowser } from '../../browser/page/browser.ts';
import { makeWorkspace } from '../../testing/fixtures.ts';
import { withStagedCandidate } from '../../workspace/staging.ts';
import { characterizeWorkspace } from './run.ts';

aroundAll((run) => shareBrowser({}, run));

const BUNDLE = `(()=>{"use strict";var R={gold:.25,none:0},n=0;
function c(e){return Math.round(e*100)/100}
const p=(e,t)=>e.quantity>=10?c(e.quantity*e.unit*(1-R[t])):c(e.quantity*e.unit);
function v(e){if(e.length<3)throw new RangeError("too short");return!0}
function next(e){return e+ ++n}
function roll(e){return e*Math.random()}
class B{constructor(){this.side=2}grow(e){this.side=this.side*e+1}}
class L{grow(e){this.side=this.side*e+1-this.gap}}
p({quantity:12,unit:1.999},"gold");p({quantity:2,unit:3},"gold");next(1);roll(2);new B().grow(3);
document.querySelector("button").onclick=()=>{try{v("a")}catch{}v("abc")}})();`;

const DONOR_PAGE = `<button>Check</button><script src="app.js" integrity="sha256-AAAA"></script>
<script>function half(e){return e/2}half(9)</script>`;

let workspace;
let result;

beforeAll(async () => {
  workspace = await makeWorkspace({
    donor: { 'index.html': DONOR_PAGE, 'app.js': BUNDLE },
    files: {
      'src/app.js': BUNDLE,
      'src/index.inline.js': 'function half(e){return e/2}half(9)',
      '.lab/scenarios/check.json': JSON.stringify({ steps: [{ do: 'click', target: 'button' }] }),
      '.lab/characterize/replay/half.json': JSON.stringify({
        fn: 'half',
        module: 'src/own.js',
        calls: [{ return: 1 }],
      }),
      'src/own.js': 'export const half = function () { return +true; };',
    },
  });
  result = await characterizeWorkspace(workspace);
});

function replayWith(edits: Record<string, string | null>, pending = {}) {
  return withStagedCandidate(workspace, new Map(Object.entries(edits)), async (staged) => {
    return (await equivWorkspace({ ...staged, pending }, { tiers: ['R'] })).checks[0];
  });
}

const failedFunctions = ({ issues }) => [...new Set(issues.map(({ call }) => call?.fn))].sort();

const CLEANED = {
  'src/app.js': `import { priceOf } from './price.js';
    function validate(text) {
      if (text.length < 3) { throw new RangeError('too short'); }
      return true;
    }
    class Box { grow(factor) { this.side = this.side * factor + 1; } }`,
  'src/money.ts':
    'export function toCents(amount: number): number { return Math.round(amount * 100) / 100; }',
  'src/rates.js': 'const RATES = { gold: 0.25, none: 0 };\nexport default RATES;',
  'src/price.js': `import * as money from './money.ts'; import rates from './rates.js';
    export function priceOf(line, tier) {
      if (line.quantity >= 10) return money.toCents(line.quantity * line.unit * (1 - rates[tier]));
      return money.toCents(line.quantity * line.unit);
    }`,
};

test('records closures, methods, inline scripts and calls after a click, but nothing stateful', async () => {
  expect(result.fixtures.map(({ fn }) => fn).sort()).toEqual(['c', 'grow', 'half', 'p', 'v']);
  const read = async (name) =>
    JSON.parse(
      await fs.readFile(path.join(workspace.root, '.lab/characterize/replay', name), 'utf8'),
    );
  expect((await read('v.json')).calls).toEqual([
    { args: ['a'], threw: { name: 'RangeError', message: 'too short' } },
    { args: ['abc'], return: true },
  ]);
  expect((await read('grow.json')).calls).toMatchObject([
    { thisArg: { side: 2 }, thisAfter: { side: 7 } },
  ]);
  expect((await read('half.json')).module).toBe('src/own.js');
  const { module } = await read('half-2.json');
  expect((await import(pathToFileURL(path.join(workspace.root, module)).href)).half(9)).toBe(4.5);
  expect(await replayWith({})).toMatchObject({ verdict: 'green', counts: { passed: 6 } });
});

test('a fault in a closure or in a constant that it uses is red', async () => {
  const faulty = BUNDLE.replace('gold:.25', 'gold:.2').replace('e+1}', 'e-1}');
  expect(failedFunctions(await replayWith({ 'src/app.js': faulty }))).toEqual(['grow', 'p']);
});

test('follows functions through unrecorded renames, reformatting and moves', async () => {
  expect(await replayWith(CLEANED)).toMatchObject({ verdict: 'green', counts: { passed: 6 } });
  const faulty = { ...CLEANED, 'src/money.ts': CLEANED['src/money.ts'].replace('round', 'ceil') };
  expect(failedFunctions(await replayWith(faulty))).toEqual(['priceOf', 'toCents']);
});

test('follows a recorded rename of a function that was rewritten', async () => {
  const renames = [{ file: 'src/index.inline.js', from: 'half', to: 'halve' }];
  const replayed = await replayWith(
    { 'src/index.inline.js': 'const halve = () => 4;' },
    { renames },
  );
  expect(replayed.issues).toMatchObject([
    { call: { fn: 'halve', expected: { return: 4.5 }, actual: { return: 4 } } },
  ]);
});

test('a dead copy that was left behind does not hide a fault in the moved function', async () => {
  const replayed = await replayWith({ 'src/moved.js': 'export function half(e){return e/3}' });
  expect(replayed.issues).toMatchObject([{ severity: 'red', file: 'src/moved.js' }]);
});

test('a function that is gone or entangled is never green, unless it was removed on purpose', async () => {
  const file = 'src/index.inline.js';
  const entangled = { [file]: 'function half(e){return e/2} half = () => 0;' };
  for (const edits of [{ [file]: null }, entangled]) {
    expect(await replayWith(edits)).toMatchObject({ verdict: 'yellow', counts: { passed: 5 } });
  }
  const removed = await replayWith({ [file]: null }, { removedSymbols: [{ file, name: 'half' }] });
  expect(removed).toMatchObject({ verdict: 'green', counts: { retired: 1 } });
});
