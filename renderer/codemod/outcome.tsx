import { Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { RenameResult, TreeShakeResult } from '../../engine/protocol/operations/codemod.ts';
import { navigate, useJob, useQuery, useWorkspace } from '../client/index.ts';
import {
  Button,
  Card,
  CoverageNote,
  DiffText,
  JobStatus,
  Notice,
  formatCount,
} from '../ui/index.ts';
import { useForm } from './store.ts';

type Result = RenameResult | TreeShakeResult;

/** What a preview would change, or how a change went. */
export function Outcome({ result }: { readonly result: Result }): ReactNode {
  const { outcome, summary, diff, files, gate } = result;
  if (outcome === 'kept') return <Kept result={result} />;
  if (outcome === 'skipped') return null;
  if (outcome === 'rolled-back') {
    const run = gate?.parityRunId;
    return (
      <Notice
        tone="red"
        title={`${summary} was rolled back.`}
        action={
          run && (
            <Button size="small" onClick={() => navigate('parity', { run })}>
              See the difference
            </Button>
          )
        }
      >
        {gate?.reason}
      </Notice>
    );
  }
  if (!diff) return <Notice title="There is nothing to change." />;
  return (
    <Card title={`${summary}: ${formatCount(files.length, 'file')} would change`} flush>
      <DiffText diff={diff} />
    </Card>
  );
}

function Kept({ result }: { readonly result: Result }): ReactNode {
  const { summary, entryId, files, gate, verdict } = result;
  const workspace = useWorkspace();
  const undoable = useQuery('workspace.status', { workspace }).data?.undoable;
  const undo = useJob('undo', 'Undo');
  const undone = useForm((form) => form.undone);
  if (undone === entryId) return <Notice title={`${summary} was undone.`} />;
  const undoIt = async (): Promise<void> => {
    if (await undo.run({ workspace, change: entryId ?? undefined }))
      useForm.setState({ undone: entryId });
  };
  const action = undoable?.entryId === entryId && (
    <Button size="small" icon={Undo2} busy={undo.running} onClick={() => void undoIt()}>
      Undo
    </Button>
  );
  return (
    <>
      <Notice tone={verdict} title={`${summary}: the gate is ${verdict}.`} action={action}>
        {formatCount(files.length, 'file')} changed. {gate?.reason}{' '}
        <CoverageNote coverage={gate?.coverage} />
      </Notice>
      <JobStatus job={undo} />
    </>
  );
}
