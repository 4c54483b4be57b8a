import { BookmarkPlus } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import type { VerifyCheck, VerifyTriage } from '../../engine/protocol/verify.ts';
import { setParams, useJob, useParams, useWorkspace } from '../client/index.ts';
import {
  Button,
  Notice,
  SearchField,
  Spacer,
  SplitPane,
  Switch,
  TimeAgo,
  Toolbar,
  VerdictIcon,
  VirtualList,
  formatCount,
  formatNumber,
} from '../ui/index.ts';
import { IssueBrowser } from './issue-browser.tsx';
import { useChecksFilter } from './store.ts';

const ALL = 'all';

type Entry = Pick<VerifyCheck, 'title' | 'verdict' | 'summary' | 'skipped' | 'issues'> & {
  readonly id: string;
};

function CheckRow({ id, title, verdict, summary, skipped, issues }: Entry): ReactNode {
  return (
    <>
      <VerdictIcon verdict={skipped === undefined ? verdict : undefined} />
      <span className="checks-title grow" title={skipped ?? summary}>
        <span className="truncate">
          {title} {id !== ALL && <span className="muted small mono">{id}</span>}
        </span>
        <span className="muted small truncate">{summary}</span>
      </span>
      {issues.length > 0 && <span className="count">{formatNumber(issues.length)}</span>}
    </>
  );
}

function Filters({ baseline }: Pick<VerifyTriage, 'baseline'>): ReactNode {
  const workspace = useWorkspace();
  const { onlyNew, search } = useChecksFilter();
  const job = useJob('verify.triage', 'Checks');
  return (
    <Toolbar>
      <SearchField
        label="Filter issues"
        value={search}
        onChange={(text) => useChecksFilter.setState({ search: text })}
      />
      <Switch
        label="New since baseline"
        checked={onlyNew && baseline !== undefined}
        disabled={!baseline}
        onChange={(checked) => useChecksFilter.setState({ onlyNew: checked })}
      />
      <Spacer />
      <span className="muted small nowrap">
        {baseline ? 'Baseline saved ' : 'No baseline yet'}
        {baseline?.generatedAt && <TimeAgo time={baseline.generatedAt} />}
      </span>
      <Button
        icon={BookmarkPlus}
        disabled={job.running}
        onClick={() => void job.run({ workspace, saveBaseline: true })}
      >
        Save as baseline
      </Button>
    </Toolbar>
  );
}

export function StaticChecks({ report, baseline, baselineProblem }: VerifyTriage): ReactNode {
  const chosen = useParams().check ?? ALL;
  const onlyNew = useChecksFilter((filter) => filter.onlyNew) && baseline !== undefined;
  // The switch hides issues. It leaves the verdicts alone, since a known failure is still one.
  const checks = useMemo(
    () =>
      report.checks.map((check) => ({
        ...check,
        issues: check.issues.filter(({ isNew }) => isNew || !onlyNew),
      })),
    [report, onlyNew],
  );
  const shown = useMemo(
    () => checks.filter(({ id }) => chosen === ALL || id === chosen),
    [checks, chosen],
  );
  const all: Entry = {
    id: ALL,
    title: 'All checks',
    verdict: report.verdict,
    summary: `${report.counts.pass} of ${formatCount(checks.length, 'check')} passed`,
    issues: checks.flatMap(({ issues }) => issues),
  };
  return (
    <>
      <Filters baseline={baseline} />
      {baselineProblem && (
        <Notice tone="yellow" title="The baseline cannot be read.">
          {baselineProblem}
        </Notice>
      )}
      <SplitPane id="checks" initial={300}>
        <VirtualList<Entry>
          label="Checks"
          items={[all, ...checks]}
          rowHeight={46}
          itemKey={({ id }) => id}
          selectedKey={chosen}
          onSelect={({ id }) => setParams({ check: id })}
        >
          {(entry) => <CheckRow {...entry} />}
        </VirtualList>
        <IssueBrowser checks={shown} onlyNew={onlyNew} />
      </SplitPane>
    </>
  );
}
