import { Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { VendorChangeResult } from '../../engine/protocol/vendor.ts';
import { runJob, showToast, useQuery, useWorkspace } from '../client/index.ts';
import { Button, CoverageNote, Notice, VerdictBadge } from '../ui/index.ts';
import { LeftInNotes } from './change-dialog.tsx';

/** The latest change to the candidate, while it is a vendor change that can be undone. */
export function LatestChange({ result }: { readonly result?: VendorChangeResult }): ReactNode {
  const workspace = useWorkspace();
  const undoable = useQuery('workspace.status', { workspace }).data?.undoable;
  const entry = useQuery('ledger.show', undoable ? { workspace, id: undoable.entryId } : null).data;
  const undo = async (): Promise<void> => {
    const undone = await runJob('undo', { workspace, change: entry?.id }, { title: 'Undo' });
    if (undone) showToast(undone.summary);
  };
  const isOurs = undoable && entry?.id === undoable.entryId && entry.phase === 'vendor-extract';
  const proved = result?.entryId === undoable?.entryId ? result : undefined;
  return (
    <>
      {result?.outcome === 'rolled-back' && (
        <Notice tone="red" title="The gate is red, so nothing was changed.">
          {result.gate?.reason}
        </Notice>
      )}
      {isOurs && (
        <Notice
          title={`${undoable.summary}.`}
          action={
            <span className="row">
              {proved && <VerdictBadge verdict={proved.verdict} />}
              {proved && <CoverageNote coverage={proved.gate?.coverage} />}
              <Button icon={Undo2} size="small" onClick={() => void undo()}>
                Undo
              </Button>
            </span>
          }
        />
      )}
      {proved && <LeftInNotes leftIn={proved.leftIn} />}
    </>
  );
}
