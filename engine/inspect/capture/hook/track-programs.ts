import { GL } from './constants.ts';
import type { ContextRecord, Tracker } from './context.ts';
import { tidyLog } from './problems.ts';
import type {
  Args,
  Gl,
  LinkRecord,
  ObjectRecord,
  ProgramRecord,
  Reflection,
  ShaderRecord,
  SourceRecord,
} from './records.ts';
import { markStack } from './stacks.ts';
import { Slots, Table } from './table.ts';

export interface LocationRecord extends ObjectRecord {
  readonly name: string;
  readonly link: LinkRecord;
  readonly slot: number;
}

/** `lights[0]` and `lights` are one uniform. */
function uniformName(name: string): string {
  return name.endsWith('[0]') ? name.slice(0, -3) : name;
}

function newSource(
  context: ContextRecord,
  type: ShaderRecord['type'],
  source: string,
): SourceRecord {
  const record = { kind: 'shader', number: context.nextNumber('shader'), type, source };
  return context.list(context.sources, record, 'shader');
}

function newShader(type: unknown): ShaderRecord {
  return { kind: 'shader', number: 0, type: type === GL.VERTEX_SHADER ? 'vertex' : 'fragment' };
}

function newProgram(context: ContextRecord): ProgramRecord {
  return { kind: 'program', number: context.nextNumber('program'), shaders: new Set() };
}

function newLink(context: ContextRecord, handle: object, sources: SourceRecord[]): LinkRecord {
  const program = context.recordOf(handle, newProgram) as ProgramRecord;
  program.link = {
    kind: 'program',
    number: program.link ? context.nextNumber('program') : program.number,
    handle,
    sources: sources.sort((a, b) => (a.type > b.type ? -1 : 1)),
    names: new Slots(),
    uniforms: new Table(),
    blockBindings: new Map(),
  };
  return program.link;
}

/** A program from before the hook gives up the shaders that are still attached to it. */
function adoptLink(context: ContextRecord, handle: object): LinkRecord {
  context.hookedLate = true;
  const sources = context.quietly((gl) =>
    ((gl.isProgram(handle) && gl.getAttachedShaders(handle)) || []).map((shader) => {
      const { type } = newShader(gl.getShaderParameter(shader, gl.SHADER_TYPE));
      return newSource(context, type, gl.getShaderSource(shader) ?? '');
    }),
  );
  return newLink(context, handle, sources);
}

function linkOf(context: ContextRecord, handle: unknown): LinkRecord | undefined {
  if (!handle) return undefined;
  const program = context.objects.get(handle) as ProgramRecord | undefined;
  return program ? program.link : adoptLink(context, handle);
}

function bindProgram(context: ContextRecord, handle: unknown): void {
  context.bound.link = linkOf(context, handle);
  context.bound.program = context.recordOf(handle, newProgram);
}

/** For a program that was put in use before the hook arrived. */
export function adoptCurrentProgram(context: ContextRecord): void {
  bindProgram(
    context,
    context.quietly((gl) => gl.getParameter(gl.CURRENT_PROGRAM) as unknown),
  );
}

function shaderOf(context: ContextRecord, handle: unknown): ShaderRecord | undefined {
  return context.objects.get(handle as object) as ShaderRecord | undefined;
}

/** Asked once for each link, with queries that cannot raise an error. */
export function reflect(gl: Gl, { handle }: LinkRecord, hasBlocks: boolean): Reflection {
  const linked = gl.isProgram(handle) && gl.getProgramParameter(handle, gl.LINK_STATUS) === true;
  const each = <Item>(parameter: number, read: (index: number) => Item | null): Item[] => {
    const length = linked ? Number(gl.getProgramParameter(handle, parameter)) : 0;
    return Array.from({ length }, (_, index) => read(index)).filter((item) => item !== null);
  };
  const attributes = each(gl.ACTIVE_ATTRIBUTES, (index) => gl.getActiveAttrib(handle, index));
  const uniforms = each(gl.ACTIVE_UNIFORMS, (index) => gl.getActiveUniform(handle, index)).filter(
    ({ name }) => !hasBlocks || gl.getUniformLocation(handle, name),
  );
  const outputs = hasBlocks ? each(gl.TRANSFORM_FEEDBACK_VARYINGS, (index) => index).length : 0;
  const isSeparate =
    outputs > 0 &&
    gl.getProgramParameter(handle, gl.TRANSFORM_FEEDBACK_BUFFER_MODE) === gl.SEPARATE_ATTRIBS;
  return {
    attributes: attributes.flatMap(({ name, type }) => {
      const first = gl.getAttribLocation(handle, name);
      const columns = { [gl.FLOAT_MAT2]: 2, [gl.FLOAT_MAT3]: 3, [gl.FLOAT_MAT4]: 4 }[type] ?? 1;
      return Array.from({ length: first < 0 ? 0 : columns }, (_, column) => ({
        name: columns > 1 ? `${name}[${column}]` : name,
        location: first + column,
      }));
    }),
    uniforms: new Map(uniforms.map(({ name, type, size }) => [uniformName(name), { type, size }])),
    blocks: hasBlocks
      ? each(gl.ACTIVE_UNIFORM_BLOCKS, (index) => gl.getActiveUniformBlockName(handle, index))
      : [],
    feedbackBuffers: isSeparate ? outputs : Math.min(outputs, 1),
  };
}

/** Asked at once, since an app may delete or reuse the object before the capture. */
function readLog(context: ContextRecord, subject: SourceRecord | LinkRecord, handle: object): void {
  const kind = subject.kind === 'shader' ? 'compile' : 'link';
  const [succeeded, log] = context.quietly((gl): [unknown, string | null] => {
    if (!(kind === 'compile' ? gl.isShader(handle) : gl.isProgram(handle))) return [null, null];
    return kind === 'compile'
      ? [gl.getShaderParameter(handle, gl.COMPILE_STATUS), gl.getShaderInfoLog(handle)]
      : [gl.getProgramParameter(handle, gl.LINK_STATUS), gl.getProgramInfoLog(handle)];
  });
  const message = tidyLog(log);
  subject.log = message || undefined;
  if (succeeded === false) context.problems.note({ kind, subject, message, mark: markStack() });
}

/** Apps reuse one array for many calls, so its numbers are copied now. */
export function copyNumbers(list: unknown, offset?: unknown, length?: unknown): unknown[] {
  const source = list as ArrayLike<unknown>;
  const start = Number(offset) || 0;
  const end = length ? Math.min(start + Number(length), source.length) : source.length;
  const copy: unknown[] = [];
  for (let index = start; index < end; index++) copy.push(source[index]);
  return copy;
}

function setUniform(context: ContextRecord, handle: unknown, values: unknown[]): void {
  const location = context.objects.get(handle as object) as LocationRecord | undefined;
  if (location && location.link === context.bound.link) {
    location.link.uniforms.set(location.slot, values);
  }
}

const setScalars: Tracker = (context, args) => setUniform(context, args[0], args.slice(1));

const setVector: Tracker = (context, args) => {
  const values = copyNumbers(args[1], args[2], args[3]);
  args[1] = values;
  setUniform(context, args[0], values);
};

const setMatrix: Tracker = (context, args) => {
  const values = copyNumbers(args[2], args[3], args[4]);
  args[2] = values;
  setUniform(context, args[0], args[1] ? [...values, 'transposed'] : values);
};

export function uniformTracker(name: string): Tracker | undefined {
  if (name.startsWith('uniformMatrix')) return setMatrix;
  if (!/^uniform\d/.test(name)) return undefined;
  return name.endsWith('v') ? setVector : setScalars;
}

export const programTrackers: Record<string, Tracker> = {
  createShader: (context, [type], shader) => context.recordOf(shader, () => newShader(type)),
  createProgram: (context, _args, program) => context.recordOf(program, newProgram),
  shaderSource: (context, args: Args) => {
    const shader = shaderOf(context, args[0]);
    if (shader) shader.source = newSource(context, shader.type, String(args[1]));
  },
  compileShader: (context, [handle]) => {
    const shader = shaderOf(context, handle);
    if (!shader?.source) return;
    shader.compiled = shader.source;
    readLog(context, shader.source, handle as object);
  },
  attachShader: (context, [program, handle]) => {
    const shader = shaderOf(context, handle);
    if (shader) context.recordOf(program, newProgram)?.shaders.add(shader);
  },
  detachShader: (context, [program, handle]) => {
    const shader = shaderOf(context, handle);
    if (shader) context.recordOf(program, newProgram)?.shaders.delete(shader);
  },
  linkProgram: (context, [handle]) => {
    const program = context.recordOf(handle, newProgram);
    if (!program) return;
    const sources = [...program.shaders].flatMap(({ compiled }) => compiled ?? []);
    const link = newLink(context, handle as object, sources);
    if (context.bound.program === program) context.bound.link = link;
    readLog(context, link, handle as object);
  },
  useProgram: (context, args) => bindProgram(context, args[0]),
  getUniformLocation: (context, [program, typed], location) => {
    const link = linkOf(context, program);
    if (!link) return;
    const name = uniformName(String(typed));
    const slot = link.names.of(name);
    context.recordOf(location, () => ({ kind: 'uniform', number: 0, name, link, slot }));
  },
  uniformBlockBinding: (context, [program, block, binding]) => {
    linkOf(context, program)?.blockBindings.set(Number(block), Number(binding));
  },
};
