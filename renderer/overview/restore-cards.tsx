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

const OUTCOMES: Record<RestoreStep['outcome'], ReactNode> = {
  // Not green: a step is also kept when the gate was red before it.
  kept: <Check />,
  'rolled-back': <Undo2 className="verdict-icon tone-yellow" />,
  skipped: <CircleMinus className="muted" />,
};

export function RestoreProgress({ job }: { readonly job: JobRecord }): ReactNode {
  const now = useNow(1000);
  const others = job.steps.slice(0, -1);
  return (
    <Card
      title="Restoring"
      flush
      actions={
        <>
          <span className="muted numeric">{formatDuration(Math.max(0, now - job.startedAt))}</span>
          <Button size="small" disabled={job.state === 'cancelling'} onClick={job.cancel}>
            Cancel
          </Button>
        </>
      }
    >
      <ol className="overview-steps">
        {others.map(({ step, message }) => (
          <li key={step}>
            <Dot className="muted" />
            <strong>{sentenceCase(step)}</strong>
            <div className="overview-step-text">{message}</div>
          </li>
        ))}
        <li>
          <Spinner />
          <strong>{sentenceCase(job.progress?.step ?? 'start')}</strong>
          <div className="overview-step-text" role="status">
            {describeProgress(job)}
            <JobMeter record={job} />
          </div>
        </li>
      </ol>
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
