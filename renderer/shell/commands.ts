import { SHORTCUTS, type ShellCommandId } from '../../engine/protocol/desktop.ts';
import { markChanged, navigate, openInEditor, showInFolder } from '../client/index.ts';
import { HOME_VIEW } from '../client/navigation.ts';
import { usePreferences } from '../client/preferences.ts';
import { desktop } from '../client/transport.ts';
import type { View } from '../client/view.ts';
import { pickWorkspace, restoreSample, showRestoreDialog } from './actions.ts';
import { useShell } from './store.ts';

export interface Command {
  readonly id: string;
  readonly title: string;
  readonly group: string;
  /** In Electron's accelerator syntax. */
  readonly shortcut?: string;
  run(): unknown;
}

const IS_MAC = navigator.userAgent.includes('Mac');
const NUMBERED_VIEWS = 9;

function shellCommand(id: ShellCommandId, title: string, run: () => unknown): Command {
  return { id, title, run, group: 'Drydock', shortcut: SHORTCUTS[id] };
}

function workspaceCommands(views: readonly View[], workspace: string): Command[] {
  const shown = views.filter(({ id }) => id !== HOME_VIEW);
  return [
    ...shown.map(({ id, title }, index) => ({
      id: `go-${id}`,
      title,
      group: 'Go to',
      shortcut: index < NUMBERED_VIEWS ? `Alt+${index + 1}` : undefined,
      run: () => navigate(id),
    })),
    ...shown.flatMap((view) =>
      (view.commands ?? []).map(({ title, run }) => ({
        id: `${view.id}-${title}`,
        title,
        group: view.title,
        run: () => {
          navigate(view.id);
          return run(workspace);
        },
      })),
    ),
    shellCommand('open-in-editor', 'Open the workspace in an editor', () => openInEditor()),
    shellCommand(
      'show-in-folder',
      desktop ? 'Show the workspace in its folder' : 'Copy the workspace’s path',
      () => showInFolder(workspace),
    ),
  ];
}

/** All that the palette, the shortcuts and the native menu can do now. */
export function listCommands(views: readonly View[], workspace: string | undefined): Command[] {
  return [
    ...(workspace ? workspaceCommands(views, workspace) : []),
    shellCommand('restore-app', 'Restore an app…', () => showRestoreDialog()),
    shellCommand('open-workspace', 'Open a workspace…', pickWorkspace),
    { id: 'sample', title: 'Try the sample', group: 'Drydock', run: restoreSample },
    shellCommand('show-board', 'All workspaces', () => navigate(HOME_VIEW)),
    shellCommand('jobs', 'Show or hide jobs', () =>
      useShell.setState(({ jobsShown }) => ({ jobsShown: !jobsShown })),
    ),
    shellCommand('settings', 'Settings…', () => useShell.setState({ overlay: 'settings' })),
    shellCommand('palette', 'Command palette', () => useShell.setState({ overlay: 'palette' })),
    shellCommand('refresh', 'Read everything again', () => markChanged()),
    shellCommand('back', 'Back', () => history.back()),
    shellCommand('forward', 'Forward', () => history.forward()),
    ...(['light', 'dark', 'system'] as const).map((theme) => ({
      id: `theme-${theme}`,
      title: `Use the ${theme} theme`,
      group: 'Drydock',
      run: () => usePreferences.setState({ theme }),
    })),
  ];
}

/** A key press in the syntax of `Command.shortcut`. */
export function shortcutOf(event: KeyboardEvent): string {
  // With Alt a Mac types a symbol, so digits go by their place on the keyboard.
  const key = event.code.startsWith('Digit') ? event.code.slice(-1) : event.key.toUpperCase();
  const held = [
    (IS_MAC ? event.metaKey : event.ctrlKey) && 'CmdOrCtrl',
    event.altKey && 'Alt',
    event.shiftKey && 'Shift',
  ];
  return [...held, key].filter(Boolean).join('+');
}

export function formatShortcut(shortcut = ''): string {
  return IS_MAC
    ? shortcut.replace('CmdOrCtrl+', '⌘').replace('Alt+', '⌥')
    : shortcut.replace('CmdOrCtrl', 'Ctrl');
}
