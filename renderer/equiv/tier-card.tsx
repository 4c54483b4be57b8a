import type { ReactNode } from 'react';
import type { EquivCheckResult, EquivIssue, FailedCall } from '../../engine/protocol/equiv.ts';
import {
  Card,
  CodeLink,
  type Column,
  IssueList,
  Table,
  VerdictBadge,
  formatNumber,
} from '../ui/index.ts';
import { formatCall, formatOutcome } from './values.ts';

const MAX_ISSUES_SHOWN = 100;

type CallIssue = EquivIssue & { readonly call: FailedCall };

function Value({ text }: { readonly text: string }): ReactNode {
  return <span className="equiv-value mono">{text}</span>;
}

const CALL_COLUMNS: readonly Column<CallIssue>[] = [
  { header: 'Call', width: '32%', cell: ({ call }) => <Value text={formatCall(call)} /> },
  {
    header: 'Expected',
    width: '25%',
    cell: ({ call }) => <Value text={formatOutcome(call.expected)} />,
  },
  {
    header: 'Actual',
    width: '25%',
    cell: ({ call }) => <Value text={formatOutcome(call.actual)} />,
  },
  {
    header: 'Where',
    cell: ({ file, line, column }) =>
      file && (
        <CodeLink file={file} line={line} column={column}>
          {[file.split('/').at(-1), line].filter(Boolean).join(':')}
        </CodeLink>
      ),
  },
];

export function TierCard({
  check,
  stale,
}: {
  readonly check: EquivCheckResult;
  readonly stale: boolean;
}): ReactNode {
  const { id, title, verdict, skipped, summary, issues, notes } = check;
  const calls = issues.filter((issue): issue is CallIssue => issue.call !== undefined);
  const others = issues.filter(({ call }) => !call);
  const badge = <VerdictBadge verdict={skipped ? undefined : verdict} stale={stale && !skipped} />;
  return (
    <Card title={`Tier ${id}: ${title}`} actions={badge} flush>
      <div className="equiv-findings stack">
        <p>{summary}</p>
        {others.length > 0 && <IssueList issues={others.slice(0, MAX_ISSUES_SHOWN)} />}
        {others.length > MAX_ISSUES_SHOWN && (
          <p className="muted">
            {formatNumber(others.length - MAX_ISSUES_SHOWN)} more are in .lab/equiv/result.json.
          </p>
        )}
        {notes.map((note) => (
          <p key={note} className="muted small">
            {note}
          </p>
        ))}
      </div>
      {calls.length > 0 && (
        <Table
          label="Failed calls"
          rows={calls}
          columns={CALL_COLUMNS}
          rowKey={(_call, index) => `${index}`}
        />
      )}
    </Card>
  );
}
