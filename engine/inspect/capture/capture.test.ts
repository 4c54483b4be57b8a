import fs from 'node:fs/promises';
import path from 'node:path';
import puppeteer from 'puppeteer-core';
import { afterAll, describe, expect, test } from 'vitest';
import { CHROMIUM_FLAGS, launchBrowser } from '../../browser/page/browser.ts';
import { findBrowserExecutable } from '../../browser/page/find-browser.ts';
import { sandboxFlags } from '../../browser/page/sandbox.ts';
import { sha256 } from '../../support/hash.ts';
import { formatJson } from '../../support/json.ts';
import { makeFolder } from '../../testing/fixtures.ts';
import { FRAGMENT, VERTICES, glPage, serveFiles, triangleLibrary } from '../../testing/gl-apps.ts';
import { SPECTOR_HOOK_SOURCE, installSpectorHook, runSpectorCapture } from '../../api/spector.ts';

const WORKER = `${triangleLibrary()}
  setUp(new OffscreenCanvas(8, 8), 'webgl2').draw(0.125);
  onmessage = ({ data }) => { setUp(data).draw(0.375); postMessage(location.pathname); };`;
const files: Record<string, string> = {
  'worker.js': WORKER,
  'inner.html': glPage('setUp(canvas).draw(0.625)'),
  'places.html': `<iframe src="inner.html"></iframe>${glPage(`
    const surface = canvas.transferControlToOffscreen();
    const worker = new Worker('worker.js');
    worker.postMessage(surface, [surface]);
    var answer = new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data)));`)}`,
};
const site = await serveFiles(files);
const browser = await launchBrowser();
afterAll(async () => {
  site.close();
  await browser.close();
});
const page = await browser.newPage();
await installSpectorHook(page);

const consent = {
  captureBuffers: true,
  attestationLogPath: path.join(await makeFolder(), 'log.jsonl'),
  bundleHash: sha256('app'),
};

async function open(script: string, target = page) {
  files['index.html'] = glPage(script);
  await target.goto(site.url);
}

async function captureOf(script: string, options = {}) {
  await open(script);
  return runSpectorCapture({ page, state: 'test', options });
}

const bytesOf = (sample) => [...Buffer.from(sample.samplePrefix, 'base64')];

test('describes each draw of a scene that was drawn once', async () => {
  const { capture, bufferSamples } = await captureOf(
    'const { gl, draw } = setUp(canvas); draw(0.1); gl.enable(gl.BLEND); draw(0.75);',
  );
  expect(bufferSamples).toBeNull();
  expect(capture).toMatchObject({ schemaName: 'ushman.spector-capture', frameCount: 1, gaps: [] });
  expect(capture.shaders[1]).toEqual({ id: 'shader-2', type: 'fragment', source: FRAGMENT });
  expect(capture.draws).toMatchObject([
    {
      uniforms: [
        { name: 'colour', type: 'FLOAT_VEC4', value: '0.1, 0.5, 0, 1' },
        { name: 'unseen' },
      ],
    },
    {
      state: { BLEND: 'on', viewport: '0, 0, 96, 64' },
      attributes: [
        { name: 'position', buffer: 'buffer-1', layout: '2 × FLOAT, stride 0, offset 0' },
      ],
    },
  ]);
  expect(capture.draws[0].state).not.toHaveProperty('BLEND');
  expect(capture.commands[capture.draws[1].command]).toEqual({
    name: 'drawArrays',
    argsPreview: ['TRIANGLES', '0', '3'],
  });
});

test('without the opt-in, the result does not depend on buffer or texture content', async () => {
  const withContent = async (value: number) => {
    const { capture } = await captureOf(`const { gl, draw } = setUp(canvas, 'webgl2');
      const data = new Uint8Array(4).fill(${value});
      gl.bufferSubData(gl.ARRAY_BUFFER, 0, data);
      gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 1, 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, data);
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, new ImageData(new Uint8ClampedArray(data), 1));
      gl.getBufferSubData(gl.ARRAY_BUFFER, 0, data);
      draw();
      gl.bufferData(gl.ARRAY_BUFFER, [${value}, 1], gl.STATIC_DRAW);`);
    return { ...capture, createdAt: '', durationMs: 0 };
  };
  const capture = await withContent(17);
  expect(capture.textures).toMatchObject([{ width: 1, height: 1, format: 'RGBA' }]);
  expect(await withContent(34)).toEqual(capture);
  expect(JSON.stringify(capture)).not.toContain(String(VERTICES[0]));
});

describe('buffer samples', () => {
  test.each(['webgl', 'webgl2'])('follow every kind of upload in %s', async (api) => {
    const { bufferSamples } = await captureOf(
      `const gl = canvas.getContext('${api}');
      const numbers = Uint8Array.from({ length: 16 }, (_, index) => index);
      const make = (target, ...args) => { gl.bindBuffer(target, gl.createBuffer()); gl.bufferData(target, ...args); };
      make(gl.ARRAY_BUFFER, 10, gl.DYNAMIC_DRAW);
      gl.bufferSubData(gl.ARRAY_BUFFER, 4, numbers.subarray(7, 11));
      gl.bufferSubData(gl.ARRAY_BUFFER, 0, numbers);
      make(gl.ELEMENT_ARRAY_BUFFER, new Uint16Array(numbers.buffer, 4, 2), gl.STATIC_DRAW);
      if (gl.texStorage2D) make(gl.ARRAY_BUFFER, new Uint16Array(numbers.buffer, 2), gl.STATIC_DRAW, 3, 1);
      else make(gl.ARRAY_BUFFER, numbers.buffer.slice(8, 10), gl.STATIC_DRAW);
      numbers.fill(99);
      gl.drawArrays(gl.POINTS, 0, 0);`,
      { ...consent, bufferPrefixBytes: 6 },
    );
    const [sized, view] = bufferSamples.buffers;
    expect(bufferSamples.buffers.map(bytesOf)).toEqual([
      [0, 0, 0, 0, 7, 8],
      [4, 5, 6, 7],
      [8, 9],
    ]);
    expect(sized).toMatchObject({ byteLength: 10, sampleByteCount: 6, usage: 'DYNAMIC_DRAW' });
    expect(sized).not.toHaveProperty('sha256Full');
    expect(view).toMatchObject({
      target: 'ELEMENT_ARRAY_BUFFER',
      sha256Full: sha256(Buffer.from([4, 5, 6, 7])),
    });
  });

  test('say which limits cut them short', async () => {
    const { capture, bufferSamples } = await captureOf(
      `const { gl, draw } = setUp(canvas);
      for (let count = 0; count < 9; count++) {
        gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
        gl.bufferData(gl.ARRAY_BUFFER, 512, gl.STATIC_DRAW);
        draw();
      }`,
      { ...consent, maxBuffers: 6, maxTotalJsonBytes: 2000, maxDrawCalls: 4 },
    );
    expect(Buffer.byteLength(formatJson(bufferSamples))).toBeLessThanOrEqual(2000);
    expect(bufferSamples.buffers).toHaveLength(2);
    expect(bufferSamples.truncation).toMatchObject({
      reasons: ['maxBuffers', 'maxTotalJsonBytes'],
      droppedBuffers: 8,
    });
    expect(capture.commands.filter(({ name }) => name === 'drawArrays')).toHaveLength(4);
    expect(capture.truncation.reasons).toEqual(['maxDrawCalls', 'maxBuffers']);
  });

  test.each([
    [{ captureBuffers: true }, /attestationLogPath.*bundleHash/],
    [{ ...consent, bundleHash: 'sha256:ABC' }, /bundleHash/],
    [{ ...consent, bufferPrefixBytes: 4097 }, /bufferPrefixBytes.*4096/],
    [{ maxDrawCalls: 1025 }, /maxDrawCalls.*1024/],
    [
      { ...consent, attestationLogPath: path.dirname(consent.attestationLogPath) },
      /could not be written/,
    ],
  ])('the page is not touched with the options %#', async (options, message) => {
    const untouchable = { evaluate: () => expect.unreachable() };
    await expect(runSpectorCapture({ page: untouchable, state: 'test', options })).rejects.toThrow(
      message,
    );
  });

  test('are read only once the opening entry is on the disk', async () => {
    await open('setUp(canvas).draw()');
    const attestationLogPath = path.join(await makeFolder(), 'new', 'log.jsonl');
    const logs = new Set<string>();
    const watched = {
      evaluate: async (source: string) => {
        logs.add(await fs.readFile(attestationLogPath, 'utf8'));
        return page.evaluate(source);
      },
    };
    await runSpectorCapture({
      page: watched,
      state: 'test',
      options: { ...consent, attestationLogPath, operatorName: 'Zoë' },
    });
    expect([...logs].map((text) => JSON.parse(text))).toMatchObject([
      {
        kind: 'opening',
        operatorName: 'Zoë',
        bundleHash: consent.bundleHash,
        limits: { maxBuffers: 64 },
      },
    ]);
  });
});

test('changes neither the pixels nor the errors that the app sees', async () => {
  const script = `var { gl, draw } = setUp(canvas, 'webgl2');
    const texture = gl.createTexture();
    gl.bindTexture(gl.TEXTURE_2D, texture);
    gl.texStorage2D(gl.TEXTURE_2D, 1, gl.RGBA8UI, 4, 4);
    gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
    gl.colorMask(false, false, false, false);
    gl.enable(1234);
    draw();
    gl.colorMask(true, true, true, true);
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    draw();
    gl.bindBufferBase(gl.TRANSFORM_FEEDBACK_BUFFER, 0, gl.getParameter(gl.ARRAY_BUFFER_BINDING));`;
  const observe = async (target) => [
    await target.evaluate(
      'gl.enable(1234), [gl.getError(), gl.getError(), gl.getError(), gl.getParameter(gl.COPY_READ_BUFFER_BINDING)]',
    ),
    await target.screenshot(),
  ];
  const [bare, hooked] = [await browser.newPage(), await browser.newPage()];
  await installSpectorHook(hooked, { capturePictures: true });
  await open(script, bare);
  await open(script, hooked);
  const { capture } = await runSpectorCapture({
    page: hooked,
    state: 'test',
    options: { ...consent, capturePictures: true },
  });
  expect(capture.draws[1].picture).toMatch(/^iVBOR/);
  const expected = await observe(bare);
  expect(expected[0]).toEqual([0x500, 0, 0, null]);
  expect(await observe(hooked)).toEqual(expected);
});

test('follows WebGL1 extensions', async () => {
  const { capture } = await captureOf(`const { gl } = setUp(canvas);
    const arrays = gl.getExtension('OES_vertex_array_object');
    const instancing = gl.getExtension('ANGLE_instanced_arrays');
    arrays.bindVertexArrayOES(arrays.createVertexArrayOES());
    instancing.vertexAttribDivisorANGLE(0, 2);
    gl.drawArrays(gl.POINTS, 0, 1);
    arrays.bindVertexArrayOES(null);
    instancing.drawArraysInstancedANGLE(gl.TRIANGLES, 0, 3, 5);`);
  expect(capture.draws.map(({ name, attributes }) => [name, attributes[0].layout])).toEqual([
    ['drawArrays', 'constant 0, 0, 0, 1'],
    ['drawArraysInstancedANGLE', '2 × FLOAT, stride 0, offset 0'],
  ]);
});

test('keeps the last frame of a lost context, and starts afresh when it returns', async () => {
  await open(`var { gl, draw } = setUp(canvas); gl.enable(gl.BLEND); draw();
    var loser = gl.getExtension('WEBGL_lose_context');
    var lost = new Promise((resolve) => canvas.addEventListener('webglcontextlost', (event) => { event.preventDefault(); resolve(); }));
    loser.loseContext(); draw();`);
  await page.evaluate('lost');
  const during = (await runSpectorCapture({ page, state: 'lost' })).capture;
  expect(during.contexts).toMatchObject([{ lost: true, drawCalls: 1 }]);
  expect(await page.evaluate('gl.getError()')).toBe(0x9242);

  await page.evaluate(`new Promise((resolve) => {
    canvas.addEventListener('webglcontextrestored', () => resolve(setUp(canvas).draw()));
    loser.restoreContext();
  })`);
  const after = (await runSpectorCapture({ page, state: 'back' })).capture;
  expect(after.buffers).toMatchObject([{ id: 'buffer-2' }]);
  expect(after.draws[0].state).not.toHaveProperty('BLEND');
});

test('takes one frame of an animation, and says so when it came late', async () => {
  const late = await browser.newPage();
  await open(
    `const { draw } = setUp(canvas);
    requestAnimationFrame(function frame() { draw(); draw(); requestAnimationFrame(frame); });`,
    late,
  );
  await late.evaluate(SPECTOR_HOOK_SOURCE);
  const { capture } = await runSpectorCapture({ page: late, state: 'test' });
  await late.close();
  expect(capture.draws).toHaveLength(2);
  expect(capture.gaps).toEqual([expect.stringContaining('hook arrived after')]);
  expect(capture.shaders.map(({ source }) => source)).toContain(FRAGMENT);
});

describe('sees contexts in frames and workers', () => {
  async function seenBy(target) {
    await target.goto(`${site.url}places.html`);
    expect(await target.evaluate('answer')).toBe('/worker.js');
    const { capture, bufferSamples } = await runSpectorCapture({
      page: target,
      state: 'test',
      options: consent,
    });
    expect(bufferSamples.buffers.map(bytesOf)).toEqual(
      Array(3).fill([...Buffer.from(new Float32Array(VERTICES).buffer)]),
    );
    expect(capture.draws.map(({ command }) => capture.commands[command].name)).toEqual(
      Array(3).fill('drawArrays'),
    );
    return capture.draws.map(
      ({ context, uniforms }) =>
        `${capture.contexts[context - 1].place} ${parseFloat(uniforms[0].value)}`,
    );
  }
  const expected = ['frame 0.625', 'worker 0.125', 'worker 0.375'];

  test('with Playwright', async () => {
    expect(await seenBy(page)).toEqual(expected);
  });

  test('with Puppeteer', async () => {
    const other = await puppeteer.launch({
      executablePath: await findBrowserExecutable({}),
      args: [...CHROMIUM_FLAGS, ...sandboxFlags()],
    });
    try {
      const target = await other.newPage();
      await installSpectorHook(target);
      expect(await seenBy(target)).toEqual(expected);
    } finally {
      await other.close();
    }
  });
});
