import {
  type EquivCheckResult,
  type EquivIssue,
  type EquivTier,
  TIER_TITLES,
} from '../../protocol/equiv.ts';
import { worstVerdict } from '../../protocol/report.ts';

type Findings = Pick<EquivCheckResult, 'summary'> &
  Partial<Pick<EquivCheckResult, 'issues' | 'notes' | 'counts'>>;

export function tierResult(tier: EquivTier, findings: Findings): EquivCheckResult {
  const { summary, issues = [], notes = [], counts = {} } = findings;
  const verdict = worstVerdict(['green', ...issues.map(({ severity }) => severity)]);
  return { id: tier, tier, title: TIER_TITLES[tier], verdict, summary, issues, notes, counts };
}

export function skippedTier(tier: EquivTier, reason: string): EquivCheckResult {
  return { ...tierResult(tier, { summary: reason }), verdict: 'yellow', skipped: reason };
}

type Place = Omit<EquivIssue, 'message' | 'severity'>;

export function red(message: string, place: Place = {}): EquivIssue {
  return { severity: 'red', message, ...place };
}

export function yellow(message: string, place: Place = {}): EquivIssue {
  return { severity: 'yellow', message, ...place };
}
