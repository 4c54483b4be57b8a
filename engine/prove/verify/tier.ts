import type { Issue } from '../../protocol/report.ts';
import type { VerifyCheckId, VerifyIssue } from '../../protocol/verify.ts';
import type { VerifyContext } from './context.ts';

export interface Finding extends Issue {
  /** The default is the tier's. */
  readonly severity?: VerifyIssue['severity'];
  /** What a baseline knows it by within its file. The default is the message. */
  readonly key?: string;
}

export interface TierOutcome {
  readonly findings: readonly Finding[];
  readonly summary: string;
}

export interface Tier {
  readonly id: VerifyCheckId;
  readonly name: string;
  readonly title: string;
  readonly severity: VerifyIssue['severity'];
  /** It sees only scripts that parse. */
  readonly needsSyntax?: boolean;
  check(context: VerifyContext): Promise<TierOutcome | { readonly skipped: string }>;
}
