import { digestOf } from '../frame-facts.ts';
import { GL, PRIMITIVES } from './constants.ts';
import type { Args } from './records.ts';

const SHOWN_NUMBERS = 256;

// Constants of extensions, which the context classes do not carry.
const names = new Map<number, string>([
  [0x8d61, 'HALF_FLOAT_OES'],
  [0x84fe, 'TEXTURE_MAX_ANISOTROPY_EXT'],
]);

/**
 * How to read each argument: `e` a constant, `f` a constant where 0 and 1 are ZERO and ONE,
 * `m` a primitive, `b` buffer bits, `u` an unsigned mask, `l` a list that is no buffer's or
 * texture's content, `.` as it is. The first pattern that fits a call's name counts.
 */
const SIGNATURES: readonly (readonly [RegExp, string])[] = [
  [/^drawArrays/, 'm'],
  [/^drawElements/, 'm.e'],
  [/^drawRangeElements/, 'm...e'],
  [/^multiDrawArrays/, 'ml.l.l.l'],
  [/^multiDrawElements/, 'ml.el.l.l.l'],
  [/^clear$/, 'b'],
  [/^clearBuffer/, 'e.l'],
  [/^blitFramebuffer/, '........be'],
  [/^uniformMatrix/, '..l'],
  [/^(uniform|vertexAttribI?)\d/, '.l'],
  [/^vertexAttribI?Pointer/, '..e'],
  [/^(blendFunc|stencilOp)/, 'ffff'],
  [/^stencilFuncSeparate/, 'ee.u'],
  [/^stencilFunc/, 'e.u'],
  [/^stencilMaskSeparate/, 'eu'],
  [/^stencilMask/, 'u'],
  [/^bufferData/, 'e.e'],
  [/^texParameter/, 'eee'],
  [/^samplerParameter/, '.ee'],
  [/^texImage2D/, 'e.e...ee'],
  [/^texImage3D/, 'e.e....ee'],
  [/^texSubImage2D/, 'e.....ee'],
  [/^(texStorage|compressedTexImage|copyTexImage|renderbufferStorageMulti)/, 'e.e'],
  [/^readPixels/, '....ee'],
  [/^framebuffer(Texture2D|Renderbuffer)/, 'eee'],
  [/^(blendEquation|hint|renderbufferStorage|framebuffer|copyBufferSubData|getShaderPrec)/, 'ee'],
  [/^get(Shader|Program|Query|Sync)Parameter/, '.e'],
  [
    /^(bind(Buffer|Texture|Framebuffer|Renderbuffer|Transform)|bufferSub|tex|compressed|copyTex)/,
    'e',
  ],
  [/^(enable|disable|isEnabled|activeTexture|cullFace|frontFace|depthFunc|createShader)$/, 'e'],
  [/^(getParameter|pixelStorei|generateMipmap|checkFramebuffer|readBuffer|fenceSync)/, 'e'],
];

const signatures = new Map<string, string>();

function signatureOf(name: string, args: Args): string {
  // The short forms take an image in place of a size.
  if (name === 'texImage2D' && args.length === 6) return 'e.eee';
  if (name === 'texSubImage2D' && args.length === 7) return 'e...ee';
  let signature = signatures.get(name);
  if (signature === undefined) {
    signature = SIGNATURES.find(([pattern]) => pattern.test(name))?.[1] ?? '';
    signatures.set(name, signature);
  }
  return signature;
}

export function constantName(value: number): string {
  if (!names.has(GL.TEXTURE_2D)) {
    for (const [name, constant] of Object.entries(WebGL2RenderingContext)) {
      const isName = typeof constant === 'number' && constant > GL.DEPTH_BUFFER_BIT;
      if (isName && !names.has(constant)) names.set(constant, name);
    }
    names.set(0x8006, 'FUNC_ADD');
  }
  return names.get(value) ?? String(value);
}

/** The shortest text that stands for the same 32-bit float, which is all that the GPU gets. */
export function formatNumber(value: number): string {
  if (Number.isInteger(value)) return String(value);
  const single = Math.fround(value);
  for (let digits = 6; digits < 9; digits++) {
    const short = Number(single.toPrecision(digits));
    if (Math.fround(short) === single) return String(short);
  }
  return String(Number(single.toPrecision(9)));
}

export function formatList(values: ArrayLike<unknown>, most = SHOWN_NUMBERS): string {
  const texts = Array.from(values, (value) =>
    value === 'transposed' ? value : formatNumber(Number(value)),
  );
  if (texts.length <= most) return texts.join(', ');
  const rest = `… ${texts.length - most} more (#${digestOf(texts.join())})`;
  return `${texts.slice(0, most).join(', ')}, ${rest}`;
}

function formatBits(mask: number): string {
  const bits = ['COLOR_BUFFER_BIT', 'DEPTH_BUFFER_BIT', 'STENCIL_BUFFER_BIT'] as const;
  return bits.filter((bit) => mask & GL[bit]).join(' | ') || '0';
}

function formatScalar(value: number, kind: string | undefined): string {
  if (kind === 'm') return PRIMITIVES[value] ?? String(value);
  if (kind === 'b') return formatBits(value);
  if (kind === 'u') return String(value >>> 0);
  if (kind === 'f' && (value === 0 || value === 1)) return value ? 'ONE' : 'ZERO';
  return kind === 'e' || kind === 'f' ? constantName(value) : formatNumber(value);
}

/** Data is named by its type and size alone: never its values, and never an image's address. */
function formatData(data: object): string {
  const type = Object.prototype.toString.call(data).slice(8, -1);
  const { length, byteLength, width, height } = data as Record<string, unknown>;
  const size = typeof width === 'number' ? `${width}×${Number(height)}` : (length ?? byteLength);
  return size === undefined ? type : `${type}(${Number(size)})`;
}

export interface ArgumentStyle {
  /** The id of a WebGL object. */
  readonly nameOf?: (handle: object) => string | undefined;
  readonly listLength?: number;
}

export function formatArgs(name: string, args: Args, style: ArgumentStyle = {}): string[] {
  const signature = signatureOf(name, args);
  return args.map((value, index) => {
    const kind = signature[index];
    if (typeof value === 'number') return formatScalar(value, kind);
    if (typeof value === 'string') {
      return name === 'shaderSource' ? `String(${value.length})` : value.slice(0, 120);
    }
    if (typeof value === 'function') return 'Function';
    if (typeof value !== 'object' || value === null) return String(value);
    if (kind === 'l' && Array.isArray(value)) return `[${formatList(value, style.listLength)}]`;
    return style.nameOf?.(value) ?? formatData(value);
  });
}
