import { Globe } from 'lucide-react';
import type { ReactNode } from 'react';
import type { CompatReport } from '../../engine/protocol/compat.ts';
import { defineView, setParams, useParams, useQuery, useWorkspace } from '../client/index.ts';
import {
  CommandButton,
  EmptyState,
  Loaded,
  Notice,
  Page,
  PageHeader,
  Switch,
  Tabs,
  VerdictBadge,
  formatCount,
} from '../ui/index.ts';
import { Comparison } from './comparison.tsx';
import './compatibility.css';
import { Floors } from './floors.tsx';
import { SetAside } from './set-aside.tsx';
import { setRuntime, useCompatibility } from './store.ts';

function Report({ report }: { readonly report: CompatReport }): ReactNode {
  const { tab = 'floors' } = useParams();
  const { guarded, unsettled, diff, skipped } = report;
  const [firstSkipped] = skipped;
  return (
    <>
      {firstSkipped && (
        <Notice
          tone="yellow"
          title={`${formatCount(skipped.length, 'part')} could not be scanned, so the floors may be too low.`}
        >
          {firstSkipped.path}: {firstSkipped.reason}
        </Notice>
      )}
      <Tabs
        label="Compatibility"
        value={tab}
        onChange={(value) => setParams({ tab: value })}
        options={[
          { value: 'floors', label: 'Floors' },
          { value: 'diff', label: 'Donor and candidate' },
          { value: 'guarded', label: 'Guarded', count: guarded.length },
          { value: 'unsettled', label: 'Unsettled', count: unsettled.length },
        ]}
      />
      {tab === 'floors' && <Floors report={report} />}
      {tab === 'diff' && <Comparison diff={diff} />}
      {tab === 'guarded' && (
        <SetAside label="Guarded features" features={guarded}>
          The code copes where these are missing, so they do not raise a floor.
        </SetAside>
      )}
      {tab === 'unsettled' && (
        <SetAside label="Unsettled features" features={unsettled}>
          These may be uses, but the code alone does not show it. With “Play scenarios” on, a method
          that the app really calls counts towards the floors.
        </SetAside>
      )}
    </>
  );
}

function subtitleOf({ side, findings, scanned, dataVersion }: CompatReport): string {
  const played = scanned.scenarios ? ` and ${formatCount(scanned.scenarios, 'scenario')}` : '';
  const files = formatCount(scanned.files, `${side} file`);
  return `${formatCount(findings, 'feature')} in ${files}${played} · MDN data ${dataVersion}`;
}

function Compatibility(): ReactNode {
  const workspace = useWorkspace();
  const runtime = useCompatibility(({ withRuntime }) => withRuntime[workspace] ?? false);
  const input = { folder: workspace, runtime };
  const query = useQuery('compat.floors', input, { refresh: 'candidate' });
  const { data: report, error } = query;
  const isHigher = report?.diff?.verdict === 'red';
  return (
    <Page>
      <PageHeader
        title="Compatibility"
        badge={
          isHigher && <VerdictBadge verdict="red" label="Needs newer browsers than the donor" />
        }
        subtitle={report ? subtitleOf(report) : 'The oldest browsers that the app runs in'}
      >
        <Switch
          label="Play scenarios"
          checked={runtime}
          onChange={(isOn) => setRuntime(workspace, isOn)}
        />
        <CommandButton name="compat.floors" input={input} />
      </PageHeader>
      {error?.code === 'nothing-to-scan' ? (
        <EmptyState icon={Globe} title="No code to scan">
          This workspace has no script, style sheet or page yet.
        </EmptyState>
      ) : (
        <Loaded query={query}>{(data) => <Report report={data} />}</Loaded>
      )}
    </Page>
  );
}

export default defineView({
  id: 'compatibility',
  title: 'Compatibility',
  icon: Globe,
  order: 35,
  component: Compatibility,
});
