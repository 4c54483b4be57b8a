import type { GlCommand, GlContext, GlDraw, GlTexture } from '../../../protocol/gl-frame.ts';
import { HOOK_LIMITS, type Snapshot, type SnapshotRequest } from './api.ts';
import { Appendix } from './appendix.ts';
import { TEXTURE_SIDE } from './canvases.ts';
import { Catalogue } from './catalogue.ts';
import type { ContextRecord } from './context.ts';
import { describeClear, describeDraw } from './describe-pass.ts';
import { formatArgs } from './format.ts';
import { pictureOfTexture } from './read-image.ts';
import type { Recorder } from './recorder.ts';
import type { Args, FrameRecord, PassRecord } from './records.ts';
import { sampleBuffer } from './samples.ts';

const PREVIEW_NUMBERS = 16;

function describeContext(
  { context, number }: Catalogue,
  place: GlContext['place'],
  frame: FrameRecord,
): GlContext {
  const { gl, api, hookedLate } = context;
  return {
    number,
    api,
    place,
    width: gl.canvas.width,
    height: gl.canvas.height,
    attributes: { ...context.quietly(() => gl.getContextAttributes()) },
    extensions: [...context.extensions].sort(),
    lost: gl.isContextLost(),
    hookedLate,
    drawCalls: frame.drawCount,
    clearCalls: frame.clearCount,
    commands: frame.commandCount,
  };
}

function describeCommands(
  catalogue: Catalogue,
  { log, draws }: FrameRecord,
  maxDraws: number,
): GlCommand[] {
  const end = draws[maxDraws]?.command ?? Infinity;
  const style = {
    nameOf: (handle: object) => catalogue.nameOfHandle(handle),
    listLength: PREVIEW_NUMBERS,
  };
  return Array.from({ length: Math.min(end, log.length / 2) }, (_, index) => {
    const name = log[index * 2] as string;
    return { name, argsPreview: formatArgs(name, log[index * 2 + 1] as Args, style) };
  });
}

function illustrate(
  draw: GlDraw,
  { canvasShot, shots }: PassRecord,
  { pictures }: SnapshotRequest,
  appendix: Appendix,
): void {
  if (pictures !== 'none') appendix.embedPicture(draw, canvasShot);
  if (pictures !== 'all' || !shots) return;
  const firstTarget = draw.bindings.find(({ role }) => role.startsWith('target '));
  for (const binding of draw.bindings) {
    if (binding === firstTarget) appendix.embedPicture(draw, shots.get(binding.role));
    else appendix.addPicture(binding, shots.get(binding.role));
  }
}

function pictureTextures(catalogue: Catalogue, textures: GlTexture[], appendix: Appendix): void {
  const records = [...catalogue.textures].slice(0, HOOK_LIMITS.picturedTextures);
  for (const [index, record] of records.entries()) {
    const shot = pictureOfTexture(catalogue.context, record, TEXTURE_SIDE);
    appendix.addPicture(textures[index] as GlTexture, shot);
  }
}

async function readContext(
  context: ContextRecord,
  request: SnapshotRequest,
  place: GlContext['place'],
): Promise<Snapshot | undefined> {
  const { stream, maxDraws, maxBuffers, prefixBytes, earlierDraws } = request;
  const frame = context.latestDrawnFrame() ?? (stream ? undefined : context.frame);
  if (!frame) return undefined;
  if (stream) context.forgetFrames();
  context.holdErrors();
  const catalogue = new Catalogue(context, request.firstContext);
  const appendix = new Appendix();
  const commands = describeCommands(catalogue, frame, maxDraws);
  const draws = frame.draws.map((pass, index) => {
    const draw = describeDraw(catalogue, pass);
    if (stream || index >= maxDraws) return draw;
    if (pass.command < commands.length) draw.command = pass.command;
    draw.stack = appendix.addStack(pass.mark);
    illustrate(draw, pass, request, appendix);
    return draw;
  });

  if (!stream) catalogue.useTheRest();
  const sampled = prefixBytes > 0 ? [...catalogue.buffers].slice(0, maxBuffers) : [];
  const samples = sampled.map((buffer) => sampleBuffer(catalogue, buffer, prefixBytes));
  const objects = catalogue.describeObjects();
  if (request.pictures === 'all') pictureTextures(catalogue, objects.textures, appendix);
  const problems = context.problems.describe(catalogue.number, stream ? undefined : appendix);
  const { unlisted } = context;
  return {
    frame: {
      contexts: [{ ...describeContext(catalogue, place, frame), problems }],
      draws,
      clears: frame.clears.map((pass) => describeClear(catalogue, pass, earlierDraws)),
      passes: [],
      ...objects,
      ...(await appendix.finish()),
    },
    commands,
    samples,
    totals: {
      buffers: objects.buffers.length + unlisted.buffer,
      textures: objects.textures.length + unlisted.texture,
      shaders: objects.shaders.length + unlisted.shader,
    },
  };
}

export function recorderOf(context: ContextRecord): Recorder {
  return {
    get tick() {
      return context.tick;
    },
    get drawnFrames() {
      return context.drawnFrames;
    },
    lacksStacks() {
      const first = context.latestDrawnFrame()?.draws[0];
      return first !== undefined && !first.mark;
    },
    read: (request, place) => readContext(context, request, place),
  };
}
