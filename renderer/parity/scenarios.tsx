import type { ReactNode } from 'react';
import type { ParityReport } from '../../engine/protocol/parity.ts';
import { worstVerdict } from '../../engine/protocol/report.ts';
import type { Scenario } from '../../engine/protocol/scenario.ts';
import { type Query, runJob, useWorkspace } from '../client/index.ts';
import {
  Button,
  CodeLink,
  type Column,
  Loaded,
  Table,
  VerdictBadge,
  sentenceCase,
} from '../ui/index.ts';
import { describeMask, describeTolerance } from './allowances.ts';

export type ScenarioQuery = Query<{ readonly scenarios: readonly Scenario[] }>;

/** The engine's stand-in for a workspace with no scenario. It has no file. */
const BUILT_IN = 'first-screen';
const NONE = <span className="muted">None</span>;

export function ScenarioTable({
  query,
  report,
}: {
  readonly query: ScenarioQuery;
  readonly report: ParityReport;
}): ReactNode {
  const workspace = useWorkspace();
  const verdictOf = ({ name }: Scenario): ReactNode => {
    const verdicts = report.states
      .filter(({ scenario }) => scenario === name)
      .map(({ verdict }) => verdict);
    return <VerdictBadge verdict={verdicts.length > 0 ? worstVerdict(verdicts) : undefined} />;
  };
  const columns: Column<Scenario>[] = [
    {
      header: 'Scenario',
      cell: ({ name }) =>
        name === BUILT_IN ? name : <CodeLink file={`.lab/scenarios/${name}.json`}>{name}</CodeLink>,
    },
    { header: 'In this run', cell: verdictOf },
    {
      header: 'Source',
      cell: ({ name, source }) => (name === BUILT_IN ? 'Built in' : sentenceCase(source)),
    },
    { header: 'Steps', align: 'right', cell: ({ steps }) => steps.length },
    { header: 'Masks', cell: ({ masks }) => masks.map(describeMask).join(', ') || NONE },
    { header: 'Tolerance', cell: (scenario) => describeTolerance(scenario) || NONE },
    {
      header: 'Actions',
      hideHeader: true,
      align: 'right',
      cell: ({ name }) => (
        <Button
          size="small"
          onClick={() =>
            void runJob('parity', { workspace, scenario: [name] }, { title: 'Parity' })
          }
        >
          Run only this
        </Button>
      ),
    },
  ];
  return (
    <Loaded query={query}>
      {({ scenarios }) => (
        <Table label="Scenarios" rows={scenarios} columns={columns} rowKey={({ name }) => name} />
      )}
    </Loaded>
  );
}
