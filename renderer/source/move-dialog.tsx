import { type ReactNode, useState } from 'react';
import { useRoute } from '../client/navigation.ts';
import { Button, Checkbox, Dialog, SearchField, TextField, baseName } from '../ui/index.ts';
import type { SourceDocument } from './document.ts';
import { attemptChange, goTo, useSource } from './store.ts';

interface MoveProps {
  readonly source: SourceDocument;
  /** What the file declares at its top level, and those of them that the selection touches. */
  readonly names: readonly string[];
  readonly selected: readonly string[];
  onClose(): void;
}

const MAX_LISTED = 200;

/** The verdict follows the code to the file that it is in now. */
function follow(file: string, result: { readonly outcome: string } | undefined): void {
  if (result?.outcome !== 'kept') return;
  useSource.setState(({ attempt }) => ({ attempt: attempt && { ...attempt, file, line: 1 } }));
  if (useRoute.getState().view === 'source') goTo({ file, line: 1 });
}

function Actions(props: { label: string; isReady: boolean; onClose(): void }): ReactNode {
  return (
    <>
      <Button onClick={props.onClose}>Cancel</Button>
      <Button variant="primary" type="submit" disabled={!props.isReady}>
        {props.label}
      </Button>
    </>
  );
}

/** Moves declarations into another file, or splits them off into a new one. */
export function MoveDialog({ source, names, selected, onClose }: MoveProps): ReactNode {
  const { workspace, file } = source;
  const [chosen, setChosen] = useState(selected);
  const [filter, setFilter] = useState('');
  const [to, setTo] = useState(file.replace(/[^/]*$/, ''));
  const listed = [...new Set([...selected, ...names])].filter((name) =>
    name.toLowerCase().includes(filter.toLowerCase()),
  );
  const move = async (): Promise<void> => {
    const [name = '', ...others] = chosen;
    const input = { workspace, file, name, with: others, to: to.trim() };
    onClose();
    const place = { workspace, file, line: source.word.line };
    follow(input.to, await attemptChange('move', input, `Move ${name}`, place));
  };
  const isReady = chosen.length > 0 && /\.\w+$/.test(to.trim()) && to.trim() !== file;
  return (
    <Dialog
      title={`Move code out of ${baseName(file)}`}
      onClose={onClose}
      onSubmit={() => void move()}
      actions={<Actions label="Move" isReady={isReady} onClose={onClose} />}
    >
      <TextField
        label="To the file"
        hint="Name a new file to split this one. Imports and exports are updated everywhere."
        value={to}
        onChange={setTo}
      />
      <div className="stack">
        <SearchField label="Filter declarations" value={filter} onChange={setFilter} />
        <div className="source-names mono" role="group" aria-label="Declarations">
          {listed.slice(0, MAX_LISTED).map((name) => (
            <Checkbox
              key={name}
              label={name}
              checked={chosen.includes(name)}
              onChange={(isOn) =>
                setChosen(isOn ? [...chosen, name] : chosen.filter((one) => one !== name))
              }
            />
          ))}
        </div>
        {listed.length > MAX_LISTED && <p className="muted">Filter to see the rest.</p>}
      </div>
    </Dialog>
  );
}

export function RenameFileDialog({
  source,
  onClose,
}: Pick<MoveProps, 'source' | 'onClose'>): ReactNode {
  const { workspace, file } = source;
  const [to, setTo] = useState(file);
  const rename = async (): Promise<void> => {
    const input = { workspace, from: file, to: to.trim() };
    onClose();
    const place = { workspace, file, line: source.word.line };
    follow(input.to, await attemptChange('renameFile', input, `Rename ${baseName(file)}`, place));
  };
  return (
    <Dialog
      title={`Rename ${baseName(file)}`}
      onClose={onClose}
      onSubmit={() => void rename()}
      actions={
        <Actions label="Rename" isReady={![file, ''].includes(to.trim())} onClose={onClose} />
      }
    >
      <TextField
        label="New path"
        hint="All that names the file is updated."
        value={to}
        onChange={setTo}
      />
    </Dialog>
  );
}
