import type {
  BundleProgressSnapshot,
  NameCounts,
  NameSamples,
  ProgressComparison,
  ProgressReport,
  ProgressTimeline,
  WorkspaceCleanupProgressSnapshot,
} from '../../protocol/cleanup.ts';
import type { Job } from '../../protocol/operation.ts';
import { messageOf } from '../../support/errors.ts';
import { countOf, formatTable } from '../../support/text.ts';
import { workspacePath } from '../../workspace/layout.ts';
import {
  BUNDLE_HISTORY,
  type StoredSnapshot,
  WORKSPACE_HISTORY,
  appendToHistory,
  compareSnapshots,
  pointsOf,
  readHistory,
} from './history.ts';
import { type ProgressOptions, analyzeBundleProgress, measureProgress } from './progress.ts';
import { openProject } from './sources.ts';

interface ReportOptions extends ProgressOptions {
  readonly workspaceRoot: string;
  readonly append?: boolean;
}

async function earlierSnapshots(
  file: string,
  toAppend: object | undefined,
  onWarning: ProgressOptions['onWarning'],
): Promise<StoredSnapshot[]> {
  if (toAppend) return appendToHistory(file, toAppend);
  try {
    return (await readHistory(file)).snapshots;
  } catch (error) {
    onWarning?.(messageOf(error));
    return [];
  }
}

export async function reportWorkspaceProgress(
  options: ReportOptions,
): Promise<ProgressReport<WorkspaceCleanupProgressSnapshot>> {
  const workspace = await openProject(options.workspaceRoot);
  const snapshot = await measureProgress(workspace, options);
  const file = workspacePath(workspace, WORKSPACE_HISTORY);
  const toAppend = options.append ? snapshot : undefined;
  const previous = (await earlierSnapshots(file, toAppend, options.onWarning)).at(-1);
  return {
    schemaVersion: 'ushman-workspace-cleanup-progress/v1',
    snapshot,
    comparison: previous ? compareSnapshots(snapshot, previous) : null,
  };
}

export async function reportBundleProgress(
  options: ReportOptions & { readonly bundlePath?: string },
): Promise<ProgressReport<BundleProgressSnapshot>> {
  const workspace = await openProject(options.workspaceRoot);
  const snapshot = await analyzeBundleProgress(options);
  const file = workspacePath(workspace, BUNDLE_HISTORY);
  const toAppend = options.append ? snapshot : undefined;
  const earlier = await earlierSnapshots(file, toAppend, options.onWarning);
  const previous = earlier.findLast((stored) => (stored.file ?? snapshot.file) === snapshot.file);
  return {
    schemaVersion: 'ushman-cleanup-progress/v1',
    snapshot,
    comparison: previous ? compareSnapshots(snapshot, previous) : null,
  };
}

export async function readProgressTimeline(
  workspaceRoot: string,
  job: Job,
): Promise<ProgressTimeline> {
  const workspace = await openProject(workspaceRoot);
  const current = await measureProgress(workspace, { ...job, hotspots: 30 });
  const warnings = [...current.warnings];
  const file = workspacePath(workspace, WORKSPACE_HISTORY);
  const earlier = await earlierSnapshots(file, undefined, (warning) => warnings.push(warning));
  return { current: { ...current, warnings }, points: pointsOf(earlier) };
}

function describeCounts(counts: NameCounts): string {
  const share = `${(counts.mangledRatio * 100).toFixed(1)}%`;
  const mangled = counts.mangledDeclarations.toLocaleString('en');
  const placeholders = countOf(counts.placeholderDeclarations, 'placeholder');
  return `${mangled} of ${countOf(counts.totalDeclarations, 'name')} mangled (${share}; ${placeholders})`;
}

function sampleRows({ sampleMangled, samplePlaceholders }: NameSamples): string[][] {
  return [
    ['Mangled', sampleMangled.join(' ')],
    ['Placeholders', samplePlaceholders.join(' ')],
  ].filter(([, names]) => names);
}

/** Takes a comparison, or the earlier snapshot to make one from. */
function describeChange(snapshot: object, earlier: object | null | undefined): string[] {
  if (!earlier) return [];
  const { mangledDelta, previousCapturedAt, legacyPlaceholderBaseline } =
    'legacyPlaceholderBaseline' in earlier
      ? (earlier as ProgressComparison)
      : compareSnapshots(snapshot, earlier);
  const lines: string[] = [];
  if (mangledDelta !== null) {
    const change = mangledDelta.toLocaleString('en', { signDisplay: 'exceptZero' });
    lines.push(`Mangled names since ${previousCapturedAt ?? 'the last snapshot'}: ${change}`);
  }
  if (legacyPlaceholderBaseline) {
    lines.push(
      'Legacy placeholder baseline: the earlier snapshot did not count names such as helper11, ' +
        'so a one-time rise is no regression. Re-baseline, and see samplePlaceholders for the cause.',
    );
  }
  return lines;
}

export function renderSnapshotReport(
  snapshot: BundleProgressSnapshot,
  earlier?: ProgressComparison | Partial<BundleProgressSnapshot> | null,
): string {
  const table = formatTable([
    ['Bundle', `${snapshot.file} (${countOf(snapshot.bytes, 'byte')})`],
    ['Top level', describeCounts(snapshot)],
    ['All scopes', describeCounts(snapshot.allScopes)],
    ...sampleRows(snapshot),
  ]);
  return [table, ...describeChange(snapshot, earlier)].join('\n\n');
}

export function renderWorkspaceSnapshotReport(
  snapshot: WorkspaceCleanupProgressSnapshot,
  earlier?: ProgressComparison | Partial<WorkspaceCleanupProgressSnapshot> | null,
): string {
  const { totals, hotspots } = snapshot;
  const table = formatTable([
    ['Own code', `${countOf(totals.files, 'file')}, ${countOf(totals.ownBytes, 'byte')}`],
    ['Vendor code', countOf(totals.vendorBytes, 'byte')],
    ['All scopes', describeCounts(totals)],
    ['Top level', describeCounts(totals.topLevel)],
    ...sampleRows(snapshot),
  ]);
  const rows = hotspots.map(({ mangledDeclarations, kind, name, file, line }) => [
    `  ${mangledDeclarations}`,
    `${kind} ${name}`,
    `${file}:${line}`,
  ]);
  const ranking = rows.length > 0 ? [`Hotspots\n${formatTable(rows)}`] : [];
  return [table, ...ranking, ...describeChange(snapshot, earlier)].join('\n\n');
}
