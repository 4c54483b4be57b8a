import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';

/** Values that nothing else in a capture holds, so that a test can search files for them. */
export const VERTICES = [-0.8125, -0.71875, 0.84375, -0.65625, 0.03125, 0.90625];

export const FRAGMENT = `precision mediump float;
uniform vec4 colour;
uniform float unseen;
void main() {
  gl_FragColor = colour + vec4(step(100.0, unseen));
}`;

/** Defines `setUp(canvas, api)`, which returns `{ gl, program, draw }`, in a page or a worker. */
export function triangleLibrary(fragment = FRAGMENT) {
  return `function setUp(canvas, api = 'webgl') {
    const gl = canvas.getContext(api);
    const program = gl.createProgram();
    for (const [type, source] of [
      [gl.VERTEX_SHADER, 'attribute vec2 position; void main() { gl_Position = vec4(position, 0., 1.); }'],
      [gl.FRAGMENT_SHADER, ${JSON.stringify(fragment).replaceAll('</', '<\\/')}],
    ]) {
      const shader = gl.createShader(type);
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    }
    gl.bindAttribLocation(program, 0, 'position');
    gl.linkProgram(program);
    gl.useProgram(program);
    gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ARRAY_BUFFER, new Float32Array([${VERTICES}]), gl.STATIC_DRAW);
    gl.enableVertexAttribArray(0);
    gl.vertexAttribPointer(0, 2, gl.FLOAT, false, 0, 0);
    const colour = gl.getUniformLocation(program, 'colour');
    const unseen = gl.getUniformLocation(program, 'unseen');
    const reused = new Float32Array([0, 0.5, 0, 1]);
    function draw(red = 1, hidden = 1) {
      reused[0] = red;
      gl.uniform4fv(colour, reused);
      gl.uniform1f(unseen, hidden);
      gl.drawArrays(gl.TRIANGLES, 0, 3);
    }
    return { gl, program, draw };
  }`;
}

/** A page with a canvas named `canvas`, which runs `script` after the library. */
export function glPage(script = 'setUp(canvas).draw()', fragment = FRAGMENT) {
  return `<!doctype html><title>Triangle</title><canvas id="canvas" width="96" height="64"></canvas>
<script>${triangleLibrary(fragment)}\n${script}</script>`;
}

/** Serves `files` on loopback until `close` is called. */
export async function serveFiles(files: Record<string, string>) {
  const server = http.createServer((request, response) => {
    const name = new URL(request.url ?? '', 'http://site').pathname.slice(1) || 'index.html';
    const type = name.endsWith('.js') ? 'text/javascript' : 'text/html';
    response.writeHead(name in files ? 200 : 404, { 'content-type': `${type}; charset=utf-8` });
    response.end(files[name] ?? 'Not found');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
  return { url, close: () => void server.close().closeAllConnections() };
}
