import type { ReactNode } from 'react';
import type { AttestationReport, RunManifest } from '../../engine/protocol/spector.ts';
import { setParams, useParams, useQuery, useWorkspace } from '../client/index.ts';
import {
  CommandButton,
  Loaded,
  Select,
  Spacer,
  SplitPane,
  TimeAgo,
  Toolbar,
  VerdictIcon,
  VirtualList,
} from '../ui/index.ts';
import { RunBadges, checksOf } from './badges.tsx';
import { Comparison, nameOfRun } from './comparison.tsx';
import { Run } from './run.tsx';

interface RunProps {
  readonly manifest: RunManifest;
  readonly report: AttestationReport | undefined;
}

function RunRow({ manifest, report }: RunProps): ReactNode {
  const { verdict, state, runId, source, createdAt } = manifest;
  return (
    <div className="captures-run grow">
      <div className="row">
        <VerdictIcon verdict={verdict} />
        <strong className="truncate grow">{state || runId}</strong>
        <span className="muted small">{createdAt && <TimeAgo time={createdAt} />}</span>
      </div>
      <div className="muted small truncate">
        {[source, manifest.summary].filter(Boolean).join(' · ')}
      </div>
      <div className="row captures-badges">
        <RunBadges manifest={manifest} report={report} />
      </div>
    </div>
  );
}

function RunPane({
  manifest,
  report,
  others,
}: RunProps & { readonly others: readonly RunManifest[] }): ReactNode {
  const workspace = useWorkspace();
  const { runId } = manifest;
  const { against } = useParams();
  const other = others.find((run) => run.runId === against)?.runId;
  const query = useQuery('spector.read', { workspace, runId }, { refresh: 'never' });
  return (
    <>
      <Toolbar className="captures-toolbar">
        <strong className="truncate">{nameOfRun(manifest)}</strong>
        <RunBadges manifest={manifest} report={report} />
        <Spacer />
        {other && (
          <CommandButton name="spector.compare" input={{ workspace, left: runId, right: other }} />
        )}
        {others.length > 0 && (
          <Select
            label="Compare with"
            hideLabel
            value={other ?? ''}
            onChange={(id) => setParams({ run: runId, against: id || undefined })}
            options={[
              { value: '', label: other ? 'Stop comparing' : 'Compare with…' },
              ...others.map((run) => ({ value: run.runId, label: nameOfRun(run) })),
            ]}
          />
        )}
      </Toolbar>
      <Loaded query={query}>
        {(run) =>
          other ? (
            <Comparison key={other} left={run} rightId={other} />
          ) : (
            <Run run={run} checks={checksOf(manifest, report)} />
          )
        }
      </Loaded>
    </>
  );
}

export function Runs({ runs }: { readonly runs: readonly RunManifest[] }): ReactNode {
  const report = useQuery('spector.verify', { workspace: useWorkspace() }).data;
  const { run } = useParams();
  const manifest = runs.find(({ runId }) => runId === run) ?? runs[0];
  const hasBadges = runs.some(({ attestation, truncated }) => attestation || truncated.length > 0);
  return (
    <SplitPane id="captures-runs" initial={250}>
      <VirtualList
        key={String(hasBadges)}
        label="Captures"
        items={runs}
        rowHeight={hasBadges ? 76 : 54}
        itemKey={({ runId }) => runId}
        selectedKey={manifest?.runId}
        onSelect={({ runId }) => setParams({ run: runId, against: undefined })}
      >
        {(one) => <RunRow manifest={one} report={report} />}
      </VirtualList>
      {manifest && (
        <RunPane
          key={manifest.runId}
          manifest={manifest}
          report={report}
          others={runs.filter((one) => one !== manifest)}
        />
      )}
    </SplitPane>
  );
}
