import type { Shared, Slots, Table } from './table.ts';

export type Args = unknown[];

/** WebGL1 contexts are typed as this too. Code checks `api` before it uses what they lack. */
export type Gl = WebGL2RenderingContext;

/** Any WebGL object. Its id is its kind and its number among those of its context. */
export interface ObjectRecord {
  readonly kind: string;
  readonly number: number;
}

export function idOf({ kind, number }: ObjectRecord, context: number): string {
  return context === 1 ? `${kind}-${number}` : `${kind}-${context}.${number}`;
}

export interface BufferRecord extends ObjectRecord {
  readonly handle: WebGLBuffer;
  target: number;
  usage?: number;
  byteLength: number;
  kept?: Uint8Array;
  gone?: 'deleted' | 'lost with its context';
}

/** A texture, a renderbuffer or a sampler. */
export interface ImageRecord extends ObjectRecord {
  readonly handle: object;
  /** Its first row is the picture's lowest. */
  bottomUp: boolean;
  target: number;
  width: number;
  height: number;
  depth: number;
  format: number;
  readonly parameters: Map<number, number>;
}

export interface SourceRecord extends ObjectRecord {
  readonly type: 'vertex' | 'fragment';
  readonly source: string;
  log?: string;
}

export interface ShaderRecord extends ObjectRecord {
  readonly type: 'vertex' | 'fragment';
  source?: SourceRecord;
  compiled?: SourceRecord;
}

export interface Reflection {
  readonly attributes: readonly { readonly name: string; readonly location: number }[];
  /** Without the members of blocks, whose values are in buffers. */
  readonly uniforms: ReadonlyMap<string, { readonly type: number; readonly size: number }>;
  readonly blocks: readonly string[];
  /** How many outputs transform feedback writes to buffers of their own. */
  readonly feedbackBuffers: number;
}

/** One link of a program. Linking again forgets the uniforms, and so makes a new record. */
export interface LinkRecord extends ObjectRecord {
  readonly handle: WebGLProgram;
  readonly sources: readonly SourceRecord[];
  readonly names: Slots<string>;
  readonly uniforms: Table<ArrayLike<unknown>>;
  readonly blockBindings: Map<number, number>;
  reflection?: Reflection;
  log?: string;
}

export interface ProgramRecord extends ObjectRecord {
  readonly shaders: Set<ShaderRecord>;
  link?: LinkRecord;
}

export interface Pointer {
  readonly buffer?: BufferRecord;
  /** Those of `vertexAttribPointer`. */
  readonly args: Args;
}

export interface VertexArrayRecord extends ObjectRecord {
  readonly pointers: Table<Pointer>;
  readonly enabled: Table<boolean>;
  readonly divisors: Table<number>;
  indices?: BufferRecord;
}

export interface Attachment {
  readonly image: ImageRecord;
  readonly level: number;
  readonly detail: string;
}

export interface FramebufferRecord extends ObjectRecord {
  readonly points: Slots<number>;
  readonly attachments: Table<Attachment>;
  drawBuffers?: number[];
}

export interface BufferRange {
  readonly buffer: BufferRecord;
  readonly range: Args;
}

export interface FeedbackRecord extends ObjectRecord {
  readonly buffers: Table<BufferRange>;
}

/** A draw, a clear or a blit, with the state that it ran in. */
export interface PassRecord {
  readonly name: string;
  readonly args: Args;
  readonly command: number;
  readonly drawsBefore: number;
  readonly state: Shared<Args>;
  readonly link?: LinkRecord;
  readonly uniforms?: Shared<ArrayLike<unknown>>;
  readonly pointers: Shared<Pointer>;
  readonly enabled: Shared<boolean>;
  readonly divisors: Shared<number>;
  readonly constants: Shared<ArrayLike<unknown>>;
  readonly indices?: BufferRecord;
  readonly units: Shared<ImageRecord>;
  readonly uniformBuffers: Shared<BufferRange>;
  readonly feedbackBuffers: Shared<BufferRange>;
  readonly framebuffer?: FramebufferRecord;
  readonly attachments?: Shared<Attachment>;
  readonly drawBuffers?: number[];
  readonly errors?: readonly number[];
  mark?: Error;
  canvasShot?: OffscreenCanvas;
  /** Pictures of its textures and targets, by their role. */
  shots?: ReadonlyMap<string, OffscreenCanvas | undefined>;
}

export interface FrameRecord {
  /** Names and arguments, in turn. */
  readonly log: (string | Args)[];
  readonly draws: PassRecord[];
  readonly clears: PassRecord[];
  commandCount: number;
  drawCount: number;
  clearCount: number;
  textureShots?: Map<ImageRecord, OffscreenCanvas | undefined>;
}
