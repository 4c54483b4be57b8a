import { Check, CircleMinus, Dot, Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { RestoreReport, RestoreStep } from '../../engine/protocol/operations/restore.ts';
import type { JobRecord } from '../client/index.ts';
import {
  Badge,
  Button,
  Card,
  Spinner,
  formatCount,
  formatDuration,
  sentenceCase,
} from '../ui/index.ts';
import { JobMeter, describeProgress, useNow } from '../ui/jobs.tsx';
import { type StageState, describeTimeLeft, stagesOf, timeLeftOf } from './restore-plan.ts';

const OUTCOMES: Record<RestoreStep['outcome'], ReactNode> = {
  // Not green: a step is also kept when the gate was red before it.
  kept: <Check />,
  'rolled-back': <Undo2 className="verdict-icon tone-yellow" />,
  skipped: <CircleMinus className="muted" />,
};

const MARKS: Record<StageState, ReactNode> = {
  done: <Check role="img" aria-label="Done" />,
  running: <Spinner />,
  waiting: <Dot className="muted" role="img" aria-label="To come" />,
};

export function RestoreProgress({ job }: { readonly job: JobRecord }): ReactNode {
  const now = useNow(1000);
  const elapsed = formatDuration(Math.max(1000, now - job.startedAt));
  return (
    <Card
      title="Restoring"
      flush
      actions={
        <>
          <span className="muted numeric">{elapsed}</span>
          <Button size="small" disabled={job.state === 'cancelling'} onClick={job.cancel}>
            Cancel
          </Button>
        </>
      }
    >
      <ol className="overview-steps overview-stages">
        {stagesOf(job.milestones, job.steps).map(({ title, state, results, progress }) => (
          <li key={title} aria-current={state === 'running' ? 'step' : undefined}>
            {MARKS[state]}
            <div className="overview-step-text">
              <span className={`overview-stage-${state}`}>{title}</span>
              {results.map((result) => (
                <span key={result}>{result}</span>
              ))}
              {state === 'running' && (
                <div className="overview-step-text" role="status">
                  <span className="truncate">{describeProgress({ ...job, progress })}</span>
                  <JobMeter record={{ ...job, progress }} />
                </div>
              )}
            </div>
          </li>
        ))}
      </ol>
      <p className="overview-time-left muted">
        {sentenceCase(describeTimeLeft(timeLeftOf(job, now)))}
      </p>
    </Card>
  );
}

function StepRow({ step }: { readonly step: RestoreStep }): ReactNode {
  const { name, outcome, reason, summary, leftOut = [], durationMs } = step;
  return (
    <li>
      {OUTCOMES[outcome]}
      <strong>{sentenceCase(name)}</strong>
      <div className="overview-step-text">
        {[summary, reason].filter(Boolean).join(' · ')}
        {leftOut.length > 0 && (
          <details>
            <summary>{formatCount(leftOut.length, 'part')} left out</summary>
            {leftOut.map((part, index) => (
              <p key={index}>
                <code>{part.name}</code>: {part.reason}
              </p>
            ))}
          </details>
        )}
      </div>
      <Badge tone={outcome === 'rolled-back' ? 'yellow' : 'neutral'}>{sentenceCase(outcome)}</Badge>
      <span className="muted small numeric">{formatDuration(durationMs)}</span>
    </li>
  );
}

export function RestoreSteps({ report }: { readonly report: RestoreReport }): ReactNode {
  return (
    <Card
      title="Restore steps"
      flush
      actions={
        <span className="overview-total muted small">{formatDuration(report.durationMs)}</span>
      }
    >
      <ol className="overview-steps">
        {report.steps.map((step) => (
          <StepRow key={step.name} step={step} />
        ))}
      </ol>
    </Card>
  );
}
