import { listRoots } from './dom.ts';
import { scrollState } from './geometry.ts';

export interface ScrollInput {
  readonly direction: 'up' | 'down';
  /** Viewport heights, which may be fractional. The default is 0.75. */
  readonly screens?: number;
}

export interface ScrollReadiness {
  /** The longest wait for the page to come to rest. */
  readonly timeoutMs?: number;
  /** How long the position and the document must stay unchanged to count as at rest. */
  readonly quietMs?: number;
}

export interface ScrollAction {
  readonly type: 'scroll';
  readonly direction: 'up' | 'down';
  readonly screens: number;
  readonly fromY: number;
  readonly toY: number;
  readonly moved: boolean;
  /** The page can go no further in this direction. */
  readonly reachedEnd: boolean;
  /** The wait ran out, so the snapshot may show a page that is still changing. */
  readonly incomplete: boolean;
  readonly waitedMs: number;
}

export const DEFAULT_SCREENS = 0.75;
const POLL_MS = 25;

export async function scrollPage(
  input: ScrollInput,
  readiness: ScrollReadiness = {},
): Promise<ScrollAction> {
  const { direction, screens = DEFAULT_SCREENS } = input ?? {};
  if (direction !== 'up' && direction !== 'down') {
    throw new TypeError(`direction must be "up" or "down", not ${JSON.stringify(direction)}.`);
  }
  if (!Number.isFinite(screens) || screens <= 0) {
    throw new RangeError(`screens must be a number above 0, not ${String(screens)}.`);
  }
  const { y: fromY, maxY } = scrollState();
  const distance = (direction === 'down' ? 1 : -1) * screens * window.innerHeight;
  const top = Math.max(0, Math.min(maxY, Math.round(fromY + distance)));
  window.scrollTo({ top, behavior: 'smooth' });
  const wait = await waitForRest(() => top === fromY || scrollState().y !== fromY, readiness);
  const after = scrollState();
  return {
    type: 'scroll',
    direction,
    screens,
    fromY,
    toY: after.y,
    moved: after.y !== fromY,
    reachedEnd: direction === 'up' ? after.y <= 0 : after.y >= after.maxY - 1,
    ...wait,
  };
}

/** Scrolling often loads more content, so rest means no movement and no change to the document. */
async function waitForRest(
  hasStarted: () => boolean,
  { timeoutMs = 2000, quietMs = 150 }: ScrollReadiness,
): Promise<Pick<ScrollAction, 'incomplete' | 'waitedMs'>> {
  const startedAt = performance.now();
  let changedAt = startedAt;
  let lastY = window.scrollY;
  const observer = new MutationObserver(() => (changedAt = performance.now()));
  for (const root of listRoots()) {
    observer.observe(root, { subtree: true, childList: true, characterData: true });
  }
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    const now = performance.now();
    if (window.scrollY !== lastY) [lastY, changedAt] = [window.scrollY, now];
    const isAtRest = hasStarted() && now - changedAt >= quietMs;
    if (isAtRest || now - startedAt >= timeoutMs) {
      observer.disconnect();
      return { incomplete: !isAtRest, waitedMs: Math.round(now - startedAt) };
    }
  }
}
