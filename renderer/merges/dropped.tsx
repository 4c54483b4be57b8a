import type { ReactNode } from 'react';
import type { MergePlan, NormalizationAction } from '../../engine/protocol/merge.ts';
import { Badge, Card, type Column, PageBody, Table, sentenceCase } from '../ui/index.ts';

const COLUMNS: Column<NormalizationAction>[] = [
  {
    header: 'Path',
    cell: ({ path }) => <span className="mono">{path}</span>,
    sortBy: ({ path }) => path,
  },
  {
    header: 'What happened',
    width: 130,
    cell: ({ action }) => <Badge>{sentenceCase(action)}</Badge>,
  },
  { header: 'Why', cell: ({ reason }) => reason },
  { header: 'Return', cell: ({ source }) => <span className="muted">{source}</span> },
];

export function Dropped({ plan }: { readonly plan: MergePlan }): ReactNode {
  return (
    <PageBody>
      <Card title="Left out of the plan" flush>
        <Table
          label="Left out of the plan"
          rows={plan.normalizationActions}
          columns={COLUMNS}
          rowKey={(_action, index) => String(index)}
          empty="Everything in the returns is in the plan."
        />
      </Card>
    </PageBody>
  );
}
