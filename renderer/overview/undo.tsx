import { Undo2 } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { WorkspaceStatus } from '../../engine/protocol/operations/workspace.ts';
import { runJob, showToast } from '../client/index.ts';
import { Button, CommandLine, Dialog } from '../ui/index.ts';

export function UndoButton({ status }: { readonly status: WorkspaceStatus }): ReactNode {
  const [asking, setAsking] = useState(false);
  const { root: workspace, undoable } = status;
  const input = { workspace, change: undoable?.entryId };
  const undo = async (): Promise<void> => {
    setAsking(false);
    const result = await runJob('undo', input, { title: 'Undo' });
    if (result) showToast(result.summary);
  };
  return (
    <>
      <Button icon={Undo2} disabled={!undoable} onClick={() => setAsking(true)}>
        Undo…
      </Button>
      {asking && undoable && (
        <Dialog
          title="Undo the latest change?"
          onClose={() => setAsking(false)}
          onSubmit={() => void undo()}
          actions={
            <>
              <Button onClick={() => setAsking(false)}>Cancel</Button>
              <Button variant="primary" type="submit">
                Undo
              </Button>
            </>
          }
        >
          <p>
            <strong>{undoable.summary}</strong>
          </p>
          <p className="muted">
            Its files go back to what they were. The ledger keeps both versions.
          </p>
          <CommandLine name="undo" input={input} />
        </Dialog>
      )}
    </>
  );
}
