import type { WorkspaceRecovery } from '../../protocol/recover.ts';
import { countOf, formatTable } from '../../support/text.ts';

export function renderRecovery(recovery: WorkspaceRecovery): string {
  const { plan, inline, sourceMapReport, dryRun, outputDir } = recovery;
  const { summary, maps } = sourceMapReport;
  const authored = plan.recoverableFiles.filter(({ kind }) => kind === 'authored').length;
  const versioned = plan.packages.filter(({ version }) => version !== null).length;
  const table = formatTable([
    ['Mode', plan.mode],
    ['Source maps', `${summary.mapCount} found, ${summary.validMapCount} valid`],
    ['Bundles', `${summary.coveredBundleCount} of ${summary.bundleCount} fully covered`],
    ['Files', `${authored} authored, ${plan.recoverableFiles.length - authored} from packages`],
    ['Without text', countOf(summary.missingCount, 'source')],
    ['Conflicts', String(plan.conflicts.length)],
    [
      'Missing',
      `${countOf(plan.missingImports.length, 'import')}, ${countOf(plan.missingAssets.length, 'asset')}`,
    ],
    ['Packages', `${plan.packages.length}, ${versioned} with a version`],
    ['Risk markers', String(plan.riskMarkers.length)],
    ['Inline scripts', `${inline.scripts.length}${inline.yielded ? ' (yielded)' : ''}`],
  ]);
  const problems = maps.flatMap(({ path, status, problems: [first] }) =>
    first ? [`${path} is ${status}: ${first}`] : [],
  );
  const files = countOf(recovery.writtenFiles.length, 'advisory file');
  const outcome = dryRun ? `Dry run: would write ${files} to` : `Wrote ${files} to`;
  return [table, problems.join('\n'), `${outcome} ${outputDir}`].filter(Boolean).join('\n\n');
}
