import { z } from 'zod';

const count = z.number().int().min(0);

const problemSchema = z.looseObject({
  kind: z.enum(['compile', 'link', 'error']),
  /** The id of the shader or program, or the name of the error. */
  subject: z.string(),
  /** The compiler's log, or the call that raised the error. Empty where that is not known. */
  message: z.string(),
  /** A key of `stacks`. */
  stack: z.string().optional(),
});

const stackFrameSchema = z.looseObject({
  name: z.string(),
  /** The script's URL, without its query. */
  url: z.string(),
  /** The workspace's file. Where there is one, the line and column are in it. */
  file: z.string().optional(),
  line: count,
  column: count,
});

const contextSchema = z.looseObject({
  /** Counted from 1. */
  number: count,
  api: z.enum(['webgl', 'webgl2', 'webgpu']),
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
  clearCalls: count.optional(),
  /** Since the context was made, and not in this frame alone. Older runs did not look for any. */
  problems: z.array(problemSchema).optional(),
  /** Every draw in brief, those past `maxDrawCalls` too: what changed since the draw before. */
  outline: z.array(z.record(z.string(), z.string().nullable())).optional(),
});

export const commandSchema = z.looseObject({
  name: z.string(),
  argsPreview: z.array(z.string()).readonly().optional(),
});

export const shaderSchema = z.looseObject({
  id: z.string(),
  /** A WGSL module can hold several stages. */
  type: z.enum(['vertex', 'fragment', 'module']),
  source: z.string(),
  label: z.string().optional(),
  /** What the compiler said, warnings included. */
  log: z.string().optional(),
});

/** A WebGL program or a WebGPU pipeline. */
const programSchema = z.looseObject({
  id: z.string(),
  shaders: z.array(z.string()),
  label: z.string().optional(),
  log: z.string().optional(),
});

export const bufferSchema = z.looseObject({
  id: z.string(),
  target: z.string(),
  usage: z.string().optional(),
  byteLength: count,
  label: z.string().optional(),
});

export const textureSchema = z.looseObject({
  id: z.string(),
  target: z.string(),
  width: count,
  height: count,
  depth: count,
  format: z.string(),
  parameters: z.record(z.string(), z.string()),
  label: z.string().optional(),
  /** A key of `pictures`: the texture at the moment of the capture. */
  picture: z.string().optional(),
});

const bindingSchema = z.looseObject({
  role: z.string(),
  id: z.string(),
  detail: z.string(),
  /** A key of `pictures`: a texture as it was read, or a target as it was left. */
  picture: z.string().optional(),
});

/** A WebGPU render or compute pass. */
const passSchema = z.looseObject({
  context: count,
  kind: z.enum(['render', 'compute']),
  label: z.string().optional(),
  drawCalls: count,
  targets: z.array(bindingSchema),
});

const drawSchema = z.looseObject({
  context: count,
  name: z.string(),
  args: z.array(z.string()),
  /** The call's place in the list of commands, from 0. */
  command: count.optional(),
  program: z.string().nullable(),
  /** One that the app never set is zero. */
  uniforms: z.array(
    z.looseObject({
      name: z.string(),
      type: z.string(),
      value: z.string(),
      /** It is in a WebGPU buffer, of which `value` holds only the start, or nothing. */
      unread: z.boolean().optional(),
    }),
  ),
  attributes: z.array(
    z.looseObject({
      name: z.string(),
      location: count,
      buffer: z.string().nullable(),
      layout: z.string(),
    }),
  ),
  /** The objects that the draw reads and writes, by their role. */
  bindings: z.array(bindingSchema),
  /** What differs from a new context's state. */
  state: z.record(z.string(), z.string()),
  /** Base64 PNG of the canvas, or else of the first target. */
  picture: z.string().optional(),
  /** A key of `stacks`. */
  stack: z.string().optional(),
  /** The errors that this call raised. */
  errors: z.array(z.string()).optional(),
});

/** The latest drawn frame of each context. */
export const glFrameSchema = z.looseObject({
  contexts: z.array(contextSchema),
  draws: z.array(drawSchema),
  /** Clears and blits, and WebGPU's passes and copies, in words. */
  clears: z.array(z.string()),
  programs: z.array(programSchema),
  shaders: z.array(shaderSchema),
  buffers: z.array(bufferSchema),
  textures: z.array(textureSchema),
  passes: z.array(passSchema),
  /** Call stacks, innermost first. Draws from one place share one. */
  stacks: z.record(z.string(), z.array(stackFrameSchema)),
  /** Base64 PNGs of textures and targets. */
  pictures: z.record(z.string(), z.string()),
});

export type GlContext = z.infer<typeof contextSchema>;
export type GlCommand = z.infer<typeof commandSchema>;
export type GlShader = z.infer<typeof shaderSchema>;
export type GlBuffer = z.infer<typeof bufferSchema>;
export type GlTexture = z.infer<typeof textureSchema>;
export type GlDraw = z.infer<typeof drawSchema>;
export type GlBinding = z.infer<typeof bindingSchema>;
export type GlPass = z.infer<typeof passSchema>;
export type GlProblem = z.infer<typeof problemSchema>;
export type GlStackFrame = z.infer<typeof stackFrameSchema>;
export type GlFrame = z.infer<typeof glFrameSchema>;

export interface GlDifference {
  /** Counted from 1. Absent where the difference belongs to no one draw. */
  readonly draw?: number;
  /** Such as `uniform uTime`, `fragment shader line 12` or `state blendFunc`. */
  readonly subject: string;
  readonly left: string;
  readonly right: string;
}

export function describeProblem({ kind, subject, message }: GlProblem): string {
  if (kind === 'error') return `The app raised ${subject}${message ? `: ${message}` : '.'}`;
  return `${subject} did not ${kind}${message ? `: ${message}` : '.'}`;
}

export function problemsOf({ contexts = [] }: { contexts?: readonly GlContext[] }): GlProblem[] {
  return contexts.flatMap(({ problems = [] }) => problems);
}
