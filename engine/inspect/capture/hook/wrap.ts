import { HOOK_LIMITS } from './api.ts';
import { ContextRecord, type Tracker, stateSlots } from './context.ts';
import { beginBurst, frameClock } from './frame-clock.ts';
import { type Method, type Methods, prototypeOf, replaceMethod } from './methods.ts';
import { recorderOf } from './read-context.ts';
import { enlist, settings } from './recorder.ts';
import type { Gl } from './records.ts';
import { bufferTrackers, constantTracker } from './track-buffers.ts';
import { imageTrackers } from './track-images.ts';
import { passTracker } from './track-passes.ts';
import { programTrackers, uniformTracker } from './track-programs.ts';
import { stateTrackers } from './track-state.ts';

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
  const context: ContextRecord = new ContextRecord(gl as Gl, hookedLate, () => enlist(recorder));
  const recorder = recorderOf(context);
  const { width, height } = context.gl.canvas;
  if (!hookedLate) context.bound.state.set(stateSlots.of('viewport'), [0, 0, width, height]);
  records.set(gl, context);
  return context;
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
      if (context.checksLeft > 0) context.checkCall(name);
      else context.callErrors = undefined;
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
    if (!context || context.muted) return native.call(this);
    if (context.heldErrors.length > 0) {
      context.holdErrors();
      return context.heldErrors.shift();
    }
    const error = native.call(this) as number;
    context.noteError(error);
    return error;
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
  for (const name of ['WebGLRenderingContext', 'WebGL2RenderingContext']) {
    const prototype = prototypeOf(name);
    if (!prototype) continue;
    wrapMethods(prototype);
    replaceMethod(prototype, 'getError', (native) =>
      recording('getError', returningHeldErrors(native)),
    );
  }
  for (const name of ['HTMLCanvasElement', 'OffscreenCanvas']) {
    replaceMethod(prototypeOf(name), 'getContext', noticingContexts);
  }
}
