import { CircleCheck } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import {
  RECOVERED_FOLDER,
  type SavedRecovery,
  type SourceConflict,
} from '../../engine/protocol/recover.ts';
import { useQuery, useWorkspace } from '../client/index.ts';
import { DiffViewer, EmptyState, Loaded, SplitPane, VirtualList } from '../ui/index.ts';

type Variant = SourceConflict['variants'][number];

interface Pair {
  readonly first: Variant;
  readonly other: Variant;
}

function Comparison({ first, other }: Pair): ReactNode {
  const workspace = useWorkspace();
  const before = useQuery('workspace.readFile', {
    workspace,
    path: `${RECOVERED_FOLDER}/${first.relativePath}`,
  });
  const after = useQuery('workspace.readFile', {
    workspace,
    path: `${RECOVERED_FOLDER}/${other.relativePath}`,
  });
  const labelOf = ({ relativePath, maps }: Variant): string =>
    `${relativePath}, from ${maps.join(', ')}`;
  return (
    <Loaded query={before}>
      {(left) => (
        <Loaded query={after}>
          {(right) => (
            <DiffViewer
              path={first.relativePath}
              before={left.content}
              after={right.content}
              beforeLabel={labelOf(first)}
              afterLabel={labelOf(other)}
            />
          )}
        </Loaded>
      )}
    </Loaded>
  );
}

export function Conflicts({ plan }: SavedRecovery): ReactNode {
  const pairs = plan.conflicts.flatMap(({ variants: [first, ...others] }) =>
    first ? others.map((other) => ({ first, other })) : [],
  );
  const [key, setKey] = useState<string>();
  const selected = pairs.find(({ other }) => other.relativePath === key) ?? pairs[0];
  if (!selected) {
    return (
      <EmptyState icon={CircleCheck} title="No conflicts">
        No two source maps give different text for the same file.
      </EmptyState>
    );
  }
  return (
    <SplitPane id="recovery-conflicts" initial={300}>
      <VirtualList<Pair>
        label="Conflicts"
        items={pairs}
        itemKey={({ other }) => other.relativePath}
        selectedKey={selected.other.relativePath}
        onSelect={({ other }) => setKey(other.relativePath)}
      >
        {({ first }) => (
          <span className="truncate" title={first.relativePath}>
            {first.relativePath}
          </span>
        )}
      </VirtualList>
      <Comparison {...selected} />
    </SplitPane>
  );
}
