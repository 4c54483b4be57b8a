import path from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { runSpectorCapture, writeWorkspaceSpectorCapture } from '../../api/spector.ts';
import { launchBrowser } from '../../browser/page/browser.ts';
import { describeProblem, problemsOf } from '../../protocol/gl-frame.ts';
import { sha256 } from '../../support/hash.ts';
import { makeFolder, makeWorkspace } from '../../testing/fixtures.ts';
import { FRAGMENT, colourIn, glPage, serveFiles } from '../../testing/gl-apps.ts';
import { judge } from './archive/write.ts';
import { compareRuns } from './compare-runs.ts';
import { hookPage } from './page/install.ts';

const files: Record<string, string> = { 'inner.html': glPage('setUp(canvas).draw(0.625)') };
const site = await serveFiles(files);
const browser = await launchBrowser();
afterAll(async () => {
  site.close();
  await browser.close();
});
const [page, picturing] = [await browser.newPage(), await browser.newPage()];
await hookPage(page, { trace: true });
await hookPage(picturing, { trace: true, pictures: 'all' });

const consent = {
  captureBuffers: true,
  attestationLogPath: path.join(await makeFolder(), 'log.jsonl'),
  bundleHash: sha256('app'),
};

async function captureOf(html: string, options = {}, target = page) {
  files['index.html'] = html;
  await target.goto(site.url);
  return runSpectorCapture({ page: target, state: 'test', options });
}

describe('errors', () => {
  test('a broken shader is not green, and has the compiler’s log', async () => {
    const artifacts = await captureOf(glPage(undefined, FRAGMENT.replace('colour +', 'nope +')));
    expect(judge(artifacts).verdict).toBe('yellow');
    expect(artifacts.capture.shaders[1].log).toContain("'nope' : undeclared identifier");
    expect(problemsOf(artifacts.capture).map(describeProblem).slice(0, 2)).toEqual([
      expect.stringMatching(/^shader-2 did not compile: ERROR: 0:5: 'nope'/),
      expect.stringMatching(/^program-1 did not link/),
    ]);
  });

  test('a GL error names its call, and the app still gets it', async () => {
    const artifacts = await captureOf(
      glPage(
        'var { gl, draw } = setUp(canvas); draw(); (function wrong() { gl.drawArrays(99, 0, 3); })()',
      ),
    );
    const { draws, stacks } = artifacts.capture;
    expect(draws.map(({ errors }) => errors)).toEqual([undefined, ['INVALID_ENUM']]);
    const [problem] = problemsOf(artifacts.capture);
    expect([problem.message, stacks[problem.stack][0].name]).toEqual(['in drawArrays', 'wrong']);
    expect(await page.evaluate('[gl.getError(), gl.getError()]')).toEqual([0x500, 0]);
  });
});

describe('pictures of textures and targets', () => {
  const SAMPLING =
    'precision mediump float; uniform sampler2D image; void main() { gl_FragColor = texture2D(image, vec2(0.5)).gbra; }';
  const scene = (api: string) =>
    glPage(
      `const { gl, draw } = setUp(canvas, '${api}');
      function texture(side, data) {
        const made = gl.createTexture();
        gl.bindTexture(gl.TEXTURE_2D, made);
        gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, side, side, 0, gl.RGBA, gl.UNSIGNED_BYTE, data);
        gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
        return made;
      }
      const target = texture(64, null);
      texture(1, new Uint8Array([255, 0, 0, 255]));
      gl.viewport(0, 0, 64, 64);
      gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
      gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, target, 0);
      draw();
      gl.bindTexture(gl.TEXTURE_2D, target);
      const surface = gl.createRenderbuffer();
      gl.bindRenderbuffer(gl.RENDERBUFFER, surface);
      if (gl.RGBA8 && gl.texStorage2D) gl.renderbufferStorageMultisample(gl.RENDERBUFFER, 4, gl.RGBA8, 64, 64);
      else gl.renderbufferStorage(gl.RENDERBUFFER, gl.RGB565, 64, 64);
      gl.framebufferRenderbuffer(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.RENDERBUFFER, surface);
      draw();
      gl.bindFramebuffer(gl.FRAMEBUFFER, null);
      gl.viewport(0, 0, 96, 64);
      draw();`,
      SAMPLING,
    );
  const [RED, GREEN, BLUE] = [
    [255, 0, 0, 255],
    [0, 255, 0, 255],
    [0, 0, 255, 255],
  ];

  test.each(['webgl', 'webgl2'])('show what each draw read and wrote in %s', async (api) => {
    const { capture } = await captureOf(
      scene(api),
      { ...consent, capturePictures: true },
      picturing,
    );
    expect(problemsOf(capture)).toEqual([]);
    expect(
      capture.draws.map(({ bindings, picture }) => [
        colourIn(capture.pictures[bindings[0].picture]),
        colourIn(picture),
      ]),
    ).toEqual([
      [RED, BLUE],
      [BLUE, GREEN],
      [BLUE, GREEN],
    ]);
    // The triangle points up, so its base is in the lower half.
    expect([0.2, 0.8].map((y) => colourIn(capture.draws[0].picture, 0.25, y)[2])).toEqual([0, 255]);
  });

  test('stay in the page without an attestation, even if they were taken', async () => {
    const { capture } = await captureOf(scene('webgl2'), { capturePictures: true }, picturing);
    expect(capture.draws.map(({ picture }) => Boolean(picture))).toEqual([false, false, true]);
    expect(capture.pictures).toEqual({});
    expect(capture.notes).toEqual([expect.stringContaining('need --capture-buffers too')]);
  });
});

describe('a sandboxed frame', () => {
  const html = `<iframe sandbox="allow-scripts" src="inner.html"></iframe>${glPage()}`;

  test('is captured', async () => {
    const { capture } = await captureOf(html);
    expect([capture.contexts.map(({ place }) => place), capture.gaps]).toEqual([
      ['page', 'frame'],
      [],
    ]);
  });

  test('is named as a gap where the driver cannot reach it', async () => {
    const limited = { evaluate: (source: string) => page.evaluate(source) };
    const artifacts = await runSpectorCapture({ page: limited, state: 'test' });
    expect(artifacts.capture.gaps).toEqual([
      expect.stringContaining('1 frame could not be hooked'),
    ]);
    expect(judge(artifacts).verdict).toBe('yellow');
  });
});

describe('comparing runs past the draw limit', async () => {
  const { root } = await makeWorkspace({ donor: { 'index.html': glPage() } });
  async function runOf(runId: string, odd: number, edit = (capture) => capture) {
    const { capture } = await captureOf(
      glPage(
        `const { draw } = setUp(canvas); for (let i = 1; i <= 300; i++) draw(1, i === ${odd} ? 2 : 1);`,
      ),
    );
    const artifacts = { capture: edit(capture), bufferSamples: null };
    await writeWorkspaceSpectorCapture({ artifacts, workspaceRoot: root, state: 'test', runId });
    return runId;
  }
  const plain = await runOf('plain', 0);

  test('finds the difference', async () => {
    expect(await compareRuns(root, plain, await runOf('odd', 281))).toMatchObject({
      verdict: 'red',
      differences: [{ draw: 281, subject: 'uniform unseen', left: '1', right: '2' }],
    });
    expect(await compareRuns(root, plain, plain)).toMatchObject({
      verdict: 'green',
      comparedDraws: 300,
    });
  });

  test('is not green about draws that an older run left out', async () => {
    const older = await runOf(
      'older',
      281,
      ({ passes: _p, stacks: _s, pictures: _i, ...capture }) => ({
        ...capture,
        contexts: capture.contexts.map(({ outline: _o, problems: _e, ...context }) => context),
      }),
    );
    expect(await compareRuns(root, plain, older)).toMatchObject({
      verdict: 'yellow',
      comparedDraws: 256,
      caveats: ['44 draws of each run could not be compared.'],
    });
  });
});
