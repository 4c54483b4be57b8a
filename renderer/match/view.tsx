import './match.css';
import { CircleCheck, Equal, Undo2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { MAX_LISTED_UNITS, type MatchReport } from '../../engine/protocol/match.ts';
import {
  defineView,
  runJob,
  setParams,
  useJob,
  useParams,
  useQuery,
  useWorkspace,
} from '../client/index.ts';
import {
  Button,
  CommandButton,
  EmptyState,
  ErrorState,
  EvidenceSummary,
  JobStatus,
  Loaded,
  Page,
  PageHeader,
  Tabs,
  TimeAgo,
  VerdictBadge,
} from '../ui/index.ts';
import { Assumptions } from './assumptions.tsx';
import { TakeBackDialog, TakeBackOutcome } from './take-back.tsx';
import { Units } from './units.tsx';

interface ReportProps {
  readonly report: MatchReport;
  readonly isBusy: boolean;
}

function Report({ report, isBusy }: ReportProps): ReactNode {
  const { tab = 'differing' } = useParams();
  const { verdict, reason = '', unmatched, assumptions, createdAt } = report;
  if (verdict === 'red')
    return <ErrorState title="There is no build to compare" error={{ message: reason }} />;
  const accepted = unmatched.filter(({ evidence }) => evidence === 'accepted');
  const differing = unmatched.filter(({ evidence }) => evidence !== 'accepted');
  const when = (
    <span className="muted small">
      <TimeAgo time={createdAt} />
    </span>
  );
  return (
    <>
      <div className="match-evidence">
        <EvidenceSummary summary={report} action={when} />
      </div>
      <Tabs
        label="Parts of the match"
        value={tab}
        onChange={(value) => setParams({ tab: value })}
        options={[
          { value: 'differing', label: 'Not proved', count: differing.length },
          { value: 'accepted', label: 'Accepted', count: accepted.length },
          { value: 'assumptions', label: 'Assumptions', count: assumptions.length },
        ]}
      />
      {tab === 'differing' && (
        <Units label="Not proved" units={differing} isCut={unmatched.length >= MAX_LISTED_UNITS}>
          <EmptyState icon={CircleCheck} title="Nothing is open">
            Every function, style rule, page and asset is matched, sourced or accepted.
          </EmptyState>
        </Units>
      )}
      {tab === 'accepted' && (
        <Units label="Accepted" units={accepted} isCut={unmatched.length >= MAX_LISTED_UNITS}>
          <EmptyState title="Nothing has been accepted">
            A change that you made on purpose can be signed, with a reason.
          </EmptyState>
        </Units>
      )}
      {tab === 'assumptions' && <Assumptions report={report} isBusy={isBusy} />}
    </>
  );
}

function Match(): ReactNode {
  const workspace = useWorkspace();
  const query = useQuery('match.report', { workspace });
  const status = useQuery('workspace.status', { workspace }).data;
  const earlier = status?.verdicts.find(({ validator }) => validator === 'match');
  const match = useJob('match', 'Match');
  const calls = useJob('old-against-new', 'Old against new');
  const accept = useJob('accept');
  const refuse = useJob('refuse');
  const takeBack = useJob('take-back', 'Take back');
  const [isAsking, setAsking] = useState(false);
  const isBusy =
    match.running || calls.running || accept.running || refuse.running || takeBack.running;
  const verdict = query.data?.verdict;
  return (
    <Page>
      <PageHeader
        title="Match"
        subtitle="The build against the donor, function by function"
        badge={
          query.data !== undefined && (
            <VerdictBadge verdict={verdict ?? earlier?.verdict} stale={!verdict && !!earlier} />
          )
        }
      >
        {verdict === 'yellow' && (
          <Button
            icon={Undo2}
            disabled={isBusy}
            onClick={() => {
              setAsking(true);
              void takeBack.run({ workspace, dryRun: true }, { title: 'Find what to take back' });
            }}
          >
            Take back…
          </Button>
        )}
        <CommandButton name="match" input={{ workspace }} />
        <Button
          variant="primary"
          busy={match.running}
          disabled={isBusy}
          onClick={() => void match.run({ workspace })}
        >
          Run match
        </Button>
      </PageHeader>
      <JobStatus job={match} />
      <JobStatus job={calls} />
      <JobStatus job={accept} />
      <JobStatus job={refuse} />
      {isAsking ? <TakeBackDialog onClose={() => setAsking(false)} /> : <TakeBackOutcome />}
      <Loaded query={query}>
        {(report) =>
          report ? (
            <Report report={report} isBusy={isBusy} />
          ) : (
            <EmptyState
              icon={Equal}
              title={earlier ? 'The files have changed since the last match' : 'Match has not run'}
            >
              It builds the candidate, and compares each function, style rule, page and asset with
              the donor’s, whether it runs or not.
            </EmptyState>
          )
        }
      </Loaded>
    </Page>
  );
}

export default defineView({
  id: 'match',
  title: 'Match',
  icon: Equal,
  order: 20,
  component: Match,
  commands: [
    { title: 'Run match', run: (workspace) => runJob('match', { workspace }, { title: 'Match' }) },
  ],
});
