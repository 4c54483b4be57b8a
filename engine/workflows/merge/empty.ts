import type { MergePlan } from '../../protocol/merge.ts';
import { listSome } from '../../support/text.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { isOpen, readQueue } from '../cleanup/queue.ts';
import { Refusal } from './refusal.ts';
import type { Selection } from './selection.ts';

/**
 * Says why a merge would change nothing, if it would not. Work that is in the candidate already is
 * no fault. Work that was all left out is refused, so that nobody takes it for merged.
 */
export async function whyNothingToMerge(
  workspace: Workspace,
  plan: MergePlan,
  { files, excluded, work }: Selection,
): Promise<string | undefined> {
  if (files.length > 0) return undefined;
  const { briefs } = await readQueue(workspace);
  const closed = new Set(briefs.filter((brief) => !isOpen(brief)).map(({ id }) => id));
  if (work.some(({ briefId }) => briefId === undefined || !closed.has(briefId))) return undefined;

  const refusal = (why: string): Refusal =>
    new Refusal('nothing-to-merge', `Nothing to merge: ${why}`);
  if (excluded.length > 0) throw refusal('every file of the plan is excluded.');
  const dropped = plan.normalizationActions.map(({ path, reason }) => `${path} (${reason})`);
  const leftOut = dropped.length > 0 ? ` Left out: ${listSome(dropped)}.` : '';
  const returns = listSome(plan.returns);
  if (plan.returnedFiles !== 0 || work.length > 0) {
    return `Nothing to merge: the candidate already has what is in ${returns}.${leftOut}`;
  }
  const place = plan.mode === 'overlay' ? 'at the top of the zip' : 'under candidate/';
  throw refusal(
    `no file of the candidate is in ${returns}.${leftOut} Put src/, public/ and root files ${place}.`,
  );
}
