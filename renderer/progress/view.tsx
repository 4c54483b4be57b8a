import './progress.css';
import { Camera, TrendingDown } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ProgressPoint, ProgressTimeline } from '../../engine/protocol/cleanup.ts';
import { defineView, useJob, useQuery, useWorkspace } from '../client/index.ts';
import {
  Button,
  Card,
  CommandButton,
  EmptyState,
  JobStatus,
  Loaded,
  Notice,
  Page,
  PageBody,
  PageHeader,
  Stat,
  StatRow,
  formatBytes,
  formatCount,
  formatNumber,
  formatPercent,
  seriesColour,
} from '../ui/index.ts';
import { Chart } from './chart.tsx';
import { FileMap, Hotspots } from './files.tsx';

const MOST_POINTS = 120;

/** The history, and today's figures where an edit by hand has moved them since. */
function pointsOf({ points, current: { capturedAt, totals } }: ProgressTimeline): ProgressPoint[] {
  const { mangledDeclarations: mangled, vendorBytes } = totals;
  const last = points.at(-1);
  const isRecorded = last?.mangled === mangled && last.vendorBytes === vendorBytes;
  const now = { capturedAt, mangled, vendorBytes, summary: 'Now, not recorded', legacy: false };
  return [...points, ...(isRecorded ? [] : [now])].slice(-MOST_POINTS);
}

function Dashboard({ timeline }: { readonly timeline: ProgressTimeline }): ReactNode {
  const { totals, files, hotspots, warnings } = timeline.current;
  if (totals.files === 0) {
    return (
      <EmptyState icon={TrendingDown} title="There is no code to measure">
        Progress counts the names in the scripts under src/. Restore the app first.
      </EmptyState>
    );
  }
  const points = pointsOf(timeline);
  return (
    <PageBody>
      {warnings.slice(0, 5).map((warning) => (
        <Notice key={warning} tone="yellow">
          {warning}
        </Notice>
      ))}
      {points.some(({ legacy }) => legacy) && (
        <Notice title="Legacy baseline.">
          Older snapshots did not count placeholders such as helper11, so the step up after them is
          no regression.
        </Notice>
      )}
      <StatRow>
        <Stat
          label="Mangled names"
          value={formatNumber(totals.mangledDeclarations)}
          hint={`${formatPercent(totals.mangledRatio)} of ${formatNumber(totals.totalDeclarations)}`}
        />
        <Stat
          label="Placeholders"
          value={formatNumber(totals.placeholderDeclarations)}
          hint="Counted as mangled"
        />
        <Stat
          label="Own code"
          value={formatBytes(totals.ownBytes)}
          hint={formatCount(totals.files, 'file')}
        />
        <Stat
          label="Vendor code"
          value={formatBytes(totals.vendorBytes)}
          hint="Under src/vendor/"
        />
      </StatRow>
      <div className="columns">
        <Card title="Mangled names over time">
          <Chart
            label="Mangled names over time"
            points={points}
            colour={seriesColour(3)}
            valueOf={({ mangled }) => mangled}
            format={formatNumber}
          />
        </Card>
        <Card title="Vendor bytes over time">
          <Chart
            label="Vendor bytes over time"
            points={points}
            colour={seriesColour(2)}
            valueOf={({ vendorBytes }) => vendorBytes}
            format={formatBytes}
          />
        </Card>
      </div>
      <FileMap files={files} />
      <Hotspots hotspots={hotspots} />
    </PageBody>
  );
}

function Progress(): ReactNode {
  const workspace = useWorkspace();
  const timeline = useQuery('progress.timeline', { workspace });
  const record = useJob('progress.workspace', 'Record a snapshot');
  return (
    <Page>
      <PageHeader
        title="Progress"
        subtitle="How much is left to name. A point opens its change in the ledger."
      >
        <CommandButton name="progress.workspace" input={{ workspace, append: true }} />
        <Button
          icon={Camera}
          busy={record.running}
          onClick={() => void record.run({ workspace, append: true })}
        >
          Record a snapshot
        </Button>
      </PageHeader>
      <JobStatus job={record} />
      <Loaded query={timeline}>{(data) => <Dashboard timeline={data} />}</Loaded>
    </Page>
  );
}

export default defineView({
  id: 'progress',
  title: 'Progress',
  icon: TrendingDown,
  order: 60,
  component: Progress,
});
