import { HOOK_LIMITS } from './api.ts';
import { ContextRecord, type Tracker, settings, stateSlots } from './context.ts';
import { beginBurst, frameClock } from './frame-clock.ts';
import type { Args, Gl } from './records.ts';
import { bufferTrackers, constantTracker } from './track-buffers.ts';
import { imageTrackers } from './track-images.ts';
import { passTracker } from './track-passes.ts';
import { programTrackers, uniformTracker } from './track-programs.ts';
import { stateTrackers } from './track-state.ts';

type Method = (this: object, ...args: Args) => unknown;

type Methods = Record<string, unknown>;

const UNWRAPPED = new Set(['isContextLost', 'getError']);
const EXTENSION_SUFFIX = /(ANGLE|OES|WEBGL|EXT)$/;

/** Keyed by contexts and by their extension objects. */
const records = new WeakMap<object, ContextRecord>();

const trackers: Record<string, Tracker> = {
  ...stateTrackers,
  ...programTrackers,
  ...bufferTrackers,
  ...imageTrackers,
  getExtension: (context, [name], extension) => {
    if (!extension || records.has(extension)) return;
    context.extensions.add(String(name));
    records.set(extension, context);
    wrapMethods(extension as Methods);
  },
};

function trackerOf(fullName: string): Tracker | undefined {
  const name = fullName.replace(EXTENSION_SUFFIX, '');
  return trackers[name] ?? uniformTracker(name) ?? constantTracker(name) ?? passTracker(name);
}

function adopt(gl: object, hookedLate: boolean): ContextRecord | undefined {
  if (!('drawingBufferWidth' in gl)) return undefined;
  const context = new ContextRecord(gl as Gl, hookedLate);
  const { width, height } = context.gl.canvas;
  if (!hookedLate) context.bound.state.set(stateSlots.of('viewport'), [0, 0, width, height]);
  records.set(gl, context);
  return context;
}

function replaceMethod(owner: Methods, name: string, wrap: (native: Method) => Method): void {
  // Reading an accessor such as `canvas` from a prototype would throw.
  if (Object.getOwnPropertyDescriptor(owner, name)?.get) return;
  const native = owner[name];
  if (typeof native !== 'function') return;
  owner[name] = Object.defineProperties(wrap(native as Method), {
    name: { value: name },
    length: { value: native.length },
  });
}

/** The app's call goes first and unchanged. Nothing that follows it may throw. */
function recording(name: string, native: Method): Method {
  const track = trackerOf(name);
  return function (...args) {
    const result = native.apply(this, args);
    const context = records.get(this) ?? adopt(this, true);
    if (!context || context.muted) return result;
    if (!frameClock.running) beginBurst();
    if (context.tick !== frameClock.tick) context.beginFrame(frameClock.tick);
    const { frame } = context;
    if (frame.commandCount++ < HOOK_LIMITS.commands && settings.logCommands) {
      frame.log.push(name, args);
    }
    try {
      track?.(context, args, result, name);
    } catch {
      // Arguments that WebGL rejects with an error flag are the app's own affair.
    }
    return result;
  };
}

function wrapMethods(owner: Methods): void {
  for (const name in owner) {
    if (!UNWRAPPED.has(name)) replaceMethod(owner, name, (native) => recording(name, native));
  }
}

function returningHeldErrors(native: Method): Method {
  return function () {
    const context = records.get(this);
    if (!context || context.muted || context.heldErrors.length === 0) return native.call(this);
    context.holdErrors();
    return context.heldErrors.shift();
  };
}

function noticingContexts(native: Method): Method {
  return function (...args) {
    const made = native.apply(this, args) as object | null;
    if (made && !records.has(made)) adopt(made, false);
    return made;
  };
}

export function wrapWebGl(): void {
  const classes = globalThis as unknown as Record<string, { prototype: Methods } | undefined>;
  for (const name of ['WebGLRenderingContext', 'WebGL2RenderingContext']) {
    const prototype = classes[name]?.prototype;
    if (!prototype) continue;
    wrapMethods(prototype);
    replaceMethod(prototype, 'getError', (native) =>
      recording('getError', returningHeldErrors(native)),
    );
  }
  for (const name of ['HTMLCanvasElement', 'OffscreenCanvas']) {
    const prototype = classes[name]?.prototype;
    if (prototype) replaceMethod(prototype, 'getContext', noticingContexts);
  }
}
