import type { ReactNode } from 'react';
import type { BrowserChange, CompatDiff } from '../../engine/protocol/compat.ts';
import {
  Badge,
  Card,
  type Column,
  EmptyState,
  Notice,
  PageBody,
  Table,
  VerdictBadge,
} from '../ui/index.ts';
import { FeatureCell, ReleaseText, STATES } from './parts.tsx';

function sideOf({ floor, possibleFloor, state }: BrowserChange['donor']): ReactNode {
  const { verdict, label } = STATES[state];
  return (
    <>
      <ReleaseText release={floor} />
      {possibleFloor?.version !== floor?.version && (
        <span className="muted small"> · possibly {possibleFloor?.version}</span>
      )}
      {verdict && <span className="muted small"> · {label.toLowerCase()}</span>}
    </>
  );
}

const CHANGES: Record<BrowserChange['change'], ReactNode> = {
  higher: <VerdictBadge verdict="red" label="Needs newer" />,
  lower: <VerdictBadge verdict="green" label="Runs in older" />,
  same: <Badge>Same</Badge>,
};

const COLUMNS: readonly Column<BrowserChange>[] = [
  { header: 'Browser', cell: ({ name }) => name },
  { header: 'Donor', cell: ({ donor }) => sideOf(donor) },
  { header: 'Candidate', cell: ({ candidate }) => sideOf(candidate) },
  { header: 'Change', width: 150, cell: ({ change }) => CHANGES[change] },
];

export function Comparison({ diff }: { readonly diff: CompatDiff | undefined }): ReactNode {
  if (!diff) {
    return (
      <EmptyState title="Nothing to compare yet">
        Once the workspace has both a donor and a candidate, their floors are shown side by side.
      </EmptyState>
    );
  }
  const all = diff.browsers.flatMap(({ causes }) => causes);
  const causes = [...new Map(all.map((cause) => [cause.ref, cause])).values()];
  const raisedBy = (ref: string): string =>
    diff.browsers
      .filter((browser) => browser.causes.some((cause) => cause.ref === ref))
      .map(({ name }) => name)
      .join(', ');
  return (
    <PageBody>
      {diff.unsettled.length > 0 && (
        <Notice tone="yellow" title="The candidate may need newer browsers.">
          The code does not show whether these raise a floor:{' '}
          {diff.unsettled.map(({ title }) => title).join(', ')}.
        </Notice>
      )}
      {causes.length > 0 && (
        <Card
          title="What the candidate needs beyond the donor"
          flush
          className="compatibility-detail"
        >
          <Table
            label="Features that raise a floor"
            rows={causes}
            rowKey={({ ref }) => ref}
            columns={[
              { header: 'Feature', cell: (cause) => <FeatureCell feature={cause} /> },
              { header: 'Raises', width: '35%', cell: ({ ref }) => raisedBy(ref) },
            ]}
          />
        </Card>
      )}
      <Card flush>
        <Table
          label="Donor against candidate"
          rows={diff.browsers}
          columns={COLUMNS}
          rowKey={({ browser }) => browser}
        />
      </Card>
    </PageBody>
  );
}
