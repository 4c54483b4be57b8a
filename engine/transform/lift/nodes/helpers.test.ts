import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { formatSource } from '../../../code/format.ts';
import { parse } from '../../../code/parse.ts';
import { compareTexts } from '../../../prove/match/script/compare-work.ts';
import { CATALOGUE_FILE } from '../../../prove/match/script/helpers/recognise.ts';
import { liftScript } from '../lift-script.ts';

const { helpers } = JSON.parse(fs.readFileSync(CATALOGUE_FILE, 'utf8'));

const LOOP = 'for (const item of list) { if (item === 3) { break; } out.push(item); }';
const PAIR = 'const [one, , two] = list; out.push(one, two);';

/** The kind, a body that calls the helper as `H`, and what people write for that. */
const CASES = [
  ['assign', 'out.push(H(H({}, object), { z: 1 }));', 'out.push({ ...object, z: 1 });'],
  ['objectSpread', 'out.push(H({ z: 1 }, object));', 'out.push({ z: 1, ...object });'],
  ['spreadProps', 'out.push(H({ ...object }, { a: 9 }));', 'out.push({ ...object, a: 9 });'],
  ['defineField', 'out.push(H({ z: 1 }, object.a, 2));', 'out.push({ z: 1, [object.a]: 2 });'],
  [
    'objectRest',
    'var one = object.a; var rest = H(object, ["a"]); out.push(one, rest);',
    'const { a: one, ...rest } = object; out.push(one, rest);',
  ],
  ['toConsumableArray', 'out.push.apply(out, [0].concat(H(list)));', 'out.push(0, ...list);'],
  ['spreadArray', 'out.push(H([0], object.array, true));', 'out.push([0, ...object.array]);'],
  ['spreadArrays', 'out.push(H([0], object.array));', 'out.push([0, ...object.array]);'],
  [
    'slicedToArray',
    'var all = H(list, 3); var one = all[0]; var two = all[2]; out.push(one, two);',
    PAIR,
  ],
  ['read', 'var all = H(list, 3); var one = all[0]; var two = all[2]; out.push(one, two);', PAIR],
  [
    'typeOf',
    'out.push(H(object.a), H(list) == "object");',
    'out.push(typeof object.a, typeof list == "object");',
  ],
  [
    'forOf',
    `var step; var all = H(list);
    try { for (all.s(); !(step = all.n()).done; ) { var item = step.value; if (item === 3) { break; } out.push(item); } }
    catch (error) { all.e(error); } finally { all.f(); }`,
    LOOP,
  ],
  [
    'values',
    `var failure; var close;
    try { for (var all = H(list), step = all.next(); !step.done; step = all.next()) { var item = step.value; if (item === 3) { break; } out.push(item); } }
    catch (error) { failure = { error: error }; }
    finally { try { if (step && !step.done && (close = all.return)) close.call(all); } finally { if (failure) throw failure.error; } }`,
    LOOP,
  ],
];

const inFunction = (body) => `export function sample(list, object, out) { ${body} }`;

function withHelper(helper, body) {
  const [clause, name] = /export \{ (\S+) as helper \};$/.exec(helper);
  return helper.replace(clause, '') + inFunction(body.replaceAll(/\bH\b/g, () => name));
}

const compare = (donor, candidate, refused = []) =>
  compareTexts(candidate, {
    donor,
    url: 'http://site/',
    isModule: true,
    isInCycle: false,
    refused,
  });

/** What it does with an array, a set, and a generator that tells when it is closed. */
function behaviourOf(program) {
  // oxlint-disable-next-line no-new-func, no-implied-eval
  const sample = new Function(`"use strict";${program.replace('export ', '')};return sample`)();
  const out = [];
  function* counting() {
    try {
      yield* [1, 2, 3, 4];
    } finally {
      out.push('closed');
    }
  }
  const object = { a: 'key', b: 2, array: [5, 6], [Symbol.for('s')]: 3 };
  for (const list of [[1, 2, 3, 4], new Set([1]), counting()]) sample(list, object, out);
  return out;
}

const tidy = async (text) => (await formatSource('a.js', text)).replace(/\s+/g, ' ').trim();

describe.for(CASES)('%s', ([kind, compiled, written]) => {
  test('each known spelling matches what it stands for, and does the same', () => {
    expect(helpers[kind].length).toBeGreaterThan(0);
    for (const helper of helpers[kind]) {
      const donor = withHelper(helper, compiled);
      expect(compare(donor, inFunction(written)).differences, helper).toEqual([]);
      expect(behaviourOf(donor), helper).toEqual(behaviourOf(inFunction(written)));
    }
  });

  test('a helper that does one thing more is not it, and neither is one whose assumption is refused', () => {
    const donor = withHelper(helpers[kind][0], compiled);
    const altered = donor.replace(/\breturn\b|=>/g, '$& globalThis.seen++ ||');
    expect(compare(altered, inFunction(written)).differences).not.toEqual([]);
    const refused = ['iterables', 'object-spread', 'boxed-symbols'];
    expect(compare(donor, inFunction(written), refused).differences).not.toEqual([]);
  });

  test('it is lifted, and the helper goes', async () => {
    const onFailure = (_lift, error) => expect.fail(String(error));
    const source = parse('a.js', withHelper(helpers[kind][0], compiled));
    const lifted = await liftScript(source, { earlyExports: new Set(), onFailure });
    expect(await tidy(lifted)).toBe(await tidy(inFunction(written)));
  });
});
