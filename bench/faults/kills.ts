import { fork } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { initWorkspace } from '../../engine/intake/intake.ts';
import { findLedgerIssues } from '../../engine/ledger/integrity.ts';
import { messageOf } from '../../engine/support/errors.ts';
import { writeAtomic } from '../../engine/support/files.ts';
import { seededRandom } from '../../engine/support/random.ts';
import { verifyWorkspace } from '../../engine/verify/run.ts';
import { openWorkspace } from '../../engine/workspace/open.ts';
import { applyChange } from '../../engine/workspace/transaction.ts';
import { hashCandidate } from '../../engine/workspace/tree.ts';
import { withTemporaryFolder } from '../support/side-by-side.ts';
import { WRITERS, versionOfFiles } from './writers.ts';

const LONGEST_LIFE_MS = 120;
/** Each check reads the whole ledger, so the workspace is made anew before that grows long. */
const KILLS_PER_WORKSPACE = 24;

const DONOR = {
  'index.html': '<script src="app.js"></script>',
  'app.js': 'go()\n//# sourceMappingURL=app.js.map',
  'app.js.map': JSON.stringify({
    version: 3,
    sources: ['go.js'],
    sourcesContent: ['go();'],
    mappings: 'AAAA',
  }),
};

/** Returns the workspace's root, and the hashes of the two trees that are allowed. */
async function prepare(folder: string): Promise<{ root: string; trees: string[] }> {
  for (const [file, text] of Object.entries(DONOR))
    await writeAtomic(path.join(folder, 'donor', file), text);
  const root = path.join(folder, 'workspace');
  await initWorkspace({ input: path.join(folder, 'donor'), workspaceRoot: root });
  const workspace = await openWorkspace(root);
  const trees: string[] = [];
  for (const version of ['b', 'a']) {
    await applyChange(workspace, {
      summary: version,
      phase: 'seed',
      edits: versionOfFiles(version),
    });
    trees.push(await hashCandidate(workspace));
  }
  return { root, trees };
}

async function killWhileWriting(root: string, writer: string, afterMs: number): Promise<void> {
  const child = fork(new URL('victim.ts', import.meta.url), [root, writer], { execArgv: [] });
  const exited = once(child, 'exit');
  await Promise.race([once(child, 'message'), exited]);
  await sleep(afterMs);
  child.kill('SIGKILL');
  const [code] = (await exited) as [number | null];
  if (code !== null) throw new Error(`the writer failed by itself, with exit code ${code}`);
}

async function findDamage(root: string, trees: string[]): Promise<string[]> {
  const workspace = await openWorkspace(root);
  const donor = await verifyWorkspace(workspace, { tiers: ['0a'] });
  return [
    ...(donor.verdict === 'green' ? [] : ['the donor is damaged']),
    ...(trees.includes(await hashCandidate(workspace))
      ? []
      : ['the candidate is neither the old nor the new']),
    ...(await findLedgerIssues(root)),
  ];
}

/** Kills each writer in turn at a seeded moment, and returns what was found broken afterwards. */
export async function runKills(count: number, seed: number): Promise<string[]> {
  const random = seededRandom(seed);
  const writers = Object.keys(WRITERS);
  const problems: string[] = [];
  for (let first = 0; first < count; first += KILLS_PER_WORKSPACE) {
    await withTemporaryFolder(async (folder) => {
      const { root, trees } = await prepare(folder);
      for (let kill = first; kill < Math.min(first + KILLS_PER_WORKSPACE, count); kill++) {
        const writer = writers[kill % writers.length] ?? '';
        const found = await killWhileWriting(root, writer, random() * LONGEST_LIFE_MS)
          .then(() => findDamage(root, trees))
          .catch((error: unknown) => [messageOf(error)]);
        problems.push(...found.map((problem) => `Kill ${kill + 1} (${writer}): ${problem}`));
      }
    });
  }
  return problems;
}
