import type { GateCheck } from '../../protocol/change.ts';
import type { MatchReport } from '../../protocol/match.ts';
import { formatIssue } from '../../protocol/report.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { type OldAgainstNewOptions, checkOldAgainstNew } from './run.ts';

export const OLD_AGAINST_NEW = 'old-against-new';

/** The gate's check, if any function is unmatched. It counts among those that play the page. */
export async function oldAgainstNewChecks(
  workspace: Workspace,
  { unmatched }: MatchReport,
  options: OldAgainstNewOptions & { rejudge?(check: GateCheck): Promise<GateCheck> },
): Promise<GateCheck[]> {
  const units = unmatched
    .filter(({ kind, evidence }) => kind === 'function' && evidence !== 'accepted')
    .map(({ id }) => id);
  if (units.length === 0) return [];
  const {
    verdict,
    reason = '',
    functions,
  } = await checkOldAgainstNew(workspace, { ...options, units });
  const listed = functions.filter(({ outcome }, index) => index === 0 || outcome === 'differs');
  const issues = listed.map(({ id, file, line, column, name }, index) => {
    // Only the reason is fit for the ledger, so the others are just named.
    const place = formatIssue({ file, line, column, message: '' });
    const message = index === 0 ? reason.slice(place.length) : `${name} differs too.`;
    return { id, file, line, column, message };
  });
  const title = 'Old against new';
  const check: GateCheck = { stage: 'parity', id: OLD_AGAINST_NEW, title, verdict, issues };
  return [(await options.rejudge?.(check)) ?? check];
}
