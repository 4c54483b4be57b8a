// Made-up inputs: a recorded call with one or more of its plain values replaced.
import { seededRandom } from '../../../support/random.ts';
import type { Input, Primitive } from './api.ts';

const MAX_LEAVES = 12;
const MAX_DEPTH = 3;
const MAX_LENGTH_TRIED = 300;
const MIXED_TRIALS = 120;

function isPlain(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  return Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype;
}

function dataOf(owner: object): [string, unknown][] {
  return Object.entries(Object.getOwnPropertyDescriptors(owner))
    .filter(([, property]) => property.enumerable && 'value' in property)
    .map(([key, { value }]): [string, unknown] => [key, value])
    .sort(([a], [b]) => (a < b ? -1 : 1));
}

/** The numbers, texts and flags among the arguments, nearest first. */
export function leavesOf(args: readonly unknown[]): Input[] {
  const leaves: Input[] = [];
  const queue = args.map((value, at) => ({ path: `${at}`, value, depth: 0 }));
  for (const { path, value, depth } of queue) {
    if (/^(string|number|boolean)$/.test(typeof value)) leaves.push({ path, value } as Input);
    if (leaves.length === MAX_LEAVES) break;
    if (!isPlain(value) || depth === MAX_DEPTH) continue;
    for (const [key, inner] of dataOf(value).slice(0, MAX_LEAVES)) {
      if (!key.includes('.'))
        queue.push({ path: `${path}.${key}`, value: inner, depth: depth + 1 });
    }
  }
  return leaves;
}

function replaced(owner: unknown, [key, ...rest]: string[], value: Primitive): unknown {
  if (key === undefined) return value;
  const copy = Array.isArray(owner) ? [...owner] : { ...(owner as object) };
  Reflect.set(copy, key, replaced(Reflect.get(copy, key), rest, value));
  return copy;
}

/** What leads to a replaced value is copied, so the app's own data stays as it is. */
export function withInputs(args: readonly unknown[], inputs: readonly Input[]): unknown[] {
  return inputs.reduce<unknown>(
    (rest, { path, value }) => replaced(rest, path.split('.'), value),
    args,
  ) as unknown[];
}

function numbersAround(constants: readonly Primitive[]): number[] {
  const numbers = [...constants.filter((one) => typeof one === 'number'), 0, 1];
  const offsets = [0, 1, -1, 0.5, -0.5];
  return offsets.flatMap((offset) => numbers.map((number) => number + offset));
}

function textsAround(constants: readonly Primitive[]): string[] {
  const texts = constants.filter((one) => typeof one === 'string');
  const whole = numbersAround(constants).filter(Number.isInteger);
  return [
    ...texts.flatMap((text) => [text, `a${text}a`, text.toUpperCase(), text.slice(1)]),
    ...whole.map(String),
    ...whole.filter((n) => n >= 0 && n <= MAX_LENGTH_TRIED).map((n) => 'a'.repeat(n)),
    ' a ',
  ];
}

/** Of the recorded kind. Null stands for an argument whose kind no call has shown. */
function choicesFor(recorded: Primitive, constants: readonly Primitive[]): Primitive[] {
  if (typeof recorded === 'boolean') return [!recorded];
  const numbers = typeof recorded === 'string' ? [] : numbersAround(constants);
  const texts = typeof recorded === 'number' ? [] : textsAround(constants);
  return [...new Set([...numbers, ...texts])].filter((choice) => choice !== recorded);
}

/** One value at a time first, and then seeded mixtures, which get past earlier checks. */
export function variationsOf(leaves: readonly Input[], constants: readonly Primitive[]): Input[][] {
  const choices = leaves.map(({ path, value }) =>
    choicesFor(value, constants).map((choice) => ({ path, value: choice })),
  );
  const singles = choices.flatMap((inputs) => inputs.map((input, rank) => ({ input, rank })));
  const random = seededRandom(1);
  // Early choices are the constants themselves, so the dice lean towards them.
  const mixture = (): Input[] =>
    choices.flatMap((inputs) =>
      random() < 0.25 ? [] : (inputs[Math.floor(random() ** 2 * inputs.length)] ?? []),
    );
  return [
    ...singles
      .sort((a, b) => a.rank - b.rank)
      .slice(0, 2 * MIXED_TRIALS)
      .map(({ input }) => [input]),
    ...Array.from({ length: leaves.length > 1 ? MIXED_TRIALS : 0 }, mixture),
  ];
}
