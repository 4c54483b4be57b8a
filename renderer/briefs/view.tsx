import { ClipboardList, Package, RefreshCw } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Brief, BriefList } from '../../engine/protocol/cleanup.ts';
import {
  defineView,
  navigate,
  runJob,
  setParams,
  useJob,
  useParams,
  useQuery,
  useWorkspace,
} from '../client/index.ts';
import {
  Badge,
  Button,
  CommandButton,
  EmptyState,
  JobStatus,
  Loaded,
  Page,
  PageHeader,
  SplitPane,
  Tabs,
  VirtualList,
  baseName,
  formatCount,
  sentenceCase,
} from '../ui/index.ts';
import { BriefPane, isReady } from './detail.tsx';
import { PackDialog } from './pack-dialog.tsx';
import { PackStatus } from './pack-status.tsx';

const STATUSES = ['queued', 'packed', 'stale', 'done'];
const NEW_ROUND = 'Start a round';

function BriefRow({ brief }: { readonly brief: Brief }): ReactNode {
  const { id, title = id, file, region, mangled, status } = brief;
  const place = file && `${baseName(file)}${region ? `:${region.startLine}` : ''}`;
  const size = mangled !== undefined && formatCount(mangled, 'name');
  return (
    <>
      <div className="grow">
        <div className="truncate">{title}</div>
        <div className="truncate small muted">{[size, place].filter(Boolean).join(' · ')}</div>
      </div>
      {status !== 'queued' && (
        <Badge tone={status === 'packed' ? 'accent' : 'neutral'}>{sentenceCase(status)}</Badge>
      )}
    </>
  );
}

function Queue({ briefs }: BriefList): ReactNode {
  const { status = '', brief: id, pack } = useParams();
  const withStatus = (wanted: string): readonly Brief[] =>
    briefs.filter((brief) => !wanted || brief.status === wanted);
  const shown = withStatus(status);
  const selected = shown.find((brief) => brief.id === id) ?? shown[0];
  const tabs = ['', ...STATUSES].map((value) => ({
    value,
    label: sentenceCase(value || 'all'),
    count: withStatus(value).length,
  }));
  const open = briefs.length - withStatus('done').length;
  return (
    <>
      <Tabs
        label="Status"
        options={tabs}
        value={status}
        onChange={(value) => setParams({ status: value || undefined })}
      />
      {selected ? (
        <SplitPane id="briefs" initial={360}>
          <VirtualList
            label="Briefs"
            items={shown}
            rowHeight={46}
            itemKey={(brief) => brief.id}
            selectedKey={selected.id}
            onSelect={(brief) => setParams({ brief: brief.id })}
          >
            {(brief) => <BriefRow brief={brief} />}
          </VirtualList>
          <BriefPane key={selected.region?.fileHash} brief={selected} />
        </SplitPane>
      ) : (
        <EmptyState icon={ClipboardList} title={`No brief is ${status}`} />
      )}
      {pack && (
        <PackDialog open={open} selected={selected && isReady(selected) ? selected : undefined} />
      )}
    </>
  );
}

function Briefs(): ReactNode {
  const workspace = useWorkspace();
  const list = useQuery('briefs.list', { workspace });
  const round = useJob('briefs.round', NEW_ROUND);
  const hasWork = list.data?.briefs.some(({ status }) => status !== 'done') ?? false;
  const subtitle = list.data?.round
    ? `Round ${list.data.round}`
    : 'Pieces of code to hand out for naming';
  return (
    <Page>
      <PageHeader title="Briefs" subtitle={subtitle}>
        <CommandButton name="briefs.round" input={{ workspace }} />
        <Button
          variant={hasWork ? 'secondary' : 'primary'}
          icon={RefreshCw}
          busy={round.running}
          onClick={() => void round.run({ workspace })}
        >
          {NEW_ROUND}
        </Button>
        <Button
          variant={hasWork ? 'primary' : 'secondary'}
          icon={Package}
          disabled={!hasWork}
          onClick={() => setParams({ pack: 'new' })}
        >
          Pack…
        </Button>
      </PageHeader>
      <JobStatus job={round} />
      <PackStatus />
      <Loaded query={list}>
        {(data) =>
          data.briefs.length > 0 ? (
            <Queue {...data} />
          ) : (
            <EmptyState
              icon={ClipboardList}
              title={round.result ? 'No mangled name is left' : 'No briefs yet'}
            >
              A round cuts the code that still has mangled names into briefs, for agents and chat
              models.
            </EmptyState>
          )
        }
      </Loaded>
    </Page>
  );
}

export default defineView({
  id: 'briefs',
  title: 'Briefs',
  icon: ClipboardList,
  order: 65,
  component: Briefs,
  commands: [
    {
      title: 'Start a round of briefs',
      run: (workspace) => runJob('briefs.round', { workspace }, { title: NEW_ROUND }),
    },
    { title: 'Pack briefs…', run: () => navigate('briefs', { pack: 'new' }) },
  ],
});
