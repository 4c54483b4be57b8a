import { HOOK_LIMITS } from './api.ts';
import type { ContextRecord, Tracker } from './context.ts';
import { forgetWrittenTextures, takePictures } from './pictures.ts';
import { settings } from './recorder.ts';
import type { Args, PassRecord } from './records.ts';
import { markDraw } from './stacks.ts';
import { adoptCurrentProgram, copyNumbers, reflect } from './track-programs.ts';

const DRAW_CALL = /^(multiD|d)raw(Arrays|Elements|RangeElements)/;
const CLEAR_CALL = /^(clear|clearBuffer\w+|blitFramebuffer)$/;

function recordPass(context: ContextRecord, name: string, args: Args): PassRecord {
  const { bound, frame } = context;
  const { link, vertexArray, framebuffer } = bound;
  // The lists of multi-draws and `clearBuffer` are the app's own, and may change after the call.
  for (let index = 0; index < args.length; index++) {
    if (typeof args[index] === 'object' && args[index]) args[index] = copyNumbers(args[index]);
  }
  return {
    name,
    args,
    command: frame.commandCount - 1,
    drawsBefore: frame.drawCount,
    state: bound.state.share(),
    link,
    uniforms: link?.uniforms.share(),
    pointers: vertexArray.pointers.share(),
    enabled: vertexArray.enabled.share(),
    divisors: vertexArray.divisors.share(),
    constants: bound.constants.share(),
    indices: vertexArray.indices,
    units: bound.units.share(),
    uniformBuffers: bound.uniformBuffers.share(),
    feedbackBuffers: bound.feedback.buffers.share(),
    framebuffer,
    attachments: framebuffer?.attachments.share(),
    drawBuffers: framebuffer?.drawBuffers,
    errors: context.callErrors,
    mark: undefined,
  };
}

function isLost(context: ContextRecord): boolean {
  // `isContextLost` is left unwrapped, so this costs one native call.
  return context.gl.isContextLost();
}

const trackDraw: Tracker = (context, args, _result, name) => {
  if (isLost(context)) return;
  const { frame, bound } = context;
  if (frame.drawCount === 0) {
    context.activate();
    context.drawnFrames++;
  }
  if (frame.draws.length < HOOK_LIMITS.outlinedDraws) {
    if (!bound.link && context.hookedLate) adoptCurrentProgram(context);
    const { link } = bound;
    if (link && !link.reflection) {
      link.reflection = context.quietly((gl) => reflect(gl, link, context.api === 'webgl2'));
    }
    const pass = recordPass(context, name, args);
    frame.draws.push(pass);
    frame.drawCount++;
    pass.mark = markDraw(context.drawnFrames, pass.drawsBefore);
    if (settings.pictures !== 'none') takePictures(context, pass);
  } else {
    frame.drawCount++;
  }
};

const trackClear: Tracker = (context, args, _result, name) => {
  const { frame } = context;
  if (isLost(context) || frame.clearCount++ >= HOOK_LIMITS.clears) return;
  if (frame.clearCount === 1) context.activate();
  const pass = recordPass(context, name, args);
  frame.clears.push(pass);
  forgetWrittenTextures(context, pass);
};

export function passTracker(name: string): Tracker | undefined {
  if (DRAW_CALL.test(name)) return trackDraw;
  return CLEAR_CALL.test(name) ? trackClear : undefined;
}
