import {
  VERIFY_REPORT_VERSION,
  type VerifyCheck,
  type VerifyReport,
  type VerifyTier,
} from '../../protocol/verify.ts';
import { DrydockError } from '../../support/errors.ts';
import { describeMemory } from '../../code/heap-guard.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { type VerifyContext, type VerifyOptions, createContext } from './context.ts';
import { jsonParseLimit } from './json-limits.ts';
import { fingerprintOfIssue, judgeCheck, judgeChecks } from './report.ts';
import type { Finding, Tier } from './tier.ts';
import { TIERS } from './tiers/index.ts';

export type { VerifyOptions };

/** Runs the static checks on a workspace or a staged copy. It writes nothing. */
export async function verifyWorkspace(
  workspace: Workspace,
  options: VerifyOptions = {},
): Promise<VerifyReport> {
  const tiers = selectTiers(options.tiers);
  // A bad setting is refused before any work is done.
  jsonParseLimit();
  const context = createContext(workspace, options);
  // The workers parse while this process hashes. The tier that needs them reports any failure.
  const checksSyntax = tiers.some(({ id }) => id === '0c');
  if (checksSyntax) context.scripts().catch(() => undefined);
  const checks: VerifyCheck[] = [];
  traceMemory('start');
  for (const tier of tiers) {
    options.signal?.throwIfAborted();
    checks.push(await runTier(tier, context, checksSyntax));
    traceMemory(tier.name);
  }
  return {
    reportVersion: VERIFY_REPORT_VERSION,
    workspaceRoot: workspace.root,
    generatedAt: new Date().toISOString(),
    ...judgeChecks(checks),
  };
}

function selectTiers(wanted: readonly VerifyTier[] = []): readonly Tier[] {
  const matches = (tier: Tier, word: VerifyTier): boolean =>
    ['all', tier.id, tier.id[0], `tier${tier.id[0]}`, tier.name].includes(String(word));
  const unknown = wanted.find((word) => !TIERS.some((tier) => matches(tier, word)));
  if (unknown !== undefined) {
    const ids = TIERS.map(({ id }) => id).join(', ');
    throw new DrydockError('bad-input', `There is no tier ${unknown}. Use 0, 1, all, or ${ids}.`);
  }
  return TIERS.filter((tier) => wanted.length === 0 || wanted.some((word) => matches(tier, word)));
}

async function runTier(
  tier: Tier,
  context: VerifyContext,
  checksSyntax: boolean,
): Promise<VerifyCheck> {
  const { id, name, title } = tier;
  const outcome = await tier.check(context);
  if ('skipped' in outcome) {
    return judgeCheck({ id, name, title, summary: 'Skipped', ...outcome, issues: [] });
  }
  const unread = tier.needsSyntax && !checksSyntax ? await findUnparsed(context) : [];
  const issues = [...unread, ...outcome.findings].map(
    ({ key, severity = tier.severity, ...issue }) => ({
      ...issue,
      severity,
      fingerprint: fingerprintOfIssue(issue.file, key ?? issue.message),
    }),
  );
  return judgeCheck({ id, name, title, summary: outcome.summary, issues });
}

/** Without check 0c in the run, nothing else would say that these files were passed over. */
async function findUnparsed(context: VerifyContext): Promise<Finding[]> {
  const message = 'The file does not parse, so it was not checked. Check 0c gives the cause.';
  const unparsed = (await context.scripts()).filter(({ fault }) => fault);
  return unparsed.map(({ file }) => ({ file, message, severity: 'yellow' }));
}

function traceMemory(phase: string): void {
  const trace = describeMemory(phase);
  if (trace) process.stderr.write(trace);
}
