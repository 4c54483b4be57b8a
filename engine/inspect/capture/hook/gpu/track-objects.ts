import { tidyLog } from '../problems.ts';
import { settings } from '../recorder.ts';
import type { Args } from '../records.ts';
import { markStack } from '../stacks.ts';
import type { DeviceRecord } from './device.ts';
import {
  type BufferSlice,
  type GpuAttribute,
  type GpuBuffer,
  type GpuGroup,
  type GpuModule,
  type GpuPipeline,
  type GpuTexture,
  type GpuView,
  TEXTURE_USAGE,
  gpuObjects,
  known,
} from './records.ts';
import { flatten } from './settings.ts';
import { roomForUploads } from './uploads.ts';

export type DeviceTracker = (device: DeviceRecord, args: Args, result: never) => void;

/** A picture needs a texture that a shader may read. Otherwise the descriptor goes on as it is. */
export function madeReadable(descriptor: unknown, isCanvas: boolean): unknown {
  const isWanted = settings.pictures === 'all' || (isCanvas && settings.pictures === 'canvas');
  if (!isWanted || typeof descriptor !== 'object' || !descriptor) return descriptor;
  const { TEXTURE_BINDING, RENDER_ATTACHMENT, TRANSIENT_ATTACHMENT } = TEXTURE_USAGE;
  const { usage = isCanvas ? RENDER_ATTACHMENT : 0 } = descriptor as { usage?: number };
  if (!usage || usage & (TEXTURE_BINDING | TRANSIENT_ATTACHMENT)) return descriptor;
  return Object.create(descriptor, { usage: { value: usage | TEXTURE_BINDING } });
}

/** The app goes on seeing the usage that it asked for. */
export function textureFields(
  handle: GPUTexture,
  usage: number,
): Pick<GpuTexture, 'handle' | 'usage' | 'isReadable'> {
  const isReadable = Boolean(handle.usage & TEXTURE_USAGE.TEXTURE_BINDING);
  if (handle.usage !== usage) Object.defineProperty(handle, 'usage', { value: usage });
  return { handle, usage, isReadable };
}

export function newView(texture: GpuTexture, handle: GPUTexture, descriptor?: unknown): GpuView {
  const { device, number } = texture;
  return { kind: 'view', number, device, texture, handle, settings: flatten(descriptor) };
}

/** A texture can stand for its own default view. */
export function viewOf(handle: unknown): GpuView | undefined {
  const texture = known(handle, 'texture') ?? known(handle, 'canvas');
  return texture ? newView(texture, handle as GPUTexture) : known(handle, 'view');
}

export function sliceOf(
  handle: unknown,
  offset: unknown,
  size?: unknown,
  format?: string,
): BufferSlice | undefined {
  const buffer = known(handle, 'buffer');
  const length = size === undefined ? undefined : Number(size);
  return buffer && { kind: 'slice', buffer, offset: Number(offset ?? 0), size: length, format };
}

function resourceOf(resource: unknown): GpuGroup['entries'][number]['resource'] {
  const { buffer = resource, offset, size } = resource as Partial<GPUBufferBinding>;
  return known(resource, 'sampler') ?? viewOf(resource) ?? sliceOf(buffer, offset, size);
}

function attributesOf({ vertex }: Partial<GPURenderPipelineDescriptor>): GpuAttribute[] {
  return Array.from(vertex?.buffers ?? []).flatMap((buffer, slot) =>
    Array.from(buffer?.attributes ?? [], ({ shaderLocation, format, offset }) => {
      const step = buffer?.stepMode === 'instance' ? ', per instance' : '';
      const layout = `${format}, stride ${buffer?.arrayStride}, offset ${offset}${step}`;
      return { slot, location: shaderLocation, layout };
    }),
  );
}

export function newPipeline(device: DeviceRecord, descriptor: unknown): GpuPipeline {
  const given = descriptor as Partial<GPURenderPipelineDescriptor & GPUComputePipelineDescriptor>;
  const { vertex, fragment, compute, primitive, depthStencil, multisample } = given;
  const modules = [vertex, fragment, compute].flatMap(
    (stage) => known(stage?.module, 'shader') ?? [],
  );
  return {
    ...device.identify('pipeline', { label: String(given.label ?? '') }),
    modules: [...new Set(modules)],
    settings: flatten({ vertex, fragment, compute, primitive, depthStencil, multisample }),
    attributes: attributesOf(given).sort((a, b) => a.location - b.location),
  };
}

function readLog(module: GpuModule, handle: GPUShaderModule): void {
  const { problems, compiling } = module.device;
  const mark = markStack();
  const note = ({ messages }: GPUCompilationInfo): void => {
    const lines = messages.map(
      ({ type, lineNum, linePos, message }) =>
        `${type.toUpperCase()}: ${lineNum}:${linePos}: ${message}`,
    );
    const message = tidyLog(lines.join('\n'));
    module.log = message || undefined;
    if (messages.some(({ type }) => type === 'error')) {
      problems.note({ kind: 'compile', subject: module, message, mark });
    }
  };
  const answer = handle
    .getCompilationInfo()
    .then(note, () => undefined)
    .finally(() => compiling.delete(answer));
  compiling.add(answer);
}

const trackPipeline: DeviceTracker = (device, [descriptor], handle: object) =>
  gpuObjects.set(handle, newPipeline(device, descriptor));

export const objectTrackers: Record<string, DeviceTracker> = {
  createBuffer: (device, _args, handle: GPUBuffer) => {
    const buffer: GpuBuffer = {
      ...device.identify('buffer', handle),
      handle,
      size: handle.size,
      usage: handle.usage,
      kept: roomForUploads(handle),
      keptAt: device.submits,
      isDestroyed: false,
    };
    gpuObjects.set(handle, device.list(device.buffers, buffer, 'buffer'));
  },
  createTexture: (device, [descriptor], handle: GPUTexture) => {
    const { usage } = descriptor as GPUTextureDescriptor;
    const texture: GpuTexture = {
      ...device.identify('texture', handle),
      ...textureFields(handle, usage),
    };
    gpuObjects.set(handle, device.list(device.textures, texture, 'texture'));
  },
  createSampler: (device, [descriptor], handle: GPUSampler) =>
    gpuObjects.set(handle, {
      ...device.identify('sampler', handle),
      settings: flatten(descriptor),
    }),
  createShaderModule: (device, [descriptor], handle: GPUShaderModule) => {
    const source = String((descriptor as GPUShaderModuleDescriptor).code);
    const module: GpuModule = { ...device.identify('shader', handle), source };
    gpuObjects.set(handle, device.list(device.modules, module, 'shader'));
    readLog(module, handle);
  },
  createRenderPipeline: trackPipeline,
  createComputePipeline: trackPipeline,
  createBindGroupLayout: (device, [descriptor], handle: GPUBindGroupLayout) => {
    const dynamic = Array.from((descriptor as GPUBindGroupLayoutDescriptor).entries)
      .filter(({ buffer }) => buffer?.hasDynamicOffset)
      .map(({ binding }) => binding)
      .sort((a, b) => a - b);
    gpuObjects.set(handle, { ...device.identify('layout', handle), dynamic });
  },
  createBindGroup: (device, [descriptor], handle: GPUBindGroup) => {
    const { layout, entries } = descriptor as GPUBindGroupDescriptor;
    gpuObjects.set(handle, {
      ...device.identify('bindGroup', handle),
      dynamic: known(layout, 'layout')?.dynamic ?? [],
      entries: Array.from(entries, ({ binding, resource }) => ({
        binding,
        resource: resourceOf(resource),
      })).sort((a, b) => a.binding - b.binding),
    });
  },
};
