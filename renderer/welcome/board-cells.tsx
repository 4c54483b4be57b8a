import { FolderOpen, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { BoardEntry } from '../../engine/protocol/operations/cockpit.ts';
import { call, isActive, markChanged, showError, showInFolder, useJobs } from '../client/index.ts';
import {
  Badge,
  type Column,
  CoverageNote,
  IconButton,
  Spinner,
  TimeAgo,
  VerdictBadge,
  baseName,
  formatCount,
  formatNumber,
  sentenceCase,
} from '../ui/index.ts';
import { attentionOf } from './attention.ts';

const NONE = <span className="muted">–</span>;

export function nameOf({ root, status }: BoardEntry): string {
  return status?.name ?? baseName(root);
}

function Needs({ entry }: { readonly entry: BoardEntry }): ReactNode {
  const job = useJobs(({ jobs }) =>
    jobs.find((each) => each.workspace === entry.root && isActive(each)),
  );
  if (job?.state === 'queued') return <Badge>Queued</Badge>;
  if (job || !(entry.status ?? entry.problem)) {
    return (
      <Badge tone="accent">
        <Spinner />
        {job?.title ?? 'Reading'}
      </Badge>
    );
  }
  const { tone, label } = attentionOf(entry);
  return tone === 'neutral' ? (
    <span className="muted">{label}</span>
  ) : (
    <Badge tone={tone}>{label}</Badge>
  );
}

function Verdicts({ entry: { status, problem } }: { readonly entry: BoardEntry }): ReactNode {
  if (problem) return <div className="welcome-problem">{problem.message}</div>;
  if (!status?.verdicts.length) return NONE;
  const parity = status.verdicts.find(({ validator }) => validator === 'parity');
  return (
    <div className="welcome-verdicts">
      {status.verdicts
        .toSorted((a, b) => b.validator.localeCompare(a.validator))
        .map(({ validator, verdict, stale }) => (
          <VerdictBadge
            key={validator}
            verdict={verdict}
            stale={stale}
            label={sentenceCase(validator)}
          />
        ))}
      {parity &&
        (parity.stale ? (
          <span className="coverage-note">Changed since</span>
        ) : (
          <CoverageNote coverage={parity.coverage} />
        ))}
    </div>
  );
}

function Progress({ entry: { mangled } }: { readonly entry: BoardEntry }): ReactNode {
  if (!mangled) return NONE;
  const cleared = mangled.atFirst - mangled.now;
  return (
    <>
      {formatNumber(mangled.now)}
      {cleared > 0 && <div className="muted small">{formatNumber(cleared)} cleared</div>}
    </>
  );
}

function forget(workspace: string): void {
  call('board.forget', { workspace }).then(
    () => markChanged(),
    (error: unknown) => showError('Could not change the board', error),
  );
}

export const BOARD_COLUMNS: readonly Column<BoardEntry>[] = [
  {
    header: 'Workspace',
    cell: (entry) => (
      <div className="welcome-name" title={entry.root}>
        <strong className="truncate">{nameOf(entry)}</strong>
        <span className="muted small truncate">{entry.root}</span>
      </div>
    ),
  },
  { header: 'Needs attention', cell: (entry) => <Needs entry={entry} /> },
  { header: 'Last verdicts', width: '36%', cell: (entry) => <Verdicts entry={entry} /> },
  { header: 'Mangled names', align: 'right', cell: (entry) => <Progress entry={entry} /> },
  {
    header: 'Waiting',
    align: 'right',
    cell: ({ waitingReturns }) => (waitingReturns ? formatCount(waitingReturns, 'return') : NONE),
  },
  {
    header: 'Last activity',
    align: 'right',
    cell: ({ status }) => (status?.lastActivity ? <TimeAgo time={status.lastActivity} /> : NONE),
  },
  {
    header: 'Actions',
    hideHeader: true,
    align: 'right',
    width: 80,
    cell: (entry) => (
      <span onClick={(event) => event.stopPropagation()}>
        <IconButton
          icon={FolderOpen}
          label={`Show ${nameOf(entry)} in its folder`}
          onClick={() => void showInFolder(entry.root)}
        />
        <IconButton
          icon={X}
          label={`Take ${nameOf(entry)} off the board`}
          onClick={() => forget(entry.root)}
        />
      </span>
    ),
  },
];
