import { z } from 'zod';

const count = z.number().int().min(0);

const contextSchema = z.looseObject({
  /** Counted from 1. */
  number: count,
  api: z.enum(['webgl', 'webgl2']),
  place: z.enum(['page', 'frame', 'worker']),
  width: count,
  height: count,
  attributes: z.record(z.string(), z.union([z.string(), z.boolean()])),
  extensions: z.array(z.string()),
  lost: z.boolean(),
  /** The context was in use before the hook arrived, so its set-up went unseen. */
  hookedLate: z.boolean(),
  /** What the frame held, whether or not a limit left some out. */
  drawCalls: count,
  commands: count,
});

export const commandSchema = z.looseObject({
  name: z.string(),
  argsPreview: z.array(z.string()).readonly().optional(),
});

export const shaderSchema = z.looseObject({
  id: z.string(),
  type: z.enum(['vertex', 'fragment']),
  source: z.string(),
});

const programSchema = z.looseObject({ id: z.string(), shaders: z.array(z.string()) });

export const bufferSchema = z.looseObject({
  id: z.string(),
  target: z.string(),
  usage: z.string().optional(),
  byteLength: count,
});

export const textureSchema = z.looseObject({
  id: z.string(),
  target: z.string(),
  width: count,
  height: count,
  depth: count,
  format: z.string(),
  parameters: z.record(z.string(), z.string()),
});

const drawSchema = z.looseObject({
  context: count,
  name: z.string(),
  args: z.array(z.string()),
  /** The call's place in the list of commands, from 0. */
  command: count.optional(),
  program: z.string().nullable(),
  /** Those that the app set. The others are zero. */
  uniforms: z.array(z.looseObject({ name: z.string(), type: z.string(), value: z.string() })),
  attributes: z.array(
    z.looseObject({
      name: z.string(),
      location: count,
      buffer: z.string().nullable(),
      layout: z.string(),
    }),
  ),
  /** The objects that the draw reads and writes, by their role. */
  bindings: z.array(z.looseObject({ role: z.string(), id: z.string(), detail: z.string() })),
  /** What differs from a new context's state. */
  state: z.record(z.string(), z.string()),
  /** Base64 PNG. */
  picture: z.string().optional(),
});

/** The latest drawn frame of each context. It holds no buffer or texture content. */
export const glFrameSchema = z.looseObject({
  contexts: z.array(contextSchema),
  draws: z.array(drawSchema),
  /** Clears and blits, in words. */
  clears: z.array(z.string()),
  programs: z.array(programSchema),
  shaders: z.array(shaderSchema),
  buffers: z.array(bufferSchema),
  textures: z.array(textureSchema),
});

export type GlContext = z.infer<typeof contextSchema>;
export type GlCommand = z.infer<typeof commandSchema>;
export type GlShader = z.infer<typeof shaderSchema>;
export type GlBuffer = z.infer<typeof bufferSchema>;
export type GlTexture = z.infer<typeof textureSchema>;
export type GlDraw = z.infer<typeof drawSchema>;
export type GlFrame = z.infer<typeof glFrameSchema>;

export interface GlDifference {
  /** Counted from 1. Absent where the difference belongs to no one draw. */
  readonly draw?: number;
  /** Such as `uniform uTime`, `fragment shader line 12` or `state blendFunc`. */
  readonly subject: string;
  readonly left: string;
  readonly right: string;
}
