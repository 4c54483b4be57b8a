import { type ReactNode, useState } from 'react';
import type { CoverageSummary } from '../../engine/protocol/change.ts';
import type { FileChangeRecord, LedgerEntry, SymbolRename } from '../../engine/protocol/ledger.ts';
import { navigate, setParams } from '../client/index.ts';
import {
  Badge,
  Card,
  CodeLink,
  CodeViewer,
  type Column,
  CoverageNote,
  Facts,
  LinkButton,
  Table,
  Tabs,
  VerdictBadge,
  formatCount,
  formatDateTime,
  sentenceCase,
} from '../ui/index.ts';
import { ChangeDialog } from './change-dialog.tsx';
import { KINDS } from './timeline.tsx';

interface EntryProps {
  readonly entry: LedgerEntry;
}

const TABS = [
  { value: 'details', label: 'Details' },
  { value: 'json', label: 'JSON' },
] as const;

const CHANGE_COLUMNS: readonly Column<FileChangeRecord>[] = [
  { header: 'File', cell: ({ path }) => <code className="ledger-path">{path}</code> },
  {
    header: 'Change',
    align: 'right',
    cell: ({ before, after }) => (
      <Badge>{before && after ? 'Changed' : after ? 'Added' : 'Removed'}</Badge>
    ),
  },
];

const RENAME_COLUMNS: readonly Column<SymbolRename>[] = [
  { header: 'From', cell: ({ from }) => <code>{from}</code> },
  { header: 'To', cell: ({ to }) => <code className="ledger-path">{to}</code> },
  { header: 'File', cell: ({ file, toFile }) => <CodeLink file={toFile ?? file} /> },
];

const PLACE = /(?<![\w/])((?:src|public)\/[^:\n]+?\.\w+|index\.html):(\d+)(?::(\d+))?/;

/** A verdict's reason and a signature give their place as `file:line`. */
function placeNamedBy({ summary, body }: EntryProps['entry']): ReactNode {
  const [, file, line, column] = PLACE.exec(`${summary}\n${body ?? ''}`) ?? [];
  return file && <CodeLink file={file} line={Number(line)} column={Number(column) || undefined} />;
}

/** The plain values of an entry's metrics or details. The JSON tab has the rest. */
function plainValues(record: Readonly<Record<string, unknown>> = {}): Record<string, string> {
  const plain = Object.entries(record).filter(
    ([key, value]) => typeof value !== 'object' && key !== 'candidateHash' && key !== 'staged',
  );
  const label = (key: string): string =>
    sentenceCase(key.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`));
  return Object.fromEntries(plain.map(([key, value]) => [label(key), String(value)]));
}

function EntryFacts({ entry }: EntryProps): ReactNode {
  const { undoes, resultPath, runId } = entry;
  return (
    <Facts
      facts={{
        Agent: entry.agentName,
        ...plainValues(entry.metrics),
        ...plainValues(entry.details),
        Command: entry.args && <code>{entry.args.join(' ')}</code>,
        'Exit code': entry.exitCode,
        Undoes: undoes && (
          <LinkButton onClick={() => setParams({ entry: undoes })}>{undoes}</LinkButton>
        ),
        Place: placeNamedBy(entry),
        Result: resultPath && <CodeLink file={resultPath} />,
        Pictures:
          entry.validator === 'parity' && runId ? (
            <LinkButton onClick={() => navigate('parity', { run: runId })}>
              Show this run
            </LinkButton>
          ) : undefined,
        'Entry id': <code>{entry.id}</code>,
      }}
    />
  );
}

function Details({ entry }: EntryProps): ReactNode {
  const [shownChange, setShownChange] = useState<FileChangeRecord>();
  const { changes = [], renames = [], verdict } = entry;
  const coverage = entry.metrics?.coverage as CoverageSummary | undefined;
  const what = entry.validator ?? entry.subkind;
  const kind = `${KINDS[entry.kind]?.label ?? entry.kind}${what ? ` (${what})` : ''}`;
  return (
    <div className="scroll" tabIndex={0}>
      <div className="stack padded ledger-detail">
        <div>
          <h2>{entry.summary || entry.kind}</h2>
          <p className="muted small">
            {[kind, `${sentenceCase(entry.phase)} phase`, formatDateTime(entry.ts)].join(' · ')}
          </p>
        </div>
        {verdict && (
          <div className="row wrap">
            <VerdictBadge verdict={verdict} />
            {(coverage || entry.validator === 'parity') && <CoverageNote coverage={coverage} />}
          </div>
        )}
        {entry.body && <p className="ledger-body">{entry.body}</p>}
        <EntryFacts entry={entry} />
        {changes.length > 0 && (
          <Card title={formatCount(changes.length, 'file')} flush>
            <Table
              label="Changed files"
              rows={changes}
              columns={CHANGE_COLUMNS}
              rowKey={({ path }) => path}
              onSelect={setShownChange}
            />
          </Card>
        )}
        {renames.length > 0 && (
          <Card title={formatCount(renames.length, 'rename')} flush>
            <Table
              label="Renames"
              rows={renames}
              columns={RENAME_COLUMNS}
              rowKey={(_rename, index) => String(index)}
            />
          </Card>
        )}
      </div>
      {shownChange && (
        <ChangeDialog change={shownChange} onClose={() => setShownChange(undefined)} />
      )}
    </div>
  );
}

export function EntryDetail({ entry }: EntryProps): ReactNode {
  const [tab, setTab] = useState<'details' | 'json'>('details');
  return (
    <section className="pane" aria-label="Entry">
      <Tabs label="Form of the entry" options={TABS} value={tab} onChange={setTab} />
      {tab === 'json' ? (
        <CodeViewer wrap path="entry.json" text={JSON.stringify(entry, null, 2)} />
      ) : (
        <Details key={entry.id} entry={entry} />
      )}
    </section>
  );
}
