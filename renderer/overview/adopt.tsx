import { type ReactNode, useState } from 'react';
import type { AdoptResult } from '../../engine/protocol/operations/adopt.ts';
import { runJob, showToast, useQuery, useWorkspace } from '../client/index.ts';
import { Button, Checkbox, CommandLine, Dialog, Notice, formatCount } from '../ui/index.ts';

interface AdoptDialogProps {
  readonly plan: AdoptResult;
  onClose(): void;
}

function AdoptDialog({ plan: { files, donorDoubt }, onClose }: AdoptDialogProps): ReactNode {
  const [acceptDonor, setAcceptDonor] = useState(false);
  const input = { workspace: useWorkspace(), acceptDonor };
  const adopt = async (): Promise<void> => {
    onClose();
    const result = await runJob('adopt', input, { title: 'Adopt' });
    if (result)
      showToast('Adopted the workspace', `Wrote ${formatCount(result.files.length, 'file')}.`);
  };
  return (
    <Dialog
      title="Adopt this workspace?"
      onClose={onClose}
      onSubmit={() => void adopt()}
      actions={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button variant="primary" type="submit" disabled={Boolean(donorDoubt) && !acceptDonor}>
            Adopt
          </Button>
        </>
      }
    >
      {files.map(({ file, action, summary }) => (
        <p key={file}>
          {action === 'added' ? 'Adds' : 'Updates'} <code>{file}</code>
          <br />
          <span className="muted">{summary}</span>
        </p>
      ))}
      <p className="muted">
        The donor and your sources stay as they are. A file that is updated is first copied to{' '}
        <code>.lab/set-aside/</code>.
      </p>
      {donorDoubt && (
        <>
          <Notice tone="yellow">{donorDoubt}</Notice>
          <Checkbox
            label="The donor is the app as deployed"
            checked={acceptDonor}
            onChange={setAcceptDonor}
          />
        </>
      )}
      <CommandLine name="adopt" input={input} />
    </Dialog>
  );
}

/** Shows only for a workspace that lacks some of Drydock's records. */
export function AdoptNotice(): ReactNode {
  const [asking, setAsking] = useState(false);
  const plan = useQuery('adopt', { workspace: useWorkspace(), dryRun: true }).data;
  if (plan?.outcome !== 'dry-run') return null;
  const action = (
    <Button size="small" onClick={() => setAsking(true)}>
      Adopt…
    </Button>
  );
  return (
    <>
      <Notice
        tone="yellow"
        title="This workspace lacks records that Drydock needs."
        action={action}
      >
        If another tool made it, adopt it in place.
      </Notice>
      {asking && <AdoptDialog plan={plan} onClose={() => setAsking(false)} />}
    </>
  );
}
