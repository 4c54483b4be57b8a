import { type ReactNode, useState } from 'react';
import type {
  Disagreement,
  MappingEntry,
  VendorMapping,
} from '../../engine/protocol/vendor-mapping.ts';
import {
  Badge,
  type Column,
  SearchField,
  Segmented,
  Spacer,
  Table,
  Toolbar,
  formatPercent,
  sentenceCase,
} from '../ui/index.ts';

const UNSURE = 0.9;

function Note({ modified, nested, import: imported }: MappingEntry): ReactNode {
  if (modified) {
    return (
      <span className="row">
        <Badge tone="yellow">Modified</Badge>
        <span className="small">{sentenceCase(modified)}</span>
      </span>
    );
  }
  if (imported) return <span className="mono small">{imported.from}</span>;
  return <span className="muted">{nested ? 'Nested' : imported === null && 'Internal'}</span>;
}

const ENTRY_COLUMNS: readonly Column<MappingEntry>[] = [
  {
    header: 'In the bundle',
    cell: ({ current }) => <span className="mono">{current}</span>,
    sortBy: ({ current }) => current,
  },
  {
    header: 'In the package',
    cell: ({ proposed }) => <span className="mono">{proposed}</span>,
    sortBy: ({ proposed }) => proposed,
  },
  { header: 'Kind', cell: ({ kind }) => kind, sortBy: ({ kind = '' }) => kind },
  {
    header: 'Matched by',
    cell: ({ evidence }) => evidence,
    sortBy: ({ evidence = '' }) => evidence,
  },
  { header: 'Exported from', cell: (entry) => <Note {...entry} /> },
  {
    header: 'Confidence',
    align: 'right',
    cell: ({ confidence }) => formatPercent(confidence),
    sortBy: ({ confidence }) => confidence,
  },
];

function Votes({ proposals }: Disagreement): ReactNode {
  return proposals.map(({ proposed, voters }) => (
    <div key={proposed}>
      <span className="mono">{proposed}</span> <span className="muted">{voters.join(', ')}</span>
    </div>
  ));
}

const DISAGREEMENT_COLUMNS: readonly Column<Disagreement>[] = [
  { header: 'In the bundle', cell: ({ current }) => <span className="mono">{current}</span> },
  { header: 'Votes', cell: (row) => <Votes {...row} /> },
  {
    header: 'Taken',
    cell: ({ chosen }) => (chosen ? <span className="mono">{chosen}</span> : 'None'),
  },
  { header: 'Why', cell: ({ reason }) => sentenceCase(reason) },
];

export function MappingTable({ mapping }: { readonly mapping: VendorMapping }): ReactNode {
  const { entries, disagreements = [] } = mapping;
  const [tab, setTab] = useState<'all' | 'unsure' | 'modified' | 'disagreements'>('all');
  const [search, setSearch] = useState('');
  const holds = (...names: string[]): boolean =>
    names.some((name) => name.toLowerCase().includes(search.toLowerCase()));
  const groups = {
    // What an app can import comes first: it is what a reader looks for.
    all: entries.toSorted((a, b) => rankOf(a) - rankOf(b)),
    unsure: entries.filter(({ confidence }) => confidence < UNSURE),
    modified: entries.filter(({ modified }) => modified),
  };
  return (
    <>
      <Toolbar>
        <Segmented
          label="Entries"
          value={tab}
          onChange={setTab}
          options={[
            { value: 'all', label: 'All', count: entries.length },
            { value: 'unsure', label: 'Less sure', count: groups.unsure.length },
            { value: 'modified', label: 'Modified', count: groups.modified.length },
            { value: 'disagreements', label: 'Disagreements', count: disagreements.length },
          ]}
        />
        <Spacer />
        <SearchField label="Find a name" value={search} onChange={setSearch} />
      </Toolbar>
      {tab === 'disagreements' ? (
        <Table
          label="Voter disagreements"
          rows={disagreements.filter(({ current, proposals }) =>
            holds(current, ...proposals.map(({ proposed }) => proposed)),
          )}
          columns={DISAGREEMENT_COLUMNS}
          rowKey={(_row, index) => String(index)}
          empty="No voters disagree. Votes come from `drydock vendor map consensus`."
        />
      ) : (
        <Table
          label="Mapping"
          rows={groups[tab].filter(({ current, proposed }) => holds(current, proposed))}
          columns={ENTRY_COLUMNS}
          rowKey={(_row, index) => String(index)}
          empty="No entry fits."
        />
      )}
    </>
  );
}

function rankOf({ import: imported, kind }: MappingEntry): number {
  return (imported ? 0 : 2) + (kind === 'value' ? 1 : 0);
}
