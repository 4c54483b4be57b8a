import type { GlCommand, GlContext, GlFrame, GlTexture } from '../../../../protocol/gl-frame.ts';
import { HOOK_LIMITS, type RawSample, type Snapshot, type SnapshotRequest } from '../api.ts';
import { Appendix } from '../appendix.ts';
import { TEXTURE_SIDE, toBase64 } from '../canvases.ts';
import { formatArgs } from '../format.ts';
import type { Recorder } from '../recorder.ts';
import type { Args } from '../records.ts';
import { Describer } from './describe.ts';
import type { DeviceRecord } from './device.ts';
import { readBuffer, readTexture } from './readback.ts';
import {
  BUFFER_USAGE,
  type GpuBuffer,
  type GpuFrame,
  type GpuPassRecord,
  type GpuTexture,
  TEXTURE_USAGE,
  gpuObjects,
} from './records.ts';
import { listSettings, nameFlags, shapeOf } from './settings.ts';
import { contentsIn } from './uploads.ts';

const { INDEX, VERTEX, UNIFORM, STORAGE, INDIRECT } = BUFFER_USAGE;
const BUFFER_ROLES = { INDEX, VERTEX, UNIFORM, STORAGE, INDIRECT };

function describeStep(step: GpuPassRecord | string): string {
  if (typeof step === 'string') return step;
  const targets = step.targets.map(({ role, view, detail }) =>
    [`${role} ${shapeOf(view.texture)}`, listSettings(view.settings), detail]
      .filter(Boolean)
      .join(', '),
  );
  return [`${step.kind} pass`, ...targets].join('; ');
}

type Work = Pick<GlFrame, 'draws' | 'passes' | 'clears'> &
  Pick<GlContext, 'drawCalls' | 'clearCalls'>;

function describeWork(
  describer: Describer,
  { submissions, log }: GpuFrame,
  { stream, maxDraws, earlierDraws }: SnapshotRequest,
  appendix: Appendix,
): Work {
  const work = { draws: [], passes: [], clears: [], drawCalls: 0, clearCalls: 0 } satisfies Work;
  const { draws, passes, clears }: Work = work;
  for (const { recording, number, firstCommand } of submissions) {
    for (const [index, { step, drawsBefore }] of recording.steps.entries()) {
      if (work.clearCalls++ >= HOOK_LIMITS.clears) continue;
      const next = earlierDraws + work.drawCalls + drawsBefore + 1;
      clears.push(`${describeStep(step)}; before draw ${next}`);
      const end = recording.steps[index + 1]?.drawsBefore ?? recording.draws.length;
      if (typeof step !== 'string') passes.push(describer.describePass(step, end - drawsBefore));
    }
    for (const record of recording.draws) {
      if (work.drawCalls++ >= HOOK_LIMITS.outlinedDraws) continue;
      const isShown = !stream && draws.length < maxDraws;
      const draw = describer.describeDraw(record, number, isShown);
      const command = firstCommand + record.command;
      if (isShown && command < log.length / 2) draw.command = command;
      if (isShown) draw.stack = appendix.addStack(record.mark);
      draws.push(draw);
    }
  }
  return work;
}

function describeCommands(describer: Describer, { log }: GpuFrame, end: number): GlCommand[] {
  const nameOf = (handle: object): string | undefined => {
    const record = gpuObjects.get(handle);
    return record && describer.idOf(record);
  };
  return Array.from({ length: Math.min(end, log.length / 2) }, (_, index) => ({
    name: log[index * 2] as string,
    argsPreview: formatArgs('', log[index * 2 + 1] as Args, { nameOf }),
  }));
}

function commandOfDraw({ submissions }: GpuFrame, index: number): number {
  const commands = submissions.flatMap(({ recording, firstCommand }) =>
    recording.draws.map(({ command }) => firstCommand + command),
  );
  return commands[index] ?? Infinity;
}

function describeTexture(id: string, { handle, usage, label }: GpuTexture): GlTexture {
  const { dimension, width, height, depthOrArrayLayers, format, mipLevelCount, sampleCount } =
    handle;
  const parameters = {
    usage: nameFlags(TEXTURE_USAGE, usage),
    ...(mipLevelCount > 1 && { levels: String(mipLevelCount) }),
    ...(sampleCount > 1 && { samples: String(sampleCount) }),
  };
  return {
    id,
    target: dimension,
    width,
    height,
    depth: depthOrArrayLayers,
    format,
    parameters,
    label,
  };
}

function describeObjects(
  describer: Describer,
  { pictures }: SnapshotRequest,
  appendix: Appendix,
): Pick<GlFrame, 'programs' | 'buffers' | 'textures'> {
  return {
    programs: [...describer.pipelines].map((pipeline) => ({
      id: describer.idOf(pipeline),
      shaders: pipeline.modules.map((module) => describer.idOf(module)),
      label: pipeline.label,
    })),
    buffers: [...describer.buffers].map((buffer) => ({
      id: describer.idOf(buffer),
      target: nameFlags(BUFFER_ROLES, buffer.usage) || 'STAGING',
      usage: nameFlags(BUFFER_USAGE, buffer.usage),
      byteLength: buffer.size,
      label: buffer.label,
    })),
    textures: [...describer.textures].map((texture, index) => {
      const described = describeTexture(describer.idOf(texture), texture);
      if (pictures === 'all' && index < HOOK_LIMITS.picturedTextures) {
        const whole = { texture, handle: texture.handle, settings: {} };
        appendix.addPicture(described, readTexture(whole, TEXTURE_SIDE)?.picture());
      }
      return described;
    }),
  };
}

async function sampleBuffer(id: string, buffer: GpuBuffer, most: number): Promise<RawSample> {
  const bytes = buffer.kept?.slice(0, most) ?? (await readBuffer(buffer, most)?.bytes());
  if (bytes) return { id, base64: toBase64(bytes.subarray(0, most)), notes: [] };
  const cause = buffer.isDestroyed
    ? 'the buffer was destroyed'
    : 'the buffer is mapped, or its usage has neither COPY_SRC nor STORAGE and its uploads do not tell what it holds';
  return { id, notes: [`Not read: ${cause}.`] };
}

/** Errors and compilers' logs arrive after the calls that cause them. */
async function awaitAnswers(device: DeviceRecord): Promise<void> {
  const [done] = device.shielded(({ queue }) => queue.onSubmittedWorkDone());
  await Promise.allSettled([done, ...device.compiling]);
}

async function readDevice(
  device: DeviceRecord,
  request: SnapshotRequest,
  place: GlContext['place'],
): Promise<Snapshot | undefined> {
  const { stream, maxDraws, maxBuffers, prefixBytes, firstContext } = request;
  const frame = device.latestDrawnFrame() ?? (stream ? undefined : device.frame);
  if (!frame) return undefined;
  if (stream) device.forgetFrames();
  const appendix = new Appendix();
  const describer = new Describer(request, appendix, contentsIn(frame));
  const { drawCalls, clearCalls, ...work } = describeWork(describer, frame, request, appendix);
  const commands = describeCommands(describer, frame, commandOfDraw(frame, maxDraws));
  if (!stream) {
    for (const buffer of device.buffers) describer.buffers.add(buffer);
    for (const texture of device.textures) describer.textures.add(texture);
    for (const module of device.modules) describer.modules.add(module);
  }
  const objects = describeObjects(describer, request, appendix);
  const sampled = prefixBytes > 0 ? [...describer.buffers].slice(0, maxBuffers) : [];
  const samples = sampled.map((buffer) =>
    sampleBuffer(describer.idOf(buffer), buffer, prefixBytes),
  );

  await awaitAnswers(device);
  const { canvas, unlisted } = device;
  const context: GlContext = {
    number: firstContext,
    api: 'webgpu',
    place,
    width: canvas?.element.width ?? 0,
    height: canvas?.element.height ?? 0,
    attributes: canvas ? { alphaMode: canvas.alphaMode } : {},
    extensions: [...(device.handle.features as unknown as Set<string>)].sort(),
    lost: device.isLost,
    hookedLate: device.hookedLate,
    drawCalls,
    clearCalls,
    commands: frame.commandCount,
    problems: device.problems.describe(firstContext, stream ? undefined : appendix),
  };
  const shaders = [...describer.modules].map((module) => {
    const { source, label, log } = module;
    return { id: describer.idOf(module), type: 'module' as const, source, label, log };
  });
  return {
    frame: { contexts: [context], ...work, ...objects, shaders, ...(await appendix.finish()) },
    commands,
    samples: await Promise.all(samples),
    totals: {
      buffers: objects.buffers.length + unlisted.buffer,
      textures: objects.textures.length + unlisted.texture,
      shaders: shaders.length + unlisted.shader,
    },
  };
}

export function recorderOf(device: DeviceRecord): Recorder {
  return {
    get tick() {
      return device.tick;
    },
    get drawnFrames() {
      return device.drawnFrames;
    },
    lacksStacks() {
      const first = device.latestDrawnFrame()?.submissions[0]?.recording.draws[0];
      return first !== undefined && !first.mark;
    },
    read: (request, place) => readDevice(device, request, place),
  };
}
