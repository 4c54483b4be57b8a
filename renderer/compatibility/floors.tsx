import type { ReactNode } from 'react';
import type { BrowserFloor, CompatReport, FeatureNeed } from '../../engine/protocol/compat.ts';
import { setParams, useParams } from '../client/index.ts';
import { Card, type Column, PageBody, SplitPane, Stat, StatRow, Table } from '../ui/index.ts';
import { FeatureCell, ReleaseText, STATES, StateBadge, formatRelease } from './parts.tsx';

function PossibleText({ floor, possibleFloor }: BrowserFloor): ReactNode {
  const isSame = possibleFloor?.version === floor?.version;
  return (
    <span className={isSame ? 'muted' : undefined}>{isSame ? 'Same' : possibleFloor?.version}</span>
  );
}

const BROWSER_COLUMNS: readonly Column<BrowserFloor>[] = [
  { header: 'Browser', cell: ({ name }) => name },
  { header: 'Floor', cell: ({ floor }) => <ReleaseText release={floor} /> },
  { header: 'Possible', cell: (browser) => <PossibleText {...browser} /> },
  { header: 'State', cell: ({ state }) => <StateBadge state={state} /> },
];

function Causes({ report, browser }: { report: CompatReport; browser: BrowserFloor }): ReactNode {
  const { name, floor, possibleFloor, state, blockers, leaders, possible } = browser;
  const featureColumn: Column<FeatureNeed> = {
    header: 'Feature',
    cell: ({ ref, note }) =>
      report.features[ref] && <FeatureCell feature={report.features[ref]} note={note} />,
  };
  const columns: Column<FeatureNeed>[] = [
    featureColumn,
    {
      header: 'Needs',
      width: 130,
      cell: ({ from, partlyFrom }) => (
        <>
          <ReleaseText release={from} />
          {partlyFrom && <div className="muted small">in part</div>}
        </>
      ),
    },
    {
      header: 'Floor without it',
      width: 130,
      cell: ({ floorWithout }) =>
        floorWithout?.version === floor?.version ? (
          <span className="muted">Still {floor?.version}</span>
        ) : (
          <ReleaseText release={floorWithout} />
        ),
    },
  ];
  const possibleColumns: Column<FeatureNeed>[] = [
    featureColumn,
    {
      header: 'Would need',
      width: 130,
      cell: ({ from, partlyFrom }) => (
        <>
          {from ? <ReleaseText release={from} /> : 'A future release'}
          {partlyFrom && <div className="muted small">in part since {partlyFrom}</div>}
        </>
      ),
    },
  ];
  return (
    <PageBody className="compatibility-detail">
      <StatRow>
        <Stat
          label={`Oldest ${name}`}
          value={floor?.version ?? 'Any'}
          hint={
            floor && (floor.date ? `Released ${formatRelease(floor.date)}` : 'Not released yet')
          }
        />
        <Stat
          label="Possible floor"
          value={possibleFloor?.version ?? 'Any'}
          hint="If each guess is right, and each feature is needed in full."
        />
        <Stat label="State" value={STATES[state].label} hint={STATES[state].meaning} />
      </StatRow>
      {blockers.length > 0 && (
        <Card title={`Not known to work in any ${name}`} flush>
          <Table
            label="Missing features"
            rows={blockers}
            columns={[featureColumn]}
            rowKey={({ ref }) => ref}
          />
        </Card>
      )}
      <Card title="What sets the floor" flush>
        <Table
          label="Features that set the floor"
          rows={leaders}
          columns={columns}
          rowKey={({ ref }) => ref}
          empty="The code uses nothing newer than 2008."
        />
      </Card>
      {possible.length > 0 && (
        <Card title="What may raise it" flush>
          <Table
            label="Features that may raise the floor"
            rows={possible}
            columns={possibleColumns}
            rowKey={({ ref }) => ref}
          />
        </Card>
      )}
    </PageBody>
  );
}

export function Floors({ report }: { readonly report: CompatReport }): ReactNode {
  const { browser: chosen } = useParams();
  const selected = report.browsers.find(({ browser }) => browser === chosen) ?? report.browsers[0];
  return (
    <SplitPane id="compatibility" initial={440}>
      <div className="scroll grow compatibility-browsers">
        <Table
          label="Browser floors"
          rows={report.browsers}
          columns={BROWSER_COLUMNS}
          rowKey={({ browser }) => browser}
          selectedKey={selected?.browser}
          onSelect={({ browser }) => setParams({ browser })}
        />
      </div>
      {selected && <Causes report={report} browser={selected} />}
    </SplitPane>
  );
}
