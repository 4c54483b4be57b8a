import { Menu, type MenuItemConstructorOptions } from 'electron';
import { SHORTCUTS, type ShellCommandId } from '../engine/protocol/desktop.ts';

const IS_MAC = process.platform === 'darwin';
const SEPARATOR: MenuItemConstructorOptions = { type: 'separator' };

export function installMenu(run: (id: ShellCommandId) => void): void {
  const item = (id: ShellCommandId, label: string): MenuItemConstructorOptions => ({
    id,
    label,
    accelerator: SHORTCUTS[id],
    // The renderer handles the keys, as it does under `--web`. The menu only shows them.
    registerAccelerator: false,
    click: () => run(id),
  });
  const template: MenuItemConstructorOptions[] = [
    {
      label: '&File',
      submenu: [
        item('restore-app', 'Restore an App…'),
        item('open-workspace', 'Open Workspace…'),
        SEPARATOR,
        item('open-in-editor', 'Open in Editor'),
        item('show-in-folder', IS_MAC ? 'Show in Finder' : 'Show in Folder'),
        SEPARATOR,
        item('settings', 'Settings…'),
        { role: IS_MAC ? 'close' : 'quit' },
      ],
    },
    { role: 'editMenu' },
    {
      label: '&View',
      submenu: [
        item('palette', 'Command Palette…'),
        item('jobs', 'Jobs'),
        item('refresh', 'Refresh'),
        SEPARATOR,
        { role: 'resetZoom' },
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        { role: 'togglefullscreen' },
        { role: 'toggleDevTools' },
      ],
    },
    {
      label: '&Go',
      submenu: [
        item('back', 'Back'),
        item('forward', 'Forward'),
        item('show-board', 'All Workspaces'),
      ],
    },
    { role: 'windowMenu' },
  ];
  Menu.setApplicationMenu(
    Menu.buildFromTemplate(IS_MAC ? [{ role: 'appMenu' }, ...template] : template),
  );
}

/** Electron gives a page no context menu of its own. */
export function showTextMenu({ isEditable, selectionText }: Electron.ContextMenuParams): void {
  const roles = isEditable ? (['cut', 'copy', 'paste', 'selectAll'] as const) : (['copy'] as const);
  if (isEditable || selectionText) Menu.buildFromTemplate(roles.map((role) => ({ role }))).popup();
}
