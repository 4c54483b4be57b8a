import { Crosshair, FileOutput, FilePen, ListTree, type LucideIcon, SquarePen } from 'lucide-react';
import { type ReactNode, useEffect, useEffectEvent } from 'react';
import { openInEditor, showError, showToast } from '../client/index.ts';
import { formatShortcut, shortcutOf } from '../shell/commands.ts';
import { Button, IconButton, formatNumber } from '../ui/index.ts';
import type { SourceDocument } from './document.ts';
import { goToDefinition, goToNextName, goToNextOpen, listReferences } from './lookups.ts';
import type { Project } from './project.ts';
import { attemptChange } from './store.ts';

export type Prompt = 'rename' | 'move' | 'rename-file';

interface Action {
  readonly title: string;
  readonly key?: string;
  /** Without one, the button shows the title. */
  readonly icon?: LucideIcon;
  /** Why it cannot be done now. */
  readonly obstacle?: string | false;
  run(): unknown;
}

/** Runs the handler of a shortcut, wherever the keyboard is, unless a dialog is open. */
export function useKeys(handlers: Readonly<Record<string, () => unknown>>): void {
  const onKeyDown = useEffectEvent((event: KeyboardEvent) => {
    const handler = handlers[shortcutOf(event)];
    if (!handler || document.querySelector('dialog[open]')) return;
    event.preventDefault();
    handler();
  });
  useEffect(() => {
    const listener = (event: KeyboardEvent): void => onKeyDown(event);
    window.addEventListener('keydown', listener);
    return () => window.removeEventListener('keydown', listener);
  }, []);
}

function perform({ title, obstacle, run }: Action): void {
  if (obstacle) return showToast(obstacle);
  Promise.resolve(run()).catch((error: unknown) => showError(`${title} did not work`, error));
}

function save(source: SourceDocument): void {
  const { workspace, file } = source;
  const { line = 1, ...edit } = source.submit() ?? {};
  void attemptChange('source.edit', { workspace, file, ...edit }, 'Save', {
    workspace,
    file,
    line,
  });
}

interface ActionsProps {
  readonly source: SourceDocument;
  readonly project: Project;
  readonly isDirty: boolean;
  readonly hasConflict: boolean;
  readonly hasDeclarations: boolean;
  onPrompt(prompt: Prompt): void;
}

function listActions({
  source,
  project,
  isDirty,
  hasDeclarations,
  onPrompt,
}: ActionsProps): Action[] {
  const { units, isBusy } = project;
  const open = units.filter(({ evidence }) => evidence !== 'accepted').length;
  const unsaved = isDirty && 'Save or discard your edit first';
  const cannotChange = unsaved || (isBusy && 'Wait for the job that is running');
  return [
    {
      title: open > 0 ? `Next open (${formatNumber(open)})` : 'Next open',
      key: 'F8',
      obstacle: open === 0 && 'Nothing is known to differ from the donor',
      run: () => goToNextOpen(source, units),
    },
    { title: 'Next name', key: 'F4', obstacle: unsaved, run: () => goToNextName(source) },
    {
      title: 'Rename',
      key: 'F2',
      obstacle: cannotChange,
      run: () => (source.word.name ? onPrompt('rename') : showToast('Put the cursor on a name')),
    },
    { title: 'Go to definition', key: 'F12', icon: Crosshair, run: () => goToDefinition(source) },
    {
      title: 'Find references',
      key: 'Shift+F12',
      icon: ListTree,
      run: () => listReferences(source),
    },
    {
      title: 'Move or split…',
      key: 'F6',
      icon: FileOutput,
      obstacle: cannotChange || (!hasDeclarations && 'This file declares nothing to move'),
      run: () => onPrompt('move'),
    },
    {
      title: 'Rename the file…',
      key: 'Shift+F2',
      icon: FilePen,
      obstacle: cannotChange,
      run: () => onPrompt('rename-file'),
    },
    {
      title: 'Open in my editor',
      icon: SquarePen,
      run: () =>
        openInEditor({ file: source.file, line: source.word.line, column: source.word.column }),
    },
  ];
}

function ActionButton({ action }: { readonly action: Action }): ReactNode {
  const { title, key, icon, obstacle } = action;
  const shared = {
    size: 'small',
    title: obstacle || (key ? `${title} (${key})` : title),
    'aria-keyshortcuts': key,
    disabled: Boolean(obstacle),
    onClick: () => perform(action),
  } as const;
  if (icon) return <IconButton icon={icon} label={title} {...shared} />;
  return (
    <Button variant="ghost" {...shared}>
      {title} <kbd aria-hidden>{key}</kbd>
    </Button>
  );
}

/** The buttons of the open file, and their keys. */
export function Actions(props: ActionsProps): ReactNode {
  const { source, project, isDirty, hasConflict } = props;
  const actions = listActions(props);
  const saving: Action = {
    title: 'Save',
    key: 'CmdOrCtrl+S',
    obstacle:
      (hasConflict && 'Choose between your edit and the file on disk first') ||
      (project.isBusy && 'Wait for the job that is running'),
    run: () => source.isDirty && save(source),
  };
  const keyed = [...actions, saving].map((action) => [action.key, () => perform(action)]);
  useKeys(Object.fromEntries(keyed) as Record<string, () => void>);
  return (
    <div className="row source-actions">
      {actions.map((action) => (
        <ActionButton key={action.key ?? action.title} action={action} />
      ))}
      <Button size="small" disabled={!isDirty} onClick={() => source.discard()}>
        Discard
      </Button>
      <Button
        size="small"
        variant="primary"
        title={saving.obstacle || `Save through the gate (${formatShortcut(saving.key)})`}
        disabled={!isDirty || Boolean(saving.obstacle)}
        onClick={() => perform(saving)}
      >
        Save
      </Button>
    </div>
  );
}
