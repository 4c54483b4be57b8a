import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { applyTextEdits } from '../../../code/edit.ts';
import { mergeFile } from './merge-file.ts';
import { editsBetween } from './token-edits.ts';

function merge(base: string | null, ours: string | null, theirs: string | null, file = 'src/a.js') {
  const bytes = (text: string | null) => (text === null ? null : Buffer.from(text));
  const merged = mergeFile(file, { base: bytes(base), ours: bytes(ours), theirs: bytes(theirs) });
  return 'content' in merged ? merged.content?.toString() : merged.conflicts;
}

test.each([
  ['different lines', 'f(1);\ng(2);\n', 'f(3);\ng(2);\n', 'f(1);\ng(4);\n', 'f(3);\ng(4);\n'],
  [
    'renames in one minified line',
    'f((e,t)=>e+t)',
    'f((x,t)=>x+t)',
    'f((e,y)=>e+y)',
    'f((x,y)=>x+y)',
  ],
  ['a rename and a fix in one line', 'f(e=>e+1)', 'f(n=>n+1)', 'f(e=>e+2)', 'f(n=>n+2)'],
  ['formatting and a rename', 'f(e=>e+1)', 'f(e => e + 1);\n', 'f(n=>n+1)', 'f(n => n + 1);\n'],
  ['the same edit twice', 'f(1);\ng(2);\n', 'f(3);\ng(2);\n', 'f(3);\ng(4);\n', 'f(3);\ng(4);\n'],
  [
    'line endings that an editor changed',
    'f(1);\ng(2);\n',
    'f(3);\ng(2);\n',
    'f(1);\r\ng(4);\r\n',
    'f(3);\ng(4);\n',
  ],
])('merges %s', (_name, base, ours, theirs, expected) => {
  expect(merge(base, ours, theirs)).toBe(expected);
});

test.each([
  ['two names for one binding', 'f(e=>e)', 'f(x=>x)', 'f(y=>y)'],
  ['one name for two bindings', 'f(e=>t=>e+t)', 'f(x=>t=>x+t)', 'f(e=>x=>e+x)'],
  ['two declarations of one name', 'let a;\nlet b;\n', 'let x;\nlet b;\n', 'let a;\nlet x;\n'],
  ['new code that uses the old name', 'let a;\nf();\n', 'let x;\nf();\n', 'let a;\nf(a);\n'],
  [
    'a use of what the other removes',
    'let a;\nf();\ng();\n',
    'f();\ng();\n',
    'let a;\nf();\ng(a);\n',
  ],
  ['logic changed twice in a line', 'f(1 < 2)', 'f(1 <= 2)', 'f(1 < 3)'],
  ['two additions at one place', 'f();\n', 'f();\ng();\n', 'f();\nh();\n'],
  ['a removal and a change', 'f()', null, 'g()'],
  ['two new files', null, 'f()', 'g()'],
  ['a binary file', 'a\0\0', 'b\0\0', 'c\0\0'],
])('shows a conflict for %s', (_name, base, ours, theirs) => {
  expect(merge(base, ours, theirs)).toBeInstanceOf(Array);
  expect(merge(base, theirs, ours)).toBeInstanceOf(Array);
});

test('a conflict holds all three versions', () => {
  expect(merge('a\nred\n', 'a\ngreen\n', 'a\nblue\n', 'notes.txt')).toMatchObject([
    { line: 2, base: 'red', ours: 'green', theirs: 'blue' },
  ]);
});

test('the edits between two texts give the second', async () => {
  const text = fc.string({
    unit: fc.constantFrom('a', 'bc', ' ', '\n', '(', '1', '😀'),
    maxLength: 30,
  });
  await fc.assert(
    fc.property(text, text, (before, after) => {
      expect(applyTextEdits(before, editsBetween(before, after))).toBe(after);
    }),
    { seed: 1, numRuns: 1000 },
  );
});
