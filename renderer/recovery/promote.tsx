import { FolderInput } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { promotionTargetOf } from '../../engine/protocol/recover.ts';
import { useJob, useWorkspace } from '../client/index.ts';
import { Button, Checkbox, Dialog, Notice, formatCount, formatNumber } from '../ui/index.ts';
import { choose, useChosen } from './store.ts';

const LISTED_FILES = 8;

interface PromoteProps {
  /** Recovered files whose place in `src/` is taken. */
  readonly inSource: ReadonlySet<string>;
}

function PromoteDialog({ inSource, onClose }: PromoteProps & { onClose(): void }): ReactNode {
  const workspace = useWorkspace();
  const chosen = [...useChosen(workspace)].sort();
  const job = useJob('recover.promote', 'Promotion');
  const [overwrite, setOverwrite] = useState(false);
  const taken = chosen.filter((file) => inSource.has(file));
  const files = overwrite ? chosen : chosen.filter((file) => !inSource.has(file));
  const promote = async (): Promise<void> => {
    onClose();
    if (await job.run({ workspace, files, overwrite })) choose(workspace, chosen, false);
  };
  return (
    <Dialog
      title="Promote into src/"
      onClose={onClose}
      onSubmit={() => void promote()}
      actions={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" disabled={files.length === 0}>
            Promote {formatCount(files.length, 'file')}
          </Button>
        </>
      }
    >
      <p>
        The files are copied as one change, which Undo reverses. The app uses them only once
        something imports them.
      </p>
      {files.length > 0 && (
        <ul className="recovery-targets mono small">
          {files.slice(0, LISTED_FILES).map((file) => (
            <li key={file} className="truncate">
              {promotionTargetOf(file)}
            </li>
          ))}
          {files.length > LISTED_FILES && (
            <li className="muted">and {formatNumber(files.length - LISTED_FILES)} more</li>
          )}
        </ul>
      )}
      {taken.length > 0 && (
        <Notice
          tone="yellow"
          action={<Checkbox label="Replace" checked={overwrite} onChange={setOverwrite} />}
        >
          src/ already has {formatCount(taken.length, 'file')} of the same name.
        </Notice>
      )}
    </Dialog>
  );
}

export function PromoteButton({ inSource }: PromoteProps): ReactNode {
  const { size } = useChosen(useWorkspace());
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <Button
        variant="primary"
        icon={FolderInput}
        disabled={size === 0}
        onClick={() => setOpen(true)}
      >
        {size === 0 ? 'Promote…' : `Promote ${formatNumber(size)}…`}
      </Button>
      {isOpen && <PromoteDialog inSource={inSource} onClose={() => setOpen(false)} />}
    </>
  );
}
