import type { Job } from '../protocol/operation.ts';
import type {
  InlineReport,
  RecoveryAudit,
  RecoveryPlan,
  ReplaySurfaceDraft,
} from '../protocol/recover.ts';
import { auditSurvey, isClassifiedInline, surveyDonor } from '../inspect/recover/audit.ts';
import { scanDonor } from '../inspect/recover/donor.ts';
import { readPages, reportInline } from '../inspect/recover/pages.ts';
import { draftReplaySurface } from '../inspect/recover/replay-surface.ts';

export type { InlineReport, RecoveryAudit, RecoveryPlan, ReplaySurfaceDraft };
export type { SourceMapReport, WorkspaceRecovery } from '../protocol/recover.ts';
export type { WorkspaceStateInput, WorkspaceStateReport } from '../protocol/workspace-state.ts';
export { runWorkspaceRecovery } from '../inspect/recover/run.ts';
export {
  buildWorkspaceStateReport,
  loadWorkspaceStateReport,
} from '../inspect/recover/state/report.ts';

/** Every recovery report for a donor folder. It writes nothing, and needs no workspace. */
export async function runRecoveryAudit(
  options: Job & { readonly inputRoot: string },
): Promise<RecoveryAudit> {
  const context = await scanDonor(options.inputRoot, options);
  return auditSurvey(await surveyDonor(context), await isClassifiedInline(context.root));
}

export async function buildSourceRecoveryPlan(inputRoot: string): Promise<RecoveryPlan> {
  return (await runRecoveryAudit({ inputRoot })).plan;
}

export async function inspectInlineScripts(inputRoot: string): Promise<InlineReport> {
  const context = await scanDonor(inputRoot);
  return reportInline(await readPages(context), await isClassifiedInline(context.root));
}

/** Null when the donor has no replay metadata. */
export async function readReplaySurfaceDraft(
  inputRoot: string,
): Promise<ReplaySurfaceDraft | null> {
  return draftReplaySurface(await scanDonor(inputRoot));
}
