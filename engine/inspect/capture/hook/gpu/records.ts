import type { Args, ObjectRecord } from '../records.ts';
import type { Shared } from '../table.ts';
import type { DeviceRecord } from './device.ts';
import type { Readback } from './readback.ts';

export const BUFFER_USAGE = {
  MAP_READ: 1,
  MAP_WRITE: 2,
  COPY_SRC: 4,
  COPY_DST: 8,
  INDEX: 16,
  VERTEX: 32,
  UNIFORM: 64,
  STORAGE: 128,
  INDIRECT: 256,
  QUERY_RESOLVE: 512,
} as const;

export const TEXTURE_USAGE = {
  COPY_SRC: 1,
  COPY_DST: 2,
  TEXTURE_BINDING: 4,
  STORAGE_BINDING: 8,
  RENDER_ATTACHMENT: 16,
  TRANSIENT_ATTACHMENT: 32,
} as const;

export const COMPUTE_STAGE = 4;

/** A descriptor as flat text, such as `primitive.cullMode` → `back`. */
export type Settings = Readonly<Record<string, string>>;

export interface GpuObject extends ObjectRecord {
  readonly device: DeviceRecord;
  readonly label?: string;
}

export interface GpuBuffer extends GpuObject {
  readonly kind: 'buffer';
  readonly handle: GPUBuffer;
  readonly size: number;
  readonly usage: number;
  /** The start of what was uploaded. Undefined once the GPU may have written to it. */
  kept?: Uint8Array;
  /** How many submits there had been at the latest upload. */
  keptAt: number;
  /** Room that a past frame no longer needs. Making it anew would be most of the hook's cost. */
  spare?: Uint8Array;
  mapped?: [offset: number, range: ArrayBuffer][];
  isDestroyed: boolean;
}

/** A canvas has one record for the textures of all its frames. */
export interface GpuTexture extends GpuObject {
  readonly kind: 'texture' | 'canvas';
  handle: GPUTexture;
  /** As the app asked for it. */
  usage: number;
  isReadable: boolean;
}

export interface GpuView extends GpuObject {
  readonly kind: 'view';
  readonly texture: GpuTexture;
  readonly handle: GPUTexture;
  readonly settings: Settings;
}

export interface GpuSampler extends GpuObject {
  readonly kind: 'sampler';
  readonly settings: Settings;
}

export interface GpuModule extends GpuObject {
  readonly kind: 'shader';
  readonly source: string;
  log?: string;
}

export interface GpuAttribute {
  readonly slot: number;
  readonly location: number;
  readonly layout: string;
}

export interface GpuPipeline extends GpuObject {
  readonly kind: 'pipeline';
  readonly modules: readonly GpuModule[];
  readonly settings: Settings;
  readonly attributes: readonly GpuAttribute[];
}

export interface GpuLayout extends GpuObject {
  readonly kind: 'layout';
  /** The bindings that take a dynamic offset, in order. */
  readonly dynamic: readonly number[];
}

export interface BufferSlice {
  readonly kind: 'slice';
  readonly buffer: GpuBuffer;
  readonly offset: number;
  readonly size?: number;
  readonly format?: string;
}

export interface GpuGroup extends GpuObject {
  readonly kind: 'bindGroup';
  readonly dynamic: readonly number[];
  readonly entries: readonly {
    readonly binding: number;
    readonly resource?: BufferSlice | GpuView | GpuSampler;
  }[];
}

export interface BoundGroup {
  readonly group: GpuGroup;
  readonly offsets?: readonly unknown[];
}

export interface GpuTarget {
  readonly role: string;
  readonly view: GpuView;
  readonly detail: string;
  readonly isStored: boolean;
}

export interface GpuPassRecord {
  readonly kind: 'render' | 'compute';
  readonly label?: string;
  readonly targets: readonly GpuTarget[];
  /** Its targets and textures as they were at its end. */
  shots?: Map<GpuView, Readback>;
}

/** A draw or a dispatch. */
export interface GpuDraw {
  readonly name: string;
  readonly args: Args;
  readonly pass?: GpuPassRecord;
  readonly pipeline?: GpuPipeline;
  readonly groups: Shared<BoundGroup>;
  readonly vertices: Shared<BufferSlice>;
  readonly indices?: BufferSlice;
  readonly settings: Settings;
  /** Its place in the log of its encoder. */
  readonly command: number;
  readonly mark?: Error;
}

/** What a command buffer or a render bundle holds. */
export interface Recording {
  readonly log: (string | Args)[];
  readonly draws: GpuDraw[];
  /** Passes, and copies in words. */
  readonly steps: { readonly step: GpuPassRecord | string; readonly drawsBefore: number }[];
  readonly readbacks: Readback[];
  commandCount: number;
}

export interface GpuRecording extends GpuObject {
  readonly kind: 'commandBuffer' | 'bundle';
  readonly recording: Recording;
}

export interface Submission {
  readonly recording: Recording;
  /** Counted over the device's life. */
  readonly number: number;
  readonly firstCommand: number;
}

export interface GpuFrame {
  readonly log: (string | Args)[];
  readonly submissions: Submission[];
  /** What uniform buffers held up to a submission, for those that were written again. */
  readonly overwritten: { buffer: GpuBuffer; until: number; bytes: Uint8Array }[];
  commandCount: number;
  encodedDraws: number;
  pictureCount: number;
}

type Known =
  | GpuBuffer
  | GpuTexture
  | GpuView
  | GpuSampler
  | GpuModule
  | GpuPipeline
  | GpuLayout
  | GpuGroup
  | GpuRecording;

export const gpuObjects = new WeakMap<object, Known>();

export function known<Kind extends Known['kind']>(
  handle: unknown,
  kind: Kind,
): (Known & { kind: Kind }) | undefined {
  const record = gpuObjects.get(handle as object);
  return record?.kind === kind ? (record as Known & { kind: Kind }) : undefined;
}
