import './parity.css';
import { CircleDot, Columns2, Compass, FileUp, Play } from 'lucide-react';
import type { ReactNode } from 'react';
import {
  call,
  defineView,
  navigate,
  pickPath,
  runJob,
  showError,
  useJob,
  useParams,
  useQuery,
  useWorkspace,
} from '../client/index.ts';
import {
  Button,
  CommandButton,
  CoverageNote,
  EmptyState,
  JobStatus,
  Loaded,
  Notice,
  Page,
  PageHeader,
  VerdictBadge,
  formatDateTime,
} from '../ui/index.ts';
import { Recorder } from './recorder.tsx';
import { startRecording, useRecording } from './recording.ts';
import { Report } from './report.tsx';
import { search } from './search.tsx';

async function runParity(workspace: string): Promise<void> {
  navigate('parity');
  await runJob('parity', { workspace }, { title: 'Parity' });
}

/** Each exploration gets a new name and seed, so that it adds to the proof and replaces nothing. */
async function exploreMore(workspace: string): Promise<void> {
  try {
    const { scenarios } = await call('scenario.list', { workspace });
    const nameOf = (seed: number): string => (seed === 1 ? 'explored' : `explored-${seed}`);
    let seed = 1;
    while (scenarios.some(({ name }) => name === nameOf(seed))) seed++;
    const explored = await runJob(
      'explore',
      { workspace, name: nameOf(seed), seed },
      { title: 'Explore' },
    );
    if (explored) await runJob('parity', { workspace }, { title: 'Parity' });
  } catch (error) {
    showError('Could not explore', error);
  }
}

async function importRecording(workspace: string): Promise<void> {
  const title = 'A JSON file from Chrome’s Recorder';
  const file = await pickPath({ kind: 'file', extensions: ['json'], title });
  if (!file) return;
  navigate('parity');
  const imported = await runJob('scenario.import', { workspace, file }, { title: 'Import' });
  if (imported) await runJob('parity', { workspace }, { title: 'Parity' });
}

function Comparison(): ReactNode {
  const workspace = useWorkspace();
  const { run: runId } = useParams();
  const query = useQuery('parity.report', { workspace, runId });
  const hash = useQuery('cockpit.candidateHash', { workspace });
  const jobs = {
    parity: useJob('parity'),
    explore: useJob('explore'),
    search: useJob('gate'),
    import: useJob('scenario.import'),
    recorder: useJob('recorder.start'),
  };
  const report = query.data;
  const stale = Boolean(report) && !hash.loading && report?.candidateHash !== hash.data;
  const busy = [jobs.parity, jobs.explore, jobs.search, jobs.import].some(({ running }) => running);
  const leftOut = jobs.import.record?.result?.leftOut ?? [];
  return (
    <Page>
      <PageHeader
        title="Parity"
        badge={
          report &&
          !hash.loading && <VerdictBadge verdict={report.verdict} stale={stale && !runId} />
        }
        subtitle={report && <CoverageNote coverage={report.coverage} />}
      >
        <Button
          icon={CircleDot}
          busy={jobs.recorder.running}
          onClick={() => void startRecording(workspace)}
        >
          Record
        </Button>
        <Button
          icon={FileUp}
          title="Add a scenario from Chrome’s Recorder"
          disabled={busy}
          onClick={() => void importRecording(workspace)}
        >
          Import…
        </Button>
        <Button
          icon={Compass}
          title="Let Drydock use the donor, and add that as a scenario"
          disabled={busy}
          onClick={() => void exploreMore(workspace)}
        >
          Explore
        </Button>
        <CommandButton name="parity" input={{ workspace }} />
        <Button
          variant="primary"
          icon={Play}
          busy={jobs.parity.running}
          disabled={busy}
          onClick={() => void runParity(workspace)}
        >
          Run parity
        </Button>
      </PageHeader>
      {Object.entries(jobs).map(([name, job]) => (
        <JobStatus key={name} job={job} />
      ))}
      {leftOut.length > 0 && (
        <Notice tone="yellow" title="The import left out">
          {leftOut.join(' And ')}
        </Notice>
      )}
      {report && runId && (
        <Notice
          title={`The run of ${formatDateTime(report.createdAt)}.`}
          action={
            <Button size="small" onClick={() => navigate('parity')}>
              Show the latest
            </Button>
          }
        >
          {stale && 'It tested other files than the candidate has now.'}
        </Notice>
      )}
      {stale && !runId && !busy && (
        <Notice tone="yellow" title="The candidate has changed since this run.">
          Run parity to see where it stands now.
        </Notice>
      )}
      <Loaded query={query}>
        {(found) =>
          found ? (
            <Report report={found} />
          ) : (
            <EmptyState
              icon={Columns2}
              title={runId ? 'That run is no longer kept' : 'Nothing has been compared yet'}
            >
              Parity plays each scenario in the donor and in the candidate, in a real browser, and
              compares what they show and do.
            </EmptyState>
          )
        }
      </Loaded>
    </Page>
  );
}

function Parity(): ReactNode {
  const workspace = useWorkspace();
  const frame = useRecording((recording) =>
    recording.workspace === workspace ? recording.frame : undefined,
  );
  return frame ? <Recorder frame={frame} /> : <Comparison />;
}

export default defineView({
  id: 'parity',
  title: 'Parity',
  icon: Columns2,
  order: 22,
  component: Parity,
  commands: [
    { title: 'Run parity', run: runParity },
    { title: 'Record a scenario', run: startRecording },
    { title: 'Import a scenario from Chrome’s Recorder', run: importRecording },
    { title: 'Explore the donor', run: exploreMore },
    { title: 'Search for a difference', run: (workspace) => search(workspace) },
  ],
});
