import { ListChecks } from 'lucide-react';
import type { ReactNode } from 'react';
import {
  defineView,
  runJob,
  setParams,
  useJob,
  useParams,
  useQuery,
  useWorkspace,
} from '../client/index.ts';
import { EquivPanel } from '../equiv/EquivPanel.tsx';
import {
  Button,
  CommandButton,
  JobStatus,
  Loaded,
  Page,
  PageHeader,
  Tabs,
  VerdictBadge,
} from '../ui/index.ts';
import './checks.css';
import { LedgerCheck } from './ledger-check.tsx';
import { StaticChecks } from './static-checks.tsx';

function Checks(): ReactNode {
  const workspace = useWorkspace();
  const tab = useParams().tab ?? 'verify';
  const triage = useQuery('verify.triage', { workspace });
  const job = useJob('verify.triage', 'Checks');
  const report = triage.data?.report;
  const isVerify = tab === 'verify';
  return (
    <Page>
      <PageHeader
        title="Checks"
        subtitle="Whether the workspace and its code hold together"
        badge={isVerify && report && <VerdictBadge verdict={report.verdict} />}
      >
        {tab === 'ledger' && (
          <CommandButton name="verify" input={{ workspace, checkLedger: true }} />
        )}
        {isVerify && (
          <>
            <CommandButton name="verify" input={{ workspace, record: true }} />
            <Button
              variant="primary"
              busy={job.running}
              onClick={() => void job.run({ workspace, record: true })}
            >
              Verify and record
            </Button>
          </>
        )}
      </PageHeader>
      <JobStatus job={job} />
      <Tabs
        label="Kinds of check"
        value={tab}
        onChange={(value) => setParams({ tab: value })}
        options={[
          { value: 'verify', label: 'Verify', count: report?.counts.issues || undefined },
          { value: 'equiv', label: 'Equiv' },
          { value: 'ledger', label: 'Ledger integrity' },
        ]}
      />
      {isVerify && <Loaded query={triage}>{(data) => <StaticChecks {...data} />}</Loaded>}
      {tab === 'equiv' && <EquivPanel />}
      {tab === 'ledger' && <LedgerCheck />}
    </Page>
  );
}

export default defineView({
  id: 'checks',
  title: 'Checks',
  icon: ListChecks,
  order: 25,
  component: Checks,
  commands: [
    {
      title: 'Verify the workspace',
      run: (workspace) => runJob('verify.triage', { workspace, record: true }, { title: 'Checks' }),
    },
  ],
});
