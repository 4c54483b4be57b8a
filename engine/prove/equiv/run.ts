import { shareBrowser } from '../../browser/page/browser.ts';
import type { EquivCheckResult, EquivReport, EquivTier } from '../../protocol/equiv.ts';
import { worstVerdict } from '../../protocol/report.ts';
import { codeOf, explainError } from '../../support/errors.ts';
import { exists, listFiles } from '../../support/files.ts';
import { type Workspace, workspacePath } from '../../workspace/layout.ts';
import { openWorkspace } from '../../workspace/open.ts';
import { hashCandidate } from '../../workspace/tree.ts';
import { recordVerdict } from '../../workspace/verdicts.ts';
import { readBaseline } from './baseline.ts';
import { type ContextOptions, EquivExecutionContext } from './context.ts';
import {
  EQUIV_PATHS,
  type EquivOptions,
  badOption,
  chooseTiers,
  resolveUserPath,
} from './options.ts';
import { summarizeReport, writeEquivResult } from './report.ts';
import { red, tierResult } from './result.ts';

/** What the gate runs: I, with S and R where there is something to compare with. */
export async function applicableTiers(workspace: Workspace): Promise<EquivTier[]> {
  const tiers: EquivTier[] = ['I'];
  // A baseline that cannot be read is for tier S to report.
  const hasSymbols = await readBaseline(workspacePath(workspace, EQUIV_PATHS.baseline)).then(
    (baseline) => Boolean(baseline?.symbols.length),
    () => true,
  );
  if (hasSymbols) tiers.push('S');
  const fixtures = await listFiles(workspacePath(workspace, EQUIV_PATHS.fixtures));
  if (fixtures.some((file) => file.endsWith('.json'))) tiers.push('R');
  return tiers;
}

/** A wrong path is the caller's mistake, not a fault of the candidate, so it is no red tier. */
async function checkGivenPaths(
  context: EquivExecutionContext,
  options: ContextOptions,
): Promise<void> {
  const project = await context.project();
  const { baselinePath, fixturesDir, modulesDir } = options;
  for (const folder of [fixturesDir, modulesDir]) if (folder) await project.relative(folder);
  const baseline = baselinePath && (await resolveUserPath(project.workspace.root, baselinePath));
  if (baseline && !(await exists(baseline))) {
    throw badOption(`The baseline ${baseline} does not exist. Check the path.`);
  }
}

/** Runs tiers on a live or staged candidate. Tier R builds it only if tier L does, or if asked. */
export async function equivWorkspace(
  workspace: Workspace,
  options: ContextOptions = {},
): Promise<EquivReport> {
  const { mode = 'preview', runtime = 'page', filter, signal } = options;
  const tiers = chooseTiers(options.tiers);
  const settings = { bootForReplay: tiers.includes('L'), ...options };
  const context = new EquivExecutionContext(async () => workspace, settings);
  await checkGivenPaths(context, options);
  const checks: EquivCheckResult[] = [];
  await shareBrowser(options, async () => {
    for (const tier of tiers) {
      const crashed = (error: unknown): EquivCheckResult => {
        const lacksRuntime = ['no-browser', 'no-node'].includes(codeOf(error) ?? '');
        if (lacksRuntime && !options.reportsMissingRuntime) throw error;
        return tierResult(tier, {
          summary: 'The tier crashed',
          issues: [red(explainError(error))],
        });
      };
      checks.push(await context.check(tier).catch(crashed));
      signal?.throwIfAborted();
    }
  });
  return {
    schemaVersion: 'drydock-equiv/v1',
    verdict: worstVerdict(checks.map(({ verdict }) => verdict)),
    workspaceRoot: workspace.root,
    generatedAt: new Date().toISOString(),
    mode,
    runtime,
    ...(filter && { filter }),
    checks,
  };
}

export function openGivenWorkspace({
  workspaceRoot,
}: Pick<EquivOptions, 'workspaceRoot'>): Promise<Workspace> {
  if (typeof workspaceRoot === 'string' && workspaceRoot !== '')
    return openWorkspace(workspaceRoot);
  return Promise.reject(badOption('workspaceRoot is required. Give the path of the workspace.'));
}

export async function runEquiv(options: EquivOptions): Promise<EquivReport> {
  const settings = { bootForReplay: true, reportsMissingRuntime: true, ...options };
  return equivWorkspace(await openGivenWorkspace(options), settings);
}

/** The command: it records its verdict, and throws where a tier has nothing to run in. */
export async function runAndRecordEquiv(
  options: EquivOptions & { writeResult?: boolean },
): Promise<EquivReport> {
  const workspace = await openGivenWorkspace(options);
  const candidateHash = await hashCandidate(workspace);
  const checked = await equivWorkspace(workspace, { bootForReplay: true, ...options });
  const report = { ...checked, candidateHash };
  if (options.writeResult) await writeEquivResult({ report, workspaceRoot: workspace.root });
  await recordVerdict(workspace, {
    validator: 'equiv',
    phase: 'equiv',
    verdict: report.verdict,
    summary: summarizeReport(report),
    resultPath: options.writeResult ? EQUIV_PATHS.result : undefined,
    candidateHash,
  });
  return report;
}
