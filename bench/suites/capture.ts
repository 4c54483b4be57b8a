// npm run bench -- capture [app…]: what the hook adds to a frame, beside what Spector.js adds.
import type { Browser, Page } from 'playwright-core';
import { withBrowser } from '../../engine/browser/page/browser.ts';
import { PageNetwork } from '../../engine/browser/page/network.ts';
import { webGpuBrowser } from '../../engine/browser/page/webgpu.ts';
import { hookPage } from '../../engine/inspect/capture/page/install.ts';
import { type Site, folderSite, withFiles } from '../../engine/workspace/site.ts';
import { pageUrl } from '../../engine/workspace/urls.ts';
import { VIEWPORT } from '../../engine/protocol/scenario.ts';
import { installSpectorHook } from '../../engine/api/spector.ts';
import { PACKAGE_ROOT } from '../../engine/support/installation.ts';
import { formatTable } from '../../engine/support/text.ts';
import { corpusApp } from '../support/corpus.ts';
import { alternate, median } from '../support/side-by-side.ts';
import { SPECTORJS, withSpectorJs } from '../support/spectorjs.ts';

const TARGET = 1.1;
const WARM_FRAMES = 30;
const LOADING_MS = 100;
const ROUNDS = 101;
const WEBGPU_SCENE = 'meshes-webgpu';

/** Many small draws on a small canvas: the most calls for the least GPU work. */
const MANY_MESHES = `<canvas id="view" width="320" height="200"></canvas><script type="module">
  import * as THREE from './three.module.js';
  const renderer = new THREE.WebGLRenderer({ canvas: view });
  const scene = new THREE.Scene().add(new THREE.HemisphereLight());
  const camera = new THREE.PerspectiveCamera(60, 1.6).translateZ(40);
  const geometry = new THREE.BoxGeometry();
  for (let index = 0; index < 1000; index++) {
    const mesh = new THREE.Mesh(geometry, new THREE.MeshLambertMaterial({ color: index * 9973 }));
    mesh.position.set((index % 40) - 20, Math.floor(index / 40) - 12, 0);
    scene.add(mesh);
  }
  renderer.setAnimationLoop((time) => {
    for (const mesh of scene.children) mesh.rotation.y = time / 1000;
    renderer.render(scene, camera);
  });
</script>`;

/** Frames run on demand, so that only one page draws at a time. A frame ends with its pixels. */
const FRAME_DRIVER = `{
  let callbacks = [];
  let time = 0;
  let gl;
  window.requestAnimationFrame = (callback) => callbacks.push(callback);
  const { getContext } = HTMLCanvasElement.prototype;
  HTMLCanvasElement.prototype.getContext = function (...args) {
    const context = getContext.apply(this, args);
    if (context?.readPixels && !gl?.canvas.isConnected) gl = context;
    return context;
  };
  let queue;
  if (window.GPUCanvasContext) {
    const { configure } = GPUCanvasContext.prototype;
    GPUCanvasContext.prototype.configure = function (configuration) {
      queue = configuration.device.queue;
      return configure.call(this, configuration);
    };
  }
  window.timeFrame = async (capturing) => {
    const started = performance.now();
    if (capturing) spector.startCapture(gl, 1e6, true);
    time += 16;
    for (const callback of callbacks.splice(0)) callback(time);
    if (capturing) spector.stopCapture();
    const script = performance.now() - started;
    gl?.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
    if (queue) await queue.onSubmittedWorkDone();
    return { script, whole: performance.now() - started, hasContext: Boolean(gl ?? queue) };
  };
}`;

interface Timing {
  readonly script: number;
  readonly whole: number;
  readonly hasContext: boolean;
}

function timeFrame(page: Page, capturing = false): Promise<Timing> {
  return page.evaluate<Timing>(`timeFrame(${capturing})`);
}

async function siteOf(name: string): Promise<Site> {
  if (name === 'meshes' || name === WEBGPU_SCENE) {
    const html =
      name === 'meshes'
        ? MANY_MESHES
        : MANY_MESHES.replace('three.module', 'three.webgpu').replace('WebGLR', 'WebGPUR');
    return withFiles(
      folderSite(`${PACKAGE_ROOT}/node_modules/three/build`),
      new Map([['index.html', html]]),
    );
  }
  const { folder, open } = await corpusApp(name);
  return folderSite(folder, open);
}

async function openWarm(
  browser: Browser,
  site: Site,
  hook?: (page: Page) => Promise<unknown>,
): Promise<Page> {
  const page = await browser.newPage({ viewport: VIEWPORT });
  const network = new PageNetwork(site);
  await page.route('**/*', (route) => network.answerRoute(route));
  await page.addInitScript(FRAME_DRIVER);
  await hook?.(page);
  await page.goto(pageUrl('/', site.open).href, { timeout: 120_000 });
  for (let frame = 0; frame < WARM_FRAMES; frame++) {
    await timeFrame(page);
    // Games load their assets between frames.
    await page.waitForTimeout(LOADING_MS);
  }
  if (!(await timeFrame(page)).hasContext)
    throw new Error(`${site.folder} made no graphics context.`);
  return page;
}

/** Of all the browser's processes, in milliseconds. A busy machine hardly changes it. */
async function cpuClock(browser: Browser): Promise<() => Promise<number>> {
  const devtools = await browser.newBrowserCDPSession();
  return async () => {
    const { processInfo } = await devtools.send('SystemInfo.getProcessInfo');
    return processInfo.reduce((sum, { cpuTime }) => sum + cpuTime * 1000, 0);
  };
}

function middle(timings: readonly Timing[], part: 'script' | 'whole'): number {
  return median(timings.map((timing) => timing[part]));
}

function times(ratio: number): string {
  return `${ratio.toFixed(2)}×`;
}

/** Idle and capturing, against a bare frame. */
async function measureSpectorJs(browser: Browser, site: Site, plain: Page): Promise<string[]> {
  const spied = await openWarm(browser, await withSpectorJs(site));
  const samples = await alternate(ROUNDS, {
    plain: () => timeFrame(plain),
    spied: () => timeFrame(spied),
  });
  const bare = middle(samples.plain, 'whole');
  return [middle(samples.spied, 'whole'), (await timeFrame(spied, true)).whole].map((whole) =>
    times(whole / bare),
  );
}

async function measure(first: Browser, name: string): Promise<{ row: string[]; ratio: number }> {
  const browser = name === WEBGPU_SCENE ? await webGpuBrowser(first) : first;
  const site = await siteOf(name);
  const plain = await openWarm(browser, site);
  const hooked = await openWarm(browser, site, installSpectorHook);
  const traced = await openWarm(browser, site, (page) => hookPage(page, { trace: true }));
  const readCpu = await cpuClock(browser);
  const frameOf = (page: Page) => async (): Promise<Timing & { cpu: number }> => {
    const before = await readCpu();
    const timing = await timeFrame(page);
    return { ...timing, cpu: (await readCpu()) - before };
  };
  const samples = await alternate(ROUNDS, {
    plain: frameOf(plain),
    hooked: frameOf(hooked),
    traced: frameOf(traced),
  });

  type Side = keyof typeof samples;
  // The CPU clock is too coarse for one frame, so its readings are summed.
  const cpuOf = (side: Side): number =>
    samples[side].reduce((sum, { cpu }) => sum + cpu, 0) / ROUNDS;
  const ratiosOf = (side: Side): number[] => [
    middle(samples[side], 'whole') / middle(samples.plain, 'whole'),
    cpuOf(side) / cpuOf('plain'),
  ];
  const row = [
    name,
    `${middle(samples.plain, 'whole').toFixed(1)}, ${cpuOf('plain').toFixed(1)}`,
    ratiosOf('hooked').map(times).join(', '),
    ratiosOf('traced').map(times).join(', '),
    [samples.plain, samples.hooked]
      .map((timings) => middle(timings, 'script').toFixed(1))
      .join(' → '),
    name === WEBGPU_SCENE ? 'no WebGPU' : (await measureSpectorJs(browser, site, plain)).join(', '),
  ];
  return { row, ratio: Math.max(...ratiosOf('hooked')) };
}

export async function run(args: string[]): Promise<void> {
  const rows = [
    [
      'app',
      'bare ms: clock, CPU',
      'hooked',
      'with stacks',
      'script ms, bare → hooked',
      'spectorjs idle, capturing',
    ],
  ];
  let worst = 0;
  for (const name of args.length > 0
    ? args
    : ['meshes', WEBGPU_SCENE, 'sample', 'vanta', 'phaser']) {
    console.error(`Timing ${name}`);
    const { row, ratio } = await withBrowser({}, (browser) => measure(browser, name));
    rows.push(row);
    worst = Math.max(worst, ratio);
  }
  console.log(formatTable(rows));
  console.log(`\n${ROUNDS} interleaved frames, beside ${SPECTORJS}.`);
  console.log(`The worst hooked frame is ${times(worst)} a bare one; the target is ${TARGET}×.`);
  if (worst > TARGET) process.exitCode = 1;
}
