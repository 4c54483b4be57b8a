import path from 'node:path';
import {
  type BrowserWindow,
  type IpcMainEvent,
  type IpcMainInvokeEvent,
  Notification,
  clipboard,
  dialog,
  nativeTheme,
  shell,
} from 'electron';
import { CHANNELS, type DesktopRequests } from '../engine/protocol/desktop.ts';
import { isClientMessage } from '../engine/protocol/rpc.ts';
import type { Connection, EngineSupervisor } from '../engine/protocol/supervisor.ts';
import { COCKPIT_URL } from './cockpit-site.ts';

function requestsOf(
  window: BrowserWindow,
  onRunningJobs: (count: number) => void,
): DesktopRequests {
  return {
    async pick({ kind, title, extensions, multiple }) {
      const { filePaths } = await dialog.showOpenDialog(window, {
        title,
        filters: extensions && [{ name: extensions.join(', '), extensions: [...extensions] }],
        properties: [
          kind === 'folder' ? 'openDirectory' : 'openFile',
          'createDirectory',
          ...(multiple ? (['multiSelections'] as const) : []),
        ],
      });
      return filePaths;
    },
    async notify({ title, body }) {
      if (window.isFocused() || !Notification.isSupported()) return;
      // Linux desktops read a notification's body as markup, and it may quote a donor.
      const text =
        process.platform === 'linux' ? body.replaceAll('<', '‹').replaceAll('>', '›') : body;
      new Notification({ title, body: text }).on('click', () => window.show()).show();
    },
    showInFolder: async (file) => shell.showItemInFolder(path.normalize(file)),
    copyText: async (text) => clipboard.writeText(text),
    setTheme: async (theme) => void (nativeTheme.themeSource = theme),
    setRunningJobs: async (count) => onRunningJobs(count),
  };
}

/** Listens to this window alone, and in it only to the cockpit's own top frame. */
export function connectWindow(
  window: BrowserWindow,
  supervisor: EngineSupervisor,
  onRunningJobs: (count: number) => void,
): void {
  const { webContents } = window;
  const isCockpit = ({ senderFrame }: IpcMainEvent | IpcMainInvokeEvent): boolean =>
    senderFrame === webContents.mainFrame && senderFrame.url.startsWith(COCKPIT_URL);

  let connection: Connection | undefined;
  const disconnect = (): void => {
    connection?.close();
    connection = undefined;
  };
  webContents.ipc.on(CHANNELS.rpc, (event, message: unknown) => {
    if (!isCockpit(event) || !isClientMessage(message)) return;
    connection ??= supervisor.connect(
      (answer) => webContents.isDestroyed() || webContents.send(CHANNELS.rpc, answer),
    );
    connection.send(message);
  });
  // A page that has been reloaded, or has gone, can no longer hear its answers.
  webContents.on('did-navigate', disconnect).on('destroyed', disconnect);

  const requests = requestsOf(window, onRunningJobs);
  webContents.ipc.handle(
    CHANNELS.request,
    (event, name: keyof DesktopRequests, argument: unknown) => {
      if (!isCockpit(event) || !Object.hasOwn(requests, name)) throw new Error('Refused.');
      return requests[name](argument as never);
    },
  );
}
