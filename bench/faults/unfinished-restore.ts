import { readCredit } from '../../engine/workflows/restore/on-credit.ts';
import { loadRestoreReport } from '../../engine/workflows/restore/progress.ts';
import { resumeRestore } from '../../engine/workflows/restore/restore.ts';
import type { Workspace } from '../../engine/workspace/layout.ts';
import { walkLedger } from '../../engine/workspace/ledger/read.ts';
import { readWorkspaceStatus } from '../../engine/workspace/status.ts';
import { hashCandidate } from '../../engine/workspace/tree.ts';

/** Whether the latest run of a check on this very candidate was green. */
async function hasPassed(workspace: Workspace, check: string): Promise<boolean> {
  const candidateHash = await hashCandidate(workspace);
  for await (const { validator, verdict, details } of walkLedger(workspace.root)) {
    if (validator === check && details?.candidateHash === candidateHash) return verdict === 'green';
  }
  return false;
}

async function listGreens(workspace: Workspace): Promise<[shownIn: string, check: string][]> {
  const { verdicts } = await readWorkspaceStatus({ workspaceRoot: workspace.root });
  const greens = verdicts
    .filter(({ verdict, stale }) => verdict === 'green' && !stale)
    .map(({ validator }): [string, string] => ['The status', validator]);
  if ((await loadRestoreReport(workspace))?.verdict === 'green')
    greens.push(['The restore report', 'match'], ['The restore report', 'parity']);
  return greens;
}

/** A restore that was cut short shows nothing unproved as green, and `resume` brings it to its end. */
export async function findUnfinishedRestore(
  workspace: Workspace,
  { line, finalTree }: { readonly line: string; readonly finalTree?: string },
): Promise<string[]> {
  const problems: string[] = [];
  for (const [shownIn, check] of await listGreens(workspace)) {
    if (!(await hasPassed(workspace, check)))
      problems.push(`${shownIn} is green, and ${check} has not passed on this candidate.`);
  }
  const { verdict, reason } = await resumeRestore({
    workspaceRoot: workspace.root,
    explore: false,
    skip: line.includes('--skip=characterize') ? ['characterize'] : [],
  });
  if (verdict !== 'green') problems.push(`Resume ends ${verdict}: ${reason}`);
  if (await readCredit(workspace)) problems.push('Resume leaves changes unproved.');
  if (finalTree && (await hashCandidate(workspace)) !== finalTree)
    problems.push('Resume ends with another candidate than a run with no fault.');
  return problems;
}
