import type { ReactNode } from 'react';
import type { PackageRecord, SavedRecovery } from '../../engine/protocol/recover.ts';
import { Card, type Column, PageBody, Table, formatNumber, sentenceCase } from '../ui/index.ts';

const COLUMNS: Column<PackageRecord>[] = [
  {
    header: 'Package',
    cell: ({ name }) => <span className="mono">{name}</span>,
    sortBy: ({ name }) => name,
  },
  {
    header: 'Version',
    cell: ({ version }) =>
      version ? <span className="mono">{version}</span> : <span className="muted">Unknown</span>,
    sortBy: ({ version }) => version ?? '',
  },
  {
    header: 'Evidence',
    cell: ({ versionSource, evidence }) =>
      versionSource && (
        <>
          {sentenceCase(versionSource)} <span className="muted small mono">{evidence}</span>
        </>
      ),
  },
  {
    header: 'Files',
    align: 'right',
    cell: ({ fileCount }) =>
      fileCount > 0 ? formatNumber(fileCount) : <span className="muted nowrap">Only imported</span>,
    sortBy: ({ fileCount }) => fileCount,
  },
];

export function Packages({ plan }: SavedRecovery): ReactNode {
  const rows = plan.packages.toSorted(
    (a, b) => Number(!a.version) - Number(!b.version) || b.fileCount - a.fileCount,
  );
  return (
    <PageBody>
      <Card flush>
        <Table
          label="Packages"
          rows={rows}
          columns={COLUMNS}
          rowKey={({ name }) => name}
          empty="The source maps name no packages."
        />
      </Card>
    </PageBody>
  );
}
