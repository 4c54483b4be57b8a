import path from 'node:path';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { damagedDocument, fuzzing } from '../../testing/damage.ts';
import { makeFolder, writeFiles } from '../../testing/fixtures.ts';
import { readRootFields } from './root-fields.ts';

const folder = await makeFolder();
async function read(text: string) {
  await writeFiles(folder, { 'a.json': text });
  return readRootFields(path.join(folder, 'a.json'));
}

test('reads the same small root fields as JSON.parse', async () => {
  const objects = fc.dictionary(fc.string({ unit: 'grapheme' }), fc.jsonValue({ maxDepth: 2 }), {
    maxKeys: 5,
  });
  await fc.assert(
    fc.asyncProperty(objects, fc.nat(2), async (object, indent) => {
      const text = JSON.stringify(object, null, indent);
      expect(await read(text)).toEqual({ fields: JSON.parse(text), isComplete: true });
    }),
    { seed: 3, numRuns: 60 },
  );
});

test('passes over large values, and keys inside them, across chunks', async () => {
  const payload = [{ version: 'nested' }, '\\","version":"quoted'.repeat(200_000)];
  const { fields } = await read(`\uFEFF${JSON.stringify({ payload, last: 1 })}`);
  expect(fields).toStrictEqual({ payload: undefined, last: 1 });
});

test('damaged JSON is read as JSON.parse would, and a file cut short is never complete', async () => {
  const value = { payload: [{ version: '"}\\' }, 1], version: 'v1', last: { a: null } };
  const whole = JSON.stringify(value);
  for (let end = 1; end < whole.length; end++) {
    expect((await read(whole.slice(0, end))).isComplete).toBe(false);
  }
  await fc.assert(
    fc.asyncProperty(damagedDocument(value), async (bytes) => {
      const found = await read(bytes.toString());
      const parsed = await new Response(bytes.toString()).json().catch(() => undefined);
      const expected = parsed?.constructor === Object ? { fields: parsed, isComplete: true } : {};
      expect(found).toMatchObject(expected);
    }),
    fuzzing(200),
  );
});
