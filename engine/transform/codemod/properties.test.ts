import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from '../../code/parse.ts';
import { NAMES, programs, traceOf } from '../../testing/programs.ts';
import { bindingsOf } from '../../code/bindings.ts';
import { composePatches } from './compose-patches.ts';
import { renameBindings } from './rename/batch.ts';
import { removeDeadCode } from './shake/shake.ts';

const settings = { seed: 6, numRuns: Number(process.env.PROPERTY_RUNS ?? 400) };
const runnable = programs.filter((program) => traceOf(program) !== undefined);
const wishes = fc.array(fc.option(fc.constantFrom(...NAMES, 'log', 'fresh')), {
  minLength: 30,
  maxLength: 30,
});

test('whatever names are asked for, the program does the same', async () => {
  let applied = 0;
  const property = fc.property(runnable, wishes, (program, names) => {
    const source = parse('a.js', program);
    const requests = bindingsOf(source).all.flatMap(({ offset }, index) => {
      const to = names[index];
      return to ? [{ offset, to }] : [];
    });
    const result = renameBindings(source, requests);
    applied += result.applied.length;
    expect(result.applied.length + result.skipped.length).toBe(requests.length);
    expect(traceOf(result.text), result.text).toBe(traceOf(program));
  });
  await fc.assert(property, settings);
  expect(applied).toBeGreaterThan(settings.numRuns);
});

test('renaming every binding and renaming it back restores the text', async () => {
  const property = fc.property(runnable, (program) => {
    const source = parse('a.js', program);
    const all = bindingsOf(source).all.map(({ offset, name }) => ({
      offset,
      to: `${name}_${offset}`,
    }));
    const renamed = parse('a.js', renameBindings(source, all).text);
    const back = bindingsOf(renamed).all.map(({ offset, name }) => ({ offset, to: name[0] }));
    expect(renameBindings(renamed, back).text).toBe(program);
  });
  await fc.assert(property, settings);
});

test('removing dead code changes nothing that a program logs', async () => {
  let removed = 0;
  const property = fc.property(runnable, (program) => {
    // Dead code is assumed not to throw by using a variable before it has its value.
    fc.pre(!traceOf(program).includes('Error'));
    const result = removeDeadCode(parse('a.js', program));
    removed += result.removed.length;
    expect(traceOf(result.text), result.text).toBe(traceOf(program));
  });
  await fc.assert(property, settings);
  expect(removed).toBeGreaterThan(settings.numRuns / 4);
});

const pieces = fc.array(
  fc.record({
    kept: fc.uint8Array({ minLength: 1, maxLength: 6 }),
    old: fc.uint8Array({ maxLength: 6 }),
    replacement: fc.oneof(fc.uint8Array({ maxLength: 6 }), fc.string({ unit: 'grapheme' })),
    order: fc.nat(),
  }),
);

test('patches give the same bytes in any order, and their inverse restores the original', async () => {
  const property = fc.property(pieces, (all) => {
    const original = Buffer.concat(all.flatMap(({ kept, old }) => [kept, old]));
    let end = 0;
    const patches = all.map(({ kept, old, replacement, order }) => {
      const start = end + kept.length;
      end = start + old.length;
      return { start, end, replacement, order };
    });
    const { output, applied } = composePatches(
      original,
      patches.toSorted((a, b) => a.order - b.order),
    );
    expect(output).toEqual(
      Buffer.concat(all.flatMap(({ kept, replacement }) => [kept, Buffer.from(replacement)])),
    );
    const inverse = applied.map(({ start, end, outputStart, outputEnd }) => {
      return { start: outputStart, end: outputEnd, replacement: original.subarray(start, end) };
    });
    expect(composePatches(output, inverse).output).toEqual(original);
  });
  await fc.assert(property, settings);
});

test('patches that share a byte are refused', async () => {
  const range = fc.tuple(fc.nat(8), fc.integer({ min: 1, max: 4 }));
  const property = fc.property(range, range, (first, second) => {
    const [a, b] = [first, second].map(([start, size]) => ({
      start,
      end: start + size,
      replacement: 'x',
    }));
    let refusal = '';
    try {
      composePatches(Buffer.alloc(12), [a, b]);
    } catch (error) {
      refusal = String(error);
    }
    expect(refusal.includes('overlaps')).toBe(a.start < b.end && b.start < a.end);
  });
  await fc.assert(property, settings);
});
