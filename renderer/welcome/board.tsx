import { ListChecks } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { BoardEntry } from '../../engine/protocol/operations/cockpit.ts';
import { isActive, openWorkspace, runJob, useJobs } from '../client/index.ts';
import { Button, SearchField, Segmented, Spacer, Table, Toolbar } from '../ui/index.ts';
import { attentionOf } from './attention.ts';
import { BOARD_COLUMNS, nameOf } from './board-cells.tsx';
import { type BoardOrder, refreshEntries, useBoard, useLiveEntries } from './store.ts';

const ORDERS = [
  { value: 'attention', label: 'Attention' },
  { value: 'recent', label: 'Recent' },
  { value: 'name', label: 'Name' },
] as const;

/** The list comes most recently opened first, and ties keep that order. */
const COMPARISONS: Record<BoardOrder, (a: BoardEntry, b: BoardEntry) => number> = {
  attention: (a, b) => attentionOf(a).rank - attentionOf(b).rank,
  recent: () => 0,
  name: (a, b) => nameOf(a).localeCompare(nameOf(b)),
};

const CHECK_TITLE = 'Check';

function checkAll(entries: readonly BoardEntry[]): void {
  for (const { root } of entries) {
    void runJob('gate', { workspace: root }, { title: CHECK_TITLE, queued: true }).then(() =>
      refreshEntries([root]),
    );
  }
}

export function Board({ roots }: { readonly roots: readonly string[] }): ReactNode {
  const { entries, order } = useBoard();
  const [filter, setFilter] = useState('');
  const checks = useJobs().jobs.filter((job) => job.title === CHECK_TITLE && isActive(job));
  useLiveEntries(roots);

  const rows = roots
    .map((root): BoardEntry => entries.get(root) ?? { root })
    .filter((entry) =>
      `${nameOf(entry)} ${entry.root}`.toLowerCase().includes(filter.toLowerCase()),
    )
    .sort(COMPARISONS[order]);
  const checkable = rows.filter(({ status }) => status?.candidate.seeded);

  return (
    <>
      <Toolbar>
        <SearchField label="Filter workspaces" value={filter} onChange={setFilter} />
        <Segmented
          label="Sort by"
          options={ORDERS}
          value={order}
          onChange={(chosen) => useBoard.setState({ order: chosen })}
        />
        <Spacer />
        {checks.length > 0 ? (
          <Button onClick={() => checks.forEach(({ cancel }) => cancel())}>
            Stop checking ({checks.length} left)
          </Button>
        ) : (
          <Button
            icon={ListChecks}
            title="Run the gate in each workspace, one after another"
            disabled={checkable.length === 0}
            onClick={() => checkAll(checkable)}
          >
            Check all
          </Button>
        )}
      </Toolbar>
      <div className="scroll welcome-board">
        <Table
          label="Workspaces"
          rows={rows}
          columns={BOARD_COLUMNS}
          rowKey={({ root }) => root}
          onSelect={({ root }) => openWorkspace(root)}
          empty="No workspace matches."
        />
      </div>
    </>
  );
}
