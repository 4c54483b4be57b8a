import { Ban, Check, CircleX, Clock, ListChecks, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { CoverageSummary } from '../../engine/protocol/change.ts';
import { type JobRecord, clearFinishedJobs, isActive, useJobs } from '../client/jobs.ts';
import { useWorkspace } from '../client/navigation.ts';
import {
  Button,
  CommandButton,
  CoverageNote,
  IconButton,
  Spinner,
  VerdictBadge,
  baseName,
  formatCount,
  formatDuration,
} from '../ui/index.ts';
import { JobMeter, describeProgress, useNow } from '../ui/jobs.tsx';
import { useShell } from './store.ts';

const STATE_ICONS: Record<JobRecord['state'], ReactNode> = {
  queued: <Clock />,
  running: <Spinner />,
  cancelling: <Spinner />,
  done: <Check />,
  failed: <CircleX className="verdict-icon tone-red" />,
  cancelled: <Ban />,
};

function Outcome({ job }: { readonly job: JobRecord }): ReactNode {
  if (isActive(job)) return <div className="muted truncate">{describeProgress(job)}</div>;
  if (!job.verdict) {
    return (
      <div className="muted">
        {job.error?.message ?? (job.state === 'done' ? 'Done' : 'Cancelled')}
      </div>
    );
  }
  const { coverage } = job.result as { coverage?: CoverageSummary };
  return (
    <div className="row">
      <VerdictBadge verdict={job.verdict} />
      {coverage?.totalFunctions !== undefined && <CoverageNote coverage={coverage} />}
    </div>
  );
}

function JobRow({ job, now }: { readonly job: JobRecord; readonly now: number }): ReactNode {
  return (
    <li className="job-row">
      <div className="row">
        {STATE_ICONS[job.state]}
        <span className="grow truncate">
          <strong>{job.title}</strong>{' '}
          <span className="muted">{baseName(job.workspace ?? '')}</span>
        </span>
        {job.state !== 'queued' && (
          <span className="muted small numeric">
            {formatDuration(Math.max(0, (job.endedAt ?? now) - job.startedAt))}
          </span>
        )}
        <CommandButton name={job.name} input={job.input as never} />
        {isActive(job) && (
          <Button size="small" disabled={job.state === 'cancelling'} onClick={job.cancel}>
            Cancel
          </Button>
        )}
      </div>
      <Outcome job={job} />
      {job.state === 'running' && <JobMeter record={job} />}
    </li>
  );
}

export function JobsPanel(): ReactNode {
  const { jobs } = useJobs();
  const now = useNow(1000);
  const close = (): void => useShell.setState({ jobsShown: false });
  return (
    <section
      className="jobs-panel"
      aria-label="Jobs"
      onKeyDown={({ key }) => key === 'Escape' && close()}
    >
      <div className="card-header">
        <h2 className="grow">Jobs</h2>
        <Button
          variant="ghost"
          size="small"
          disabled={jobs.every(isActive)}
          onClick={clearFinishedJobs}
        >
          Clear finished
        </Button>
        <IconButton icon={X} label="Close the jobs" onClick={close} />
      </div>
      {jobs.length === 0 && <p className="table-empty">Work that you start shows up here.</p>}
      <ul>
        {jobs.map((job) => (
          <JobRow key={job.id} job={job} now={now} />
        ))}
      </ul>
    </section>
  );
}

export function StatusBar(): ReactNode {
  const active = useJobs().jobs.filter(isActive);
  const shown = useShell(({ jobsShown }) => jobsShown);
  const running = active.find(({ state }) => state !== 'queued');
  return (
    <footer className="status-bar">
      <span className="grow truncate">{useWorkspace()}</span>
      {running && (
        <span className="status-job truncate">
          {running.title}: {describeProgress(running)}
        </span>
      )}
      <button
        type="button"
        className="row"
        aria-expanded={shown}
        onClick={() => useShell.setState({ jobsShown: !shown })}
      >
        {running ? <Spinner /> : <ListChecks />}
        {active.length > 0 ? formatCount(active.length, 'job') : 'Jobs'}
      </button>
    </footer>
  );
}
