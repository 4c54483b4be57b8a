import { type ReactNode, useState } from 'react';
import type { MoveResult } from '../../engine/protocol/operations/recording.ts';
import { runJob, showToast, useQuery, useWorkspace } from '../client/index.ts';
import { Button, CommandLine, Dialog, Notice } from '../ui/index.ts';

interface MoveDialogProps {
  readonly plan: MoveResult;
  onClose(): void;
}

function MoveDialog({ plan: { requests, warnings }, onClose }: MoveDialogProps): ReactNode {
  const input = { workspace: useWorkspace() };
  const move = async (): Promise<void> => {
    onClose();
    const result = await runJob('recording.move', input, { title: 'Move the answers' });
    if (result) showToast('Moved the recorded answers', 'Run the gate, and commit.');
  };
  return (
    <Dialog
      title="Move the recorded answers?"
      onClose={onClose}
      onSubmit={() => void move()}
      actions={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button variant="primary" type="submit">
            Move
          </Button>
        </>
      }
    >
      <p>
        The answers to these requests leave the donor and <code>public/</code> for{' '}
        <code>.lab/recording/</code>. They replay as before.
      </p>
      <pre className="overview-moved" tabIndex={0}>
        {requests.join('\n')}
      </pre>
      {warnings.map((warning) => (
        <Notice key={warning} tone="yellow">
          {warning}
        </Notice>
      ))}
      <CommandLine name="recording.move" input={input} />
    </Dialog>
  );
}

/** Shows only for a workspace that keeps a server's answers with the app's own files. */
export function MoveAnswersNotice(): ReactNode {
  const [asking, setAsking] = useState(false);
  const plan = useQuery('recording.move', { workspace: useWorkspace(), dryRun: true }).data;
  if (plan?.outcome !== 'dry-run') return null;
  const action = (
    <Button size="small" onClick={() => setAsking(true)}>
      Move them…
    </Button>
  );
  return (
    <>
      <Notice
        tone="yellow"
        title="Recorded answers are mixed with the app’s files."
        action={action}
      >
        Git and the build can publish someone's data.
      </Notice>
      {asking && <MoveDialog plan={plan} onClose={() => setAsking(false)} />}
    </>
  );
}
