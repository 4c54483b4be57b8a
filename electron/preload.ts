import electron, { contextBridge, ipcRenderer } from 'electron';
import { CHANNELS, type DesktopBridge, type DesktopRequests } from '../engine/protocol/desktop.ts';

function request<Name extends keyof DesktopRequests>(name: Name): DesktopRequests[Name] {
  return ((argument: unknown) =>
    ipcRenderer.invoke(CHANNELS.request, name, argument)) as DesktopRequests[Name];
}

const bridge: DesktopBridge = {
  send: (message) => ipcRenderer.send(CHANNELS.rpc, message),
  listen: (listener) => void ipcRenderer.on(CHANNELS.rpc, (_event, message) => listener(message)),
  onEvent: (listener) => void ipcRenderer.on(CHANNELS.event, (_event, sent) => listener(sent)),
  // `webUtils` replaced `File.path`, and no version of Electron that is tested has both.
  pathOfFile: (file) =>
    electron.webUtils?.getPathForFile(file) ?? (file as File & { path: string }).path,
  pick: request('pick'),
  showInFolder: request('showInFolder'),
  notify: request('notify'),
  copyText: request('copyText'),
  setTheme: request('setTheme'),
  setRunningJobs: request('setRunningJobs'),
};

contextBridge.exposeInMainWorld('drydock', bridge);
