import { type ReactNode, useState } from 'react';
import type { LeftIn } from '../../engine/protocol/vendor.ts';
import { runJob, useQuery, useWorkspace } from '../client/index.ts';
import {
  Button,
  CodeViewer,
  CommandLine,
  Dialog,
  Loaded,
  Notice,
  Segmented,
  formatCount,
} from '../ui/index.ts';
import { useMayFetch } from './store.ts';

/** A swap's diff is megabytes of removed lines, of which the first tell the story. */
const MOST_REMOVED_LINES = 12;
const MOST_NOTES = 5;

function foldRemovals(diff: string): string {
  let run: string[] = [];
  const lines: string[] = [];
  for (const line of [...diff.split('\n'), '']) {
    if (line.startsWith('-')) {
      run.push(line);
      continue;
    }
    const hidden = run.length - MOST_REMOVED_LINES;
    lines.push(...run.slice(0, MOST_REMOVED_LINES));
    if (hidden > 0) lines.push(`@@ ${formatCount(hidden, 'more line')} removed @@`);
    lines.push(line);
    run = [];
  }
  return lines.join('\n').trimEnd();
}

export function LeftInNotes({ leftIn }: { readonly leftIn: readonly LeftIn[] }): ReactNode {
  const more = leftIn.length - MOST_NOTES;
  return (
    <>
      {leftIn.slice(0, MOST_NOTES).map(({ name, reason }) => (
        <Notice key={name + reason} title={`${name}.`}>
          {reason}
        </Notice>
      ))}
      {more > 0 && (
        <p className="muted">
          And {formatCount(more, 'more note')}, which the command lists with --json.
        </p>
      )}
    </>
  );
}

interface Props {
  /** Undefined for every library. */
  readonly vendor?: string;
  readonly canRename: boolean;
  onClose(): void;
}

/** Shows what a change would do, and applies it through the gate. */
export function ChangeDialog({ vendor, canRename, onClose }: Props): ReactNode {
  const workspace = useWorkspace();
  const fetch = useMayFetch(workspace);
  const [action, setAction] = useState<'vendor.extract' | 'vendor.codemod'>('vendor.extract');
  const input = { workspace, vendor, fetch };
  const preview = useQuery(action, { ...input, dryRun: true }, { refresh: 'never' });
  const apply = (): void => {
    onClose();
    void runJob(action, input, {
      title: action === 'vendor.extract' ? 'Take libraries out' : 'Rename',
    });
  };
  return (
    <Dialog
      title={`Preview: ${vendor ?? 'all libraries'}`}
      size="wide"
      onClose={onClose}
      onSubmit={apply}
      actions={
        <>
          <Button onClick={onClose}>Cancel</Button>
          <Button variant="primary" type="submit" disabled={!preview.data?.files.length}>
            Apply through the gate
          </Button>
        </>
      }
    >
      {canRename && (
        <div className="row">
          <Segmented
            label="Change"
            value={action}
            onChange={setAction}
            options={[
              { value: 'vendor.extract', label: 'Take it out' },
              { value: 'vendor.codemod', label: 'Only rename' },
            ]}
          />
        </div>
      )}
      <Loaded query={preview}>
        {({ summary, diff, leftIn }) => (
          <>
            <p>
              <strong>{summary}</strong>
            </p>
            <LeftInNotes leftIn={leftIn} />
            {diff && <CodeViewer inline path="Changes" language="diff" text={foldRemovals(diff)} />}
          </>
        )}
      </Loaded>
      <CommandLine name={action} input={input} />
    </Dialog>
  );
}
