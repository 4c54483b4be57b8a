// Edits of compiled code that change what it does. Each stands beside one that does not.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { compareTexts } from '../compare-work.ts';
import { CATALOGUE_FILE } from './recognise.ts';

const { helpers } = JSON.parse(fs.readFileSync(CATALOGUE_FILE, 'utf8'));

function matches(donor, candidate, helper = '') {
  const [clause = '', name] = /export \{ (\S+) as helper \};$/.exec(helper) ?? [];
  const script = (body) =>
    `(function () { ${helper.replace(clause, '')} ${body.replaceAll(/\bH\b/g, () => name)} })();`;
  const loading = { url: 'http://site/app.js', isModule: false, isInCycle: false };
  const { differences } = compareTexts(script(candidate), { ...loading, donor: script(donor) });
  return differences.length === 0;
}

test('the keys that a rest leaves out must be there before it runs', () => {
  const [helper] = helpers.objectRest;
  const [list, use] = ['var keys = ["a"];', 'log(H(object, keys));'];
  const inline = 'log(H(object, ["a"]));';
  const inFunction = (body) => `function show() { ${body} }`;
  expect(matches(list + use, inline, helper)).toBe(true);
  expect(matches(list + use, use + list, helper)).toBe(false);
  expect(matches(`if (x) { go(); } ${inline}`, `if (x) { ${list} go(); } ${use}`, helper)).toBe(
    false,
  );
  const donor = `show(); ${inFunction(inline)}`;
  expect(matches(donor, `${list} show(); ${inFunction(use)}`, helper)).toBe(true);
  expect(matches(donor, `show(); ${list} ${inFunction(use)}`, helper)).toBe(false);
});

test('esbuild’s helper for a spread copies one source only', () => {
  const helper = helpers.objectSpread.find((text) => !text.includes('arguments'));
  const spread = 'log({ ...object, x: 1 });';
  expect(matches(spread, 'log(H(H({}, object), { x: 1 }));', helper)).toBe(true);
  expect(matches(spread, 'log(H({}, object, { x: 1 }));', helper)).toBe(false);
});

test('the this of a compiled async function is what its variable held at the call', () => {
  const [helper] = helpers.awaiter;
  const compiled =
    'go(function () { return H(self, void 0, void 0, function* () { log(this); }); });';
  const written = 'go(async function () { log(self); });';
  const store = 'var self = this || globalThis;';
  expect(matches(store + compiled, store + written, helper)).toBe(true);
  expect(matches(compiled + store, written + store, helper)).toBe(false);
});

test.each([
  [true, 'return a;', 'log(new Box().open(1));'],
  [true, 'return [a, [].slice.call(arguments, 1), go.apply(this, arguments)];', 'log(new Box());'],
  [false, '[].shift.call(arguments); return a;', 'log(new Box().open(1, 2));'],
  [false, 'for (var key in this) log(key);', 'new Box().open();'],
  [false, '', 'for (var key in new Box()) log(key);'],
  [false, '', 'var box = new Box(); for (var key in box) log(key);'],
  [false, '', 'log(Object.keys(Box));'],
  [false, '', 'log({ ...Box.prototype });'],
])('a class matches its compiled form (%s) with “%s” and “%s”', (expected, body, use) => {
  const compiled = `var Box = (function () { function Box() {}
    Box.prototype.open = function (a) { ${body} }; Box.make = function () {}; return Box; })();`;
  const written = `class Box { open(a) { ${body} } static make() {} }`;
  expect(matches(compiled + use, written + use)).toBe(expected);
});

test.each([
  [true, 'var Make = kit.make; Make();'],
  [false, 'var Make = kit.make; new Make();'],
  [false, 'var { make } = kit; new make();'],
])('a method matches a function (%s) with “%s”', (expected, use) => {
  const donor = `var kit = { make: function () {} }; ${use}`;
  expect(matches(donor, `var kit = { make() {} }; ${use}`)).toBe(expected);
});
