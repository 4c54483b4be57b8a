import type { Transport } from './rpc.ts';

export interface PickOptions {
  readonly kind: 'file' | 'folder';
  readonly title: string;
  /** Without dots. */
  readonly extensions?: readonly string[];
  readonly multiple?: boolean;
}

/** What the renderer may ask of Electron's main process. */
export interface DesktopRequests {
  /** Empty when the user cancels. */
  pick(options: PickOptions): Promise<string[]>;
  showInFolder(path: string): Promise<void>;
  /** Shown only while the window is in the background. */
  notify(notice: { readonly title: string; readonly body: string }): Promise<void>;
  copyText(text: string): Promise<void>;
  setTheme(theme: 'system' | 'light' | 'dark'): Promise<void>;
  /** While jobs run, closing the window asks first. */
  setRunningJobs(count: number): Promise<void>;
}

export type ShellCommandId =
  | 'restore-app'
  | 'open-workspace'
  | 'show-board'
  | 'show-in-folder'
  | 'open-in-editor'
  | 'palette'
  | 'jobs'
  | 'settings'
  | 'refresh'
  | 'back'
  | 'forward';

/** In Electron's accelerator syntax. The native menu and the renderer both read this. */
export const SHORTCUTS: Readonly<Partial<Record<ShellCommandId, string>>> = {
  'restore-app': 'CmdOrCtrl+N',
  'open-workspace': 'CmdOrCtrl+O',
  'show-board': 'Alt+0',
  palette: 'CmdOrCtrl+K',
  jobs: 'CmdOrCtrl+J',
  settings: 'CmdOrCtrl+,',
  back: 'CmdOrCtrl+[',
  forward: 'CmdOrCtrl+]',
};

/** What the main process tells the renderer: a menu choice, or a workspace to show. */
export type DesktopEvent =
  | { readonly type: 'command'; readonly id: ShellCommandId }
  | { readonly type: 'open'; readonly workspace: string };

/** `window.drydock`, which the preload exposes. Absent under `--web`. */
export interface DesktopBridge extends Transport, DesktopRequests {
  pathOfFile(file: File): string;
  onEvent(listener: (event: DesktopEvent) => void): void;
}

export const CHANNELS = {
  rpc: 'drydock:rpc',
  request: 'drydock:request',
  event: 'drydock:event',
} as const;
