import type { Job } from '../../protocol/operation.ts';
import { VERIFY_RESULT_PATH, type VerifyReport, type VerifyTriage } from '../../protocol/verify.ts';
import { DrydockError } from '../../support/errors.ts';
import { exists } from '../../support/files.ts';
import { type Workspace, workspacePath } from '../../workspace/layout.ts';
import { currentPhase } from '../../workspace/ledger-access.ts';
import { hashCandidate } from '../../workspace/tree.ts';
import { recordVerdict } from '../../workspace/verdicts.ts';
import { markNewIssues, readBaseline } from './baseline.ts';
import { summariseReport } from './render.ts';
import { type VerifyOptions, verifyWorkspace } from './run.ts';

/** Verifies, and puts the verdict in the ledger for `drydock status` and the Overview. */
export async function verifyAndRecord(
  workspace: Workspace,
  options: VerifyOptions = {},
): Promise<VerifyReport> {
  const candidateHash = await hashCandidate(workspace);
  const report = await verifyWorkspace(workspace, options);
  const ids = report.checks.map(({ id }) => id).join(' ');
  const ignored = options.ignorePaths?.length ? `, without ${options.ignorePaths.join(', ')}` : '';
  await recordVerdict(workspace, {
    validator: 'verify',
    phase: await currentPhase(workspace),
    verdict: report.verdict,
    summary: `${summariseReport(report)}${options.tiers?.length ? ` (${ids})` : ''}${ignored}`,
    metrics: { ...report.counts },
    candidateHash,
  });
  return report;
}

/** Every issue, marked as new or known against the saved report. */
export async function triageWorkspace(
  workspace: Workspace,
  { record, ...job }: Job & { readonly record?: boolean },
): Promise<VerifyTriage> {
  const report = await (record ? verifyAndRecord : verifyWorkspace)(workspace, job);
  const saved = workspacePath(workspace, VERIFY_RESULT_PATH);
  if (!(await exists(saved))) return { report };
  try {
    const baseline = await readBaseline(saved);
    return {
      report: markNewIssues(report, baseline),
      baseline: { generatedAt: baseline.generatedAt },
    };
  } catch (error) {
    if (error instanceof DrydockError) return { report, baselineProblem: error.message };
    throw error;
  }
}
