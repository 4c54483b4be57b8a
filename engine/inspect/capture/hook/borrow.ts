import type { ContextRecord } from './context.ts';
import type { Gl } from './records.ts';

type Undo = (() => void)[];

/** What the hook's own drawing starts from. */
export interface Loan {
  readonly gl: Gl;
  readonly isWebGl2: boolean;
  /** The texture unit that is free to use. */
  readonly unit: number;
  /** The framebuffer that the app draws into. */
  readonly framebuffer: WebGLFramebuffer | null;
  /** Runs `step` when the loan ends, before the app's state is put back. */
  afterwards(step: () => void): void;
}

/** A draw of the hook's would be counted, or the app's program could not be put back. */
function isBusy(gl: Gl, isWebGl2: boolean): boolean {
  const program = gl.getParameter(gl.CURRENT_PROGRAM) as WebGLProgram | null;
  const has = (flag: number): boolean => Boolean(program && gl.getProgramParameter(program, flag));
  if (program && (has(gl.DELETE_STATUS) || !has(gl.LINK_STATUS))) return true;
  const queries = [gl.ANY_SAMPLES_PASSED, gl.ANY_SAMPLES_PASSED_CONSERVATIVE];
  return (
    isWebGl2 &&
    (Boolean(gl.getParameter(gl.TRANSFORM_FEEDBACK_ACTIVE)) ||
      queries.some((target) => gl.getQuery(target, gl.CURRENT_QUERY)))
  );
}

function keeper(gl: Gl, undo: Undo) {
  return <Value>(name: number, set: (value: Value) => void, temporary?: Value): void => {
    const value = gl.getParameter(name) as Value;
    undo.push(() => set(value));
    if (temporary !== undefined) set(temporary);
  };
}

type Mask = [boolean, boolean, boolean, boolean];

function setAsideState({ gl, extensions }: ContextRecord, undo: Undo): void {
  const keep = keeper(gl, undo);
  // With this extension, the plain calls would overwrite the settings of every other target.
  const name = 'OES_draw_buffers_indexed';
  const indexed = extensions.has(name) ? gl.getExtension(name) : null;
  const blend = (on: boolean): void =>
    indexed ? indexed[on ? 'enableiOES' : 'disableiOES'](gl.BLEND, 0) : toggle(gl.BLEND)(on);
  const mask = (flags: Mask): void =>
    indexed ? indexed.colorMaskiOES(0, ...flags) : gl.colorMask(...flags);
  const toggle = (flag: number) => (on: boolean) => (on ? gl.enable(flag) : gl.disable(flag));
  keep(gl.BLEND, blend, false);
  keep<Mask>(gl.COLOR_WRITEMASK, mask, [true, true, true, true]);
  // Depth and stencil tests pass in a framebuffer that has neither.
  for (const flag of [gl.CULL_FACE, gl.SCISSOR_TEST, gl.RASTERIZER_DISCARD]) {
    if (flag !== undefined) keep(flag, toggle(flag), false);
  }
  keep<[number, number, number, number]>(gl.VIEWPORT, (box) => gl.viewport(...box));
  for (const packing of [gl.PACK_ROW_LENGTH, gl.PACK_SKIP_PIXELS, gl.PACK_SKIP_ROWS]) {
    if (packing !== undefined) keep(packing, (value: number) => gl.pixelStorei(packing, value), 0);
  }
  keep(gl.PACK_ALIGNMENT, (value: number) => gl.pixelStorei(gl.PACK_ALIGNMENT, value), 4);
}

function setAsideBindings({ gl, api }: ContextRecord, unit: number, undo: Undo): void {
  const keep = keeper(gl, undo)<object | null>;
  keep(gl.CURRENT_PROGRAM, (program) => gl.useProgram(program));
  keep(gl.ARRAY_BUFFER_BINDING, (buffer) => gl.bindBuffer(gl.ARRAY_BUFFER, buffer));
  const textures = [
    [gl.TEXTURE_BINDING_2D, gl.TEXTURE_2D],
    [gl.TEXTURE_BINDING_CUBE_MAP, gl.TEXTURE_CUBE_MAP],
    [gl.TEXTURE_BINDING_3D, gl.TEXTURE_3D],
    [gl.TEXTURE_BINDING_2D_ARRAY, gl.TEXTURE_2D_ARRAY],
  ] as const;
  for (const [name, target] of textures.slice(0, api === 'webgl2' ? 4 : 2)) {
    keep(name, (texture) => gl.bindTexture(target, texture));
  }
  if (api === 'webgl2') {
    keep(gl.READ_FRAMEBUFFER_BINDING, (one) => gl.bindFramebuffer(gl.READ_FRAMEBUFFER, one));
    keep(gl.DRAW_FRAMEBUFFER_BINDING, (one) => gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, one));
    keep(gl.PIXEL_PACK_BUFFER_BINDING, (one) => gl.bindBuffer(gl.PIXEL_PACK_BUFFER, one), null);
    keep(gl.SAMPLER_BINDING, (sampler) => gl.bindSampler(unit, sampler));
    const array = gl.createVertexArray();
    undo.push(() => gl.deleteVertexArray(array));
    keep(gl.VERTEX_ARRAY_BINDING, (one) => gl.bindVertexArray(one), array);
    return;
  }
  keep(gl.FRAMEBUFFER_BINDING, (one) => gl.bindFramebuffer(gl.FRAMEBUFFER, one));
  // Every browser has it.
  const arrays = gl.getExtension('OES_vertex_array_object') as OES_vertex_array_object;
  const array = arrays.createVertexArrayOES();
  undo.push(() => arrays.deleteVertexArrayOES(array));
  keep(arrays.VERTEX_ARRAY_BINDING_OES, (one) => arrays.bindVertexArrayOES(one), array);
}

/** Lends the app's context in a plain state, and puts everything back. Undefined if WebGL objects. */
export function borrow<Result>(
  context: ContextRecord,
  work: (loan: Loan) => Result,
): Result | undefined {
  const isWebGl2 = context.api === 'webgl2';
  if (context.gl.isContextLost()) return undefined;
  return context.shielded((gl) => {
    if (isBusy(gl, isWebGl2)) return undefined;
    const unit = Number(gl.getParameter(gl.ACTIVE_TEXTURE)) - gl.TEXTURE0;
    const framebuffer = gl.getParameter(gl.FRAMEBUFFER_BINDING) as WebGLFramebuffer | null;
    const undo: Undo = [];
    try {
      setAsideState(context, undo);
      setAsideBindings(context, unit, undo);
      return work({ gl, isWebGl2, unit, framebuffer, afterwards: (step) => undo.push(step) });
    } finally {
      for (const step of undo.reverse()) step();
    }
  });
}
