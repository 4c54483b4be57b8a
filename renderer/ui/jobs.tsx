import { Copy, SquareTerminal, X } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import type { OperationInput, OperationName } from '../../engine/protocol/table.ts';
import { commandLineOf } from '../client/command-line.ts';
import { copyText } from '../client/host.ts';
import { type JobRecord, dismissJob, isActive } from '../client/jobs.ts';
import { useQuery } from '../client/query.ts';
import { Meter } from './badges.tsx';
import { Button, IconButton, Spinner } from './buttons.tsx';
import { Dialog } from './dialog.tsx';
import { formatAgo, formatDateTime, formatNumber } from './format.ts';
import { Notice } from './states.tsx';

export function describeProgress({ state, progress }: JobRecord): string {
  if (state === 'queued') return 'Waiting for its turn';
  if (state === 'cancelling') return 'Cancelling…';
  if (!progress) return 'Starting…';
  const { message, done = 0, total } = progress;
  return total ? `${message} (${formatNumber(done)} of ${formatNumber(total)})` : message;
}

export function JobMeter({ record }: { readonly record: JobRecord }): ReactNode {
  const { done = 0, total } = record.progress ?? {};
  return <Meter label={record.title} value={total ? done / total : undefined} />;
}

/** A job's progress with a Cancel button, or why it failed. Otherwise nothing. */
export function JobStatus({
  job,
}: {
  readonly job: { readonly record: JobRecord | undefined };
}): ReactNode {
  const { record } = job;
  if (record?.error && !record.dismissed) {
    return (
      <Notice
        tone="red"
        title={`${record.title} did not finish.`}
        action={
          <IconButton icon={X} size="small" label="Dismiss" onClick={() => dismissJob(record.id)} />
        }
      >
        <span data-failed-job={record.id}>{record.error.message}</span>
      </Notice>
    );
  }
  if (!record || !isActive(record)) return null;
  return (
    <div className="notice job-status tone-accent">
      <Spinner />
      <div className="notice-text truncate" role="status">
        <strong>{record.title}</strong> {describeProgress(record)}
      </div>
      <JobMeter record={record} />
      <Button size="small" disabled={record.state === 'cancelling'} onClick={record.cancel}>
        Cancel
      </Button>
    </div>
  );
}

interface CommandProps<Name extends OperationName> {
  readonly name: Name;
  readonly input: OperationInput<Name>;
}

/** The command line for a call, with a button to copy it. */
export function CommandLine<Name extends OperationName>({
  name,
  input,
}: CommandProps<Name>): ReactNode {
  const platform = useQuery('cockpit.info', {}, { refresh: 'never' }).data?.platform;
  const line = commandLineOf(name, input, platform === 'win32' ? 'powershell' : 'posix');
  if (!line) return null;
  return (
    <div className="command-line">
      <code>{line}</code>
      <IconButton
        icon={Copy}
        size="small"
        label="Copy command"
        onClick={() => void copyText(line)}
      />
    </div>
  );
}

/** Goes beside an action, and shows the command line that does the same. */
export function CommandButton<Name extends OperationName>(props: CommandProps<Name>): ReactNode {
  const [shown, setShown] = useState(false);
  if (!commandLineOf(props.name, props.input)) return null;
  return (
    <>
      <IconButton
        icon={SquareTerminal}
        label="Show equivalent command"
        onClick={() => setShown(true)}
      />
      {shown && (
        <Dialog title="Equivalent command" onClose={() => setShown(false)}>
          <CommandLine {...props} />
          <p className="muted">
            Add <code>--json</code> for a result that a script can read.
          </p>
        </Dialog>
      )}
    </>
  );
}

/** The current time, renewed at an interval. */
export function useNow(intervalMs: number): number {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), intervalMs);
    return () => clearInterval(timer);
  }, [intervalMs]);
  return now;
}

export function TimeAgo({ time }: { readonly time: string | number }): ReactNode {
  const now = useNow(30_000);
  return (
    <time className="nowrap" title={formatDateTime(time)}>
      {formatAgo(time, now)}
    </time>
  );
}
