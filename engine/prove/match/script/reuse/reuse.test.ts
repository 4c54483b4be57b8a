import fs from 'node:fs/promises';
import path from 'node:path';
import { expect, test } from 'vitest';
import { seededRandom } from '../../../../support/random.ts';
import { makeFolder } from '../../../../testing/fixtures.ts';
import { programPair } from '../../../../testing/random-programs.ts';
import { compareInWorker } from '../../site/compare-script.ts';
import { compareTexts, formOf, work } from '../compare-work.ts';
import { packForm, unpackForm } from './packed-form.ts';

const pairOf = (donor, isModule = false) => ({
  donor,
  url: 'http://site/',
  isModule,
  isInCycle: false,
});

/** Each `$a` stands for the name that `names` gives it, or else for `a`. */
const spell = (script, names = {}) => script.replace(/\$(\w+)/g, (_, key) => names[key] ?? key);

/** Compares with the proof of an earlier build at hand. A proof that was used leaves no new one. */
function afterProving(pair, earlier) {
  const { proof } = work(earlier, { pair, kept: { proofs: [] } });
  expect(proof).toBeDefined();
  return (candidate) => {
    const worked = work(candidate, { pair, kept: { proofs: [proof] } });
    expect(worked.outcome, candidate).toEqual(compareTexts(candidate, pair));
    return worked.outcome.differences?.length === 0 && !worked.proof;
  };
}

const SCRIPTS = [
  'var $a = 1; function $b($c) { return $a + $c; }',
  '(($a, $b) => { const $c = $a; return ($d) => $c + $d + $b + x; })(1, y);',
  'go(($a) => { function $b($c) {} use($b.name, $a); });',
  'go(($a) => { class $b {} const $c = () => {}; use(new $b().constructor.name, $c.name); });',
  'go(($a) => { function $b($c) { return $c; } use($b.toString().length, $a); });',
  'go(($a) => { function $b($c) { return $c; } use(/\\(c\\)/.test($b), $a); });',
  'go(($a) => { function $b($c) { return $a + $c; } new Blob([`(${$b})()`]); });',
  'go(($a, $b) => eval("a + x")); go(($c) => $c);',
  'go(($a, $b) => { with ($a) use($b, ($c) => $c); });',
  'go(($a) => { { function $b() {} } return ($c) => [$a, $c, x]; });',
  'go(($a) => { if ($a) { function b() {} use(b); } var $c = 1; return $c; });',
  'go(function ($a) { try { x(); } catch ($b) { var $c = $b; } return [$c, arguments, $a]; });',
  'go(function $a($b = $c) { var $d; return [$a, $b, $d, undefined]; }); var $c;',
  'go(($a, $b) => ({ $a, k: $b })); go(({ $c = 1 }) => $c);',
  'import { $a, k as $b } from "m"; const $c = $a; export const $d = $b; export { $c };',
  'import $a from "m"; class $b extends $a {} export default function $c($d) { return $b; }',
];
const NAMES = ['fresh', 'Fresh', 'a', 'b', 'c', 'x', 'eval', 'arguments', 'undefined', '__proto__'];

test.each(SCRIPTS)('an earlier match changes no outcome of a rename in %s', (script) => {
  const pair = pairOf(spell(script), script.startsWith('import'));
  const isReused = afterProving(pair, `${pair.donor}\n`);
  const keys = ['a', 'b', 'c', 'd'].filter((key) => script.includes(`$${key}`));
  const renamed = keys.flatMap((key) => NAMES.map((name) => spell(script, { [key]: name })));
  const reuses = renamed.filter((text) => text !== pair.donor && isReused(`${text}\n`));
  expect(reuses.length).toBeGreaterThan(0);
});

test.each([
  ['go((a) => ({ a }));', 'go((b) => ({ a: b }));', true],
  ['go(({ a = 1 }) => a);', 'go(({ a: b = 1 }) => b);', true],
  ['import { a } from "m"; export { a };', 'import { a as b } from "m"; export { b as a };', true],
  ['go((a) => (b) => a - b);', 'go((a) => (b) => b - a);', false],
  ['go((a) => a + "a");', 'go((b) => b + "b");', false],
  [
    'go((a) => { const f = () => ({ a }); use(f.toString().length); });',
    'go((a) => { const f = () => ({ a: a }); use(f.toString().length); });',
    false,
  ],
])('after %s, the match of %s is reused: %s', (donor, candidate, expected) => {
  const isReused = afterProving(pairOf(donor, donor.startsWith('import')), `${donor}\n`);
  expect(isReused(`${candidate}\n`)).toBe(expected);
});

test('a packed form comes back as it was, and gives the same outcome', () => {
  const random = seededRandom(7);
  for (let round = 0; round < 25; round++) {
    const [donor, candidate] = programPair(random);
    const pair = pairOf(donor, true);
    const cold = compareTexts(candidate, pair);
    if ('obstacle' in cold) continue;
    const form = formOf(donor, pair);
    const donorForm = packForm(form);
    expect(unpackForm(donorForm, donor)).toEqual(form);
    expect(work(candidate, { pair, kept: { proofs: [], donorForm } }).outcome).toEqual(cold);
  }
});

test('what is kept on disk changes no outcome, whole or damaged', async () => {
  const root = await makeFolder();
  const script = (name, factor) => `go((${name}) => ${name} * ${factor}); // ${'-'.repeat(20_000)}`;
  const pair = pairOf(script('a', 2));
  const holdToCold = async (...candidates) => {
    for (const candidate of candidates) {
      const { facts } = await compareInWorker({ root }, candidate, pair);
      expect(facts).toEqual(compareTexts(candidate, pair));
    }
  };
  await holdToCold(script('b', 2), script('c', 2), script('c', 3), script('d', 4), script('c', 3));

  const folder = path.join(root, '.lab', 'cache', 'analyses');
  const files = await fs.readdir(folder);
  expect(files.filter((file) => file.endsWith('.bin'))).toHaveLength(1);
  for (const file of files) {
    const bytes = await fs.readFile(path.join(folder, file), 'latin1');
    await fs.writeFile(path.join(folder, file), bytes.replace('#number 2', '#number 5'), 'latin1');
  }
  await holdToCold(script('e', 5), script('e', 2));
});
