import type { FrameStatus } from './api.ts';
import { noteActivity } from './pending.ts';
import { intercept } from './real.ts';

type Context = WebGLRenderingContext;

const COMPLETION_STATUS_KHR = 0x91b1;
const DRAW_CALLS = [
  'drawArrays',
  'drawElements',
  'drawArraysInstanced',
  'drawElementsInstanced',
  'drawRangeElements',
];

const contexts = new Map<Context, 'untouched' | 'cleared' | 'drawn'>();

function markDrawn(context: Context): void {
  if (contexts.get(context) === 'drawn') return;
  contexts.set(context, 'drawn');
  noteActivity();
}

function watchContextClass(prototype: object): void {
  for (const name of DRAW_CALLS) {
    intercept<Context>(prototype, name, (call, context) => {
      markDrawn(context);
      return call();
    });
  }
  intercept<Context>(prototype, 'clear', (call, context) => {
    if (contexts.get(context) === 'untouched') contexts.set(context, 'cleared');
    return call();
  });
  intercept(prototype, 'linkProgram', (call) => {
    noteActivity();
    return call();
  });
  // How soon a shader is ready depends on the machine. Saying "now" makes its first use wait.
  for (const name of ['getProgramParameter', 'getShaderParameter']) {
    intercept(
      prototype,
      name,
      (call, _context, [, key]) => key === COMPLETION_STATUS_KHR || call(),
    );
  }
  const watched = new WeakSet<object>();
  intercept<Context>(prototype, 'getExtension', (call, context) => {
    const extension = call() as object | null;
    if (!extension || watched.has(extension)) return extension;
    watched.add(extension);
    for (const name in extension) {
      if (!/^(multiD|d)raw(Arrays|Elements)/.test(name)) continue;
      intercept(extension, name, (draw) => {
        markDrawn(context);
        return draw();
      });
    }
    return extension;
  });
}

export function installDrawingProbe(): void {
  intercept(HTMLCanvasElement.prototype, 'getContext', (call, _canvas, [kind]) => {
    const context = call() as Context | null;
    const isNew = context && String(kind).includes('webgl') && !contexts.has(context);
    if (isNew) contexts.set(context, 'untouched');
    return context;
  });
  watchContextClass(WebGLRenderingContext.prototype);
  watchContextClass(WebGL2RenderingContext.prototype);
}

function isShown(element: Element): boolean {
  const { width, height } = element.getBoundingClientRect();
  return width > 1 && height > 1 && element.checkVisibility({ checkVisibilityCSS: true });
}

export function drawingStatus(): Omit<FrameStatus, 'pending' | 'activity'> {
  const shown = [...contexts]
    .filter(([{ canvas }]) => canvas instanceof HTMLCanvasElement && isShown(canvas))
    .map(([, state]) => state);
  const pictures = document.querySelectorAll('img, svg, canvas, video, iframe, input, button');
  return {
    hasContent: Boolean(document.body?.innerText?.trim()) || [...pictures].some(isShown),
    awaitsFirstDraw: shown.some((state) => state !== 'drawn'),
    hasUntouchedCanvas: shown.length > 0 && shown.every((state) => state === 'untouched'),
    hasDrawn: shown.includes('drawn'),
  };
}
