import { Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import type { RenameResult, TreeShakeResult } from '../../engine/protocol/operations/codemod.ts';
import { navigate, useJob, useQuery, useWorkspace } from '../client/index.ts';
import {
  Button,
  Card,
  CodeViewer,
  CoverageNote,
  JobStatus,
  Notice,
  formatCount,
} from '../ui/index.ts';
import { useForm } from './store.ts';

type Result = RenameResult | TreeShakeResult;

/** A minified file is one line, and its diff two copies of it. */
const MAX_LINE = 2000;

function shortened(diff: string): string {
  const cut = (line: string): string =>
    line.length > MAX_LINE ? `${line.slice(0, MAX_LINE)} …` : line;
  return diff.split('\n').map(cut).join('\n');
}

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
      <CodeViewer path="Preview diff" language="diff" text={shortened(diff)} inline />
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
