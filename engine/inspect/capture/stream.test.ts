import { afterAll, describe, expect, test } from 'vitest';
import { launchBrowser } from '../../browser/page/browser.ts';
import { withPageSession } from '../../browser/page/session.ts';
import { folderSite } from '../../workspace/site.ts';
import { checkParity } from '../../prove/parity/run.ts';
import { seedApp, tinyApp } from '../../testing/apps.ts';
import { makeFolder, writeFiles } from '../../testing/fixtures.ts';
import { FRAGMENT, VERTICES, glPage, triangleLibrary } from '../../testing/gl-apps.ts';
import { normaliseShader } from './shader-text.ts';
import { compareGlStreams, glStreamScript, takeGlStream } from './stream.ts';

const browser = await launchBrowser();
afterAll(() => browser.close());
const page = await browser.newPage();
await page.addInitScript(await glStreamScript());

async function streamOf(script: string, fragment?: string) {
  await page.goto(`data:text/html,${encodeURIComponent(glPage(script, fragment))}`);
  return takeGlStream(page);
}

const TWO_DRAWS = 'const { gl, draw } = setUp(canvas); draw(0.25); draw(0.75);';
const donor = await streamOf(TWO_DRAWS);

describe('comparing streams', () => {
  test('ignores object ids, shader spacing and settings that change nothing', async () => {
    const candidate = await streamOf(
      `const early = canvas.getContext('webgl');
       early.createBuffer(); early.createProgram(); early.disable(early.BLEND);
       early.blendFunc(early.ONE, early.ZERO); ${TWO_DRAWS}`,
      `// tidy\n${FRAGMENT.replaceAll(' = ', '=').replaceAll('\n', '\r\n\t')}`,
    );
    expect(candidate.draws[0].program).not.toBe(donor.draws[0].program);
    expect(compareGlStreams(donor, candidate)).toEqual([]);
  });

  test.each([
    [
      'draw(0.25); draw(0.75, 2);',
      'Draw 2 (drawArrays) differs in uniform unseen: the donor has 1; the candidate has 2',
    ],
    [
      'draw(0.25); gl.depthFunc(gl.LEQUAL); draw(0.75);',
      'Draw 2 (drawArrays) differs in state depthFunc: the donor has LESS; the candidate has LEQUAL',
    ],
    [
      'draw(0.25);',
      'Draw 2 (drawArrays) differs in call: the donor has drawArrays(TRIANGLES, 0, 3); the candidate has none',
    ],
    [
      'gl.vertexAttribPointer(0, 2, gl.FLOAT, false, 8, 0); draw(0.25); draw(0.75);',
      'Draw 1 (drawArrays) differs in attribute position',
    ],
    ['gl.clear(gl.DEPTH_BUFFER_BIT); draw(0.25); draw(0.75);', 'The frame differs in clear 1'],
  ])('names the cause of %s', async (script, reason) => {
    const candidate = await streamOf(`const { gl, draw } = setUp(canvas); ${script}`);
    expect(compareGlStreams(donor, candidate)).toEqual([expect.stringContaining(reason)]);
  });

  test('names the shader line', async () => {
    const candidate = await streamOf(TWO_DRAWS, FRAGMENT.replace('100.0', '101.0'));
    expect(compareGlStreams(donor, candidate)).toEqual([
      expect.stringMatching(/^Draw 1 .* fragment shader line 5: .*100\.0.*101\.0/),
    ]);
  });

  test('sees a difference past the draws that it describes', async () => {
    const many = (odd: number) =>
      streamOf(
        `const { draw } = setUp(canvas); for (let i = 1; i <= 1100; i++) draw(1, i === ${odd} ? 2 : 1);`,
      );
    const plain = await many(0);
    expect(plain.draws).toHaveLength(1024);
    expect(compareGlStreams(plain, await many(1090))).toEqual([
      expect.stringMatching(/^Draw 1090 /),
    ]);
  });
});

test('a stream holds nothing of a buffer, and is emptied by a take', async () => {
  const other = await streamOf(
    TWO_DRAWS.replace(
      'draw(0.25)',
      'gl.bufferSubData(gl.ARRAY_BUFFER, 0, new Float32Array(6)); draw(0.25)',
    ),
  );
  expect(other).toEqual(donor);
  expect(JSON.stringify(donor)).not.toContain(String(VERTICES[0]));
  expect((await takeGlStream(page)).draws).toEqual([]);
});

test('a page without the hook is an error, not an empty stream', async () => {
  const bare = await browser.newPage();
  await bare.goto('data:text/html,bare');
  await expect(takeGlStream(bare)).rejects.toThrow('no WebGL hook');
});

test('an animation with a frame in it repeats on the virtual clock', async () => {
  const loop = glPage(`const { draw } = setUp(canvas);
    requestAnimationFrame(function frame(time) { draw(Math.random(), time / 1e4); requestAnimationFrame(frame); });`);
  const site = folderSite(
    await makeFolder({
      'index.html': `${loop}<iframe src="inner.html"></iframe>`,
      'inner.html': loop,
    }),
  );
  const initScripts = [await glStreamScript()];
  const run = () =>
    withPageSession(browser, site, { initScripts }, async (session) => {
      await session.open();
      return takeGlStream(session.page);
    });
  const first = await run();
  expect(first.contexts.map(({ place, drawCalls }) => [place, drawCalls])).toEqual([
    ['page', 1],
    ['frame', 1],
  ]);
  expect(await run()).toEqual(first);
});

test('parity names a changed uniform that alters no pixel', async () => {
  const script = (hidden: number) => `${triangleLibrary()} setUp(canvas).draw(1, ${hidden});`;
  const workspace = await seedApp(tinyApp(script(1), '<canvas id="canvas"></canvas>'));
  await writeFiles(workspace.root, { 'src/app.js': script(2) });
  const { verdict, states } = await checkParity(workspace);
  expect(verdict).toBe('red');
  expect(states).toMatchObject([
    {
      pixels: { different: 0 },
      differences: [{ channel: 'webgl', message: expect.stringContaining('uniform unseen') }],
    },
  ]);
});

test.each([
  ['a - -b', 'a --b'],
  ['#define F(x) x', '#define F (x) x'],
  ['#define A 1\nB', '#define A 1 B'],
  ['// a\nb', '// a b'],
  ['float a', 'floata'],
])('spacing that changes the meaning of GLSL counts: %j', (left, right) => {
  expect(normaliseShader(left)).not.toBe(normaliseShader(right));
});
