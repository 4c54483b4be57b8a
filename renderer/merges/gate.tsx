import { ShieldCheck } from 'lucide-react';
import type { ReactNode } from 'react';
import type { GateCheck, GateReport } from '../../engine/protocol/change.ts';
import type { ParityState } from '../../engine/protocol/parity.ts';
import { formatIssue } from '../../engine/protocol/report.ts';
import { navigate, useQuery, useWorkspace } from '../client/index.ts';
import {
  Button,
  Card,
  type Column,
  CoverageNote,
  EmptyState,
  EvidenceSummary,
  Loaded,
  Notice,
  PageBody,
  Table,
  VerdictBadge,
  WorkspacePicture,
  sentenceCase,
} from '../ui/index.ts';

const ISSUES_SHOWN = 5;
const WORST_FIRST = { red: 0, yellow: 1, green: 2 };

function Findings({ check: { issues, skipped } }: { readonly check: GateCheck }): ReactNode {
  // Places are in the staged copy, so they are no links into the workspace.
  const lines = issues.slice(0, ISSUES_SHOWN).map(formatIssue);
  if (issues.length > ISSUES_SHOWN) lines.push(`and ${issues.length - ISSUES_SHOWN} more`);
  return <div className="merges-lines">{skipped ?? lines.join('\n')}</div>;
}

const COLUMNS: Column<GateCheck>[] = [
  { header: 'Verdict', width: 90, cell: ({ verdict }) => <VerdictBadge verdict={verdict} /> },
  { header: 'Stage', width: 80, cell: ({ stage }) => sentenceCase(stage) },
  { header: 'Check', width: 200, cell: ({ title }) => title },
  { header: 'Findings', cell: (check) => <Findings check={check} /> },
];

function StatePictures({ state }: { readonly state: ParityState }): ReactNode {
  const { donor, candidate, difference } = state.pictures;
  const pictures = Object.entries({
    Donor: donor,
    'With the return': candidate,
    Difference: difference,
  });
  return (
    <div className="stack">
      <div className="row">
        <VerdictBadge verdict={state.verdict} />
        <strong>{state.name}</strong>
        <span className="muted truncate">{state.differences[0]?.message}</span>
      </div>
      <div className="merges-pictures">
        {pictures.map(
          ([caption, path]) =>
            path && (
              <figure key={caption}>
                <WorkspacePicture path={path} alt={`${caption}, at ${state.name}`} />
                <figcaption className="small muted">{caption}</figcaption>
              </figure>
            ),
        )}
      </div>
    </div>
  );
}

function Pictures({ runId }: { readonly runId: string }): ReactNode {
  const report = useQuery(
    'parity.report',
    { workspace: useWorkspace(), runId },
    { refresh: 'never' },
  );
  const open = (
    <Button size="small" onClick={() => navigate('parity', { run: runId })}>
      Open in Parity
    </Button>
  );
  return (
    <Card title="In the browser" actions={open}>
      <Loaded query={report}>
        {(data) => {
          const state = data?.states.find(({ verdict }) => verdict === 'red') ?? data?.states[0];
          return state ? (
            <StatePictures state={state} />
          ) : (
            <p className="muted">
              {data?.buildError ?? 'The pictures of this run are no longer kept.'}
            </p>
          );
        }}
      </Loaded>
    </Card>
  );
}

export function GateResults({
  gate,
  isOutdated,
}: {
  readonly gate: GateReport | undefined;
  readonly isOutdated: boolean;
}): ReactNode {
  if (!gate) {
    return (
      <EmptyState icon={ShieldCheck} title="The gate has not run">
        It runs verify, equiv, match and parity on a copy with the included files. Accepting runs it
        too.
      </EmptyState>
    );
  }
  return (
    <PageBody>
      {isOutdated && (
        <Notice tone="yellow">
          These results are for another choice of files or another tree. Run the gate again.
        </Notice>
      )}
      {gate.match && (
        <Card>
          <EvidenceSummary summary={gate.match} />
        </Card>
      )}
      {gate.parityRunId && <Pictures runId={gate.parityRunId} />}
      <Card title="Checks" actions={<CoverageNote coverage={gate.coverage} />} flush>
        <Table
          label="Gate checks"
          rows={gate.checks.toSorted((a, b) => WORST_FIRST[a.verdict] - WORST_FIRST[b.verdict])}
          columns={COLUMNS}
          rowKey={({ stage, id }) => `${stage} ${id}`}
        />
      </Card>
    </PageBody>
  );
}
