import { readFileSync } from 'node:fs';
import fs from 'node:fs/promises';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { initWorkspace } from '../../engine/workflows/restore/intake/intake.ts';
import { findLedgerIssues } from '../../engine/workspace/ledger/integrity.ts';
import { adoptWorkspace } from '../../engine/workflows/adopt/adopt.ts';
import { moveRecordedAnswers } from '../../engine/workflows/recording/move.ts';
import { exists, listFiles } from '../../engine/support/files.ts';
import { commandLineOf, environmentOf, listProcesses } from '../../engine/support/process-tree.ts';
import { verifyWorkspace } from '../../engine/prove/verify/run.ts';
import { LAYOUT } from '../../engine/workspace/layout.ts';
import { openWorkspace } from '../../engine/workspace/open.ts';
import { applyChange } from '../../engine/workspace/transaction.ts';
import { hashCandidate } from '../../engine/workspace/tree.ts';
import type { Place } from './command.ts';
import { type Rehearsal, hashOriginals, listEntries } from './rehearsal.ts';
import { findUnfinishedRestore } from './unfinished-restore.ts';

const EXIT_WAIT_MS = 20_000;

/** Where the way on from a fault is to run the command again, does that. */
async function tryAgain(folder: string, { line, workspace }: Rehearsal): Promise<void> {
  const workspaceRoot = path.join(folder, workspace);
  if (workspace === 'older') await adoptWorkspace({ workspaceRoot });
  if (workspace === 'recorded') await moveRecordedAnswers({ workspaceRoot });
  // An intake that did not finish leaves no workspace, and must not stand in the way of the next.
  if (workspace === 'fresh' && !(await exists(path.join(workspaceRoot, LAYOUT.lab))))
    await initWorkspace({ input: path.join(folder, line.split(' ')[1] ?? ''), workspaceRoot });
}

async function findTornJson(folder: string): Promise<string[]> {
  // A stored analysis is no JSON: it starts with the hash that guards it.
  const skip = (file: string): boolean =>
    /\/(\.git|\.lab\/tmp|cache\/analyses)$|\.drydock-tmp$/.test(file);
  return (await listFiles(folder, { skip }))
    .filter((file) => file.endsWith('.json'))
    .flatMap((file) => {
      try {
        JSON.parse(readFileSync(path.join(folder, file), 'utf8'));
        return [];
      } catch {
        return [`${file} is half written.`];
      }
    });
}

/** What the ledger had before, or an agent was told of, and the ledger lacks now. */
async function findLostEntries(
  root: string,
  before: readonly string[],
  output: string,
): Promise<string[]> {
  const told = [...output.matchAll(/"entryId":"([^"]+)"/g)].map(([, id = '']) => id);
  const kept = new Set(await listEntries(root));
  return [...before, ...told].filter((id) => !kept.has(id)).map((id) => `The ledger lost ${id}.`);
}

/** What is wrong with a workspace after a fault. It throws if it cannot be opened or changed. */
export async function findDamage(
  { folder }: Place,
  rehearsal: Rehearsal,
  output: string,
): Promise<string[]> {
  const root = path.join(folder, rehearsal.workspace);
  await tryAgain(folder, rehearsal);
  const workspace = await openWorkspace(root);
  const { checks } = await verifyWorkspace(workspace, { tiers: ['0a', '0b'] });
  const problems = checks
    .filter(({ verdict }) => verdict !== 'green')
    .map(({ title, issues }) => `${title}: ${issues[0]?.file} ${issues[0]?.message}`);
  if (!rehearsal.trees.has(await hashCandidate(workspace))) {
    problems.push('The candidate is neither the old one nor the new.');
  }
  if ((await hashOriginals(root)) !== rehearsal.originals) {
    problems.push('The donor or the recording is not whole.');
  }
  problems.push(
    ...(await findTornJson(folder)),
    ...(await findLostEntries(root, rehearsal.entries, output)),
    ...(await findLedgerIssues(root)),
  );
  if (/^(restore|resume) /.test(rehearsal.line))
    problems.push(...(await findUnfinishedRestore(workspace, rehearsal)));

  const edits = new Map([['src/afterwards.js', 'export {};\n']]);
  await applyChange(workspace, { summary: 'After the fault', phase: 'cleanup', edits });
  return [...problems, ...(await findLedgerIssues(root))];
}

/** Chromium overwrites its environment, but its arguments name its profile. */
export function processesOf({ temporary }: Place): number[] {
  return listProcesses().filter(
    (pid) =>
      environmentOf(pid).includes(`TMPDIR=${temporary}`) ||
      commandLineOf(pid).includes(`${temporary}/`),
  );
}

export async function findLeftProcesses(place: Place): Promise<string[]> {
  const deadline = Date.now() + EXIT_WAIT_MS;
  while (processesOf(place).length > 0 && Date.now() < deadline) await sleep(50);
  return processesOf(place).map((pid) => `It left ${commandLineOf(pid).slice(0, 200)} running.`);
}

export async function findLeftFolders(place: Place, workspace: string): Promise<string[]> {
  const parents = [place.temporary, path.join(place.folder, workspace, LAYOUT.temporary)];
  const problems: string[] = [];
  for (const parent of parents) {
    const names = (await exists(parent)) ? await fs.readdir(parent) : [];
    problems.push(...names.map((name) => `It left ${path.join(parent, name)} behind.`));
  }
  return problems;
}
