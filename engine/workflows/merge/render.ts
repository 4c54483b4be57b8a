import { describeCoverage } from '../../prove/coverage/measure.ts';
import { describeEvidence } from '../../prove/match/print.ts';
import type { MergePlan, MergeResult, PlannedFile } from '../../protocol/merge.ts';
import { formatIssue } from '../../protocol/report.ts';
import { countOf, listSome } from '../../support/text.ts';

const DETAILS_SHOWN = 3;
const ACTIONS_SHOWN = 100;

function renderFile({ path, action, label, differences, flags, conflicts }: PlannedFile): string[] {
  const details = [
    ...conflicts
      .slice(0, DETAILS_SHOWN)
      .flatMap(({ message, line, base, ours, theirs }) => [
        `conflict${line === undefined ? '' : ` at line ${line}`}: ${message}`,
        ...Object.entries({ base, ours, theirs }).flatMap(([side, text]) =>
          text === undefined ? [] : `  ${side.padEnd(6)} ${text.trim()}`,
        ),
      ]),
    ...(action === 'replaced' ? differences.slice(0, DETAILS_SHOWN).map(formatIssue) : []),
    ...flags.map(({ kind, message }) => `flag ${kind}: ${message}`),
  ];
  return [`  ${action.padEnd(8)}  ${path}  (${label})`, ...details.map((line) => `      ${line}`)];
}

export function renderPlan(plan: MergePlan): string {
  const { added, replaced, removed, normalizationActions: actions, lostSymbols } = plan;
  const lines = [
    `Plan ${plan.id} (${plan.mode}) from ${listSome(plan.returns)}: ` +
      `${added.length} added, ${replaced.length} replaced, ${removed.length} removed`,
    ...plan.files.flatMap(renderFile),
    ...actions
      .slice(0, ACTIONS_SHOWN)
      .map(({ action, path, reason }) => `  ${action.padEnd(8)}  ${path}: ${reason}`),
  ];
  if (actions.length > ACTIONS_SHOWN)
    lines.push(`  … and ${actions.length - ACTIONS_SHOWN} more; see --json`);
  if (lostSymbols.length > 0)
    lines.push(`Symbols that are gone: ${listSome(lostSymbols.map(({ name }) => name))}`);
  return lines.join('\n');
}

function renderOutcome({ outcome, applied, reason, message, plan, entryId }: MergeResult): string {
  if (outcome === 'rejected')
    return `Rejected (${reason}): ${message}\nThe candidate is unchanged.`;
  if (message) return message;
  const next = `To apply exactly this plan, add --plan=${plan.id} --apply.`;
  if (outcome === 'planned') return `No gate has run. ${next}`;
  if (!applied) return `Accepted by the gate, and not applied. ${next}`;
  const count = plan.files.length - (plan.decision?.excluded.length ?? 0);
  const what = count > 0 ? countOf(count, 'file') : 'the record of finished briefs, and no file';
  const undo = entryId ? ` \`drydock undo <workspace> --change=${entryId}\` reverses it.` : '';
  return `Accepted and applied: ${what}.${undo}`;
}

export function renderMergeResult(result: MergeResult): string {
  const { plan, gate, gitTag, reportPath, warnings } = result;
  return [
    gate?.match && describeEvidence(gate.match.functions),
    !plan.refusal && renderPlan(plan),
    gate &&
      `Gate: ${gate.verdict}${gate.verdict === 'yellow' && gate.reason ? ` (${gate.reason})` : ''}`,
    gate?.coverage && describeCoverage(gate.coverage),
    renderOutcome(result),
    gitTag && `Git tag: ${gitTag}`,
    reportPath && `Report: ${reportPath}`,
    ...warnings.map((warning) => `Warning: ${warning}`),
  ]
    .filter(Boolean)
    .join('\n');
}
