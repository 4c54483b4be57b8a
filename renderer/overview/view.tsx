import './overview.css';
import { FileText, FolderOpen, LayoutDashboard, ShieldCheck, SquarePen } from 'lucide-react';
import type { ReactNode } from 'react';
import type { WorkspaceStatus } from '../../engine/protocol/operations/workspace.ts';
import {
  defineView,
  isActive,
  openInEditor,
  runJob,
  showInFolder,
  showToast,
  useJob,
  useJobs,
  useQuery,
  useWorkspace,
} from '../client/index.ts';
import { desktop } from '../client/transport.ts';
import { showRestoreDialog } from '../shell/actions.ts';
import {
  Button,
  CommandButton,
  EmptyState,
  IconButton,
  JobStatus,
  Loaded,
  Page,
  PageBody,
  PageHeader,
  baseName,
} from '../ui/index.ts';
import { AdoptNotice } from './adopt.tsx';
import { BackEndCard } from './back-end.tsx';
import { AppCard, NextActionCard, RecentActivity, VerdictTiles } from './cards.tsx';
import { EvidenceCard } from './evidence-card.tsx';
import { MoveAnswersNotice } from './move-answers.tsx';
import { FirstFileCard } from './first-file.tsx';
import { OutcomeCard } from './outcome-card.tsx';
import { hasReadableCode } from './restore-plan.ts';
import { FirstScreenCard } from './first-screen.tsx';
import { RestoreProgress, RestoreSteps } from './restore-cards.tsx';
import { UndoButton } from './undo.tsx';

function Summary({ status }: { readonly status: WorkspaceStatus }): ReactNode {
  const restore = useQuery('restore.latest', { workspace: status.root }).data;
  return (
    <PageBody narrow>
      {restore && <OutcomeCard status={status} />}
      <NextActionCard status={status} />
      <EvidenceCard />
      <VerdictTiles status={status} />
      <div className="overview-columns">
        <div className="stack">
          <BackEndCard status={status} />
          {restore && <RestoreSteps report={restore} />}
          <RecentActivity status={status} />
        </div>
        <AppCard status={status} />
      </div>
    </PageBody>
  );
}

async function writeReport(workspace: string): Promise<void> {
  const written = await runJob('report', { workspace }, { title: 'Report' });
  if (!written) return;
  showToast('Wrote the report', written.file);
  if (desktop) await showInFolder(written.file);
}

function Actions({ status }: { readonly status: WorkspaceStatus }): ReactNode {
  const workspace = status.root;
  const gate = useJob('gate', 'Gate');
  const report = useJob('report');
  return (
    <>
      <IconButton icon={SquarePen} label="Open in editor" onClick={() => void openInEditor()} />
      <IconButton
        icon={FolderOpen}
        label="Show in folder"
        onClick={() => void showInFolder(workspace)}
      />
      <Button icon={FileText} busy={report.running} onClick={() => void writeReport(workspace)}>
        Write a report
      </Button>
      <UndoButton status={status} />
      <CommandButton name="gate" input={{ workspace }} />
      <Button
        icon={ShieldCheck}
        busy={gate.running}
        disabled={!status.candidate.seeded}
        onClick={() => void gate.run({ workspace })}
      >
        Run the gate
      </Button>
    </>
  );
}

function Overview(): ReactNode {
  const workspace = useWorkspace();
  const status = useQuery('workspace.status', { workspace });
  const jobs = useJobs().jobs.filter((job) => job.workspace === workspace);
  const restore = jobs.find(({ name }) => name === 'restore' || name === 'restore.resume');
  const isRestoring = restore !== undefined && isActive(restore);
  const shownJobs = jobs.filter((job, index) => (isActive(job) ? job !== restore : index === 0));

  const body = (): ReactNode => {
    if (isRestoring) {
      return (
        <PageBody narrow>
          <div className="overview-restoring">
            <RestoreProgress job={restore} />
            <FirstScreenCard />
          </div>
          {hasReadableCode(restore.milestones) && <FirstFileCard />}
        </PageBody>
      );
    }
    if (restore?.name === 'restore' && restore.state !== 'done' && status.error) {
      const retry = (
        <Button onClick={() => showRestoreDialog(String(restore.input.input))}>Try again…</Button>
      );
      return <EmptyState title="No workspace was made" action={retry} />;
    }
    return <Loaded query={status}>{(data) => <Summary status={data} />}</Loaded>;
  };

  return (
    <Page>
      <PageHeader title="Overview" subtitle={status.data?.name ?? baseName(workspace)}>
        {status.data && !isRestoring && <Actions status={status.data} />}
      </PageHeader>
      {!isRestoring && <AdoptNotice />}
      {!isRestoring && <MoveAnswersNotice />}
      {shownJobs.map((record) => (
        <JobStatus key={record.id} job={{ record }} />
      ))}
      {body()}
    </Page>
  );
}

export default defineView({
  id: 'overview',
  title: 'Overview',
  icon: LayoutDashboard,
  order: 10,
  component: Overview,
  commands: [
    { title: 'Write a report', run: writeReport },
    { title: 'Run the gate', run: (workspace) => runJob('gate', { workspace }, { title: 'Gate' }) },
    {
      title: 'Resume the restore',
      run: (workspace) => runJob('restore.resume', { workspace }, { title: 'Restore' }),
    },
  ],
});
