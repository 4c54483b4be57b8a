import fs from 'node:fs/promises';
import path from 'node:path';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { removeTree } from '../../support/files.ts';
import { damagedDocument, fuzzing } from '../../testing/damage.ts';
import { makeFolder, readTree, writeFiles } from '../../testing/fixtures.ts';
import { appendEntries, appendEntry } from './append.ts';
import { findLedgerIssues } from './integrity.ts';
import { readLedgerPage } from './read.ts';

const root = await makeFolder();
const note = (summary: string, phase = 'cleanup') => ({ kind: 'note', phase, summary });
await appendEntries(root, [note('one'), note('two'), note('three'), note('other', 'seed')]);
const whole = await readTree(root);

function isSame(content: Buffer, original: string) {
  try {
    expect(JSON.parse(content.toString())).toEqual(JSON.parse(original));
    return true;
  } catch {
    return false;
  }
}

function damaged(isChosen: (file: string) => boolean) {
  const files = Object.keys(whole).filter(isChosen);
  return fc.oneof(
    ...files.map((file) => fc.tuple(fc.constant(file), damagedDocument(JSON.parse(whole[file])))),
  );
}

async function plant(file: string, content: Buffer) {
  await removeTree(path.join(root, '.lab'));
  await writeFiles(root, whole);
  await fs.writeFile(path.join(root, file), content);
}

const isEntry = (file: string) => /\d\.json$/.test(file);
const summaries = async () => (await readLedgerPage(root)).entries.map(({ summary }) => summary);

test('any change to an entry is found, and the ledger can still be read and added to', async () => {
  await fc.assert(
    fc.asyncProperty(damaged(isEntry), async ([file, content]) => {
      fc.pre(!isSame(content, whole[file]));
      await plant(file, content);
      expect(await findLedgerIssues(root)).not.toEqual([]);
      await appendEntry(root, note('later'));
      expect(await summaries()).toContain('later');
      expect(await findLedgerIssues(root)).not.toEqual([]);
    }),
    fuzzing(100),
  );
});

test('a damaged index costs no entry, and the next append mends it', async () => {
  await fc.assert(
    fc.asyncProperty(
      damaged((file) => !isEntry(file)),
      async ([file, content]) => {
        await plant(file, content);
        expect((await summaries()).sort()).toEqual(['one', 'other', 'three', 'two']);
        await appendEntry(root, note('later'));
        expect((await summaries()).sort()).toEqual(['later', 'one', 'other', 'three', 'two']);
        expect(await findLedgerIssues(root)).toEqual([]);
      },
    ),
    fuzzing(100),
  );
});
