/** Starts the desktop app as a host for pages. Its value is the folder for Chromium's profile. */
export const PAGE_HOST_SWITCH = 'page-host';

export interface HostCookie {
  readonly name: string;
  readonly value: string;
  readonly domain: string;
  readonly path: string;
  /** In seconds since 1970, or -1 for a cookie that ends with its context. */
  readonly expires: number;
  readonly httpOnly: boolean;
  readonly secure: boolean;
}

interface InContext {
  readonly browserContextId: string;
}

/** The DevTools commands that Electron lacks, and that the page host carries out instead. */
export interface HostCommands {
  'Target.createBrowserContext'(
    params: InContext & { readonly proxyServer?: string; readonly proxyBypassList?: string },
  ): Promise<InContext>;
  'Target.disposeBrowserContext'(params: InContext): Promise<object>;
  'Target.createTarget'(params: InContext): Promise<object>;
  'Storage.getCookies'(params: InContext): Promise<{ readonly cookies: HostCookie[] }>;
  'Storage.setCookies'(params: InContext & { readonly cookies: HostCookie[] }): Promise<object>;
}

export interface HostCall {
  readonly id: number;
  readonly method: keyof HostCommands;
  readonly params: object;
}

export interface RefusedDownload extends InContext {
  readonly url: string;
  readonly suggestedFilename: string;
}

export type HostMessage =
  | { readonly type: 'ready' }
  | { readonly type: 'result'; readonly id: number; readonly result: object }
  | { readonly type: 'error'; readonly id: number; readonly message: string }
  | ({ readonly type: 'download' } & RefusedDownload);
