import fs from 'node:fs/promises';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { HANDOFF_VERSION } from '../cleanup/handoff.ts';
import { sha256 } from '../../support/hash.ts';
import { damagedBytes, damagedDocument, fuzzing } from '../../testing/damage.ts';
import {
  MINIFIED,
  NAMED,
  anchored,
  candidateHashes,
  makeSeededApp,
  makeZip,
} from '../../testing/returns.ts';

const handoff = {
  schemaVersion: HANDOFF_VERSION,
  baseFiles: { 'src/app.js': sha256(MINIFIED) },
  packedBriefs: [{ id: 'one', file: 'src/app.js', start: 0, end: 44, names: [0, 3] }],
  removed: ['src/old.css'],
};
const progress = {
  applied: [
    {
      briefId: 'one',
      anchored: { renames: [{ current: 'a', proposed: 'smaller', line: 1 }], edits: [] },
    },
  ],
};
const files = {
  'HANDOFF.json': JSON.stringify(handoff),
  'cleanup-progress.json': JSON.stringify(progress),
};

const workspace = await makeSeededApp({ 'src/old.css': 'a{}' });
const before = await candidateHashes(workspace);

/** Any return gets a plan or a reason, and neither changes the candidate. */
async function plan(zip: string) {
  const result = await anchored(workspace, [zip], { apply: false });
  expect(await candidateHashes(workspace)).toEqual(before);
  return result;
}

test('a return with damaged documents is accepted or rejected with a reason', async () => {
  const damaged = fc.oneof(
    fc.record({ 'HANDOFF.json': damagedDocument(handoff) }),
    fc.record({ 'cleanup-progress.json': damagedDocument(progress) }),
  );
  const outcomes = new Set<string>();
  await fc.assert(
    fc.asyncProperty(damaged, async (documents) => {
      outcomes.add((await plan(await makeZip({ ...files, ...documents }))).outcome);
    }),
    fuzzing(60),
  );
  expect([...outcomes].sort()).toEqual(['accepted', 'rejected']);
});

test('a damaged zip never gives other content than was packed', async () => {
  const zip = await makeZip({
    'HANDOFF.json': files['HANDOFF.json'],
    'candidate/src/app.js': NAMED,
  });
  const bytes = await fs.readFile(zip);
  const overwritten = fc.tuple(fc.noBias(fc.nat(bytes.length - 1)), fc.nat(7)).map(([at, bit]) => {
    const copy = Buffer.from(bytes);
    copy[at] ^= 1 << bit;
    return copy;
  });
  await fc.assert(
    fc.asyncProperty(fc.oneof(overwritten, damagedBytes(bytes)), async (content) => {
      await fs.writeFile(zip, content);
      const contents = (await plan(zip)).plan?.files.flatMap(({ after }) => after ?? []) ?? [];
      expect(contents.filter((hash) => hash !== sha256(NAMED))).toEqual([]);
    }),
    fuzzing(100),
  );
});
