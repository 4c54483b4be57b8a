import { type KeyboardEvent, type ReactNode, useState } from 'react';
import { openWorkspace, useQuery } from '../client/index.ts';
import { Modal } from '../ui/dialog.tsx';
import { baseName } from '../ui/index.ts';
import { indexAfterKey } from '../ui/keyboard.ts';
import { type Command, formatShortcut } from './commands.ts';
import { closeOverlay } from './store.ts';

function matching(commands: readonly Command[], typed: string): Command[] {
  const needle = typed.trim().toLowerCase();
  const startsWithIt = ({ title }: Command): number =>
    Number(title.toLowerCase().startsWith(needle));
  return commands
    .filter(({ id }) => id !== 'palette')
    .filter(({ group, title }) =>
      needle.split(/\s+/).every((word) => `${group} ${title}`.toLowerCase().includes(word)),
    )
    .sort((a, b) => startsWithIt(b) - startsWithIt(a));
}

function run(command: Command | undefined): void {
  if (!command) return;
  closeOverlay();
  command.run();
}

export function Palette({ commands }: { readonly commands: readonly Command[] }): ReactNode {
  const [typed, setTyped] = useState('');
  const [selected, setSelected] = useState(0);
  const workspaces = (useQuery('board.list', {}).data ?? []).map(({ root }) => ({
    id: root,
    title: baseName(root),
    group: 'Open workspace',
    run: () => openWorkspace(root),
  }));
  const found = matching([...commands, ...workspaces], typed);

  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === 'Enter') run(found[selected]);
    else if (event.key === 'ArrowUp' || event.key === 'ArrowDown')
      setSelected(indexAfterKey(event.key, selected, found.length) ?? 0);
    else return;
    event.preventDefault();
  };

  return (
    <Modal title="Command palette" className="palette" onClose={closeOverlay}>
      <input
        role="combobox"
        aria-label="Command"
        aria-expanded
        aria-controls="palette-list"
        aria-activedescendant={found[selected] && `palette-${selected}`}
        placeholder="Type a command, a view or a workspace"
        spellCheck={false}
        value={typed}
        onChange={(event) => {
          setTyped(event.target.value);
          setSelected(0);
        }}
        onKeyDown={onKeyDown}
      />
      {found.length === 0 && <p className="table-empty">Nothing matches.</p>}
      <div id="palette-list" role="listbox" aria-label="Commands" hidden={found.length === 0}>
        {found.map((command, index) => (
          <div
            key={command.id}
            id={`palette-${index}`}
            ref={
              index === selected
                ? (row) => void row?.scrollIntoView({ block: 'nearest' })
                : undefined
            }
            className="row"
            role="option"
            aria-selected={index === selected}
            onMouseMove={() => setSelected(index)}
            onClick={() => run(command)}
          >
            <span className="truncate">{command.title}</span>
            <span className="grow muted small">{command.group}</span>
            {command.shortcut && <kbd>{formatShortcut(command.shortcut)}</kbd>}
          </div>
        ))}
      </div>
    </Modal>
  );
}
