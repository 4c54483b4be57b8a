// Reads textures and storage buffers with a compute shader, which needs no copy usage.
import { canvasOfPixels, fitInto } from '../canvases.ts';
import type { DeviceRecord } from './device.ts';
import { BUFFER_USAGE, COMPUTE_STAGE, type GpuBuffer, type GpuView } from './records.ts';

const GROUP_SIDE = 8;
const MAP_FOR_READING = 1;

/** Bytes on their way from the GPU. They are mapped only if a capture asks for them. */
export class Readback {
  private readonly buffer: GPUBuffer;
  private readonly toPicture?: (bytes: Uint8Array) => OffscreenCanvas;
  private mapped?: Promise<Uint8Array | undefined>;
  private pictured?: Promise<OffscreenCanvas | undefined>;
  succeeded = Promise.resolve(true);

  constructor(buffer: GPUBuffer, toPicture?: (bytes: Uint8Array) => OffscreenCanvas) {
    this.buffer = buffer;
    this.toPicture = toPicture;
  }

  bytes(): Promise<Uint8Array | undefined> {
    return (this.mapped ??= this.map().catch(() => undefined));
  }

  picture(): Promise<OffscreenCanvas | undefined> {
    return (this.pictured ??= this.bytes().then((bytes) => bytes && this.toPicture?.(bytes)));
  }

  release(): void {
    if (!this.mapped) this.buffer.destroy();
  }

  private async map(): Promise<Uint8Array | undefined> {
    if (!(await this.succeeded)) return undefined;
    await this.buffer.mapAsync(MAP_FOR_READING);
    const bytes = new Uint8Array(this.buffer.getMappedRange().slice(0));
    this.buffer.destroy();
    return bytes;
  }
}

interface Reader {
  readonly code: string;
  readonly input: Omit<GPUBindGroupLayoutEntry, 'binding' | 'visibility'>;
  readonly size: readonly [width: number, height: number];
}

interface Kit {
  readonly pipeline: GPUComputePipeline;
  readonly output: GPUBuffer;
}

const kits = new WeakMap<GPUDevice, Map<string, Kit>>();

/** `code` declares `input` and a function `word(at: vec2u, size: vec2u) -> u32`. */
function makeKit(device: GPUDevice, { code, input, size: [width, height] }: Reader): Kit {
  const module = device.createShaderModule({
    code: `@group(0) @binding(0) ${code}
      @group(0) @binding(1) var<storage, read_write> output: array<u32>;
      @compute @workgroup_size(${GROUP_SIDE}, ${GROUP_SIDE})
      fn main(@builtin(global_invocation_id) at: vec3u) {
        let size = vec2u(${width}, ${height});
        if (all(at.xy < size)) { output[at.y * size.x + at.x] = word(at.xy, size); }
      }`,
  });
  const entries: GPUBindGroupLayoutEntry[] = [
    { binding: 0, visibility: COMPUTE_STAGE, ...input },
    { binding: 1, visibility: COMPUTE_STAGE, buffer: { type: 'storage' } },
  ];
  const bindGroupLayouts = [device.createBindGroupLayout({ entries })];
  const layout = device.createPipelineLayout({ bindGroupLayouts });
  const usage = BUFFER_USAGE.STORAGE | BUFFER_USAGE.COPY_SRC;
  return {
    pipeline: device.createComputePipeline({ layout, compute: { module, entryPoint: 'main' } }),
    output: device.createBuffer({ size: width * height * 4, usage }),
  };
}

function copyOut(
  device: GPUDevice,
  encoder: GPUCommandEncoder,
  from: GPUBuffer,
  size: number,
): GPUBuffer {
  const copy = device.createBuffer({ size, usage: BUFFER_USAGE.MAP_READ | BUFFER_USAGE.COPY_DST });
  encoder.copyBufferToBuffer(from, 0, copy, 0, size);
  return copy;
}

function runReader(
  device: GPUDevice,
  encoder: GPUCommandEncoder,
  reader: Reader,
  resource: GPUBindingResource,
): GPUBuffer {
  const made = kits.get(device) ?? new Map<string, Kit>();
  const key = `${reader.size.join()} ${reader.code}`;
  const kit = made.get(key) ?? makeKit(device, reader);
  kits.set(device, made.set(key, kit));
  const { pipeline, output } = kit;
  const entries = [
    { binding: 0, resource },
    { binding: 1, resource: { buffer: output } },
  ];
  const [width, height] = reader.size;
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
  pass.dispatchWorkgroups(Math.ceil(width / GROUP_SIDE), Math.ceil(height / GROUP_SIDE));
  pass.end();
  return copyOut(device, encoder, output, output.size);
}

/** In the app's encoder if there is one, and otherwise at once. */
function read(
  record: DeviceRecord,
  appEncoder: GPUCommandEncoder | undefined,
  encode: (device: GPUDevice, encoder: GPUCommandEncoder) => Readback,
): Readback {
  const [readback, succeeded] = record.shielded((device) => {
    const encoder = appEncoder ?? device.createCommandEncoder();
    const encoded = encode(device, encoder);
    if (!appEncoder) device.queue.submit([encoder.finish()]);
    return encoded;
  });
  readback.succeeded = succeeded;
  return readback;
}

/** Undefined for a buffer that neither a copy nor a shader may read. */
export function readBuffer(buffer: GpuBuffer, most: number): Readback | undefined {
  const { handle, usage } = buffer;
  const words = Math.min(Math.floor(buffer.size / 4), Math.ceil(most / 4));
  const isReadable = usage & (BUFFER_USAGE.COPY_SRC | BUFFER_USAGE.STORAGE);
  if (!isReadable || words === 0 || buffer.isDestroyed) return undefined;
  return read(buffer.device, undefined, (device, encoder) => {
    if (usage & BUFFER_USAGE.COPY_SRC)
      return new Readback(copyOut(device, encoder, handle, words * 4));
    const reader: Reader = {
      code: 'var<storage> input: array<u32>; fn word(at: vec2u, size: vec2u) -> u32 { return input[at.x]; }',
      input: { buffer: { type: 'read-only-storage' } },
      size: [words, 1],
    };
    return new Readback(runReader(device, encoder, reader, { buffer: handle, size: words * 4 }));
  });
}

function colourOf(format: string): string {
  if (format.startsWith('depth')) {
    return 'vec4f(vec3f((vec3u(u32(saturate(texel.r) * 16777215.0)) >> vec3u(16, 8, 0)) & vec3u(255)) / 255.0, 1)';
  }
  if (format.endsWith('int')) return 'vec4f(vec3f(vec3u(texel.rgb) & vec3u(255)) / 255.0, 1)';
  return format.endsWith('srgb') ? 'vec4f(pow(texel.rgb, vec3f(1 / 2.2)), texel.a)' : 'texel';
}

function textureReader(
  { format, sampleCount, dimension }: GPUTexture,
  size: Reader['size'],
): Reader {
  const sampleType = (['uint', 'sint'] as const).find((type) => format.endsWith(type));
  const texel = sampleType ? { uint: 'u32', sint: 'i32' }[sampleType] : 'f32';
  const multisampled = sampleCount > 1;
  const place = dimension === '3d' ? 'vec3u(flat, textureDimensions(input).z / 2)' : 'flat';
  return {
    code: `var input: texture_${multisampled ? 'multisampled_' : ''}${dimension}<${texel}>;
      fn word(at: vec2u, size: vec2u) -> u32 {
        let flat = (at * 2 + 1) * textureDimensions(input).xy / (size * 2);
        let texel = textureLoad(input, ${place}, 0);
        return pack4x8unorm(${colourOf(format)});
      }`,
    input: {
      texture: {
        sampleType: sampleType ?? 'unfilterable-float',
        multisampled,
        viewDimension: dimension,
      },
    },
    size,
  };
}

/** The first level and layer of a view, or the middle slice of a volume. */
export function readTexture(
  { texture, handle, settings }: Pick<GpuView, 'texture' | 'handle' | 'settings'>,
  side: number,
  encoder?: GPUCommandEncoder,
): Readback | undefined {
  const { format, dimension, width, height } = handle;
  if (!texture.isReadable || dimension === '1d' || format === 'stencil8') return undefined;
  const isDepth = format.startsWith('depth');
  const baseMipLevel = Number(settings.baseMipLevel ?? 0);
  const size = fitInto(side, width >> baseMipLevel || 1, height >> baseMipLevel || 1);
  const isOpaque = texture.kind === 'canvas' && texture.device.canvas?.alphaMode === 'opaque';
  return read(texture.device, encoder, (device, into) => {
    const view = handle.createView({
      dimension,
      aspect: isDepth ? 'depth-only' : 'all',
      baseMipLevel,
      mipLevelCount: 1,
      baseArrayLayer: Number(settings.baseArrayLayer ?? 0),
      arrayLayerCount: 1,
    });
    return new Readback(runReader(device, into, textureReader(handle, size), view), (bytes) => {
      const pixels = new Uint8ClampedArray(bytes);
      if (isOpaque) for (let at = 3; at < pixels.length; at += 4) pixels[at] = 255;
      return canvasOfPixels(new ImageData(pixels, ...size), isDepth);
    });
  });
}
