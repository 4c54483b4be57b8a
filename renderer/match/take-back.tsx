import type { ReactNode } from 'react';
import { useJob, useQuery, useWorkspace } from '../client/index.ts';
import {
  Button,
  CommandLine,
  Dialog,
  DiffText,
  JobStatus,
  Notice,
  formatCount,
} from '../ui/index.ts';

/** Shows the dry run that was started with it. */
export function TakeBackDialog({ onClose }: { onClose(): void }): ReactNode {
  const workspace = useWorkspace();
  const job = useJob('take-back', 'Take back');
  const { diff, files = [] } = job.result ?? {};
  const cancel = (): void => {
    if (job.running) job.record?.cancel();
    onClose();
  };
  return (
    <Dialog
      title="Take back what does not match"
      size="wide"
      onClose={cancel}
      onSubmit={() => {
        onClose();
        void job.run({ workspace });
      }}
      actions={
        <>
          <Button onClick={cancel}>Cancel</Button>
          <Button variant="primary" type="submit" disabled={!diff}>
            Take back{diff && ` in ${formatCount(files.length, 'file')}`}
          </Button>
        </>
      }
    >
      <p>
        Whole files return to an earlier text that matches, so other edits in them go too. The
        change passes through the gate, and can be undone.
      </p>
      <JobStatus job={job} />
      {diff && <DiffText diff={diff} />}
      {job.result && !diff && <Notice title="There is nothing to take back." />}
      <CommandLine name="take-back" input={{ workspace }} />
    </Dialog>
  );
}

export function TakeBackOutcome(): ReactNode {
  const workspace = useWorkspace();
  const job = useJob('take-back');
  const undo = useJob('undo', 'Undo');
  const undoable = useQuery('workspace.status', { workspace }).data?.undoable;
  if (job.record?.input.dryRun) return null;
  const { outcome, summary, entryId, gate } = job.result ?? {};
  const undoIt = (): void => void undo.run({ workspace, change: entryId ?? undefined });
  return (
    <>
      <JobStatus job={job} />
      {outcome === 'rolled-back' && (
        <Notice tone="red" title="Nothing was taken back, because the gate would be red.">
          {gate?.reason}
        </Notice>
      )}
      {outcome === 'kept' && undoable?.entryId === entryId && (
        <>
          <Notice
            title={`${summary}.`}
            action={
              <Button size="small" busy={undo.running} onClick={undoIt}>
                Undo
              </Button>
            }
          >
            {gate?.reason}
          </Notice>
          <JobStatus job={undo} />
        </>
      )}
    </>
  );
}
