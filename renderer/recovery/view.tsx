import { ArchiveRestore } from 'lucide-react';
import type { ReactNode } from 'react';
import type { SavedRecovery } from '../../engine/protocol/recover.ts';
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
  JobStatus,
  Loaded,
  Page,
  PageHeader,
  Tabs,
} from '../ui/index.ts';
import { Conflicts } from './conflicts.tsx';
import { Coverage } from './coverage.tsx';
import { Files } from './files.tsx';
import { Gaps } from './gaps.tsx';
import { Packages } from './packages.tsx';
import './recovery.css';

function Report(recovery: SavedRecovery): ReactNode {
  const { plan } = recovery;
  const gapCount = plan.missingImports.length + plan.missingAssets.length + plan.riskMarkers.length;
  const coverage = { value: 'coverage', label: 'Coverage', Content: Coverage };
  const tabs = [
    coverage,
    { value: 'files', label: 'Files', count: plan.recoverableFiles.length, Content: Files },
    { value: 'conflicts', label: 'Conflicts', count: plan.conflicts.length, Content: Conflicts },
    { value: 'packages', label: 'Packages', count: plan.packages.length, Content: Packages },
    { value: 'gaps', label: 'Gaps', count: gapCount, Content: Gaps },
  ];
  const { tab } = useParams();
  const { value, Content } = tabs.find((option) => option.value === tab) ?? coverage;
  return (
    <>
      <Tabs
        label="Parts of the recovery"
        value={value}
        options={tabs}
        onChange={(next) => setParams({ tab: next })}
      />
      <Content {...recovery} />
    </>
  );
}

function Recovery(): ReactNode {
  const workspace = useWorkspace();
  const saved = useQuery('recover.saved', { workspace });
  const job = useJob('recover', 'Recovery');
  const promotion = useJob('recover.promote', 'Promotion');
  const recover = (): void => void job.run({ workspace });
  return (
    <Page>
      <PageHeader title="Recovery" subtitle="Original files from the donor’s source maps">
        <CommandButton name="recover" input={{ workspace }} />
        {saved.data !== null && (
          <Button busy={job.running} onClick={recover}>
            Recover again
          </Button>
        )}
      </PageHeader>
      <JobStatus job={job} />
      <JobStatus job={promotion} />
      <Loaded query={saved}>
        {(recovery) =>
          recovery ? (
            <Report {...recovery} />
          ) : (
            <EmptyState
              icon={ArchiveRestore}
              title="Nothing recovered yet"
              action={
                <Button variant="primary" busy={job.running} onClick={recover}>
                  Recover sources
                </Button>
              }
            >
              Source maps often hold the app’s original files. Recovery copies them out for you to
              read, and leaves <code>src/</code> alone.
            </EmptyState>
          )
        }
      </Loaded>
    </Page>
  );
}

export default defineView({
  id: 'recovery',
  title: 'Recovery',
  icon: ArchiveRestore,
  order: 40,
  component: Recovery,
  commands: [
    {
      title: 'Recover sources from source maps',
      run: (workspace) => runJob('recover', { workspace }, { title: 'Recovery' }),
    },
  ],
});
