import { type ReactNode, useState } from 'react';
import type { Brief } from '../../engine/protocol/cleanup.ts';
import { runJob, setParams, useWorkspace } from '../client/index.ts';
import {
  Button,
  Checkbox,
  CommandLine,
  Dialog,
  Select,
  TextField,
  formatCount,
} from '../ui/index.ts';

const KINDS = [
  { value: 'briefs.packForAgent', label: 'An agent or a colleague: a zip with the source' },
  { value: 'briefs.packThreads', label: 'A chat model: prompts to paste' },
] as const;

const close = (): void => setParams({ pack: undefined });

export function PackDialog(props: { readonly open: number; readonly selected?: Brief }): ReactNode {
  const [kind, setKind] = useState<(typeof KINDS)[number]['value']>('briefs.packForAgent');
  const [scope, setScope] = useState<'all' | 'batch' | 'selected'>('all');
  const [batch, setBatch] = useState('1');
  const [batches, setBatches] = useState(String(Math.min(4, props.open)));
  const [strip, setStrip] = useState(true);
  const isAgent = kind === 'briefs.packForAgent';
  const input = {
    workspace: useWorkspace(),
    stripContextDeadcode: isAgent && strip,
    ...(scope === 'batch' && { batch: Number(batch), numBatches: Number(batches) }),
    ...(scope === 'selected' && props.selected && { briefs: [props.selected.id] }),
  };
  const scopes = [
    { value: 'all', label: `All that are open (${formatCount(props.open, 'brief')})` },
    { value: 'batch', label: 'One batch, by dependency' },
    ...(props.selected ? [{ value: 'selected', label: 'Only the selected brief' } as const] : []),
  ] as const;
  const pack = (): void => {
    close();
    void runJob(kind, input, { title: 'Pack briefs' });
  };
  return (
    <Dialog
      title="Pack briefs"
      onClose={close}
      onSubmit={pack}
      actions={
        <>
          <Button onClick={close}>Cancel</Button>
          <Button variant="primary" type="submit">
            Make the pack
          </Button>
        </>
      }
    >
      <Select label="For" options={KINDS} value={kind} onChange={setKind} />
      <Select label="Briefs" options={scopes} value={scope} onChange={setScope} />
      {scope === 'batch' && (
        <div className="row">
          <TextField
            label="Batch"
            type="number"
            min={1}
            max={batches}
            required
            value={batch}
            onChange={setBatch}
          />
          <TextField
            label="Out of"
            type="number"
            min={1}
            max={props.open}
            required
            value={batches}
            onChange={setBatches}
          />
        </div>
      )}
      {isAgent && (
        <Checkbox
          label="Leave unused declarations out of the context"
          checked={strip}
          onChange={setStrip}
        />
      )}
      <CommandLine name={kind} input={input} />
    </Dialog>
  );
}
