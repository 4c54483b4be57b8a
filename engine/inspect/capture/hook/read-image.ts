// Pictures a texture by drawing it, which works for every format that a shader can read.
import { type Loan, borrow } from './borrow.ts';
import { canvasOfPixels, fitInto, shrink } from './canvases.ts';
import { GL } from './constants.ts';
import type { ContextRecord } from './context.ts';
import { constantName } from './format.ts';
import type { Attachment, ImageRecord } from './records.ts';
import { type TexelKind, makeViewer } from './viewer-shaders.ts';

/** Texels are picked without filtering, at up to this many times the picture's size. */
const OVERSAMPLING = 2;
const COVERING_TRIANGLE = new Float32Array([-1, -1, 3, -1, -1, 3]);

type Source = Pick<ImageRecord, 'handle' | 'target' | 'width' | 'height' | 'format' | 'bottomUp'>;

function kindOf(format: number): TexelKind {
  const name = constantName(format);
  if (name.startsWith('DEPTH')) return 'depth';
  if (/\dUI$/.test(name)) return 'unsigned';
  return /\dI$/.test(name) ? 'signed' : 'colour';
}

function scratchTexture({ gl, afterwards }: Loan): WebGLTexture {
  const texture = gl.createTexture();
  afterwards(() => gl.deleteTexture(texture));
  gl.bindTexture(gl.TEXTURE_2D, texture);
  return texture;
}

function drawInto(loan: Loan, point: number, format: number, size: [number, number]): WebGLTexture {
  const { gl, isWebGl2, afterwards } = loan;
  const texture = scratchTexture(loan);
  if (isWebGl2) gl.texStorage2D(gl.TEXTURE_2D, 1, format, ...size);
  else gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, ...size, 0, gl.RGBA, gl.UNSIGNED_BYTE, null);
  const framebuffer = gl.createFramebuffer();
  afterwards(() => gl.deleteFramebuffer(framebuffer));
  gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
  gl.framebufferTexture2D(gl.FRAMEBUFFER, point, gl.TEXTURE_2D, texture, 0);
  return texture;
}

/** With the app's own settings, a texture that lacks mipmaps or cannot be filtered reads as black. */
function samplePlainly({ gl, isWebGl2, unit, afterwards }: Loan, { target }: Source): void {
  const sampler = isWebGl2 ? gl.createSampler() : undefined;
  const plain = [
    [gl.TEXTURE_MIN_FILTER, gl.NEAREST],
    [gl.TEXTURE_MAG_FILTER, gl.NEAREST],
    [gl.TEXTURE_WRAP_S, gl.CLAMP_TO_EDGE],
    [gl.TEXTURE_WRAP_T, gl.CLAMP_TO_EDGE],
  ] as const;
  if (sampler) {
    afterwards(() => gl.deleteSampler(sampler));
    gl.bindSampler(unit, sampler);
    for (const [name, value] of plain) gl.samplerParameteri(sampler, name, value);
    return;
  }
  for (const [name, value] of plain) {
    const before = Number(gl.getTexParameter(target, name));
    afterwards(() => gl.texParameteri(target, name, before));
    gl.texParameteri(target, name, value);
  }
}

function drawSource(context: ContextRecord, loan: Loan, source: Source, side: number): ImageData {
  const { gl, unit, afterwards } = loan;
  const { handle, target, width, height, format, bottomUp } = source;
  const isCube = target === GL.TEXTURE_CUBE_MAP;
  const size = fitInto(side * OVERSAMPLING, width * (isCube ? 3 : 1), height * (isCube ? 2 : 1));
  drawInto(loan, gl.COLOR_ATTACHMENT0, gl.RGBA8, size);
  gl.bindTexture(target, handle);
  samplePlainly(loan, source);

  const { viewers } = context.bound;
  const key = `${target} ${kindOf(format)}`;
  const program = viewers.get(key) ?? makeViewer(loan, target, kindOf(format));
  viewers.set(key, program);
  gl.useProgram(program);
  gl.uniform1i(gl.getUniformLocation(program, 'image'), unit);
  gl.uniform1f(gl.getUniformLocation(program, 'upward'), bottomUp && !isCube ? -1 : 1);

  const corners = gl.createBuffer();
  afterwards(() => gl.deleteBuffer(corners));
  gl.bindBuffer(gl.ARRAY_BUFFER, corners);
  gl.bufferData(gl.ARRAY_BUFFER, COVERING_TRIANGLE, gl.STATIC_DRAW);
  gl.enableVertexAttribArray(0);
  gl.vertexAttribPointer(0, 2, gl.FLOAT, false, 0, 0);
  gl.viewport(0, 0, ...size);
  gl.drawArrays(gl.TRIANGLES, 0, 3);
  const image = new ImageData(...size);
  gl.readPixels(0, 0, ...size, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(image.data.buffer));
  return image;
}

/** The format of a texture that a blit can fill from an image of this one. */
function sizedFormat({ gl }: Loan, format: number): number {
  if (format === gl.DEPTH_STENCIL) return gl.DEPTH24_STENCIL8;
  return /\d/.test(constantName(format)) ? format : gl.RGBA8;
}

/** No shader can read a renderbuffer, so it is copied, which also resolves its samples. */
function copyOfTarget(loan: Loan, point: number, { image, level }: Attachment): Source {
  const { gl, isWebGl2, framebuffer } = loan;
  const [width, height] = [Math.max(1, image.width >> level), Math.max(1, image.height >> level)];
  const copy = { ...image, target: gl.TEXTURE_2D, width, height, bottomUp: true };
  if (!isWebGl2) {
    const handle = scratchTexture(loan);
    gl.copyTexImage2D(gl.TEXTURE_2D, 0, gl.RGB, 0, 0, width, height, 0);
    return { ...copy, handle };
  }
  const isDepth = kindOf(image.format) === 'depth';
  const format = sizedFormat(loan, image.format);
  const handle = drawInto(loan, isDepth ? point : gl.COLOR_ATTACHMENT0, format, [width, height]);
  gl.bindFramebuffer(gl.READ_FRAMEBUFFER, framebuffer);
  const before = Number(gl.getParameter(gl.READ_BUFFER));
  if (!isDepth) gl.readBuffer(point);
  const bit = isDepth ? gl.DEPTH_BUFFER_BIT : gl.COLOR_BUFFER_BIT;
  gl.blitFramebuffer(0, 0, width, height, 0, 0, width, height, bit, gl.NEAREST);
  gl.readBuffer(before);
  return { ...copy, handle };
}

function pictureOf(
  context: ContextRecord,
  { width, height, format }: ImageRecord,
  side: number,
  sourceOf: (loan: Loan) => Source,
): OffscreenCanvas | undefined {
  if (width === 0 || height === 0) return undefined;
  const pixels = borrow(context, (loan) => drawSource(context, loan, sourceOf(loan), side));
  return pixels && shrink(canvasOfPixels(pixels, kindOf(format) === 'depth'), side);
}

export function pictureOfTexture(
  context: ContextRecord,
  texture: ImageRecord,
  side: number,
): OffscreenCanvas | undefined {
  // Binding a deleted texture fails, and what follows would then act on another.
  const exists = context.quietly((gl) => gl.isTexture(texture.handle));
  return exists ? pictureOf(context, texture, side, () => texture) : undefined;
}

/** Of an attachment of the framebuffer that the app is drawing into. */
export function pictureOfTarget(
  context: ContextRecord,
  point: number,
  attachment: Attachment,
  side: number,
): OffscreenCanvas | undefined {
  const { image, level } = attachment;
  const isWhole = context.api === 'webgl' || (image.target === GL.TEXTURE_2D && level === 0);
  if (image.kind === 'texture' && isWhole) return pictureOfTexture(context, image, side);
  const isReadable = context.api === 'webgl2' || point === GL.COLOR_ATTACHMENT0;
  if (!isReadable || point === GL.STENCIL_ATTACHMENT) return undefined;
  return pictureOf(context, image, side, (loan) => copyOfTarget(loan, point, attachment));
}
