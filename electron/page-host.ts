// The app's second role: with no cockpit, it lends its Chromium to the engine that started it.
import { BrowserWindow, Menu, type Session, app, session } from 'electron';
import type { HostCall, HostCommands, HostMessage } from '../engine/protocol/page-host.ts';
import { VIEWPORT } from '../engine/protocol/scenario.ts';

const contexts = new Map<string, Session>();

function tell(message: HostMessage): void {
  if (process.connected) process.send?.(message);
}

function contextOf(browserContextId: string): Session {
  const context = contexts.get(browserContextId);
  if (!context) throw new Error(`There is no context ${browserContextId}.`);
  return context;
}

/** A partition whose name lacks `persist:` lives in memory, and shares nothing with another. */
function createContext(browserContextId: string): Session {
  const context = session.fromPartition(browserContextId);
  context.setPermissionRequestHandler((_contents, _permission, answer) => answer(false));
  context.setPermissionCheckHandler(() => false);
  context.setSpellCheckerEnabled(false);
  context.on('will-download', (event, item) => {
    const download = { url: item.getURL(), suggestedFilename: item.getFilename() };
    event.preventDefault();
    tell({ type: 'download', browserContextId, ...download });
  });
  return context;
}

function openPage(context: Session): void {
  const { webContents } = new BrowserWindow({
    // Born at the size that the engine will ask for: after a resize, screenshots can hang.
    ...VIEWPORT,
    useContentSize: true,
    show: false,
    frame: false,
    enableLargerThanScreen: true,
    webPreferences: {
      session: context,
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      // A window that is merely hidden stops drawing.
      offscreen: true,
      backgroundThrottling: false,
      // Electron would show them on the user's screen.
      disableDialogs: true,
      spellcheck: false,
    },
  });
  webContents.setWebRTCIPHandlingPolicy('disable_non_proxied_udp');
  webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
  webContents.on('will-prevent-unload', (event) => event.preventDefault());
  // Without a listener, Electron would hand over the first device that it finds.
  webContents.on('select-bluetooth-device', (event, _devices, choose) => {
    event.preventDefault();
    choose('');
  });
  // The engine's first navigation may cut this one short.
  webContents.loadURL('about:blank').catch(() => undefined);
}

const commands: HostCommands = {
  async 'Target.createBrowserContext'({ browserContextId, proxyServer, proxyBypassList }) {
    const context = createContext(browserContextId);
    if (proxyServer) {
      await context.setProxy({ proxyRules: proxyServer, proxyBypassRules: proxyBypassList });
    }
    contexts.set(browserContextId, context);
    return { browserContextId };
  },
  async 'Target.disposeBrowserContext'({ browserContextId }) {
    const context = contextOf(browserContextId);
    contexts.delete(browserContextId);
    for (const window of BrowserWindow.getAllWindows()) {
      if (window.webContents.session === context) window.destroy();
    }
    // Electron never frees a session, so it is emptied. That also ends its service workers.
    await Promise.all([context.clearStorageData(), context.clearCache()]);
    return {};
  },
  async 'Target.createTarget'({ browserContextId }) {
    openPage(contextOf(browserContextId));
    return {};
  },
  async 'Storage.getCookies'({ browserContextId }) {
    const cookies = await contextOf(browserContextId).cookies.get({});
    return {
      cookies: cookies.map((cookie) => ({
        name: cookie.name,
        value: cookie.value,
        domain: cookie.domain ?? '',
        path: cookie.path ?? '/',
        expires: cookie.expirationDate ?? -1,
        httpOnly: cookie.httpOnly ?? false,
        secure: cookie.secure ?? false,
      })),
    };
  },
  async 'Storage.setCookies'({ browserContextId, cookies }) {
    for (const { name, value, domain, path, expires, httpOnly, secure } of cookies) {
      const hasSubdomains = domain.startsWith('.');
      await contextOf(browserContextId).cookies.set({
        url: `${secure ? 'https' : 'http'}://${hasSubdomains ? domain.slice(1) : domain}`,
        name,
        value,
        path,
        httpOnly,
        secure,
        ...(hasSubdomains && { domain }),
        ...(expires >= 0 && { expirationDate: expires }),
      });
    }
    return {};
  },
};

async function answer({ id, method, params }: HostCall): Promise<void> {
  try {
    tell({ type: 'result', id, result: await commands[method](params as never) });
  } catch (error) {
    tell({ type: 'error', id, message: String(error) });
  }
}

export async function hostPages(profileFolder: string): Promise<void> {
  app.setPath('userData', profileFolder);
  // An app that finds these words takes itself for a desktop app, and looks for Node.
  app.userAgentFallback = app.userAgentFallback.replace(/ (Electron|Drydock)\/\S+/gi, '');
  // The default menu would take the page's keys for shortcuts.
  Menu.setApplicationMenu(null);
  app.dock?.hide();
  // With no listener, Electron quits when the last page closes.
  app.on('window-all-closed', () => undefined);
  // With no listener, Electron offers the user's first certificate to any site that asks.
  app.on('select-client-certificate', (event, _contents, _url, _certificates, choose) => {
    event.preventDefault();
    choose();
  });
  process.on('disconnect', () => app.exit());
  await app.whenReady();
  if (!process.connected) return app.exit(2);
  process.on('message', (call: HostCall) => void answer(call));
  tell({ type: 'ready' });
}
