import fs from 'node:fs/promises';
import { expect, test } from 'vitest';
import { readLedgerPage } from '../../workspace/ledger/read.ts';
import { engineModule } from '../../support/installation.ts';
import { runProgram } from '../../support/processes.ts';
import { makeFolder } from '../../testing/fixtures.ts';
import { NAMED, candidateHashes, makeReturn, makeSeededApp } from '../../testing/returns.ts';
import { checkLedgerIntegrity } from '../../api/verify.ts';
import { openWorkspace } from '../../workspace/open.ts';
import { findOpenJournals } from './journal.ts';
import { makePlan } from './plan.ts';
import { reviewPlan } from './review.ts';

test('a kill after any write leaves the old tree or the new one, and the records follow', async () => {
  const original = await makeSeededApp({ 'src/old.css': 'a{}' });
  const zip = await makeReturn(
    { 'src/app.js': NAMED, 'src/new/a.css': 'b{}' },
    { applied: [{ briefId: 'one' }, { briefId: 'two' }], handoff: { removed: ['src/old.css'] } },
  );
  const plan = await makePlan(original, { mode: 'overlay', returns: [zip] });
  const oldTree = await candidateHashes(original);
  const { 'src/old.css': _removed, ...kept } = oldTree;
  const newTree = {
    ...kept,
    ...Object.fromEntries(plan.files.filter((f) => f.after).map((f) => [f.path, f.after])),
  };

  const endings: string[] = [];
  for (let isKilled = true; isKilled;) {
    const root = await makeFolder();
    await fs.cp(original.root, root, { recursive: true });
    const args = [engineModule('testing/killed-merge'), root, plan.id, String(endings.length + 1)];
    const { exitCode, stderr } = await runProgram(process.execPath, args);
    expect(stderr).toBe('');
    isKilled = exitCode !== 0;

    const workspace = await openWorkspace(root);
    const tree = await candidateHashes(workspace);
    const { status } = await reviewPlan(root, plan.id);
    const patches = await readLedgerPage(root, { kind: 'agent-patch' });
    expect({ tree, patches: patches.entries.length }).toEqual(
      status === 'applied' ? { tree: newTree, patches: 2 } : { tree: oldTree, patches: 0 },
    );
    expect(await findOpenJournals(workspace)).toEqual([]);
    expect((await checkLedgerIntegrity(root)).issues).toEqual([]);
    endings.push(status);
  }
  expect(endings.join()).toMatch(/^(open,){6,}(applied,){6,}applied$/);
});
