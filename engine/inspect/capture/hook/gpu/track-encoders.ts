import { HOOK_LIMITS } from '../api.ts';
import { DRAW_SIDE, TEXTURE_SIDE } from '../canvases.ts';
import { isIndex } from '../constants.ts';
import { formatList } from '../format.ts';
import { isPictured, settings } from '../recorder.ts';
import type { Args } from '../records.ts';
import { markDraw } from '../stacks.ts';
import { Table } from '../table.ts';
import { copyNumbers } from '../track-programs.ts';
import { type DeviceRecord, appendLog } from './device.ts';
import { readTexture } from './readback.ts';
import {
  type BoundGroup,
  type BufferSlice,
  type GpuPassRecord,
  type GpuPipeline,
  type GpuTarget,
  type GpuView,
  type Recording,
  type Settings,
  gpuObjects,
  known,
} from './records.ts';
import { describeArgument, describeColour } from './settings.ts';
import { sliceOf, viewOf } from './track-objects.ts';

/** A command encoder, a bundle's encoder, or a pass, which writes into its parent's recording. */
export class Encoder {
  readonly device: DeviceRecord;
  readonly recording: Recording;
  /** The command encoder. Undefined for a bundle. */
  readonly handle?: GPUCommandEncoder;
  pass?: GpuPassRecord;
  pipeline?: GpuPipeline;
  groups = new Table<BoundGroup>();
  vertices = new Table<BufferSlice>();
  indices?: BufferSlice;
  settings: Settings = {};

  constructor(device: DeviceRecord, handle?: GPUCommandEncoder, recording?: Recording) {
    this.device = device;
    this.handle = handle;
    this.recording = recording ?? { log: [], draws: [], steps: [], readbacks: [], commandCount: 0 };
  }
}

export const encoders = new WeakMap<object, Encoder>();

type EncoderTracker = (encoder: Encoder, args: Args, result: object, name: string) => void;

function target(role: string, handle: unknown, detail: string, isStored: boolean): GpuTarget[] {
  const view = viewOf(handle);
  return view ? [{ role: `target ${role}`, view, detail, isStored }] : [];
}

function operations(load: string | undefined, value: string, store: string | undefined): string {
  if (!load) return 'read only';
  return `${load === 'clear' ? `clear to ${value}` : load}, ${store}`;
}

function targetsOf(descriptor: GPURenderPassDescriptor): GpuTarget[] {
  const colours = Array.from(descriptor.colorAttachments).flatMap((colour, index) => {
    if (!colour) return [];
    const { view, resolveTarget, loadOp, clearValue, storeOp, depthSlice } = colour;
    const slice = depthSlice === undefined ? '' : `, slice ${depthSlice}`;
    const detail = operations(loadOp, describeColour(clearValue), storeOp) + slice;
    return [
      ...target(`resolve ${index}`, resolveTarget, 'resolve', true),
      ...target(`colour ${index}`, view, detail, storeOp === 'store'),
    ];
  });
  const depth = descriptor.depthStencilAttachment;
  if (!depth) return colours;
  const { depthLoadOp, depthClearValue, depthStoreOp, stencilLoadOp, stencilStoreOp } = depth;
  const stencil = operations(stencilLoadOp, String(depth.stencilClearValue ?? 0), stencilStoreOp);
  const detail = operations(depthLoadOp, String(depthClearValue), depthStoreOp);
  const whole = stencilLoadOp ? `${detail}; stencil ${stencil}` : detail;
  return [...colours, ...target('depth', depth.view, whole, depthStoreOp !== 'discard')];
}

function beginPass(kind: GpuPassRecord['kind']): EncoderTracker {
  return ({ device, handle, recording }, [descriptor], result) => {
    const encoder = new Encoder(device, handle, recording);
    const targets = kind === 'render' ? targetsOf(descriptor as GPURenderPassDescriptor) : [];
    encoder.pass = { kind, label: device.identify('pass', result).label, targets };
    recording.steps.push({ step: encoder.pass, drawsBefore: recording.draws.length });
    encoders.set(result, encoder);
  };
}

function viewsUsedBy({ recording, pass }: Encoder): GpuView[] {
  const groups = recording.draws
    .filter((draw) => draw.pass === pass)
    .flatMap((draw) => draw.groups);
  return [...new Set(groups.map((bound) => bound?.group))]
    .flatMap((group) => group?.entries ?? [])
    .flatMap(({ resource }) => (resource?.kind === 'view' ? resource : []));
}

/** A pass cannot be interrupted, so its pictures are taken at its end. */
const endPass: EncoderTracker = (encoder) => {
  const { device, pass, handle, recording } = encoder;
  if (!pass || !isPictured(device.frameNumber)) return;
  const targets = pass.targets.filter(({ isStored }) => isStored).map(({ view }) => view);
  const wanted =
    settings.pictures === 'all'
      ? [...targets, ...viewsUsedBy(encoder)]
      : targets.filter(({ texture }) => texture.kind === 'canvas');
  pass.shots = new Map();
  for (const view of new Set(wanted)) {
    if (device.frame.pictureCount++ >= HOOK_LIMITS.pictures) return;
    const shot = readTexture(view, view === targets[0] ? DRAW_SIDE : TEXTURE_SIDE, handle);
    if (!shot) continue;
    pass.shots.set(view, shot);
    recording.readbacks.push(shot);
  }
};

const draw: EncoderTracker = (encoder, args, _result, name) => {
  const { device, recording } = encoder;
  recording.draws.push({
    name,
    args,
    pass: encoder.pass,
    pipeline: encoder.pipeline,
    groups: encoder.groups.share(),
    vertices: encoder.vertices.share(),
    indices: name.includes('Indexed') ? encoder.indices : undefined,
    settings: encoder.settings,
    command: recording.commandCount - 1,
    // A bundle is recorded once, and may be played long after.
    mark: encoder.handle
      ? markDraw(device.frameNumber, device.frame.encodedDraws++)
      : markDraw(0, recording.draws.length),
  });
};

const executeBundles: EncoderTracker = (encoder, [bundles]) => {
  const { recording, pass } = encoder;
  for (const bundle of bundles as object[]) {
    const played = known(bundle, 'bundle')?.recording;
    if (!played) continue;
    for (const one of played.draws) {
      const command = recording.commandCount + one.command;
      recording.draws.push({ ...one, pass, settings: encoder.settings, command });
    }
    appendLog(recording, played);
  }
  encoder.pipeline = encoder.indices = undefined;
  encoder.groups = new Table();
  encoder.vertices = new Table();
};

function setter(name: string, describe: (args: Args) => string = formatList): EncoderTracker {
  return (encoder, args) => (encoder.settings = { ...encoder.settings, [name]: describe(args) });
}

function copy(destinationOf?: (args: Args) => unknown): EncoderTracker {
  return ({ recording }, args, _result, name) => {
    const step = `${name}(${args.map(describeArgument).join(', ')})`;
    recording.steps.push({ step, drawsBefore: recording.draws.length });
    const destination = known(destinationOf?.(args), 'buffer');
    if (destination) destination.kept = undefined;
  };
}

export const encoderTrackers: Record<string, EncoderTracker> = {
  beginRenderPass: beginPass('render'),
  beginComputePass: beginPass('compute'),
  end: endPass,
  finish: ({ device, handle, recording }, _args, result) =>
    gpuObjects.set(result, { ...device.identify(handle ? 'commandBuffer' : 'bundle'), recording }),
  setPipeline: (encoder, [pipeline]) => (encoder.pipeline = known(pipeline, 'pipeline')),
  setBindGroup: ({ groups }, [index, handle, list, start, length]) => {
    const group = known(handle, 'bindGroup');
    const offsets = list ? copyNumbers(list, start, length) : undefined;
    if (isIndex(index)) groups.set(index, group && { group, offsets });
  },
  setVertexBuffer: ({ vertices }, [slot, buffer, offset, size]) => {
    if (isIndex(slot)) vertices.set(slot, sliceOf(buffer, offset, size));
  },
  setIndexBuffer: (encoder, [buffer, format, offset, size]) =>
    (encoder.indices = sliceOf(buffer, offset, size, String(format))),
  setViewport: setter('viewport'),
  setScissorRect: setter('scissor'),
  setStencilReference: setter('stencilReference'),
  setBlendConstant: setter('blendConstant', ([colour]) => describeColour(colour)),
  draw,
  drawIndexed: draw,
  drawIndirect: draw,
  drawIndexedIndirect: draw,
  dispatchWorkgroups: draw,
  dispatchWorkgroupsIndirect: draw,
  executeBundles,
  clearBuffer: copy((args) => args[0]),
  copyBufferToBuffer: copy((args) => (typeof args[1] === 'object' ? args[1] : args[2])),
  copyTextureToBuffer: copy((args) => (args[1] as GPUTexelCopyBufferInfo).buffer),
  copyBufferToTexture: copy(),
  copyTextureToTexture: copy(),
};
