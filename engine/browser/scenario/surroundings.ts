// The steps that change what is around the app: its window, its network and its history.
import { type StepOf, VIEWPORT } from '../../protocol/scenario.ts';
import { PAGE_ORIGIN } from '../../workspace/urls.ts';
import { CONDITIONS_KEY, type Conditions } from '../page/runtime/api.ts';
import type { PageSession } from '../page/session.ts';
import { stepFailure } from './locate.ts';

const LAG_MS = 3000;

const conditionsOf = new WeakMap<PageSession, Conditions>();

/** They hold for this page and for those that follow it. */
export async function setConditions(session: PageSession, changed: Conditions): Promise<void> {
  const before = conditionsOf.get(session) ?? {};
  const conditions = { ...before, ...changed };
  if (JSON.stringify(conditions) === JSON.stringify(before)) return;
  conditionsOf.set(session, conditions);
  const script = `void (window[Symbol.for('${CONDITIONS_KEY}')] = ${JSON.stringify(conditions)})`;
  await session.page.addInitScript(script);
  const frames = session.page.frames().filter((frame) => frame.url() !== '');
  await Promise.allSettled(frames.map((frame) => frame.evaluate(script)));
}

export function setNetwork(session: PageSession, mode: StepOf<'network'>['mode']): Promise<void> {
  session.network.trouble = mode === 'offline' || mode === 'failing' ? mode : undefined;
  return setConditions(session, { lagMs: mode === 'slow' ? LAG_MS : undefined });
}

export function resize({ page }: PageSession, width: number): Promise<void> {
  return page.setViewportSize({ ...VIEWPORT, width });
}

export async function traverse(session: PageSession, way: 'back' | 'forward'): Promise<void> {
  const { page } = session;
  // Before the app's first page lies the blank one that the tab began with.
  const canGo = `navigation.${way === 'back' ? 'canGoBack' : 'canGoForward'}`;
  if (!(await page.evaluate<boolean>(canGo)))
    throw stepFailure(`There is no page to go ${way} to.`);
  const loaded = await page[way === 'back' ? 'goBack' : 'goForward']({
    waitUntil: 'commit',
    timeout: 0,
  });
  if (loaded) await session.clock.boot();
}

/** Runs in the page. The app may write as it is left, so this has the last word. */
function forgetTab(): void {
  window.name = '';
  addEventListener('pagehide', () => sessionStorage.clear());
}

/** Makes the tab as it was before its first page. What it has seen so far stays on record. */
export async function startAfresh(session: PageSession): Promise<void> {
  const { page, devtools, network, site } = session;
  if (page.url() === 'about:blank') return;
  await page.evaluate(forgetTab);
  await page.goto('about:blank', { timeout: 0 });
  network.rewind();
  await Promise.all([
    devtools.send('Storage.clearDataForOrigin', { origin: PAGE_ORIGIN, storageTypes: 'all' }),
    page.context().clearCookies(),
    page.emulateMedia({ colorScheme: 'light' }),
    page.mouse.move(-1, -1),
    resize(session, VIEWPORT.width),
    setNetwork(session, 'normal'),
  ]);
  await setConditions(session, { messages: undefined, isStorageFull: undefined });
  await network.setCookies?.(site.recording?.cookies ?? []);
}
