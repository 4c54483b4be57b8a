import type { ReactNode } from 'react';
import type { PlanSummary } from '../../engine/protocol/merge.ts';
import { navigate, runJob, useJob, useQuery, useWorkspace } from '../client/index.ts';
import {
  Card,
  type Column,
  DropZone,
  JobStatus,
  Loaded,
  Page,
  PageBody,
  PageHeader,
  Select,
  Table,
  TimeAgo,
  formatNumber,
} from '../ui/index.ts';
import { StatusBadge } from './badges.tsx';
import { useMerges } from './store.ts';

const MODES = [
  { value: 'auto', label: 'Detect the kind of return' },
  { value: 'anchored', label: 'Anchored: made from a pack' },
  { value: 'overlay', label: 'Overlay: a plain tree' },
] as const;

const COLUMNS: Column<PlanSummary>[] = [
  { header: 'Returns', cell: ({ returns }) => returns.join(', ') },
  { header: 'Files', align: 'right', width: 70, cell: ({ fileCount }) => formatNumber(fileCount) },
  { header: 'Status', width: 120, cell: ({ status }) => <StatusBadge status={status} /> },
  { header: 'Planned', width: 120, cell: ({ createdAt }) => <TimeAgo time={createdAt} /> },
];

export async function planReturns(workspace: string, returns: string[]): Promise<void> {
  if (returns.length === 0) return;
  const { mode } = useMerges.getState();
  const made = await runJob(
    'merge.plan',
    { workspace, returns, mode },
    { title: 'Plan the merge' },
  );
  if (made) navigate('merges', { plan: made.plan.id });
}

export function Inbox(): ReactNode {
  const workspace = useWorkspace();
  const mode = useMerges((state) => state.mode);
  const plans = useQuery('merge.list', { workspace });
  return (
    <Page>
      <PageHeader title="Merges" subtitle="Returned work, reviewed before it changes anything">
        <Select
          label="Mode"
          hideLabel
          options={MODES}
          value={mode}
          onChange={(chosen) => useMerges.setState({ mode: chosen })}
        />
      </PageHeader>
      <JobStatus job={useJob('merge.plan')} />
      <PageBody narrow>
        <DropZone
          kind="file"
          multiple
          extensions={['zip']}
          title="Drop returned zips here"
          hint="Or click to choose them. Several zips make one plan, and none of their code runs yet."
          onPaths={(paths) => void planReturns(workspace, paths)}
        />
        <Card title="Plans" flush>
          <Loaded query={plans}>
            {(data) => (
              <Table
                label="Plans"
                rows={data.plans}
                columns={COLUMNS}
                rowKey={({ id }) => id}
                onSelect={({ id }) => navigate('merges', { plan: id })}
                empty="Nothing has come back yet. Pack some briefs to hand out."
              />
            )}
          </Loaded>
        </Card>
      </PageBody>
    </Page>
  );
}
