import path from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { installSpectorHook, runSpectorCapture } from '../../api/spector.ts';
import { launchBrowser } from '../../browser/page/browser.ts';
import { webGpuBrowser } from '../../browser/page/webgpu.ts';
import { problemsOf } from '../../protocol/gl-frame.ts';
import { checkParity } from '../../prove/parity/run.ts';
import { sha256 } from '../../support/hash.ts';
import { seedApp } from '../../testing/apps.ts';
import { makeFolder, writeFiles } from '../../testing/fixtures.ts';
import { VERTICES, WGSL, colourIn, gpuPage, serveFiles } from '../../testing/gl-apps.ts';
import { judge } from './archive/write.ts';
import { captureUrl } from './from-url.ts';
import { resolveOptions } from './options.ts';
import { NO_ADAPTER } from './shortfalls.ts';
import { compareGlStreams, glStreamScript, takeGlStream } from './stream.ts';

const files: Record<string, string> = {};
const site = await serveFiles(files);
const browser = await launchBrowser();
afterAll(async () => {
  site.close();
  await browser.close();
});
const twin = await webGpuBrowser(browser);
const link = { opening: '', log: '', keyId: '', operatorName: '', bundleHash: sha256('app') };

/** The plain browser has no adapter, so a capture that starts there moves to its twin. */
async function captureOf(html: string, { attested = false, from = twin } = {}) {
  files['index.html'] = html;
  const visit = { url: site.url, waitUntil: 'load', settleMs: 0 } as const;
  const options = resolveOptions({ capturePictures: true });
  const request = { state: 'test', options, attestation: attested ? link : undefined };
  return (await captureUrl(from, visit, request, {})).artifacts;
}

const TWO_PASSES = `const offscreen = device.createTexture({ size: [32, 32], format, usage: GPUTextureUsage.RENDER_ATTACHMENT });
  if (offscreen.usage !== GPUTextureUsage.RENDER_ATTACHMENT) return;
  draw(0.25, 7, offscreen); draw(1);`;

test('captures pipelines, WGSL, bind groups and passes, and no content without consent', async () => {
  const artifacts = await captureOf(gpuPage(TWO_PASSES), { from: browser });
  const { capture } = artifacts;
  expect(judge(artifacts)).toEqual({
    verdict: 'green',
    summary: '2 passes, 2 draw calls, 1 shader',
  });
  expect(capture.programs).toEqual([
    { id: 'pipeline-1', label: 'Triangle', shaders: ['shader-1'] },
  ]);
  expect(capture.shaders).toEqual([{ id: 'shader-1', type: 'module', source: WGSL }]);
  const [offscreen, shown] = capture.draws;
  expect(shown).toMatchObject({
    args: ['3', '1', '0', '0'],
    state: { 'primitive.cullMode': 'back', 'fragment.targets.0.format': 'rgba8unorm' },
    uniforms: [{ name: 'look', type: 'Look', value: '', unread: true }],
    attributes: [{ buffer: 'buffer-1', layout: 'float32x2, stride 8, offset 0' }],
    bindings: [
      { role: 'group 0 binding 0 (look)', id: 'buffer-2' },
      { role: 'group 0 binding 1 (image)', id: 'texture-1' },
      { role: 'group 0 binding 2 (picker)', detail: 'magFilter linear' },
      { role: 'target colour 0', id: 'canvas-1' },
    ],
  });
  expect(capture.commands[shown.command].name).toBe('draw');
  expect(capture.stacks[shown.stack][0]).toMatchObject({ name: 'triangle', url: site.url });
  expect(capture.passes[1].targets[0].detail).toContain('clear to 0, 0, 1, 1, store');

  const [picture, ...others] = Object.values(capture.pictures);
  expect([colourIn(picture), colourIn(picture, 0, 0), others]).toEqual([
    [255, 0, 0, 255],
    [0, 0, 255, 255],
    [],
  ]);
  expect(offscreen.bindings.at(-1)).not.toHaveProperty('picture');
  expect(JSON.stringify(capture)).not.toMatch(new RegExp(`${VERTICES[0]}|0\\.25`));
});

test('with consent, has each draw’s uniforms, textures and targets, and what the GPU wrote', async () => {
  const { capture, bufferSamples } = await captureOf(
    gpuPage(`${TWO_PASSES}
      const code = '@group(0) @binding(0) var<storage, read_write> sum: u32; @compute @workgroup_size(1) fn add() { sum += 41; }';
      const adder = device.createComputePipeline({ layout: 'auto', compute: { module: device.createShaderModule({ code }) } });
      const buffer = device.createBuffer({ size: 4, usage: GPUBufferUsage.STORAGE });
      const encoder = device.createCommandEncoder(), pass = encoder.beginComputePass();
      pass.setPipeline(adder);
      pass.setBindGroup(0, device.createBindGroup({ layout: adder.getBindGroupLayout(0), entries: [{ binding: 0, resource: { buffer } }] }));
      pass.dispatchWorkgroups(1);
      pass.end();
      device.queue.submit([encoder.finish()]);`),
    { attested: true },
  );
  expect([capture.gaps, problemsOf(capture)]).toEqual([[], []]);
  expect(capture.draws.map(({ name, uniforms }) => [name, uniforms[0]?.value])).toEqual([
    ['draw', '0.25, 0, 1, 1, 7, 0, 0, 0'],
    ['draw', '1, 0, 1, 1, 1, 0, 0, 0'],
    ['dispatchWorkgroups', undefined],
  ]);
  const [, image, , target] = capture.draws[0].bindings;
  expect(colourIn(capture.pictures[image.picture])).toEqual([255, 255, 0, 255]);
  expect(colourIn(capture.pictures[target.picture])).toEqual([64, 0, 0, 255]);
  const bytes = bufferSamples.buffers.map(({ samplePrefix }) =>
    Buffer.from(samplePrefix, 'base64'),
  );
  expect([bytes[1].readFloatLE(), bytes[2].readUInt32LE()]).toEqual([VERTICES[0], 41]);
});

test('broken WGSL is not green, and its log is kept', async () => {
  const artifacts = await captureOf(gpuPage('draw()', WGSL.replace('look.colour', 'nope')));
  expect(judge(artifacts).verdict).toBe('yellow');
  expect(problemsOf(artifacts.capture)).toEqual(
    expect.arrayContaining([
      expect.objectContaining({
        kind: 'compile',
        message: expect.stringMatching(/^ERROR: 9:.*nope/),
      }),
      expect.objectContaining({ kind: 'error', subject: 'GPUValidationError' }),
    ]),
  );
});

test('a pass with no draw is a capture too', async () => {
  const artifacts = await captureOf(gpuPage('draw(1, 1, undefined, () => {})'));
  expect(judge(artifacts)).toMatchObject({
    verdict: 'green',
    summary: expect.stringMatching(/^1 pass,/),
  });
});

test('a browser with no adapter says so', async () => {
  const page = await browser.newPage();
  await installSpectorHook(page);
  files['index.html'] = gpuPage();
  await page.goto(site.url);
  await page.evaluate('ready');
  expect((await takeGlStream(page)).gaps).toEqual([NO_ADAPTER]);
  const options = {
    captureBuffers: true,
    bundleHash: link.bundleHash,
    attestationLogPath: path.join(await makeFolder(), 'log'),
  };
  const { capture } = await runSpectorCapture({ page, state: 'test', options });
  expect(capture.gaps).toContain(NO_ADAPTER);
});

describe('streams', async () => {
  const page = await twin.newPage();
  await page.addInitScript(await glStreamScript());
  async function streamOf(html: string) {
    files['index.html'] = html;
    await page.goto(site.url);
    await page.evaluate('ready');
    return takeGlStream(page);
  }
  const donor = await streamOf(gpuPage('draw(0.5); draw(1)'));

  test('are equal for a bundle and the same calls made directly', async () => {
    const bundled =
      gpuPage(`const encoder = device.createRenderBundleEncoder({ colorFormats: [format] });
      triangle(encoder);
      const bundle = encoder.finish();
      draw(0.5); draw(1, 1, undefined, (pass) => pass.executeBundles([bundle]))`);
    expect(compareGlStreams(donor, await streamOf(bundled))).toEqual([]);
  });

  test.each([
    ['draw(0.5)', 'draw(0.5, 2)', 'Draw 1 (draw) differs in uniform look'],
    ["'back'", "'none'", 'state primitive.cullMode: the donor has back; the candidate has none'],
    ['100.0', '101.0', 'WGSL shader line 9'],
    ["'linear'", "'nearest'", 'group 0 binding 2 (picker)'],
    ['[0, 0, 1, 1]', '[0, 1, 1, 1]', 'pass or copy 1'],
  ])('differ where %s becomes %s', async (from, to, reason) => {
    const candidate = await streamOf(gpuPage('draw(0.5); draw(1)').replace(from, to));
    expect(compareGlStreams(donor, candidate)[0]).toContain(reason);
  });
});

test('parity runs a WebGPU app, and names a uniform that alters no pixel', async () => {
  const [markup, script] = gpuPage(
    'requestAnimationFrame(function frame(time) { draw((time / 1e3) % 1, 3); requestAnimationFrame(frame); })',
  ).split(/<\/?script>/);
  const workspace = await seedApp({
    'index.html': `${markup}<script src="app.js"></script>`,
    'app.js': script,
  });
  expect(await checkParity(workspace)).toMatchObject({ verdict: 'green' });
  await writeFiles(workspace.root, { 'src/app.js': script.replace('% 1, 3', '% 1, 4') });
  expect((await checkParity(workspace)).states).toMatchObject([
    {
      pixels: { different: 0 },
      differences: [{ message: expect.stringContaining('uniform look') }],
    },
  ]);
});
