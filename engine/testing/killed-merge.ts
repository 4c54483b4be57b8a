// node killed-merge.ts <workspace> <plan> <n>: commits a plan, and is killed after its nth write.
import fs from 'node:fs/promises';
import { commitPlan } from '../workflows/merge/commit.ts';
import { loadPlan } from '../workflows/merge/plan-store.ts';
import { openWorkspace } from '../workspace/open.ts';

const [root = '', planId = '', limit] = process.argv.slice(2);
const workspace = await openWorkspace(root);
const plan = await loadPlan(workspace, planId);

let writes = 0;
const { rename } = fs;
fs.rename = async (from, to) => {
  await rename(from, to);
  // Blobs, caches and the ledger's indexes are no steps of a journal.
  const isStep = !/blobs|cache|tail|ledger.manifest/.test(String(to).slice(root.length));
  if (isStep && ++writes === Number(limit)) process.kill(process.pid, 'SIGKILL');
};

await commitPlan(workspace, plan, {
  at: '',
  outcome: 'accepted',
  excluded: [],
  approvedConfig: [],
});
