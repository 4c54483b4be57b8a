// A merge is judged by what it changes: a fault that the live candidate has too only warns.
import { equivWorkspace } from '../../prove/equiv/run.ts';
import type { GateOptions } from '../../prove/gate/gate.ts';
import { OLD_AGAINST_NEW } from '../../prove/old-against-new/gate-check.ts';
import { checkOldAgainstNew } from '../../prove/old-against-new/run.ts';
import { checkParity } from '../../prove/parity/run.ts';
import { verifyWorkspace } from '../../prove/verify/run.ts';
import type { GateCheck } from '../../protocol/change.ts';
import type { EquivIssue } from '../../protocol/equiv.ts';
import type { ParityReport } from '../../protocol/parity.ts';
import type { CheckResult, Issue } from '../../protocol/report.ts';
import type { VerifyCheckId } from '../../protocol/verify.ts';
import { sha256OfFile, sha256OfJson } from '../../support/hash.ts';
import { type Workspace, workspacePath } from '../../workspace/layout.ts';
import type { Contents } from './tree-view.ts';

type Fault = Issue & Partial<Pick<EquivIssue, 'severity' | 'call'>>;

const EARLIER = 'It was so before this merge.';

/** Without its place, and a failed call without its function's name: a merge changes both. */
function keyOf({ file, message, call }: Fault): string {
  return JSON.stringify(call ? [call.fixture, call.index, call.actual] : [file, message]);
}

function asWarning(check: GateCheck): GateCheck {
  const issues = check.issues.map((issue: Fault) =>
    issue.severity === 'yellow'
      ? issue
      : { ...issue, severity: 'yellow', message: `${issue.message} ${EARLIER}` },
  );
  return { ...check, verdict: 'yellow', issues, ...('status' in check && { status: 'warn' }) };
}

/** Each earlier fault accounts for one like it. New ones go first, since they are the reason. */
function rejudge(check: GateCheck, earlier: readonly Fault[]): GateCheck {
  const isRed = ({ severity }: Fault): boolean => severity === 'red';
  const unclaimed = new Map<string, number>();
  for (const key of earlier.filter(isRed).map(keyOf)) {
    unclaimed.set(key, (unclaimed.get(key) ?? 0) + 1);
  }
  const added = new Set<Fault>();
  for (const issue of check.issues.filter(isRed)) {
    const left = unclaimed.get(keyOf(issue)) ?? 0;
    if (left === 0) added.add(issue);
    else unclaimed.set(keyOf(issue), left - 1);
  }
  if (added.size === 0) return asWarning(check);
  return { ...check, issues: [...added, ...check.issues.filter((issue) => !added.has(issue))] };
}

/** All that a parity run saw of the candidate, pictures included. */
async function outcomeOf(workspace: Workspace, { states }: ParityReport): Promise<string> {
  const seen = [];
  for (const { scenario, name, verdict, differences, pictures } of states) {
    const picture = verdict === 'red' && pictures.candidate;
    const pixels = picture && (await sha256OfFile(workspacePath(workspace, picture)));
    seen.push({ scenario, name, differences, pixels });
  }
  return sha256OfJson(seen);
}

/** The gate's `rejudge` for a merge of `edits` into `live`, which is checked only after a red. */
export function excuseEarlierFaults(
  live: Workspace,
  edits: Contents,
  options: GateOptions,
): NonNullable<GateOptions['rejudge']> {
  const { equiv = {} } = options;
  const mustPass = new Set([
    // Every other check leans on the donor.
    '0a',
    // A baseline or fixtures that the caller names are what the merge has to meet.
    equiv.baselinePath && 'S',
    equiv.fixturesDir && 'R',
  ]);
  const faultsOf = ({ checks }: { checks: readonly CheckResult[] }): Fault[] =>
    checks.flatMap(({ issues }) => issues);

  return async (check, parity) => {
    const { id, stage } = check;
    if (check.verdict !== 'red' || mustPass.has(id)) return check;
    // It reads the workspace's records, which a staged copy shares with the live one.
    if (id === '0b') return asWarning(check);
    if (stage === 'verify') {
      const before = await verifyWorkspace(live, { ...options, tiers: [id as VerifyCheckId] });
      // Nothing can be said of the changes in a file that does not parse.
      const isUnread = ({ file = '' }: Fault): boolean => id === '0c' && edits.has(file);
      const earlier = faultsOf(before).filter((fault) => !isUnread(fault));
      return rejudge(check, earlier);
    }
    if (stage === 'equiv') {
      const before = await equivWorkspace(live, { ...options, ...equiv, tiers: [id] });
      return rejudge(check, faultsOf(before));
    }
    if (id === OLD_AGAINST_NEW) {
      const { functions } = await checkOldAgainstNew(live, options);
      const earlier = functions.filter(({ outcome }) => outcome === 'differs').map((one) => one.id);
      // An id stands for a function's exact text.
      const isEarlier = (issue: Issue): boolean => 'id' in issue && earlier.includes(`${issue.id}`);
      return check.issues.every(isEarlier) ? asWarning(check) : check;
    }
    if (stage !== 'parity' || !parity || parity.buildError) return check;
    const after = await outcomeOf(live, parity);
    const before = await outcomeOf(
      live,
      await checkParity(live, { ...options, found: parity.search }),
    );
    return after === before ? asWarning(check) : check;
  };
}
