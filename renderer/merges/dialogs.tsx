import { type ReactNode, useState } from 'react';
import type { PlannedFile } from '../../engine/protocol/merge.ts';
import type { OperationInput } from '../../engine/protocol/table.ts';
import { runJob } from '../client/index.ts';
import {
  Button,
  CommandLine,
  Dialog,
  Facts,
  Notice,
  TextField,
  formatNumber,
} from '../ui/index.ts';
import { isFlagged, needsApproval } from './store.ts';

interface ConfirmProps {
  readonly title: string;
  readonly action: string;
  readonly disabled?: boolean;
  readonly children: ReactNode;
  onConfirm(): void;
  onClose(): void;
}

export function Confirm({
  title,
  action,
  disabled,
  children,
  onConfirm,
  onClose,
}: ConfirmProps): ReactNode {
  const confirm = (): void => {
    onClose();
    onConfirm();
  };
  return (
    <Dialog
      title={title}
      onClose={onClose}
      onSubmit={confirm}
      actions={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button variant="primary" type="submit" disabled={disabled}>
            {action}
          </Button>
        </>
      }
    >
      {children}
    </Dialog>
  );
}

interface AcceptProps extends Pick<ConfirmProps, 'onConfirm' | 'onClose'> {
  readonly included: readonly PlannedFile[];
  readonly input: OperationInput<'merge.decide'>;
}

export function AcceptDialog({ included, input, ...dialog }: AcceptProps): ReactNode {
  const { planId, exclude = [], approveConfig = [], workspace } = input;
  const count = (keep: (file: PlannedFile) => boolean): string =>
    formatNumber(included.filter(keep).length);
  const blocker = included.find(
    (file) =>
      file.conflicts.length > 0 || (needsApproval(file) && !approveConfig.includes(file.path)),
  );
  return (
    <Confirm
      title="Accept this merge?"
      action="Accept"
      disabled={blocker !== undefined}
      {...dialog}
    >
      <Facts
        facts={{
          'Names only': count(({ label }) => label !== 'logic changed'),
          'Logic changed': count(({ label }) => label === 'logic changed'),
          Flagged: count(isFlagged),
          Excluded: formatNumber(exclude.length),
        }}
      />
      {blocker ? (
        <Notice tone="yellow" title={blocker.path}>
          {blocker.conflicts.length > 0
            ? 'has a conflict. Exclude it first.'
            : 'is build config. Approve it or exclude it first.'}
        </Notice>
      ) : (
        <p className="muted">
          The gate runs on a copy first. The workspace changes only if it is not red.
        </p>
      )}
      <CommandLine
        name="merge.returns"
        input={{ workspace, plan: planId, exclude, approveConfig, apply: true }}
      />
    </Confirm>
  );
}

export function RejectDialog(props: {
  readonly workspace: string;
  readonly planId: string;
  onClose(): void;
}): ReactNode {
  const { workspace, planId, onClose } = props;
  const [note, setNote] = useState('');
  const reject = (): void =>
    void runJob('merge.reject', { workspace, planId, note }, { title: 'Reject the merge' });
  return (
    <Confirm
      title="Reject this merge?"
      action="Reject"
      disabled={!note.trim()}
      onConfirm={reject}
      onClose={onClose}
    >
      <TextField
        label="Note"
        hint="It goes in the ledger, for whoever sent the return."
        value={note}
        onChange={setNote}
      />
    </Confirm>
  );
}
