import { Dot, FileDiff, GitMerge, type LucideIcon, SquareTerminal, StickyNote } from 'lucide-react';
import type { ReactNode } from 'react';
import type { LedgerEntry } from '../../engine/protocol/ledger.ts';
import {
  Badge,
  VerdictIcon,
  VirtualList,
  classes,
  formatDateTime,
  sentenceCase,
} from '../ui/index.ts';

export const KINDS: Readonly<
  Record<string, { readonly label: string; readonly icon: LucideIcon }>
> = {
  'change-log': { label: 'Change', icon: FileDiff },
  'validator-result': { label: 'Verdict', icon: Dot },
  'agent-patch': { label: 'Merge', icon: GitMerge },
  'tool-invocation': { label: 'Command', icon: SquareTerminal },
  note: { label: 'Note', icon: StickyNote },
};

function timeOf(ts: string): string {
  const date = new Date(ts);
  return date.toDateString() === new Date().toDateString()
    ? date.toLocaleTimeString('en', { hourCycle: 'h23' })
    : date.toLocaleDateString('en', { month: 'short', day: 'numeric' });
}

function Row({
  entry,
  startsPhase,
}: {
  readonly entry: LedgerEntry;
  readonly startsPhase: boolean;
}): ReactNode {
  const { icon: Icon = Dot } = KINDS[entry.kind] ?? {};
  return (
    <>
      <span className="ledger-phase truncate">
        <span className={classes(!startsPhase && 'visually-hidden')}>
          {sentenceCase(entry.phase)}
        </span>
      </span>
      <span className="ledger-node">
        {entry.verdict ? <VerdictIcon verdict={entry.verdict} /> : <Icon className="muted" />}
      </span>
      <span className="grow truncate">
        {entry.validator && <strong>{sentenceCase(entry.validator)}: </strong>}
        {entry.agentName && entry.changes && (
          <strong title="The agent that made it">{entry.agentName}: </strong>
        )}
        {entry.summary || entry.kind}
      </span>
      {entry.details?.staged === true && <Badge title="A check of a change on trial">Trial</Badge>}
      <time className="muted small numeric" title={formatDateTime(entry.ts)}>
        {timeOf(entry.ts)}
      </time>
    </>
  );
}

export function Timeline(props: {
  readonly entries: readonly LedgerEntry[];
  readonly selectedId: string | undefined;
  onSelect(entry: LedgerEntry): void;
  onEndReached(): void;
}): ReactNode {
  const { entries, selectedId, ...handlers } = props;
  return (
    <VirtualList
      label="Ledger entries"
      items={entries}
      itemKey={({ id }) => id}
      rowHeight={34}
      selectedKey={selectedId}
      {...handlers}
    >
      {(entry, index) => (
        <Row entry={entry} startsPhase={entry.phase !== entries[index - 1]?.phase} />
      )}
    </VirtualList>
  );
}
