import type { GateCheck } from '../../protocol/change.ts';
import type { MatchReport } from '../../protocol/match.ts';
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
  const { verdict, reason, functions } = await checkOldAgainstNew(workspace, { ...options, units });
  const differing = functions.filter(({ outcome }) => outcome === 'differs');
  // Only the reason is fit for the ledger, so the others are just named.
  const others = differing.slice(1).map(({ id, file, line, column, name }) => ({
    id,
    file,
    line,
    column,
    message: `${name} differs too.`,
  }));
  const issues = [
    { id: functions[0]?.id, message: reason ?? 'No function was left to call.' },
    ...others,
  ];
  const title = 'Old against new';
  const check: GateCheck = { stage: 'parity', id: OLD_AGAINST_NEW, title, verdict, issues };
  return [(await options.rejudge?.(check)) ?? check];
}
