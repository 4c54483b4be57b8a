import type { GlStackFrame } from '../../../protocol/gl-frame.ts';
import { HOOK_LIMITS } from './api.ts';
import { settings } from './recorder.ts';

const STACK_DEPTH = 32;
/** A scene that is drawn once cannot be asked to draw again, so its first frames are traced. */
const ALWAYS_TRACED_FRAMES = 2;
// The hook's own calls have no URL, and so do not match.
const STACK_LINE =
  /^\s+at (?:async )?(?:(.+?) \()?((?:https?|file|blob|data|app):.*):(\d+):(\d+)\)?$/;

const RealError = Error;

/** V8 puts an error's stack into words only when it is read, which keeps this quick. */
export function markStack(): Error {
  const limit = RealError.stackTraceLimit;
  Reflect.set(RealError, 'stackTraceLimit', STACK_DEPTH);
  const mark = new RealError();
  Reflect.set(RealError, 'stackTraceLimit', limit);
  return mark;
}

export function markDraw(frameNumber: number, drawsBefore: number): Error | undefined {
  const isTraced = settings.trace || frameNumber <= ALWAYS_TRACED_FRAMES;
  return isTraced && drawsBefore < HOOK_LIMITS.describedDraws ? markStack() : undefined;
}

/** A query can hold a secret, and a data URL is the script itself. */
function plainUrl(url: string): string {
  return /^(blob|data):/.exec(url)?.[0] ?? url.replace(/[?#].*/, '').replace(/\/\/[^/]*@/, '//');
}

export function readStack({ stack }: Error): GlStackFrame[] {
  return String(stack)
    .split('\n')
    .flatMap((text) => {
      const [, name = '', url, line, column] = STACK_LINE.exec(text) ?? [];
      // Evaluated code has no file, and its line names the call of `eval`.
      if (!url || text.includes('(eval at ')) return [];
      return { name, url: plainUrl(url), line: Number(line), column: Number(column) };
    });
}
