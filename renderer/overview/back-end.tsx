import type { ReactNode } from 'react';
import type { RecordedRequest } from '../../engine/protocol/operations/recording.ts';
import type { WorkspaceStatus } from '../../engine/protocol/operations/workspace.ts';
import { describeRequest } from '../../engine/protocol/recording.ts';
import { useQuery } from '../client/index.ts';
import { showRestoreDialog } from '../shell/actions.ts';
import { Button, Card, type Column, Table, formatCount } from '../ui/index.ts';

const COLUMNS: readonly Column<RecordedRequest>[] = [
  { header: 'Request', cell: (request) => <code>{describeRequest(request)}</code> },
  { header: 'Status', align: 'right', cell: ({ statuses }) => [...new Set(statuses)].join(', ') },
];

/** Shows only for an app that was taken in from a HAR file or a URL. */
export function BackEndCard({ status }: { readonly status: WorkspaceStatus }): ReactNode {
  const summary = useQuery('recording.show', { workspace: status.root }).data;
  if (!summary) return null;
  const { app, otherPages, requests, gaps } = summary;
  const again = (
    <Button size="small" onClick={() => showRestoreDialog(status.source)}>
      {otherPages.length > 0 ? 'Take another page…' : 'Take in again…'}
    </Button>
  );
  return (
    <Card title="Recorded back end" actions={again}>
      <div className="stack overview-back-end">
        {app && (
          <p>
            <code>{app}</code> was taken as the app.
          </p>
        )}
        {requests.length > 0 && (
          <details>
            <summary>
              Answers to {formatCount(requests.length, 'request')}, kept out of the build and of git
            </summary>
            <Table
              label="Recorded requests"
              rows={requests}
              columns={COLUMNS}
              rowKey={describeRequest}
            />
          </details>
        )}
        {gaps.length > 0 && (
          <details open={gaps.length <= 3}>
            <summary>{formatCount(gaps.length, 'gap')} in the recording</summary>
            {gaps.map((gap) => (
              <p key={gap} className="muted">
                {gap}
              </p>
            ))}
          </details>
        )}
      </div>
    </Card>
  );
}
