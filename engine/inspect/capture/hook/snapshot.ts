import type { GlCommand, GlContext, GlFrame } from '../../../protocol/gl-frame.ts';
import { digestDraws, joinFrames } from '../frame-facts.ts';
import { type GlStream, HOOK_LIMITS, type Snapshot, type SnapshotRequest } from './api.ts';
import { Catalogue } from './catalogue.ts';
import type { ContextRecord } from './context.ts';
import { describeClear, describeDraw } from './describe-pass.ts';
import { formatArgs } from './format.ts';
import { encodePicture } from './pictures.ts';
import type { Args, FrameRecord } from './records.ts';
import { sampleBuffer } from './samples.ts';

export interface PlacedContext {
  readonly context: ContextRecord;
  readonly place: GlContext['place'];
}

const PREVIEW_NUMBERS = 16;

function describeContext(
  { context, place }: PlacedContext,
  number: number,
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
    commands: frame.commandCount,
  };
}

function describeCommands(
  catalogue: Catalogue,
  { log, draws }: FrameRecord,
  maxDraws: number,
): GlCommand[] {
  const { length } = draws;
  const firstLeftOut = length > maxDraws ? draws[maxDraws] : undefined;
  // At the hook's own limit, the calls after the last kept draw may hold more draws.
  const last = length === HOOK_LIMITS.describedDraws ? draws.at(-1) : undefined;
  const end = firstLeftOut?.command ?? (last ? last.command + 1 : Infinity);
  const style = {
    nameOf: (handle: object) => catalogue.nameOfHandle(handle),
    listLength: PREVIEW_NUMBERS,
  };
  return Array.from({ length: Math.min(end, log.length / 2) }, (_, index) => {
    const name = log[index * 2] as string;
    return { name, argsPreview: formatArgs(name, log[index * 2 + 1] as Args, style) };
  });
}

export async function takeSnapshot(
  placed: PlacedContext[],
  request: SnapshotRequest,
): Promise<Snapshot> {
  const parts: GlFrame[] = [];
  let commands: GlCommand[] = [];
  const samples: Snapshot['samples'][number][] = [];
  const totals = { buffers: 0, textures: 0, shaders: 0 };
  const pictures: Promise<unknown>[] = [];
  let drawn = 0;
  let buffersLeft = request.maxBuffers;

  for (const [index, entry] of placed.entries()) {
    const { context } = entry;
    const frame = context.latestDrawnFrame() ?? context.frame;
    const catalogue = new Catalogue(context, request.firstContext + index);
    const drawsLeft = request.maxDraws - drawn;
    const logged = describeCommands(catalogue, frame, drawsLeft);
    const draws = frame.draws.slice(0, drawsLeft).map((pass) => {
      const draw = describeDraw(catalogue, pass);
      if (pass.command < logged.length) draw.command = commands.length + pass.command;
      const { picture } = pass;
      if (
        picture &&
        request.pictures !== 'none' &&
        (!picture.offscreen || request.pictures === 'all')
      ) {
        pictures.push(encodePicture(picture).then((png) => (draw.picture = png)));
      }
      return draw;
    });

    const usedShaders = catalogue.sources.size;
    const usedTextures = catalogue.textures.size;
    catalogue.useTheRest();
    if (request.prefixBytes > 0) {
      for (const buffer of [...catalogue.buffers].slice(0, buffersLeft)) {
        samples.push(sampleBuffer(catalogue, buffer, request.prefixBytes));
      }
    }
    const { programs, shaders, buffers, textures } = catalogue.describeObjects();
    totals.buffers += buffers.length + context.unlisted.buffer;
    totals.textures += textures.length + context.unlisted.texture;
    totals.shaders += shaders.length + context.unlisted.shader;
    parts.push({
      contexts: [describeContext(entry, catalogue.number, frame)],
      draws,
      clears: frame.clears.map((pass) => describeClear(catalogue, pass, drawn)),
      programs,
      shaders: request.shaders
        ? shaders.slice(0, Math.max(usedShaders, HOOK_LIMITS.listedShaders))
        : [],
      buffers: buffers.slice(0, buffersLeft),
      textures: textures.slice(0, Math.max(usedTextures, HOOK_LIMITS.listedTextures)),
    });
    commands = commands.concat(logged);
    drawn += draws.length;
    buffersLeft = Math.max(0, buffersLeft - buffers.length);
  }
  await Promise.all(pictures);
  return { frame: joinFrames(parts), commands, samples, totals };
}

export function takeStream(placed: PlacedContext[]): GlStream {
  const parts: GlFrame[] = [];
  let drawn = 0;
  for (const entry of placed) {
    const frame = entry.context.latestDrawnFrame();
    if (!frame) continue;
    entry.context.forgetFrames();
    const catalogue = new Catalogue(entry.context, parts.length + 1);
    parts.push({
      contexts: [{ ...describeContext(entry, catalogue.number, frame), commands: 0 }],
      draws: frame.draws.map((pass) => describeDraw(catalogue, pass)),
      clears: frame.clears.map((pass) => describeClear(catalogue, pass, drawn)),
      ...catalogue.describeObjects(),
    });
    drawn += frame.drawCount;
  }
  const whole = joinFrames(parts);
  const most = HOOK_LIMITS.describedDraws;
  const laterDraws = whole.draws.length > most ? digestDraws(whole).slice(most) : [];
  return { ...whole, draws: whole.draws.slice(0, most), laterDraws };
}
