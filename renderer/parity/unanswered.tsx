import type { ReactNode } from 'react';
import { type UnansweredAt, describeRequest } from '../../engine/protocol/recording.ts';
import { type Column, Table } from '../ui/index.ts';

const COLUMNS: readonly Column<UnansweredAt>[] = [
  {
    header: 'Request',
    cell: (request) => <code>{describeRequest(request)}</code>,
    sortBy: ({ url }) => url,
  },
  {
    header: 'Asks for',
    cell: ({ toBackEnd }) => (toBackEnd ? 'The back end' : 'A file, or another site'),
  },
  { header: 'Scenario', cell: ({ scenario }) => scenario, sortBy: ({ scenario }) => scenario },
];

export function UnansweredTable({
  requests,
}: {
  readonly requests: readonly UnansweredAt[] | undefined;
}): ReactNode {
  return (
    <Table
      label="Requests that had no answer"
      rows={requests ?? []}
      columns={COLUMNS}
      rowKey={(_request, index) => String(index)}
      empty={requests ? 'Every request had an answer.' : 'This run did not list them.'}
    />
  );
}
