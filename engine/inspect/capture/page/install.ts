import { WorkerHooks } from '../../../browser/page/worker-hooks.ts';
import { hookScript } from '../hook-script.ts';
import type { HookSettings } from '../hook/api.ts';
import { type DriverPage, type PageLike, type ResponseLike, openDevTools } from './page-like.ts';
import { askFrame, framesOf } from './realms.ts';

export interface HookedPage {
  readonly page: PageLike;
  readonly settings: Partial<HookSettings>;
  readonly workers?: WorkerHooks;
  /** The latest response for each script, by its URL. */
  readonly scripts: ReadonlyMap<string, ResponseLike>;
}

const installed = new WeakMap<PageLike, Promise<HookedPage>>();

function watchScripts(page: DriverPage): Map<string, ResponseLike> {
  const scripts = new Map<string, ResponseLike>();
  page.on?.('response', (response) => {
    if (response.request().resourceType() === 'script') scripts.set(response.url(), response);
  });
  return scripts;
}

async function installForLater(
  page: DriverPage,
  settings: Partial<HookSettings>,
): Promise<HookedPage> {
  const script = await hookScript(settings);
  await (page.evaluateOnNewDocument ?? page.addInitScript)?.call(page, script);
  const devtools = await openDevTools(page);
  const workers = devtools && new WorkerHooks(devtools, script);
  await workers?.start();
  return { page, settings, workers, scripts: watchScripts(page) };
}

/** Hooks the page as it is now, and every document and worker that it starts from now on. */
export async function hookPage(
  page: PageLike,
  settings: Partial<HookSettings> = {},
): Promise<HookedPage> {
  const pending = installed.get(page) ?? installForLater(page, settings);
  installed.set(page, pending);
  const hooked = await pending;
  const script = await hookScript(hooked.settings);
  await page.evaluate(script);
  await Promise.all(framesOf(page).map((frame) => askFrame(frame, script)));
  return hooked;
}

/** Call it before the page navigates, so that the hook sees the app's set-up. */
export async function installSpectorHook(
  page: PageLike,
  { capturePictures = false }: { readonly capturePictures?: boolean } = {},
): Promise<void> {
  await hookPage(page, capturePictures ? { pictures: 'canvas' } : {});
}
