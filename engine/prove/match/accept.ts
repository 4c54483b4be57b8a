import os from 'node:os';
import type { UnmatchedUnit } from '../../protocol/match.ts';
import type { Job } from '../../protocol/operation.ts';
import type { AcceptResult } from '../../protocol/operations/match.ts';
import { DrydockError } from '../../support/errors.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { withWorkspaceLock } from '../../workspace/lock.ts';
import { readMatchRecords, recordAccepted } from './records.ts';
import { judgeMatch } from './report.ts';
import { beginCheck, fileMatchReport, testedEarlier, withBuildMatch } from './run.ts';

export interface AcceptOptions extends Job {
  /** Each is an id from a match report, or `<file>:<line>`. */
  readonly units: readonly string[];
  readonly reason: string;
}

function unitsNamed(name: string, unmatched: readonly UnmatchedUnit[]): UnmatchedUnit[] {
  const place = name.replaceAll('\\', '/').replace(/^\.\//, '');
  const named = unmatched.filter(
    ({ id, file, line }) => id === name || `${file}:${line}` === place,
  );
  if (named.length > 0) return named;
  throw new DrydockError(
    'unknown-unit',
    `${name} names nothing that differs from the donor now. It may have been edited since. Run \`drydock match\` for the ids.`,
  );
}

function operatorName(): string {
  try {
    return os.userInfo().username;
  } catch {
    // A container may run as a user that has no name.
    return 'the operator';
  }
}

/** Signs the exact text of units in the ledger. */
export async function acceptUnits(
  workspace: Workspace,
  options: AcceptOptions,
): Promise<AcceptResult> {
  const reason = options.reason.trim();
  if (!reason) throw new DrydockError('bad-input', 'Give a reason why the code may differ.');
  return withWorkspaceLock(workspace, async () => {
    const occasion = await beginCheck(workspace);
    const isTested = await testedEarlier(workspace);
    return withBuildMatch(workspace, options, async (match) => {
      const { unmatched } = await judgeMatch(match, isTested);
      const chosen = new Set(options.units.flatMap((name) => unitsNamed(name, unmatched)));
      await recordAccepted(workspace, [...chosen], { reason, by: operatorName() });
      const signed = (await readMatchRecords(workspace)).accepted;
      const judged = await judgeMatch({ ...match, accepted: signed }, isTested);
      const accepted = [...chosen].map((unit): UnmatchedUnit => {
        return { ...unit, evidence: 'accepted', acceptance: signed.get(unit.id) };
      });
      return { accepted, report: await fileMatchReport(workspace, occasion, judged) };
    });
  });
}
