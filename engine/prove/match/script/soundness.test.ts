import { expect, test } from 'vitest';
import { seededRandom } from '../../../support/random.ts';
import { programPair } from '../../../testing/random-programs.ts';
import { compareTexts } from './compare-work.ts';
import { RULES, type Rule } from './normal/rules.ts';
import { term } from './term.ts';

const PAIRS = Number(process.env.DRYDOCK_PROPERTY_RUNS ?? 1500);
const CALLS = 12;

/** Everything that a program does: its getters, coercions, calls, throws, results and closures.
 * It looks away from what the match has assumed that no code looks at. */
function behaviourOf(program: string, assumed: readonly string[]) {
  const events: string[] = [];
  const show = (value: unknown): string => {
    if (typeof value === 'function') {
      const length = assumed.includes('function-length') || value.length;
      return `function ${length} ${assumed.includes('not-constructed') || 'prototype' in value}`;
    }
    if (Array.isArray(value)) return `[${value.map(show)}]`;
    if (value instanceof Error) return value.name;
    if (value && typeof value === 'object') return `object ${(value as { id?: string }).id}`;
    return Object.is(value, -0) ? '-0' : `${typeof value} ${String(value)}`;
  };
  const attempt = (work: () => unknown) => {
    try {
      events.push(`returned ${show(work())}`);
    } catch (error) {
      events.push(`threw ${show(error)}`);
    }
  };
  const noisy = (id: string) => ({
    id,
    [Symbol.toPrimitive]: (hint: string) => events.push(`${id} as ${hint}`) % 3,
  });
  const o = {
    id: 'o',
    get p() {
      return events.push('get p') % 2;
    },
    get q() {
      events.push('get q');
      return noisy('q');
    },
    set p(value: unknown) {
      events.push(`set p ${show(value)}`);
    },
    get self() {
      return events.push('get self') % 3 ? o : null;
    },
    get bad() {
      throw new RangeError('bad');
    },
    m(value: unknown) {
      return events.push(`m ${show(this)} ${show(value)}`) % 2;
    },
  };
  const closures: (() => unknown)[] = [];
  const log = (...values: unknown[]) => events.push(`log ${values.map(show)}`) % 2;
  const keep = (closure: () => unknown) => closures.push(closure) && events.push(show(closure)) % 2;
  const values = [
    0,
    1,
    '',
    '1',
    null,
    undefined,
    Number.NaN,
    noisy('x'),
    noisy('y'),
    o,
    o,
    1n,
    Symbol('s'),
  ];
  const random = seededRandom(7);
  const pick = () => values[Math.floor(random() * values.length)];
  const use = (f: (...inputs: unknown[]) => unknown) =>
    log(f, f.call(o), f.call(o, 1, undefined, 3), f.call(1, undefined, null));
  const run = (f: (...inputs: unknown[]) => unknown) => {
    for (let call = 0; call < CALLS; call++) attempt(() => f(pick(), pick(), pick()));
  };
  // oxlint-disable-next-line no-new-func, no-implied-eval
  attempt(() =>
    new Function('o', 'log', 'keep', 'use', 'run', `"use strict";${program}`)(
      o,
      log,
      keep,
      use,
      run,
    ),
  );
  for (const closure of closures.slice(0, 100)) attempt(closure);
  return events.join('\n');
}

/** With `planted`, it looks only at pairs that differ in that operator, until one is unsound. */
function search(rules: readonly Rule[], planted?: string) {
  const random = seededRandom(1);
  const found = { respelled: 0, refused: 0, unsound: [] as string[] };
  for (let index = 0; index < PAIRS && !(planted && found.unsound.length > 0);) {
    const [donor, candidate] = programPair(random);
    if (planted && donor.split(planted).length === candidate.split(planted).length) continue;
    index++;
    const pair = { donor, url: 'http://site/', isModule: true, isInCycle: false };
    const outcome = compareTexts(candidate, pair, rules);
    if ('obstacle' in outcome) continue;
    if (outcome.differences.length > 0) found.refused++;
    else if (
      behaviourOf(donor, outcome.assumptions) !== behaviourOf(candidate, outcome.assumptions)
    )
      found.unsound.push(`${donor}\n\n${candidate}`);
    else if (donor !== candidate.replace(/\by(?=\d)/g, 'x')) found.respelled++;
  }
  return found;
}

test('programs that match behave alike', () => {
  const { respelled, refused, unsound } = search(RULES);
  expect(unsound.slice(0, 3)).toEqual([]);
  // The search means something only if it meets both kinds of pair.
  expect(Math.min(respelled, refused)).toBeGreaterThan(PAIRS / 10);
});

test.each<[string, Rule]>([
  [
    'x * 1 is x',
    ({ op, kids }) => (op === '*' && kids[1].op === '#number 1' ? kids[0] : undefined),
  ],
  ['a ?? b is a || b', (found) => (found.op === '??' ? term('||', found, found.kids) : undefined)],
  [
    'a > b is b < a',
    (found) => (found.op === '>' ? term('<', found, found.kids.toReversed()) : undefined),
  ],
])('the search finds the planted rule “%s”', (name, rule) => {
  const [operator] = / [*?>]+ /.exec(name);
  expect(search([rule, ...RULES], operator).unsound).toHaveLength(1);
});
