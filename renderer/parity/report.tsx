import { Hammer } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { ParityReport, ParityState } from '../../engine/protocol/parity.ts';
import { setParams, useParams, useQuery, useWorkspace } from '../client/index.ts';
import { Button, Dialog, EmptyState, Notice, SplitPane, Tabs } from '../ui/index.ts';
import { describeAllowances } from './allowances.ts';
import { CoverageDetail } from './coverage.tsx';
import { Filmstrip } from './filmstrip.tsx';
import { Pictures } from './pictures.tsx';
import { type ScenarioQuery, ScenarioTable } from './scenarios.tsx';
import { SearchNotice } from './search.tsx';
import { StateBar } from './state-bar.tsx';
import { StateDetail } from './state-detail.tsx';
import { useParityView } from './store.ts';
import { UnansweredTable } from './unanswered.tsx';

interface ReportProps {
  readonly report: ParityReport;
}

function showState(scenario: string, state: string): void {
  setParams({ scenario, state });
  useParityView.setState({ tab: 'state' });
}

/** Why the verdict is what it is, and all that it leaves out. */
function Caveats({
  report,
  scenarios,
}: ReportProps & { readonly scenarios: ScenarioQuery }): ReactNode {
  const { firstDifference: first, reason, verdict } = report;
  const lenient = report.scenarios.filter((scenario) => describeAllowances(scenario));
  const notRun = (scenarios.data?.scenarios ?? []).filter(
    ({ name }) => !report.scenarios.some((ran) => ran.name === name),
  );
  const show = first && (
    <Button size="small" onClick={() => showState(first.scenario, first.state)}>
      Show it
    </Button>
  );
  return (
    <>
      {first && !report.search?.found && (
        <Notice
          tone="red"
          title={`First difference: ${first.scenario} › ${first.state}.`}
          action={show}
        >
          {first.message}
        </Notice>
      )}
      {!first && reason && <Notice tone={verdict}>{reason}</Notice>}
      <SearchNotice report={report}>{show}</SearchNotice>
      {lenient.length > 0 && (
        <Notice tone="yellow" title="Not compared exactly.">
          {lenient
            .map((scenario) => `${scenario.name}: ${describeAllowances(scenario)}.`)
            .join(' ')}
        </Notice>
      )}
      {notRun.length > 0 && (
        <Notice title="Not in this run:">{notRun.map(({ name }) => name).join(', ')}</Notice>
      )}
    </>
  );
}

function Details({
  report,
  state,
  scenarios,
}: ReportProps & { readonly state: ParityState; readonly scenarios: ScenarioQuery }): ReactNode {
  const { tab } = useParityView();
  const tabs = [
    { value: 'state', label: 'Differences', count: state.differences.length },
    { value: 'coverage', label: 'Coverage' },
    { value: 'scenarios', label: 'Scenarios', count: scenarios.data?.scenarios.length },
    { value: 'unanswered', label: 'Unanswered', count: report.unanswered?.length },
  ] as const;
  return (
    <>
      <Tabs
        label="Details"
        options={tabs}
        value={tab}
        onChange={(chosen) => useParityView.setState({ tab: chosen })}
      />
      <div className="scroll" tabIndex={0}>
        {tab === 'state' && <StateDetail state={state} />}
        {tab === 'coverage' && <CoverageDetail coverage={report.coverage} />}
        {tab === 'unanswered' && <UnansweredTable requests={report.unanswered} />}
        {tab === 'scenarios' && <ScenarioTable query={scenarios} report={report} />}
      </div>
    </>
  );
}

export function Report({ report }: ReportProps): ReactNode {
  const params = useParams();
  const { mode } = useParityView();
  const [enlarged, setEnlarged] = useState(false);
  const scenarios = useQuery('scenario.list', { workspace: useWorkspace() });
  const find = (place: { scenario?: string; state?: string } = {}): ParityState | undefined =>
    report.states.find(({ scenario, name }) => scenario === place.scenario && name === place.state);
  const state = find(params) ?? find(report.firstDifference) ?? report.states[0];
  if (!state) {
    return (
      <EmptyState
        icon={Hammer}
        title={report.buildError ? 'The candidate does not build' : 'No state was compared'}
      >
        <pre className="parity-build-error">{report.buildError ?? report.reason}</pre>
      </EmptyState>
    );
  }
  const scenario = report.scenarios.find(({ name }) => name === state.scenario);
  const pictures = <Pictures state={state} masks={scenario?.masks ?? []} mode={mode} />;
  return (
    <>
      <Caveats report={report} scenarios={scenarios} />
      <Filmstrip
        states={report.states}
        selected={state}
        onSelect={(chosen) => setParams({ scenario: chosen.scenario, state: chosen.name })}
      />
      <StateBar state={state} scenario={scenario} onEnlarge={() => setEnlarged(true)} />
      <SplitPane id="parity" direction="column" fixed="second" initial={200}>
        {pictures}
        <Details report={report} state={state} scenarios={scenarios} />
      </SplitPane>
      {enlarged && (
        <Dialog size="full" title="Pictures" onClose={() => setEnlarged(false)}>
          <div className="pane">
            <StateBar state={state} scenario={scenario} />
            {pictures}
          </div>
        </Dialog>
      )}
    </>
  );
}
