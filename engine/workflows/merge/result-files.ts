import { writeEquivResult } from '../../prove/equiv/report.ts';
import type { GateReport, GateStage } from '../../protocol/change.ts';
import type { EquivCheckResult } from '../../protocol/equiv.ts';
import { worstVerdict } from '../../protocol/report.ts';
import { VERIFY_REPORT_VERSION, type VerifyCheck } from '../../protocol/verify.ts';
import { writeVerifyResult } from '../../prove/verify/library.ts';
import { judgeChecks } from '../../prove/verify/report.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { hashCandidate } from '../../workspace/tree.ts';

/** The gate hands on each stage's own checks whole, under the shape that they share. */
function checksOf<Check>({ checks }: GateReport, wanted: GateStage): Check[] {
  return checks
    .filter(({ stage }) => stage === wanted)
    .map(({ stage: _stage, ...check }) => check as Check);
}

/** Saves the verify and equiv reports of a change that is now the live candidate. */
export async function writeResultFiles(workspace: Workspace, gate: GateReport): Promise<void> {
  const about = { workspaceRoot: workspace.root, generatedAt: new Date().toISOString() };
  const { workspaceRoot } = about;
  const verified = judgeChecks(checksOf<VerifyCheck>(gate, 'verify'));
  await writeVerifyResult({
    workspaceRoot,
    report: { reportVersion: VERIFY_REPORT_VERSION, ...about, ...verified },
  });
  const checks = checksOf<EquivCheckResult>(gate, 'equiv');
  await writeEquivResult({
    workspaceRoot,
    report: {
      schemaVersion: 'drydock-equiv/v1',
      verdict: worstVerdict(checks.map(({ verdict }) => verdict)),
      ...about,
      mode: 'preview',
      runtime: 'page',
      candidateHash: await hashCandidate(workspace),
      checks,
    },
  });
}
