// A WebGPU canvas shows only with GPU compositing, which is slow in software and which no other app
// needs. So a browser has a twin with WebGPU, which starts when an app first asks for it.
import type { Browser } from 'playwright-core';
import { listFiles } from '../../support/files.ts';
import { type Site, folderSite } from '../../workspace/site.ts';

interface Twin {
  launch(): Promise<Browser>;
  launched?: Promise<Browser>;
  /** Whether the code in a folder asks for WebGPU. */
  readonly scans: Map<string, Promise<boolean>>;
}

const twins = new WeakMap<Browser, Twin>();

function withWebGpu(flags: readonly string[]): string[] {
  // On Linux, SwiftShader's device is lost at its first canvas unless the compositor uses Vulkan too.
  const vulkan = ['--enable-features=Vulkan,CDPScreenshotNewSurface', '--use-vulkan=swiftshader'];
  return [
    ...flags.filter((flag) => flag !== '--disable-gpu-compositing'),
    '--enable-unsafe-webgpu',
    '--use-webgpu-adapter=swiftshader',
    ...(process.platform === 'linux' ? vulkan : []),
  ];
}

/** Launches a browser with `flags`. Closing it closes its twin too. */
export async function launchWithTwin(
  flags: string[],
  launch: (flags: string[]) => Promise<Browser>,
): Promise<Browser> {
  const browser = await launch(flags);
  const twin: Twin = { launch: () => launch(withWebGpu(flags)), scans: new Map() };
  twins.set(browser, twin);
  const close = browser.close.bind(browser);
  browser.close = async () => {
    await twin.launched?.then((other) => other.close()).catch(() => undefined);
    await close();
  };
  return browser;
}

/** False for a twin, and for a remote browser, which is used as it is. */
export function offersWebGpu(browser: Browser): boolean {
  return twins.has(browser);
}

export async function webGpuBrowser(browser: Browser): Promise<Browser> {
  const twin = twins.get(browser);
  if (!twin) return browser;
  const { launched } = twin;
  const earlier = await launched;
  if (earlier && !earlier.isConnected() && twin.launched === launched) {
    twin.launched = earlier.close().then(twin.launch, twin.launch);
  }
  return (twin.launched ??= twin.launch());
}

async function asksForWebGpu(folder: string): Promise<boolean> {
  const site = folderSite(folder);
  for (const file of await listFiles(folder).catch(() => [])) {
    const isCode = /\.([cm]?js|html?|download)$/i.test(file);
    if (isCode && (await site.read(file))?.includes('requestAdapter')) return true;
  }
  return false;
}

/** The donor's code decides, so that the donor and every candidate run in the same browser. */
export async function browserFor(browser: Browser, { donorFolder }: Site): Promise<Browser> {
  const scans = twins.get(browser)?.scans;
  if (!scans || !donorFolder) return browser;
  const scan = scans.get(donorFolder) ?? asksForWebGpu(donorFolder);
  scans.set(donorFolder, scan);
  return (await scan) ? webGpuBrowser(browser) : browser;
}
