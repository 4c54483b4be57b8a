import { once } from 'node:events';
import http from 'node:http';
import type { AddressInfo } from 'node:net';
import { PNG } from 'pngjs';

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

export const WGSL = `struct Look { colour: vec4f, unseen: f32 }
@group(0) @binding(0) var<uniform> look: Look;
@group(0) @binding(1) var image: texture_2d<f32>;
@group(0) @binding(2) var picker: sampler;
@vertex fn corner(@location(0) position: vec2f) -> @builtin(position) vec4f {
  return vec4f(position, 0, 1);
}
@fragment fn paint() -> @location(0) vec4f {
  return look.colour * textureSample(image, picker, vec2f(0.5)) + step(100.0, look.unseen);
}`;

/**
 * A WebGPU page that sets up a triangle with a yellow texture and then runs `script`, which can
 * `draw(red, hidden, target)` in a pass and a submit of its own. `ready` resolves after that.
 */
export function gpuPage(script = 'draw()', wgsl = WGSL) {
  return `<!doctype html><title>Triangle</title><canvas id="canvas" width="96" height="64"></canvas>
<script>var ready = (async () => {
  const adapter = await navigator.gpu.requestAdapter();
  if (!adapter) return;
  const device = await adapter.requestDevice();
  const context = canvas.getContext('webgpu');
  const format = 'rgba8unorm';
  context.configure({ device, format });
  const module = device.createShaderModule({ code: ${JSON.stringify(wgsl)} });
  const attributes = [{ shaderLocation: 0, format: 'float32x2', offset: 0 }];
  const pipeline = device.createRenderPipeline({
    label: 'Triangle',
    layout: 'auto',
    vertex: { module, buffers: [{ arrayStride: 8, attributes }] },
    fragment: { module, targets: [{ format }] },
    primitive: { cullMode: 'back', topology: 'triangle-list' },
  });
  const vertices = device.createBuffer({ size: 24, usage: GPUBufferUsage.VERTEX, mappedAtCreation: true });
  new Float32Array(vertices.getMappedRange()).set([${VERTICES}]);
  vertices.unmap();
  const look = device.createBuffer({ size: 32, usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST });
  const { TEXTURE_BINDING, COPY_DST } = GPUTextureUsage;
  const texture = device.createTexture({ size: [1, 1], format, usage: TEXTURE_BINDING | COPY_DST });
  device.queue.writeTexture({ texture }, new Uint8Array([255, 255, 0, 255]), {}, [1, 1]);
  const resources = [{ buffer: look }, texture.createView(), device.createSampler({ magFilter: 'linear' })];
  const group = device.createBindGroup({
    layout: pipeline.getBindGroupLayout(0),
    entries: resources.map((resource, binding) => ({ binding, resource })),
  });
  function triangle(pass) {
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, group);
    pass.setVertexBuffer(0, vertices);
    pass.draw(3);
  }
  function draw(red = 1, hidden = 1, target = context.getCurrentTexture(), fill = triangle) {
    device.queue.writeBuffer(look, 0, new Float32Array([red, 0, 1, 1, hidden]));
    const encoder = device.createCommandEncoder();
    const colour = { view: target.createView(), clearValue: [0, 0, 1, 1], loadOp: 'clear', storeOp: 'store' };
    const pass = encoder.beginRenderPass({ colorAttachments: [colour] });
    fill(pass);
    pass.end();
    device.queue.submit([encoder.finish()]);
  }
  ${script}
})()</script>`;
}

/** The colour at a share of a base64 PNG's width and height. */
export function colourIn(picture: string, x = 0.5, y = 0.5) {
  const { width, height, data } = PNG.sync.read(Buffer.from(picture, 'base64'));
  const at = (Math.floor(y * height) * width + Math.floor(x * width)) * 4;
  return [...data.subarray(at, at + 4)];
}
