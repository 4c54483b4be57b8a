import { randomUUID } from 'node:crypto';
import type { Browser, BrowserType, ConnectOverCDPTransport } from 'playwright-core';
import type { RefusedDownload } from '../../protocol/page-host.ts';
import { messageOf } from '../../support/errors.ts';
import { type DevToolsMessage, HostProcess } from './electron-host-process.ts';

interface TargetInfo {
  readonly type: string;
  readonly targetId: string;
  browserContextId?: string;
}

/**
 * Makes Electron look like Chromium to Playwright. Electron's DevTools cannot create contexts or
 * pages, so those commands go to the page host, and all others pass through.
 */
class HostTransport implements ConnectOverCDPTransport {
  onmessage?: (message: object) => void;
  onclose?: () => void;
  private readonly host: HostProcess;
  /** Electron does not tell Chromium's id for a context, so Playwright is given one of ours. */
  private readonly ownIds = new Map<string | undefined, string>();
  /** The latest page of each open context. */
  private readonly pages = new Map<string, string>();
  private onNewPage?: (target: TargetInfo) => void;
  private pageQueue: Promise<unknown> = Promise.resolve();

  constructor(host: HostProcess) {
    this.host = host;
    host.on('devtools', (message) => this.receive(message));
    host.on('download', (download) => this.reportDownload(download));
    host.on('exit', () => setImmediate(() => this.onclose?.()));
  }

  send(message: DevToolsMessage): void {
    const answer = message.sessionId ? undefined : this.standIn(message);
    if (!answer) return this.host.sendDevTools(message);
    answer.then(
      (result) => this.deliver({ id: message.id, result }),
      (error: unknown) => this.deliver({ id: message.id, error: { message: messageOf(error) } }),
    );
  }

  close(): void {
    void this.host.stop();
  }

  /** Undefined for a command that Electron carries out itself. */
  private standIn({ id = 0, method, params = {} }: DevToolsMessage): Promise<object> | undefined {
    const context = String(params.browserContextId);
    switch (method) {
      case 'Target.createBrowserContext':
        return this.host.call({
          id,
          method,
          params: { ...params, browserContextId: randomUUID() },
        });
      case 'Target.createTarget':
        return this.createPage(context, () => this.host.call({ id, method, params }));
      case 'Target.disposeBrowserContext':
        this.pages.delete(context);
        return this.host.call({ id, method, params });
      case 'Storage.getCookies':
      case 'Storage.setCookies':
        return this.host.call({ id, method, params });
      // The host refuses every download.
      case 'Browser.setDownloadBehavior':
      case 'Browser.cancelDownload':
        return Promise.resolve({});
      default:
        return undefined;
    }
  }

  /** One at a time, since a page is known only as the next to appear. No page can open another. */
  private createPage(context: string, open: () => Promise<object>): Promise<object> {
    const create = async (): Promise<object> => {
      const appeared = new Promise<object>((resolve) => {
        this.onNewPage = ({ targetId, browserContextId }) => {
          this.onNewPage = undefined;
          this.ownIds.set(browserContextId, context);
          this.pages.set(context, targetId);
          resolve({ targetId });
        };
      });
      await open();
      return appeared;
    };
    const created = this.pageQueue.then(create);
    this.pageQueue = created.catch(() => undefined);
    return created;
  }

  private receive(message: DevToolsMessage): void {
    if (message.method === 'Target.attachedToTarget' && !message.sessionId) {
      const target = message.params?.targetInfo as TargetInfo;
      if (target.type === 'page') this.onNewPage?.(target);
      target.browserContextId = this.ownIds.get(target.browserContextId) ?? target.browserContextId;
    }
    this.deliver(message);
  }

  private reportDownload({ browserContextId, url, suggestedFilename }: RefusedDownload): void {
    const guid = randomUUID();
    const frameId = this.pages.get(browserContextId);
    const params = { guid, frameId, url, suggestedFilename };
    this.deliver({ method: 'Browser.downloadWillBegin', params });
    this.deliver({ method: 'Browser.downloadProgress', params: { guid, state: 'canceled' } });
  }

  /** Playwright expects each message in a task of its own. */
  private deliver(message: object): void {
    setImmediate(() => this.onmessage?.(message));
  }
}

/** The executable of the installed desktop app, which names itself to the engine that it starts. */
export function findElectronHost(): string | undefined {
  return process.env.DRYDOCK_PAGE_HOST || undefined;
}

export async function launchElectronHost(
  chromium: BrowserType,
  executable: string,
  flags: readonly string[],
): Promise<Browser> {
  const host = await HostProcess.start(executable, flags);
  try {
    return await chromium.connectOverCDP(new HostTransport(host));
  } catch (error) {
    await host.stop();
    throw error;
  }
}
