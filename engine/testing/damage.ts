import * as fc from 'fast-check';
import { DrydockError } from '../support/errors.ts';

/** Seeded and quick by default. `DRYDOCK_FUZZ=<seed>` runs ten times as many, from that seed. */
export function fuzzing(numRuns: number) {
  const seed = Number(process.env.DRYDOCK_FUZZ);
  return seed ? { seed, numRuns: numRuns * 10 } : { seed: 1, numRuns };
}

/** `bytes` with a few stretches cut out, overwritten or repeated, and maybe cut short. */
export function damagedBytes(bytes: Uint8Array): fc.Arbitrary<Buffer> {
  const filler = fc.oneof(
    fc.uint8Array({ maxLength: 4 }),
    fc.constantFrom(...'{}[]",:\\`\'').map((text) => Buffer.from(text)),
    fc.nat(bytes.length).map((from) => bytes.subarray(from, from + 20)),
  );
  const place = fc.noBias(fc.nat(bytes.length - 1));
  const splices = fc.array(fc.tuple(place, fc.nat(4), filler), { minLength: 1, maxLength: 3 });
  return fc
    .tuple(splices, fc.option(place, { nil: undefined, freq: 4 }), fc.nat(3))
    .map(([cuts, end, roll]) => {
      let result = Buffer.from(bytes);
      for (const [at, removed, added] of cuts) {
        result = Buffer.concat([result.subarray(0, at), added, result.subarray(at + removed)]);
      }
      return roll === 0 ? result.subarray(0, end) : result;
    });
}

const ODD_TEXT = ['', '..', '../../out', '__proto__', 'constructor', '\0', '%', 'a'.repeat(300)];

/** `value` as JSON that still parses, with one member removed, replaced or lengthened. */
export function damagedJson(value: unknown): fc.Arbitrary<Buffer> {
  let members = 0;
  JSON.stringify(value, (_key, inner) => (members++, inner));
  const odd = fc.constantFrom(...ODD_TEXT);
  const other = fc.oneof(fc.jsonValue({ maxDepth: 1 }), odd, fc.constant(undefined));
  return fc
    .tuple(fc.noBias(fc.nat(members - 1)), other, fc.boolean())
    .map(([target, replacement, appends]) => {
      let position = 0;
      const replace = (_key: string, inner: unknown) => {
        if (position++ !== target) return inner;
        return appends && typeof inner === 'string' && typeof replacement === 'string'
          ? `${inner}/${replacement}`
          : replacement;
      };
      return Buffer.from(JSON.stringify(value, replace) ?? '');
    });
}

export function damagedDocument(value: unknown): fc.Arbitrary<Buffer> {
  return fc.oneof(damagedJson(value), damagedBytes(Buffer.from(JSON.stringify(value, null, 1))));
}

/** A script with a word, a number or a string in the place of another, so that it mostly parses. */
export function damagedScript(text: string): fc.Arbitrary<Buffer> {
  const tokens = [...text.matchAll(/"[^"\n]*"|'[^'\n]*'|[\w$]+/g)].filter(
    ([token]) => !/^(function|var|let|const|return|if|else|for|while|case|switch)$/.test(token),
  );
  const token = fc.noBias(fc.constantFrom(...tokens));
  const odd = fc.constantFrom('null', '[]', '({})', '-1', '1e99', '""', '"__proto__"', '"../x"');
  const other = fc.oneof(
    token.map(([word]) => word),
    odd,
  );
  return fc
    .tuple(token, other)
    .map(([{ index, 0: old }, word]) =>
      Buffer.from(text.slice(0, index) + word + text.slice(index + old.length)),
    );
}

/**
 * Gives each input to `read`, which may return, or throw a clear error that holds `name`. Lists
 * whatever else happens. It is a fault too if nothing is read, since then the test shows little.
 */
export async function findReaderFaults(
  inputs: fc.Arbitrary<Buffer>,
  runs: number,
  name: string,
  read: (input: Buffer) => unknown,
): Promise<string[]> {
  const faults = new Map<string, string>();
  let isAnyRead = false;
  for (const input of await fc.sample(inputs, fuzzing(runs))) {
    try {
      await read(input);
      isAnyRead = true;
    } catch (error) {
      if (error instanceof DrydockError && error.message.includes(name)) continue;
      const [what = '', ...where] = String((error as Error).stack).split('\n    at ');
      faults.set(where.slice(0, 2).join(), `${what} at ${where.slice(0, 2).join(', ')}\n${input}`);
    }
  }
  return [...faults.values(), ...(isAnyRead ? [] : ['Every input was refused.'])];
}
