import path from 'node:path';
import { BrowserWindow, dialog, nativeTheme, shell } from 'electron';
import { CHANNELS, type DesktopEvent } from '../engine/protocol/desktop.ts';
import { workspaceHash } from '../engine/protocol/rpc.ts';
import type { EngineSupervisor } from '../engine/protocol/supervisor.ts';
import { COCKPIT_URL } from './cockpit-site.ts';
import { connectWindow } from './ipc.ts';
import { showTextMenu } from './menu.ts';
import { readWindowState, saveWindowState } from './window-state.ts';

/** The one site that views link to. It opens in the user's own browser. */
const LINKED_SITE = 'https://developer.mozilla.org/';

export function sendEvent(window: BrowserWindow, event: DesktopEvent): void {
  window.webContents.send(CHANNELS.event, event);
}

const RUNNING_WORK = {
  message: 'Work is still running.',
  detail: 'Quitting cancels it. A change that has not been kept yet is left out.',
};
const UNSAVED_EDITS = {
  message: 'There are unsaved edits.',
  detail: 'Quitting discards what you typed in the Source view.',
};

function confirmClose(window: BrowserWindow, question: typeof RUNNING_WORK): boolean {
  const choice = dialog.showMessageBoxSync(window, {
    type: 'question',
    ...question,
    buttons: ['Keep Working', 'Quit'],
    defaultId: 0,
    cancelId: 0,
  });
  return choice === 1;
}

export function createCockpitWindow(
  supervisor: EngineSupervisor,
  workspace: string | undefined,
): BrowserWindow {
  const { bounds = { width: 1360, height: 860 }, maximized } = readWindowState();
  const window = new BrowserWindow({
    ...bounds,
    minWidth: 900,
    minHeight: 560,
    title: 'Drydock',
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#17191e' : '#ffffff',
    webPreferences: {
      preload: path.join(__dirname, 'preload.cjs'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      // Its dictionaries would be fetched from the network.
      spellcheck: false,
    },
  });
  if (maximized) window.maximize();

  const { webContents } = window;
  webContents.setWindowOpenHandler(({ url }) => {
    if (url.startsWith(LINKED_SITE)) void shell.openExternal(url);
    return { action: 'deny' };
  });
  webContents.on('will-navigate', (event) => event.preventDefault());
  webContents.on('context-menu', (_event, params) => showTextMenu(params));
  webContents.on('render-process-gone', (_event, { reason }) => {
    if (reason !== 'clean-exit' && reason !== 'launch-failed') webContents.reload();
  });
  webContents.session.setPermissionRequestHandler((_contents, _permission, answer) =>
    answer(false),
  );
  webContents.session.setPermissionCheckHandler(() => false);

  let runningJobs = 0;
  connectWindow(window, supervisor, (count) => {
    runningJobs = count;
    // Above 1 is work of unknown length, and below 0 is none.
    window.setProgressBar(count > 0 ? 2 : -1);
  });
  window.on('app-command', (_event, command) => {
    if (command === 'browser-backward') sendEvent(window, { type: 'command', id: 'back' });
    if (command === 'browser-forward') sendEvent(window, { type: 'command', id: 'forward' });
  });
  window.on('close', (event) => {
    if (runningJobs > 0 && !confirmClose(window, RUNNING_WORK)) event.preventDefault();
    else saveWindowState(window);
  });
  window.webContents.on('will-prevent-unload', (event) => {
    // Here, preventing the default lets the page go.
    if (confirmClose(window, UNSAVED_EDITS)) event.preventDefault();
  });
  void window.loadURL(COCKPIT_URL + workspaceHash(workspace));
  return window;
}
