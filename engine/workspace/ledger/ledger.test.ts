import fs from 'node:fs/promises';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { exists } from '../../support/files.ts';
import { engineModule } from '../../support/installation.ts';
import { writeJson } from '../../support/json.ts';
import { runProgram } from '../../support/processes.ts';
import { makeFolder } from '../../testing/fixtures.ts';
import { appendEntries, appendEntry } from './append.ts';
import { blobFile, writeBlob } from './blobs.ts';
import { findLedgerIssues } from './integrity.ts';
import { manifestFile, readManifest } from './manifest.ts';
import { readLedgerPage } from './read.ts';
import { entryFile } from './store.ts';
import { tailPendingFile, tailStateFile } from './tail.ts';

const note = (summary, phase = 'capture') => ({ kind: 'note', phase, summary });

async function ledgerOfThree() {
  const root = await makeFolder();
  const entries = await appendEntries(root, [note('one'), note('two'), note('three')]);
  return { root, entries, fileOf: (index) => entryFile(root, 'capture', entries[index].id) };
}

test('pages run newest first across phases, with filter and search', async () => {
  const root = await makeFolder();
  for (let index = 0; index < 7; index++) {
    await appendEntry(root, note(`say "${index}"`, index % 2 ? 'parity' : 'seed'));
  }
  const first = await readLedgerPage(root, { limit: 4 });
  const second = await readLedgerPage(root, { limit: 4, cursor: first.nextCursor });
  expect([...first.entries, ...second.entries].map(({ summary }) => summary[5]).join('')).toBe(
    '6543210',
  );
  expect(second.nextCursor).toBeNull();
  expect(first.perPhaseCounts).toEqual({ parity: 3, seed: 4 });
  expect((await readLedgerPage(root, { phase: 'parity' })).entries).toHaveLength(3);
  expect((await readLedgerPage(root, { search: 'SAY "2"' })).entries).toHaveLength(1);
});

describe('the check finds', () => {
  test('an edited entry', async () => {
    const { root, entries, fileOf } = await ledgerOfThree();
    expect(await findLedgerIssues(root)).toEqual([]);
    await writeJson(fileOf(1), { ...entries[1], summary: 'rewritten' });
    expect((await findLedgerIssues(root)).join()).toContain('was edited');
  });

  test.each([0, 1, 2])('removed entry %i', async (index) => {
    const { root, entries, fileOf } = await ledgerOfThree();
    await fs.rm(fileOf(index));
    expect((await findLedgerIssues(root)).join()).toContain(`Missing entry ${entries[index].id}`);
    expect((await readLedgerPage(root)).entries).toHaveLength(2);
  });

  test('a missing blob', async () => {
    const root = await makeFolder();
    const hash = await writeBlob(root, Buffer.from('content'));
    const { id } = await appendEntry(root, { ...note('with blob'), blobs: [hash] });
    await fs.rm(blobFile(root, hash));
    expect(await findLedgerIssues(root)).toEqual([`Missing blob ${hash} for ${id}.`]);
  });
});

describe('the next append goes on from the true end', () => {
  const damage = {
    'a missing tail': (root) => fs.rm(tailStateFile(root, 'capture')),
    'a malformed tail': (root) => fs.writeFile(tailStateFile(root, 'capture'), '{'),
    'a marker for an entry that was never written': (root) =>
      writeJson(tailPendingFile(root, 'capture'), { latestEntryId: 'lost', nextSequence: 5 }),
    'a marker for an entry that was written': async (root, entries) => {
      const behind = { latestEntryId: entries[1].id, nextSequence: 3, entryCount: 2 };
      await writeJson(tailStateFile(root, 'capture'), behind);
      await writeJson(tailPendingFile(root, 'capture'), { latestEntryId: entries[2].id });
    },
    'a version 1 manifest': (root) =>
      writeJson(manifestFile(root), {
        schemaVersion: 'ushman-ledger-manifest/v1',
        entryLocations: { a: 'b' },
      }),
  };

  test.each(Object.keys(damage))('after %s', async (name) => {
    const { root, entries } = await ledgerOfThree();
    await damage[name](root, entries);
    const next = await appendEntry(root, note('four'));
    expect(next).toMatchObject({ prevEntryId: entries[2].id, sequence: 4 });
    expect(await exists(tailPendingFile(root, 'capture'))).toBe(false);
    expect(await readManifest(root)).toEqual({
      schemaVersion: 'ushman-ledger-manifest/v2',
      entryCount: 4,
      perPhaseCounts: { capture: 4 },
      perPhaseLatest: { capture: next.id },
    });
    expect(await findLedgerIssues(root)).toEqual([]);
  });
});

test("another tool's entries are read, and the chain goes on from them", async () => {
  const root = await makeFolder();
  const old = { id: 'old', ts: '2020-01-01T00:00:00Z', phase: 'capture', kind: 'note', extra: 1 };
  await writeJson(path.join(root, '.lab/ledger/capture/old.json'), old);
  expect((await appendEntry(root, note('new'))).prevEntryId).toBe('old');
  expect((await readLedgerPage(root)).entries[1]).toMatchObject(old);
  expect(await findLedgerIssues(root)).toEqual([]);
});

test('eight processes that append at once make one chain', async () => {
  const root = await makeFolder();
  const script = `
    import { appendEntry } from '${pathToFileURL(engineModule('workspace/ledger/append'))}';
    for (let i = 0; i < 5; i++) await appendEntry(process.argv[1], { kind: 'note', phase: 'seed', summary: '' });`;
  const append = () => runProgram(process.execPath, ['--input-type=module', '-e', script, root]);
  const results = await Promise.all(Array.from({ length: 8 }, append));
  expect(results.map(({ stderr }) => stderr).join('')).toBe('');
  expect((await readManifest(root)).entryCount).toBe(40);
  expect(await findLedgerIssues(root)).toEqual([]);
});
