import { type ReactNode, useState } from 'react';
import { MAX_LISTED_UNITS, type UnmatchedUnit } from '../../engine/protocol/match.ts';
import { openCode, setParams, useJob, useParams } from '../client/index.ts';
import {
  Badge,
  Button,
  EmptyState,
  SearchField,
  SplitPane,
  Toolbar,
  VirtualList,
  formatCount,
} from '../ui/index.ts';
import { AcceptDialog } from './accept-dialog.tsx';
import { useComparedFunctions } from './call-finding.tsx';
import { EvidenceBadge, UnitDetail } from './unit-detail.tsx';

interface UnitsProps {
  readonly label: string;
  readonly units: readonly UnmatchedUnit[];
  /** The report holds no more units than these, though there may be more. */
  readonly isCut: boolean;
  /** Shown when there are none. */
  readonly children: ReactNode;
}

function Row({
  unit,
  differs,
}: {
  readonly unit: UnmatchedUnit;
  readonly differs: boolean;
}): ReactNode {
  const place = `${unit.file}:${unit.line}`;
  return (
    <>
      <span className="match-row grow" title={place}>
        <span className="mono truncate">{unit.name}</span>
        <span className="muted small truncate">{place}</span>
      </span>
      {differs ? <Badge tone="red">Differs</Badge> : <EvidenceBadge unit={unit} />}
    </>
  );
}

export function Units({ label, units, isCut, children }: UnitsProps): ReactNode {
  const { unit: chosen, search = '' } = useParams();
  const [toAccept, setToAccept] = useState<readonly UnmatchedUnit[]>();
  const isAccepting = useJob('accept').running;
  const compared = useComparedFunctions();
  const differs = ({ id, evidence }: UnmatchedUnit): boolean =>
    evidence !== 'accepted' && compared.get(id)?.outcome === 'differs';
  if (units.length === 0 && !isCut) return children;

  const wanted = search.toLowerCase();
  const shown = units
    .filter(({ name, file }) => `${name}\n${file}`.toLowerCase().includes(wanted))
    .sort((a, b) => Number(differs(b)) - Number(differs(a)));
  // Two units of the same text have the same id.
  const keyOf = ({ id, line, column }: UnmatchedUnit): string => `${id}:${line}:${column}`;
  const selected = shown.find((unit) => keyOf(unit) === chosen) ?? shown[0];
  const canAccept = selected !== undefined && selected.evidence !== 'accepted';
  return (
    <>
      <SplitPane id="match-units" initial={270}>
        <>
          <Toolbar>
            <SearchField
              label="Filter by name or file"
              value={search}
              onChange={(value) => setParams({ search: value || undefined })}
            />
          </Toolbar>
          <VirtualList
            label={label}
            items={shown}
            rowHeight={46}
            itemKey={keyOf}
            selectedKey={selected && keyOf(selected)}
            onSelect={(unit) => setParams({ unit: keyOf(unit) })}
            onActivate={({ file, line, column }) => openCode({ file, line, column })}
          >
            {(unit) => <Row unit={unit} differs={differs(unit)} />}
          </VirtualList>
          {isCut && (
            <p className="match-foot muted small">
              A report lists {MAX_LISTED_UNITS} units at most, open ones first.
            </p>
          )}
          {canAccept && shown.length > 1 && (
            <div className="match-foot">
              <Button size="small" disabled={isAccepting} onClick={() => setToAccept(shown)}>
                Accept these {formatCount(shown.length, 'unit')}…
              </Button>
            </div>
          )}
        </>
        {selected ? (
          <UnitDetail unit={selected}>
            {canAccept && (
              <Button disabled={isAccepting} onClick={() => setToAccept([selected])}>
                Accept…
              </Button>
            )}
          </UnitDetail>
        ) : (
          <EmptyState title="No unit to show" />
        )}
      </SplitPane>
      {toAccept && <AcceptDialog units={toAccept} onClose={() => setToAccept(undefined)} />}
    </>
  );
}
