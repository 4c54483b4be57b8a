import { CircleCheck, CircleDashed, FileCode, SearchX } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import type { VerifyCheck } from '../../engine/protocol/verify.ts';
import { openCode } from '../client/index.ts';
import { Badge, EmptyState, VerdictIcon, VirtualList, formatCount } from '../ui/index.ts';
import { type IssueRow, groupByFile } from './issue-rows.ts';
import { useChecksFilter } from './store.ts';

function Row({ row }: { readonly row: IssueRow }): ReactNode {
  if ('file' in row) {
    return (
      <span className="checks-file" title={row.file}>
        <FileCode />
        <span className="truncate">{row.file}</span>
        <span className="muted small nowrap">{formatCount(row.count, 'issue')}</span>
      </span>
    );
  }
  const { severity, message, line, column, isNew } = row.issue;
  return (
    <span className="checks-issue" title={message}>
      <VerdictIcon verdict={severity} />
      <span className="truncate">{message}</span>
      {isNew && <Badge tone="accent">New</Badge>}
      <span className="grow" />
      <span className="muted small nowrap">{row.check.title}</span>
      <span className="checks-place mono muted small">{line && `${line}:${column ?? 1}`}</span>
    </span>
  );
}

interface IssueBrowserProps {
  readonly checks: readonly VerifyCheck[];
  readonly onlyNew: boolean;
}

function NoIssues({ checks, onlyNew }: IssueBrowserProps): ReactNode {
  const skipped = checks.filter((check) => check.skipped !== undefined);
  if (checks.some(({ issues }) => issues.length > 0)) {
    return <EmptyState icon={SearchX} title="No issue matches the filter" />;
  }
  if (skipped.length === checks.length) {
    return (
      <EmptyState icon={CircleDashed} title="This check did not run">
        {skipped[0]?.skipped}
      </EmptyState>
    );
  }
  return (
    <EmptyState
      icon={CircleCheck}
      title={onlyNew ? 'Nothing new since the baseline' : 'No issues found'}
    >
      {checks.length === 1 && `${checks[0]?.summary}.`}
      {skipped.length > 0 &&
        `${formatCount(skipped.length, 'check')} did not run, which keeps the verdict from being green.`}
    </EmptyState>
  );
}

export function IssueBrowser({ checks, onlyNew }: IssueBrowserProps): ReactNode {
  const search = useChecksFilter((filter) => filter.search);
  const rows = useMemo(() => groupByFile(checks, search), [checks, search]);
  const [selected, setSelected] = useState<string>();
  if (rows.length === 0) return <NoIssues checks={checks} onlyNew={onlyNew} />;

  const open = (row: IssueRow): void => {
    setSelected(row.key);
    if ('file' in row) return;
    const { file, line, column } = row.issue;
    if (file) openCode({ file, line, column });
  };
  return (
    <VirtualList
      label="Issues"
      items={rows}
      itemKey={({ key }) => key}
      selectedKey={selected}
      onSelect={open}
      onActivate={open}
    >
      {(row) => <Row row={row} />}
    </VirtualList>
  );
}
