import type { Loan } from './borrow.ts';
import { GL } from './constants.ts';

/** How a texture's texels are read. */
export type TexelKind = 'colour' | 'depth' | 'signed' | 'unsigned';

const SAMPLERS: Record<number, readonly [type: string, place: string]> = {
  [GL.TEXTURE_2D]: ['sampler2D', 'at'],
  [GL.TEXTURE_CUBE_MAP]: ['samplerCube', 'direction(at)'],
  [GL.TEXTURE_3D]: ['sampler3D', 'vec3(at, 0.5)'],
  [GL.TEXTURE_2D_ARRAY]: ['sampler2DArray', 'vec3(at, 0.0)'],
};

const COLOURS: Record<TexelKind, string> = {
  colour: 'texel',
  depth: 'vec4(bytes(min(floor(texel.r * 16777215.0), 16777215.0)) / 255.0, 1.0)',
  signed: 'vec4(mod(texel.rgb, 256.0) / 255.0, 1.0)',
  unsigned: 'vec4(mod(texel.rgb, 256.0) / 255.0, 1.0)',
};

/** A cube's faces lie in three columns for X, Y and Z, with the positive ones in the first row. */
const HELPERS = `
  vec3 bytes(float value) { return mod(floor(value / vec3(65536.0, 256.0, 1.0)), 256.0); }
  vec3 direction(vec2 at) {
    vec2 cell = at * vec2(3.0, 2.0), face = fract(cell) * 2.0 - 1.0;
    float side = cell.y < 1.0 ? 1.0 : -1.0;
    if (cell.x < 1.0) return vec3(side, -face.y, -side * face.x);
    return cell.x < 2.0 ? vec3(face.x, side, side * face.y) : vec3(side * face.x, -face.y, side);
  }`;

function sourcesOf(isWebGl2: boolean, target: number, kind: TexelKind): [string, string] {
  const [type, place] = SAMPLERS[target] ?? [];
  const prefix = { colour: '', depth: '', signed: 'i', unsigned: 'u' }[kind];
  const version = isWebGl2 ? '#version 300 es\n' : '';
  const vertex = `${version}
    ${isWebGl2 ? 'in' : 'attribute'} vec2 corner;
    ${isWebGl2 ? 'out' : 'varying'} vec2 at;
    uniform float upward;
    void main() {
      at = corner * vec2(0.5, 0.5 * upward) + 0.5;
      gl_Position = vec4(corner, 0.0, 1.0);
    }`;
  const read = isWebGl2 ? 'texture' : type?.replace('sampler', 'texture');
  const fragment = `${version}
    precision highp float;
    ${isWebGl2 ? 'out vec4 colour; in' : 'varying'} vec2 at;
    uniform highp ${prefix}${type} image;
    ${HELPERS}
    void main() {
      vec4 texel = vec4(${read}(image, ${place}));
      ${isWebGl2 ? 'colour' : 'gl_FragColor'} = ${COLOURS[kind]};
    }`;
  return [vertex, fragment];
}

/** A program that draws a texture over the viewport. Its `corner` is attribute 0. */
export function makeViewer({ gl, isWebGl2 }: Loan, target: number, kind: TexelKind): WebGLProgram {
  const program = gl.createProgram();
  for (const [index, source] of sourcesOf(isWebGl2, target, kind).entries()) {
    const shader = gl.createShader(index ? gl.FRAGMENT_SHADER : gl.VERTEX_SHADER) as WebGLShader;
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
    gl.deleteShader(shader);
  }
  gl.bindAttribLocation(program, 0, 'corner');
  gl.linkProgram(program);
  return program;
}
