// npm run bench -- capture [app…]: what the hook adds to a frame, beside what Spector.js adds.
import type { Browser, Page } from 'playwright-core';
import { withBrowser } from '../../engine/browser/page/browser.ts';
import { PageNetwork } from '../../engine/browser/page/network.ts';
import { type Site, folderSite, withFiles } from '../../engine/workspace/site.ts';
import { pageUrl } from '../../engine/workspace/urls.ts';
import { VIEWPORT } from '../../engine/protocol/scenario.ts';
import { installSpectorHook } from '../../engine/api/spector.ts';
import { PACKAGE_ROOT } from '../../engine/support/installation.ts';
import { formatTable } from '../../engine/support/text.ts';
import { corpusApp } from '../support/corpus.ts';
import { alternate, median } from '../support/side-by-side.ts';
import { SPECTORJS, withSpectorJs } from '../support/spectorjs.ts';

const TARGET = 1.2;
const WARM_FRAMES = 30;
const LOADING_MS = 100;
const ROUNDS = 101;
const CAPTURED_FRAMES = 3;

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
  window.timeFrame = (capturing) => {
    const started = performance.now();
    if (capturing) spector.startCapture(gl, 1e6, true);
    time += 16;
    for (const callback of callbacks.splice(0)) callback(time);
    if (capturing) spector.stopCapture();
    const script = performance.now() - started;
    gl?.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
    return { script, whole: performance.now() - started, hasContext: Boolean(gl) };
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
  if (name === 'meshes') {
    return withFiles(
      folderSite(`${PACKAGE_ROOT}/node_modules/three/build`),
      new Map([['index.html', MANY_MESHES]]),
    );
  }
  const { folder, open } = await corpusApp(name);
  return folderSite(folder, open);
}

async function openWarm(browser: Browser, site: Site, hooked: boolean): Promise<Page> {
  const page = await browser.newPage({ viewport: VIEWPORT });
  const network = new PageNetwork(site);
  await page.route('**/*', (route) => network.answerRoute(route));
  await page.addInitScript(FRAME_DRIVER);
  if (hooked) await installSpectorHook(page);
  await page.goto(pageUrl('/', site.open).href, { timeout: 120_000 });
  for (let frame = 0; frame < WARM_FRAMES; frame++) {
    await timeFrame(page);
    // Games load their assets between frames.
    await page.waitForTimeout(LOADING_MS);
  }
  if (!(await timeFrame(page)).hasContext) throw new Error(`${site.folder} made no WebGL context.`);
  return page;
}

async function measure(browser: Browser, name: string): Promise<{ row: string[]; ratio: number }> {
  const site = await siteOf(name);
  const plain = await openWarm(browser, site, false);
  const hooked = await openWarm(browser, site, true);
  const spied = await openWarm(browser, await withSpectorJs(site), false);
  const samples = await alternate(ROUNDS, {
    plain: () => timeFrame(plain),
    hooked: () => timeFrame(hooked),
    spied: () => timeFrame(spied),
  });
  const { capturing } = await alternate(CAPTURED_FRAMES, {
    capturing: () => timeFrame(spied, true),
  });
  await Promise.all([plain, hooked, spied].map((page) => page.close()));

  const middle = (timings: Timing[], part: 'script' | 'whole'): number =>
    median(timings.map((timing) => timing[part]));
  const ratioOf = (timings: Timing[]): number =>
    middle(timings, 'whole') / middle(samples.plain, 'whole');
  const row = [
    name,
    `${middle(samples.plain, 'whole').toFixed(1)} ms`,
    ...[samples.hooked, samples.spied, capturing].map(
      (timings) => `${ratioOf(timings).toFixed(2)}×`,
    ),
    [samples.plain, samples.hooked]
      .map((timings) => middle(timings, 'script').toFixed(1))
      .join(' → '),
  ];
  return { row, ratio: ratioOf(samples.hooked) };
}

export async function run(args: string[]): Promise<void> {
  const rows = [
    [
      'app',
      'unhooked',
      'hooked',
      'spectorjs idle',
      'spectorjs capturing',
      'script ms, unhooked → hooked',
    ],
  ];
  let worst = 0;
  for (const name of args.length > 0 ? args : ['meshes', 'sample', 'vanta', 'phaser']) {
    console.error(`Timing ${name}`);
    const { row, ratio } = await withBrowser({}, (browser) => measure(browser, name));
    rows.push(row);
    worst = Math.max(worst, ratio);
  }
  console.log(formatTable(rows));
  console.log(`\nMedians of ${ROUNDS} interleaved frames, against ${SPECTORJS}.`);
  console.log(
    `The worst hooked frame is ${worst.toFixed(2)}× an unhooked one; the target is ${TARGET}×.`,
  );
  if (worst > TARGET) process.exitCode = 1;
}
