import { HOOK_KEY, type HookApi, type SnapshotRequest, type Survey } from './hook/api.ts';
import { watchAnimationFrames } from './hook/frame-clock.ts';
import { adapters, wrapWebGpu } from './hook/gpu/wrap.ts';
import { handovers, watchHandovers } from './hook/handovers.ts';
import { recorders, settings } from './hook/recorder.ts';
import { wrapWebGl } from './hook/wrap.ts';
import { gather, trimFrame } from './snapshots.ts';

interface Hook extends HookApi {
  readonly recorders: typeof recorders;
  /** Frames in a shadow tree are not in `window.frames`, so each frame also reports here. */
  readonly children: Set<Window>;
  readonly settings: typeof settings;
  readonly handovers: typeof handovers;
  readonly adapters: typeof adapters;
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

/** The window and all those below it, of any origin. */
function windowsFrom(scope: Window): Window[] {
  const listed = Array.from({ length: scope.frames.length }, (_, index) => scope.frames[index]);
  const frames = new Set([...listed, ...(hookOf(scope)?.children ?? [])]);
  const below = [...frames].flatMap((frame) => (frame && !frame.closed ? windowsFrom(frame) : []));
  return [scope, ...below];
}

function allHooks(): Hook[] {
  return inWorker ? [ownHook] : windowsFrom(window).flatMap((scope) => hookOf(scope) ?? []);
}

function isReachedFromAbove(scope: Window): boolean {
  const { parent } = scope;
  if (parent === scope) return false;
  return (hookOf(parent) && windowsFrom(parent).includes(window)) || isReachedFromAbove(parent);
}

function survey(): Survey {
  const hooks = allHooks();
  const all = hooks.flatMap((hook) => [...hook.recorders]);
  const answer = (['given', 'refused'] as const).find((one) =>
    hooks.some((hook) => hook.adapters[one]),
  );
  return {
    frames: all.map(({ drawnFrames }) => drawnFrames),
    isNested: !inWorker && isReachedFromAbove(window),
    unreachedFrames: inWorker ? 0 : windowsFrom(window).length - hooks.length,
    canvasesAway: hooks.reduce((sum, hook) => sum + hook.handovers.away, 0),
    lacksStacks: all.some((recorder) => recorder.lacksStacks()),
    webGpu: answer ?? ('gpu' in navigator ? 'unasked' : 'absent'),
  };
}

async function snapshot(request: SnapshotRequest): Promise<string> {
  const placeOf = (hook: Hook): 'worker' | 'page' | 'frame' => {
    if (inWorker) return 'worker';
    return hook === ownHook && window.parent === window ? 'page' : 'frame';
  };
  const placed = allHooks().flatMap((hook) =>
    [...hook.recorders].map((recorder) => ({ recorder, place: placeOf(hook) })),
  );
  const whole = await gather(placed, request, async ({ recorder, place }, rest) => {
    const part = await recorder.read(rest, place);
    return part && { ...part, frame: trimFrame(part.frame, rest) };
  });
  return stringify(whole);
}

const ownHook: Hook = {
  recorders,
  children: new Set(),
  settings,
  handovers,
  adapters,
  configure: (changes) => allHooks().forEach((hook) => assign(hook.settings, changes)),
  survey,
  snapshot,
};

if (!hookOf(globalThis)) {
  Object.defineProperty(globalThis, key, { value: ownHook });
  watchAnimationFrames();
  wrapWebGl();
  wrapWebGpu();
  watchHandovers();
  if (!inWorker && window.parent !== window) hookOf(window.parent)?.children.add(window);
}
