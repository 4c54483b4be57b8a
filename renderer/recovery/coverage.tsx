import type { ReactNode } from 'react';
import type { BundleCoverage, MapReport, SavedRecovery } from '../../engine/protocol/recover.ts';
import {
  Badge,
  Card,
  type Column,
  Meter,
  Notice,
  PageBody,
  Stat,
  StatRow,
  Table,
  VerdictBadge,
  formatBytes,
  formatCount,
  formatNumber,
  formatPercent,
  sentenceCase,
} from '../ui/index.ts';

function shareOf({ recoverableCount, missingCount }: BundleCoverage): number {
  return recoverableCount / (recoverableCount + missingCount) || 0;
}

const BUNDLE_COLUMNS: Column<BundleCoverage>[] = [
  {
    header: 'Bundle',
    cell: ({ path }) => <span className="mono">{path}</span>,
    sortBy: ({ path }) => path,
  },
  {
    header: 'Size',
    align: 'right',
    cell: ({ bytes }) => formatBytes(bytes),
    sortBy: ({ bytes }) => bytes,
  },
  {
    header: 'Sources with text',
    width: 200,
    sortBy: shareOf,
    cell: (bundle) => (
      <span className="row">
        <Meter value={shareOf(bundle)} label={`Coverage of ${bundle.path}`} />
        <span className="recovery-share numeric">{formatPercent(shareOf(bundle))}</span>
      </span>
    ),
  },
  {
    header: 'Result',
    cell: ({ reason, recoverableCount }) =>
      reason ? (
        <span className="muted">{reason}</span>
      ) : (
        `${formatCount(recoverableCount, 'file')} recovered`
      ),
  },
];

const MAP_COLUMNS: Column<MapReport>[] = [
  {
    header: 'Map',
    cell: ({ path, problems }) => (
      <>
        <span className="mono">{path}</span>
        {problems[0] && <div className="muted small">{problems[0]}</div>}
      </>
    ),
  },
  { header: 'Found', cell: ({ origin }) => <Badge>{sentenceCase(origin)}</Badge> },
  {
    header: 'State',
    cell: ({ status }) => (
      <VerdictBadge
        verdict={status === 'valid' ? 'green' : 'yellow'}
        label={sentenceCase(status)}
      />
    ),
  },
  { header: 'Authored', align: 'right', cell: (map) => formatNumber(map.authoredCount) },
  { header: 'Packages', align: 'right', cell: (map) => formatNumber(map.vendorCount) },
  { header: 'Generated', align: 'right', cell: (map) => formatNumber(map.generatedCount) },
  { header: 'Without text', align: 'right', cell: (map) => formatNumber(map.missingCount) },
];

export function Coverage({ plan, sourceMapReport, inline }: SavedRecovery): ReactNode {
  const { bundles, maps, summary } = sourceMapReport;
  const sizeOf = (items: readonly { bytes: number }[]): number =>
    items.reduce((sum, { bytes }) => sum + bytes, 0);
  const authored = plan.recoverableFiles.filter(({ kind }) => kind === 'authored');
  const vendored = plan.recoverableFiles.filter(({ kind }) => kind === 'vendor');
  const covered = sizeOf(bundles.filter(({ coverage }) => coverage === 'full'));
  return (
    <PageBody>
      {plan.recoverableFiles.length === 0 && (
        <Notice title="No source map holds any text.">
          The bundles themselves are all there is to work from.
          {inline.scripts.length > 0 &&
            ` The pages also hold ${formatCount(inline.scripts.length, 'inline script')}.`}
        </Notice>
      )}
      <StatRow>
        <Stat
          label="Code fully covered"
          value={formatPercent(covered / sizeOf(bundles))}
          hint={`${summary.coveredBundleCount} of ${formatCount(bundles.length, 'bundle')}`}
        />
        <Stat
          label="Authored files"
          value={formatNumber(authored.length)}
          hint={formatBytes(sizeOf(authored))}
        />
        <Stat
          label="Package files"
          value={formatNumber(vendored.length)}
          hint={formatBytes(sizeOf(vendored))}
        />
        <Stat
          label="Sources without text"
          value={formatNumber(summary.missingCount)}
          hint={`of ${formatNumber(summary.sourceCount)} listed`}
        />
      </StatRow>
      <Card title="Bundles" flush>
        <Table
          label="Bundles"
          rows={bundles.toSorted((a, b) => b.bytes - a.bytes)}
          columns={BUNDLE_COLUMNS}
          rowKey={({ path }) => path}
          empty="The donor has no script or style files."
        />
      </Card>
      <Card title="Source maps" flush>
        <Table
          label="Source maps"
          rows={maps}
          columns={MAP_COLUMNS}
          rowKey={(_map, index) => String(index)}
          empty="The donor has no source maps."
        />
      </Card>
    </PageBody>
  );
}
