import { type ReactNode, useState } from 'react';
import type { UnmatchedUnit } from '../../engine/protocol/match.ts';
import { runJob, useWorkspace } from '../client/index.ts';
import { Button, CommandLine, Dialog, TextField, formatCount } from '../ui/index.ts';

interface AcceptProps {
  readonly units: readonly UnmatchedUnit[];
  onClose(): void;
}

const MAX_IN_COMMAND = 10;

export function AcceptDialog({ units, onClose }: AcceptProps): ReactNode {
  const [reason, setReason] = useState('');
  const ids = [...new Set(units.map(({ id }) => id))];
  const input = { workspace: useWorkspace(), units: ids, reason };
  const hasReason = reason.trim() !== '';
  return (
    <Dialog
      title={`Accept ${units.length === 1 ? units[0]?.name : formatCount(units.length, 'unit')}`}
      onClose={onClose}
      onSubmit={() => {
        onClose();
        void runJob('accept', input, { title: 'Accept' });
      }}
      actions={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button variant="primary" type="submit" disabled={!hasReason}>
            Sign in the ledger
          </Button>
        </>
      }
    >
      <p>
        You sign this exact text as meant to differ from the donor. It then counts as green, apart
        from what matches. Another edit voids the signature.
      </p>
      <TextField label="Reason" value={reason} onChange={setReason} />
      {hasReason && ids.length <= MAX_IN_COMMAND && <CommandLine name="accept" input={input} />}
    </Dialog>
  );
}
