import fs from 'node:fs/promises';
import path from 'node:path';
import { appendEntries, newRunId } from '../../workspace/ledger/append.ts';
import type { LedgerDraft } from '../../protocol/ledger.ts';
import type { Job } from '../../protocol/operation.ts';
import {
  RECOVERED_FOLDER,
  RECOVER_FOLDER,
  type RecoveryAudit,
  type RecoveryManifest,
  type WorkspaceRecovery,
} from '../../protocol/recover.ts';
import { DrydockError } from '../../support/errors.ts';
import { withLock } from '../../support/file-lock.ts';
import { statIfExists } from '../../support/files.ts';
import { writeJson } from '../../support/json.ts';
import { warmPool } from '../../code/pool.ts';
import { LAYOUT, type Workspace, donorRoot, workspacePath } from '../../workspace/layout.ts';
import { inspectWorkspace } from '../../workspace/open.ts';
import { withScratchFolder } from '../../workspace/staging.ts';
import { auditSurvey, isClassifiedInline, surveyDonor } from './audit.ts';
import { filesMatching, scanDonor } from './donor.ts';
import { REPORT_FILES, checkOutputFolder, publishRecovered, writeRecovered } from './output.ts';

export interface RecoveryOptions extends Job {
  /** Compute the result, but write nothing and take no lock. */
  readonly dryRun?: boolean;
  /** Start each recovered script with `// @ts-nocheck`. */
  readonly tsNocheck?: boolean;
}

export async function runWorkspaceRecovery(
  options: RecoveryOptions & { readonly workspaceRoot: string },
): Promise<WorkspaceRecovery> {
  return recoverWorkspace(await inspectWorkspace(options.workspaceRoot), options);
}

/** Writes what the donor's source maps hold to `.lab/recover/`. The candidate is not touched. */
export async function recoverWorkspace(
  workspace: Workspace,
  options: RecoveryOptions = {},
): Promise<WorkspaceRecovery> {
  const { root } = workspace;
  const donor = donorRoot(workspace);
  if (!(await statIfExists(donor))?.isDirectory()) {
    throw new DrydockError(
      'not-a-workspace',
      `Expected a v4 workspace root with ${LAYOUT.donor}/ and ${LAYOUT.lab}, but ${root} has no ` +
        `${LAYOUT.donor}/. Make one with \`drydock init <app> <workspace>\`.`,
    );
  }
  const isInlineDonor = await isClassifiedInline(donor);
  await checkOutputFolder(root);
  const runId = newRunId();
  const audit = options.dryRun
    ? await auditSurvey(await surveyDonor(await scanDonor(donor, options)), isInlineDonor)
    : await withLock(path.join(root, RECOVER_FOLDER, '.lock'), { timeoutMs: 0 }, () =>
        recoverAndWrite(workspace, { ...options, runId, isInlineDonor }),
      );
  return {
    runId,
    workspaceRoot: root,
    outputDir: path.join(root, RECOVER_FOLDER),
    dryRun: options.dryRun ?? false,
    writtenFiles: audit.plan.recoverableFiles.map(({ relativePath }) =>
      path.join(root, RECOVERED_FOLDER, relativePath),
    ),
    reportFiles: [...reportsOf(audit).keys(), REPORT_FILES.manifest].map((file) =>
      path.join(root, file),
    ),
    ...audit,
  };
}

function reportsOf(audit: RecoveryAudit): Map<string, object> {
  const names = ['sourceMapReport', 'plan', 'inline', 'replaySurface'] as const;
  return new Map(names.flatMap((name) => (audit[name] ? [[REPORT_FILES[name], audit[name]]] : [])));
}

function recoverAndWrite(
  workspace: Workspace,
  options: RecoveryOptions & { readonly runId: string; readonly isInlineDonor: boolean },
): Promise<RecoveryAudit> {
  const { runId, isInlineDonor, tsNocheck = false } = options;
  return withScratchFolder(workspace, async (scratch) => {
    const context = await scanDonor(donorRoot(workspace), options);
    if (filesMatching(context, /js\.map$/).length > 0) warmPool();
    const survey = await surveyDonor(context);
    // The workers parse for the plan while this process writes.
    const auditing = auditSurvey(survey, isInlineDonor);
    auditing.catch(() => undefined);
    const files = await writeRecovered(path.join(scratch, 'new'), survey.files, options);
    const audit = await auditing;

    const reports = reportsOf(audit);
    const manifest: RecoveryManifest = {
      schemaVersion: 'drydock-recovery-manifest/v1',
      authoritative: false,
      runId,
      generatedAt: new Date().toISOString(),
      tsNocheck,
      reportPaths: [...reports.keys()],
      files,
    };
    // The manifest goes first and comes back last, so that it never describes a mix of two runs.
    for (const file of [REPORT_FILES.manifest, REPORT_FILES.replaySurface]) {
      await fs.rm(workspacePath(workspace, file), { force: true });
    }
    await publishRecovered(workspace.root, path.join(scratch, 'new'), path.join(scratch, 'old'));
    for (const [file, report] of reports.set(REPORT_FILES.manifest, manifest)) {
      await writeJson(workspacePath(workspace, file), report);
    }
    await appendEntries(workspace.root, ledgerDrafts(audit, runId, files.length));
    return audit;
  });
}

function ledgerDrafts(
  { plan }: RecoveryAudit,
  runId: string,
  writtenFileCount: number,
): LedgerDraft[] {
  const invocation: LedgerDraft = {
    kind: 'tool-invocation',
    phase: 'capture',
    summary: 'run workspace recovery',
    runId,
    details: { recoverableFileCount: plan.recoverableFiles.length, writtenFileCount },
    links: {
      outputDir: RECOVER_FOLDER,
      sourceMapReportPath: REPORT_FILES.sourceMapReport,
      recoveryPlanPath: REPORT_FILES.plan,
    },
  };
  const notes = plan.recoverableFiles.map(({ relativePath, maps }): LedgerDraft => ({
    kind: 'note',
    subkind: 'automation',
    phase: 'capture',
    summary: `Recovered advisory file ${relativePath}`,
    runId,
    links: {
      donorPath: `${LAYOUT.donor}/${maps[0]}`,
      recoveredPath: `${RECOVERED_FOLDER}/${relativePath}`,
    },
  }));
  return [invocation, ...notes];
}
