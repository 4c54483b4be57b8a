import type { GlCommand, GlFrame } from '../../../protocol/gl-frame.ts';

/** The hook is `globalThis[Symbol.for(HOOK_KEY)]`, where an app that lists globals won't see it. */
export const HOOK_KEY = 'drydock.gl-hook';

export const HOOK_LIMITS = {
  prefixBytes: 4096,
  describedDraws: 1024,
  /** For parity, which compares the draws past `describedDraws` by a digest of their settings. */
  streamedDraws: 16_384,
  commands: 32_768,
  clears: 256,
  contexts: 16,
  /** Of each kind, in each context. */
  objects: 4096,
  listedTextures: 512,
  listedShaders: 512,
  pictures: 128,
} as const;

/** Offscreen targets are textures, so `all` needs an attestation. */
export type PictureMode = 'none' | 'canvas' | 'all';

export interface HookSettings {
  /** Keep the start of each WebGL1 upload in the page, since that API cannot read one back. */
  keepUploads: boolean;
  logCommands: boolean;
  drawLimit: number;
  pictures: PictureMode;
  /** Pictures are slow, so a caller that knows which frames it wants lists them. Empty means all. */
  pictureFrames: readonly number[];
}

export interface SnapshotRequest {
  readonly firstContext: number;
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

/** What was drawn since the previous take. */
export interface GlStream extends GlFrame {
  /** One digest for each draw past those in `draws`. */
  readonly laterDraws: readonly string[];
}

/** Large results are JSON text, which crosses to Node much faster than objects do. */
export interface HookApi {
  configure(settings: Partial<HookSettings>): void;
  /** For each context, its frames with a draw call so far. */
  countFrames(): number[];
  snapshot(request: SnapshotRequest): Promise<string>;
  takeStream(): string;
}
