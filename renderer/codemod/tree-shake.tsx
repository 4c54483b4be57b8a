import { Scissors } from 'lucide-react';
import type { ReactNode } from 'react';
import type { BindingPlace, TreeShakeResult } from '../../engine/protocol/operations/codemod.ts';
import { useJob, useWorkspace } from '../client/index.ts';
import {
  Button,
  Card,
  type Column,
  CommandButton,
  EmptyState,
  JobStatus,
  Table,
  formatBytes,
  formatCount,
} from '../ui/index.ts';
import { Outcome } from './outcome.tsx';

const COLUMNS: readonly Column<BindingPlace>[] = [
  {
    header: 'Name',
    cell: ({ name }) => <span className="mono">{name}</span>,
    sortBy: ({ name }) => name,
  },
  { header: 'Kind', cell: ({ kind }) => kind, sortBy: ({ kind }) => kind },
  {
    header: 'File',
    cell: ({ file }) => <span className="mono">{file}</span>,
    sortBy: ({ file }) => file,
  },
];

export function TreeShakePanel(): ReactNode {
  const input = { workspace: useWorkspace(), iterate: true };
  const job = useJob('vendor.treeShake', 'Remove dead code');
  const preview = (): void => void job.run({ ...input, dryRun: true }, { title: 'Find dead code' });
  return (
    <>
      <div className="row">
        <Button disabled={job.running} onClick={preview}>
          Preview
        </Button>
        <Button variant="primary" disabled={job.running} onClick={() => void job.run(input)}>
          Remove dead code
        </Button>
        <CommandButton name="vendor.treeShake" input={input} />
      </div>
      <JobStatus job={job} />
      {!job.record && (
        <EmptyState icon={Scissors} title="Remove what nothing can reach">
          Unused functions, classes and variables go. Exports and anything with a side effect stay.
        </EmptyState>
      )}
      {job.result?.outcome === 'dry-run' && <DeadBindings result={job.result} />}
      {job.result && <Outcome result={job.result} />}
    </>
  );
}

function DeadBindings({ result: { passes } }: { readonly result: TreeShakeResult }): ReactNode {
  const removed = passes.flatMap((pass) => pass.removed);
  const saved = passes.reduce((sum, pass) => sum + pass.bytesBefore - pass.bytesAfter, 0);
  if (removed.length === 0) return null;
  return (
    <Card title={`${formatCount(removed.length, 'dead binding')}, ${formatBytes(saved)}`} flush>
      <div className="codemod-list">
        <Table
          label="Dead bindings"
          rows={removed}
          columns={COLUMNS}
          rowKey={(_row, index) => String(index)}
        />
      </div>
    </Card>
  );
}
