import fs from 'node:fs/promises';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { initWorkspace } from '../../engine/workflows/restore/intake/intake.ts';
import { findLedgerIssues } from '../../engine/workspace/ledger/integrity.ts';
import { exists } from '../../engine/support/files.ts';
import { commandLineOf, environmentOf, listProcesses } from '../../engine/support/process-tree.ts';
import { verifyWorkspace } from '../../engine/prove/verify/run.ts';
import { LAYOUT } from '../../engine/workspace/layout.ts';
import { openWorkspace } from '../../engine/workspace/open.ts';
import { applyChange } from '../../engine/workspace/transaction.ts';
import { hashCandidate } from '../../engine/workspace/tree.ts';
import type { Place } from './command.ts';
import type { Rehearsal } from './rehearsal.ts';

const EXIT_WAIT_MS = 20_000;

/** What is wrong with a workspace after a fault. It throws if it cannot be opened or changed. */
export async function findDamage(
  { folder }: Place,
  { workspace: name, trees }: Pick<Rehearsal, 'workspace' | 'trees'>,
): Promise<string[]> {
  const root = path.join(folder, name);
  if (name === 'fresh' && !(await exists(path.join(root, LAYOUT.lab)))) {
    // An intake that did not finish leaves no workspace, and must not stand in the way of the next.
    await initWorkspace({ input: path.join(folder, 'app'), workspaceRoot: root });
  }
  const workspace = await openWorkspace(root);
  const { checks } = await verifyWorkspace(workspace, { tiers: ['0a', '0b'] });
  const problems = checks
    .filter(({ verdict }) => verdict !== 'green')
    .map(({ title, issues }) => `${title}: ${issues[0]?.file} ${issues[0]?.message}`);
  if (!trees.has(await hashCandidate(workspace))) {
    problems.push('The candidate is neither the old one nor the new.');
  }
  problems.push(...(await findLedgerIssues(root)));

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
