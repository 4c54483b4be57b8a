import type { GlCommand, GlFrame } from '../../../protocol/gl-frame.ts';

/** The hook is `globalThis[Symbol.for(HOOK_KEY)]`, where an app that lists globals won't see it. */
export const HOOK_KEY = 'drydock.gl-hook';

export const HOOK_LIMITS = {
  prefixBytes: 4096,
  describedDraws: 1024,
  /** Those past the described ones are kept in outline, for comparison. */
  outlinedDraws: 65_536,
  commands: 32_768,
  clears: 4096,
  contexts: 16,
  /** Of each kind, in each context. */
  objects: 4096,
  listedTextures: 512,
  listedShaders: 512,
  pictures: 128,
  picturedTextures: 128,
  problems: 64,
  /** How much of each WebGPU uniform buffer is mirrored. */
  uniformBytes: 1_048_576,
} as const;

/** Textures and offscreen targets hold the app's data, so `all` needs an attestation. */
export type PictureMode = 'none' | 'canvas' | 'all';

export interface HookSettings {
  /** Keep the start of each upload in the page, since only WebGL 2 can read one back. */
  keepUploads: boolean;
  logCommands: boolean;
  /** Note where each draw and each error came from. It is too slow to leave on in an idle hook. */
  trace: boolean;
  /** WebGPU keeps its uniforms in buffers, so parity compares a digest of what was uploaded. */
  digestUploads: boolean;
  pictures: PictureMode;
  /** Pictures are slow, so a caller that knows which frames it wants lists them. Empty means all. */
  pictureFrames: readonly number[];
}

export interface SnapshotRequest {
  /** Take only what was drawn since the previous stream, and none of what lies unused. */
  readonly stream: boolean;
  readonly firstContext: number;
  readonly earlierDraws: number;
  readonly maxDraws: number;
  readonly maxBuffers: number;
  readonly shaders: boolean;
  readonly pictures: PictureMode;
  /** How much of each buffer to read. 0 reads none. */
  readonly prefixBytes: number;
}

export interface RawSample {
  readonly id: string;
  readonly base64?: string;
  readonly notes: readonly string[];
}

export interface Snapshot {
  readonly frame: GlFrame;
  readonly commands: readonly GlCommand[];
  readonly samples: readonly RawSample[];
  readonly totals: {
    readonly buffers: number;
    readonly textures: number;
    readonly shaders: number;
  };
}

/** What a document, with the frames that it can reach, or a worker has done so far. */
export interface Survey {
  /** For each context, how many frames it has drawn. */
  readonly frames: readonly number[];
  /** A document further up reaches this one, and answers for it. */
  readonly isNested: boolean;
  readonly unreachedFrames: number;
  /** Canvases that were handed to a worker, less the offscreen ones that got a context here. */
  readonly canvasesAway: number;
  /** Some context's latest frame has no call stacks. */
  readonly lacksStacks: boolean;
  readonly webGpu: 'absent' | 'unasked' | 'refused' | 'given';
}

/** Large results are JSON text, which crosses to Node much faster than objects do. */
export interface HookApi {
  configure(settings: Partial<HookSettings>): void;
  survey(): Survey;
  snapshot(request: SnapshotRequest): Promise<string>;
}
