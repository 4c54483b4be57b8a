import { once } from 'node:events';
import http from 'node:http';
import path from 'node:path';
import { PNG } from 'pngjs';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { exploreDonor } from '../explore/explore.ts';
import { recordStep, startRecording, stopRecording } from '../explore/recorder.ts';
import { VIEWPORT } from '../../protocol/scenario.ts';
import { loadScenarios, requireReplaceable } from '../../browser/scenario/store.ts';
import { exists, readText } from '../../support/files.ts';
import { seedApp, tinyApp } from '../../testing/apps.ts';
import { writeFiles } from '../../testing/fixtures.ts';
import { withStagedCandidate } from '../../workspace/staging.ts';
import { DonorPicture } from './pixels.ts';
import { checkParity } from './run.ts';

const SCRIPT = `
const gl = document.querySelector('canvas').getContext('webgl');
const program = gl.createProgram();
for (const [type, source] of [
  [gl.VERTEX_SHADER, 'uniform float x; void main() { gl_Position = vec4(x, 0, 0, 1); gl_PointSize = 20.; }'],
  [gl.FRAGMENT_SHADER, 'void main() { gl_FragColor = vec4(1, 0, 0, 1); }'],
]) {
  const shader = gl.createShader(type);
  gl.shaderSource(shader, source);
  gl.compileShader(shader);
  gl.attachShader(program, shader);
}
gl.linkProgram(program);
gl.useProgram(program);
let offset = Math.random() / 2;
function draw() {
  gl.clearColor(0, 0, 0.5, 1);
  gl.clear(gl.COLOR_BUFFER_BIT);
  gl.uniform1f(gl.getUniformLocation(program, 'x'), offset);
  gl.drawArrays(gl.POINTS, 0, 1);
}
function neverCalled() { return 1; }
setTimeout(draw, 20000);
gl.canvas.onpointermove = (event) => { if (event.buttons) { offset -= 0.1; draw(); } };
document.querySelector('span').addEventListener('click', () => {
  document.querySelector('p').textContent = 'Saved at ' + new Date().toISOString();
  localStorage.setItem('saved', 'yes');
  fetch('save', { method: 'POST', body: 'amount=1' });
});`;
const BODY = `<style>@keyframes spin { to { rotate: 1turn } } h1 { animation: spin 7s infinite; width: 90px }</style>
<h1>Dots</h1><canvas></canvas><span>Save</span><p></p>`;

const withScript = (workspace, script, options) =>
  withStagedCandidate(workspace, new Map([['src/app.js', script]]), (staged) =>
    checkParity(staged, options),
  );
const channelsOf = ({ states }) =>
  states.flatMap(({ differences }) => differences.map(({ channel }) => channel));

describe('an animated WebGL app that first draws after 20 s', () => {
  let workspace;
  beforeAll(async () => {
    workspace = await seedApp(tinyApp(SCRIPT, BODY));
    await exploreDonor(workspace);
  });

  test('is green, and says what was not run', async () => {
    const report = await withScript(workspace, SCRIPT.replace('return 1', 'return 2'));
    expect(report.reason).toBeUndefined();
    expect(report).toMatchObject({ verdict: 'green', scenarios: [{ donorWasCached: true }] });
    expect(report.coverage).toMatchObject({ totalFunctions: 4, ranFunctions: 3 });
    expect(report.coverage.changedNotRun).toMatchObject([
      { file: 'src/app.js', message: 'neverCalled' },
    ]);
    for (const picture of Object.values(report.states[0].pictures)) {
      expect(await exists(path.join(workspace.root, picture))).toBe(true);
    }
  });

  test.each([
    ['a changed colour', 'vec4(1, 0, 0, 1)', 'vec4(0.99, 0, 0, 1)', ['pixels'], 'opened'],
    ['a removed draw call', 'gl.drawArrays(gl.POINTS, 0, 1);', '', ['pixels', 'webgl'], 'opened'],
    [
      'a thrown error',
      'function never',
      'setTimeout(() => null.x); function never',
      ['errors'],
      'opened',
    ],
    ['a fault after a drag', '-= 0.1', '+= 0.1', ['pixels'], 'Drag'],
    ['faults after a click', /'yes'|amount=1/g, '1 + 1', ['storage', 'requests'], 'Click “Save”'],
  ])('is red for %s', async (_name, from, to, channels, state) => {
    const report = await withScript(workspace, SCRIPT.replace(from, to), { stopEarly: true });
    expect(report.verdict).toBe('red');
    expect(report.firstDifference.state).toContain(state);
    expect(channelsOf(report)).toEqual(expect.arrayContaining(channels));
  });

  test('is red, not hung, for an endless loop', async () => {
    process.env.DRYDOCK_STEP_TIMEOUT_MS = '2000';
    onTestFinished(() => void delete process.env.DRYDOCK_STEP_TIMEOUT_MS);
    const report = await withScript(workspace, 'for (;;);');
    expect(report).toMatchObject({
      verdict: 'red',
      reason: expect.stringContaining('stopped responding'),
    });
  });

  test('its explored scenario may be replaced until someone edits it', async () => {
    await expect(requireReplaceable(workspace, 'explored')).resolves.toBeUndefined();
    const text = await readText(path.join(workspace.root, '.lab/scenarios/explored.json'));
    const other = await seedApp(tinyApp(''));
    await writeFiles(other.root, { '.lab/scenarios/explored.json': text.replace('[]', '["h1"]') });
    await expect(exploreDonor(other)).rejects.toThrow("holds someone's work");
  });

  test('is red if it does not build', async () => {
    const report = await withScript(workspace, 'import "../../../../asl/donor/app.js";');
    expect(report).toMatchObject({
      verdict: 'red',
      buildError: expect.stringContaining('outside the project'),
    });
  });
});

test('a blank page is never green', async () => {
  const report = await checkParity(await seedApp(tinyApp('', '')));
  expect(report).toMatchObject({ verdict: 'yellow', states: [{ blank: true }] });
});

test('an unstable page is yellow until it is masked, and a fault beside the noise is still red', async () => {
  // A blob's URL is one of the few things that a page cannot be made to repeat.
  const noisy =
    'noise.textContent = URL.createObjectURL(new Blob()).slice(-12); title.textContent = "Steady";';
  const body = '<h1 id="title"></h1><p id="noise" style="margin-top: 200px"></p>';
  const workspace = await seedApp(tinyApp(noisy, body));
  expect(await checkParity(workspace)).toMatchObject({
    verdict: 'yellow',
    reason: expect.stringContaining('unstable'),
  });
  expect((await withScript(workspace, noisy.replace('Steady', 'Changed'))).verdict).toBe('red');

  const scenario = '\uFEFF{ "masks": ["#noise"],\r\n "steps": [{ "do": "open" }] }';
  await writeFiles(workspace.root, { '.lab/scenarios/masked.json': scenario });
  expect(await checkParity(workspace)).toMatchObject({
    verdict: 'green',
    scenarios: [{ masks: ['#noise'] }],
  });
});

test('the page cannot reach another server on this machine', async () => {
  let connections = 0;
  const server = http.createServer((_request, response) => response.end());
  server.on('connection', () => connections++);
  onTestFinished(() => void server.close());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const address = `127.0.0.1:${server.address().port}`;
  const script = `fetch('http://${address}/').catch(() => {});
    new Worker(URL.createObjectURL(new Blob(["fetch('http://${address}/worker').catch(() => {}); new WebSocket('ws://${address}/')"])));`;
  expect((await checkParity(await seedApp(tinyApp(script)))).verdict).toBe('green');
  expect(connections).toBe(0);
});

test('a recording that is cancelled as it starts leaves no server running', async () => {
  const workspace = await seedApp(tinyApp(''));
  const countServers = () =>
    process.getActiveResourcesInfo().filter((kind) => kind === 'TCPServerWrap').length;
  const before = countServers();
  await expect(startRecording(workspace, { signal: AbortSignal.abort() })).rejects.toThrow('abort');
  await expect.poll(countServers).toBe(before);
});

test('a recording is saved with selectors, and a step that the candidate cannot do is red', async () => {
  const body = '<button id="go" style="position: fixed; inset: 0 auto auto 0">Go</button>';
  const workspace = await seedApp(tinyApp('go.onclick = () => (go.textContent = "Gone");', body));
  const { recordingId } = await startRecording(workspace);
  await recordStep(recordingId, { do: 'click', target: [8, 8] });
  await stopRecording(recordingId, 'press');
  const [{ steps }] = await loadScenarios(workspace);
  expect(steps[2]).toMatchObject({ do: 'click', target: expect.stringContaining('#go') });
  const report = await withScript(workspace, 'go.id = "other";');
  expect(channelsOf(report)).toContain('steps');
});

test('a page whose script is missing on both sides is not green', async () => {
  const report = await checkParity(await seedApp({ 'index.html': tinyApp('')['index.html'] }));
  expect(report).toMatchObject({
    verdict: 'yellow',
    reason: expect.stringContaining('lacks the script'),
  });
});

test('noise within the tolerance hides nothing around it', () => {
  const picture = (shade) => {
    const image = new PNG(VIEWPORT);
    image.data = image.data.map((_, byte) => (byte % 4 === 3 ? 255 : shade(byte >> 2)));
    return PNG.sync.write(image).toString('base64');
  };
  const [white, speckled] = [picture(() => 255), picture((pixel) => (pixel % 2003 ? 255 : 0))];
  const donor = new DonorPicture(white, speckled, [], { pixels: 400, colour: 0 });
  expect(donor.count(picture(() => 0)).different).toBe(VIEWPORT.width * VIEWPORT.height);
});
