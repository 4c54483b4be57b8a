import './ledger.css';
import { Plus, ScrollText, SearchX } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { LEDGER_PHASES, type LedgerPage } from '../../engine/protocol/ledger.ts';
import {
  defineView,
  navigate,
  setParams,
  useParams,
  useQuery,
  useWorkspace,
} from '../client/index.ts';
import {
  Button,
  CommandButton,
  EmptyState,
  Loaded,
  Page,
  PageHeader,
  SearchField,
  Select,
  SplitPane,
  Tabs,
  Toolbar,
  sentenceCase,
} from '../ui/index.ts';
import { EntryDetail } from './entry-detail.tsx';
import { NoteDialog } from './note-dialog.tsx';
import { KINDS, Timeline } from './timeline.tsx';

const FIRST_PAGE = 200;
const MOST_ENTRIES = 100_000;

const KIND_OPTIONS = [
  { value: '', label: 'All kinds' },
  ...Object.entries(KINDS).map(([value, { label }]) => ({ value, label: `${label}s` })),
];

function PhaseTabs({ counts = {} }: { readonly counts?: LedgerPage['perPhaseCounts'] }): ReactNode {
  const { phase = '' } = useParams();
  const options = [
    {
      value: '',
      label: 'All phases',
      count: Object.values(counts).reduce((sum, count) => sum + count, 0),
    },
    ...LEDGER_PHASES.filter((name) => counts[name] || name === phase).map((name) => ({
      value: name,
      label: sentenceCase(name),
      count: counts[name] ?? 0,
    })),
  ];
  return (
    <Tabs
      label="Phase"
      options={options}
      value={phase}
      onChange={(chosen) => setParams({ phase: chosen || undefined, entry: undefined })}
    />
  );
}

function Entries({
  page,
  onEndReached,
}: {
  readonly page: LedgerPage;
  onEndReached(): void;
}): ReactNode {
  const workspace = useWorkspace();
  const { entry: id = page.entries[0]?.id } = useParams();
  const listed = page.entries.find((entry) => entry.id === id);
  // A link may lead to an entry that is older than those listed.
  const older = useQuery('ledger.show', id && !listed ? { workspace, id } : null, {
    refresh: 'never',
  });
  return (
    <SplitPane id="ledger" fixed="second" initial={460}>
      <Timeline
        entries={page.entries}
        selectedId={id}
        onSelect={(entry) => setParams({ entry: entry.id })}
        onEndReached={onEndReached}
      />
      {listed ? (
        <EntryDetail entry={listed} />
      ) : (
        <Loaded query={older}>{(entry) => <EntryDetail entry={entry} />}</Loaded>
      )}
    </SplitPane>
  );
}

function NoEntries({ filtered }: { readonly filtered: boolean }): ReactNode {
  return filtered ? (
    <EmptyState
      icon={SearchX}
      title="No entry matches"
      action={<Button onClick={() => navigate('ledger')}>Clear the filters</Button>}
    />
  ) : (
    <EmptyState icon={ScrollText} title="The ledger is empty">
      Each change, verdict and note is recorded here.
    </EmptyState>
  );
}

function Ledger(): ReactNode {
  const { phase, kind, search, note } = useParams();
  const [limit, setLimit] = useState(FIRST_PAGE);
  const filter = {
    workspace: useWorkspace(),
    phase: LEDGER_PHASES.find((name) => name === phase),
    kind,
    search,
  };
  const page = useQuery('ledger.list', { ...filter, limit }, { keepPrevious: true });
  const readMore = (): void => {
    if (!page.loading && page.data?.nextCursor) setLimit(Math.min(limit * 2, MOST_ENTRIES));
  };
  const setFilter = (key: string) => (value: string) =>
    setParams({ [key]: value || undefined, entry: undefined });
  return (
    <Page>
      <PageHeader title="Ledger" subtitle="All that has happened here, newest first">
        <CommandButton name="ledger.list" input={filter} />
        <Button icon={Plus} onClick={() => setParams({ note: 'new' })}>
          Add a note
        </Button>
      </PageHeader>
      <Toolbar>
        <SearchField
          label="Search the ledger"
          value={search ?? ''}
          onChange={setFilter('search')}
        />
        <Select
          label="Kind"
          hideLabel
          options={KIND_OPTIONS}
          value={kind ?? ''}
          onChange={setFilter('kind')}
        />
      </Toolbar>
      <PhaseTabs counts={page.data?.perPhaseCounts} />
      <Loaded query={page}>
        {(data) =>
          data.entries.length > 0 ? (
            <Entries page={data} onEndReached={readMore} />
          ) : (
            <NoEntries filtered={Boolean(phase ?? kind ?? search)} />
          )
        }
      </Loaded>
      {note && <NoteDialog />}
    </Page>
  );
}

export default defineView({
  id: 'ledger',
  title: 'Ledger',
  icon: ScrollText,
  order: 80,
  component: Ledger,
  commands: [{ title: 'Add a note…', run: () => setParams({ note: 'new' }) }],
});
