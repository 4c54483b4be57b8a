import { HOOK_KEY, type HookApi } from './hook/api.ts';
import { type ContextRecord, activeContexts, settings } from './hook/context.ts';
import { watchAnimationFrames } from './hook/frame-clock.ts';
import { type PlacedContext, takeSnapshot, takeStream } from './hook/snapshot.ts';
import { wrapWebGl } from './hook/wrap.ts';

interface Hook extends HookApi {
  readonly contexts: readonly ContextRecord[];
  /** Frames in a shadow tree are not in `window.frames`, so each frame also reports here. */
  readonly children: Set<Window>;
  readonly settings: typeof settings;
}

const key = Symbol.for(HOOK_KEY);
const inWorker = typeof window === 'undefined';
// Taken now, since an app may replace either.
const { stringify } = JSON;
const { assign } = Object;

function hookOf(scope: object): Hook | undefined {
  try {
    return (scope as Record<symbol, Hook | undefined>)[key];
  } catch {
    // A frame of another origin.
    return undefined;
  }
}

function hooksBelow(scope: Window): Hook[] {
  const hook = hookOf(scope);
  const listed = Array.from({ length: scope.frames.length }, (_, index) => scope.frames[index]);
  const frames = new Set([...listed, ...(hook?.children ?? [])]);
  const below = [...frames].flatMap((frame) => (frame && !frame.closed ? hooksBelow(frame) : []));
  return hook ? [hook, ...below] : below;
}

function allHooks(): Hook[] {
  return inWorker ? [ownHook] : hooksBelow(window);
}

function allContexts(): PlacedContext[] {
  const here = inWorker ? 'worker' : 'page';
  return allHooks().flatMap((hook) =>
    hook.contexts.map((context) => ({ context, place: hook === ownHook ? here : 'frame' })),
  );
}

const ownHook: Hook = {
  contexts: activeContexts,
  children: new Set(),
  settings,
  configure: (changes) => allHooks().forEach((hook) => assign(hook.settings, changes)),
  countFrames: () => allContexts().map(({ context }) => context.drawnFrames),
  snapshot: async (request) => stringify(await takeSnapshot(allContexts(), request)),
  takeStream: () => stringify(takeStream(allContexts())),
};

if (!hookOf(globalThis)) {
  Object.defineProperty(globalThis, key, { value: ownHook });
  watchAnimationFrames();
  wrapWebGl();
  if (!inWorker && window.parent !== window) hookOf(window.parent)?.children.add(window);
}
