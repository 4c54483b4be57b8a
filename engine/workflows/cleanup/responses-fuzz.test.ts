import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { damagedDocument, fuzzing } from '../../testing/damage.ts';
import { parseReply } from './responses.ts';

const text = fc.string({ unit: 'grapheme', minLength: 1 });
const answer = fc.record({
  briefId: fc.constant('one'),
  summary: text,
  renames: fc.array(fc.record({ current: text, proposed: text }), { maxLength: 3 }),
  edits: fc.array(
    fc.record({
      find: fc.oneof(text, fc.constantFrom('```', '{"a":', '<think>a</think>', '{ “a”: 1 }')),
      replace: fc.json(),
    }),
    { maxLength: 3 },
  ),
});

test('an answer is read exactly, whatever it holds and whatever prose is around it', async () => {
  const fence = fc.constantFrom('```', '```json', '');
  await fc.assert(
    fc.property(answer, fc.lorem(), fence, fc.nat(2), (given, prose, opening, indent) => {
      const reply = [
        prose,
        opening,
        JSON.stringify(given, null, indent),
        opening.slice(0, 3),
        prose,
      ];
      expect(parseReply(reply.join('\n'), ['one']).parsed).toEqual([given]);
    }),
    fuzzing(200),
  );
});

test('damage to one answer never costs the whole answer before it', async () => {
  const [first, second] = ['one', 'two'].map((briefId) => ({
    briefId,
    renames: [{ current: 'a', proposed: briefId, line: 2 }],
    edits: [{ find: 'x', replace: 'y' }],
  }));
  await fc.assert(
    fc.property(damagedDocument(second), (damaged) => {
      const reply = `For one:\n${JSON.stringify(first)}\nFor two:\n${damaged}`;
      expect(parseReply(reply, ['one', 'two']).parsed[0]).toEqual(first);
    }),
    fuzzing(300),
  );
});
