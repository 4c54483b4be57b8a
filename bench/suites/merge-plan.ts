// npm run bench -- merge-plan [files]: how a large plan is made, opened and scrolled.
import path from 'node:path';
import type { Page } from 'playwright-core';
import { launchCockpitBrowser } from '../../e2e/support/browser.ts';
import { startWebCockpit } from '../../engine/hosts/cockpit/web-server.ts';
import { makePlan } from '../../engine/workflows/merge/plan.ts';
import { writeJson } from '../../engine/support/json.ts';
import { writeZip } from '../../engine/support/zip.ts';
import { writeEdits } from '../../engine/workspace/edits.ts';
import { LAYOUT } from '../../engine/workspace/layout.ts';
import { openWorkspace } from '../../engine/workspace/open.ts';
import { LAB_VERSION } from '../../engine/workspace/schemas.ts';
import { buildCockpit } from '../../scripts/build-cockpit.ts';
import { median, withTemporaryFolder } from '../support/side-by-side.ts';

function modules(count: number, [name, first, second]: string[]): Map<string, string> {
  const code = (index: number): string =>
    Array.from(
      { length: 20 },
      (_, line) =>
        `function ${name}${line}(${first}, ${second}) {\n  return ${first} * ${index} + ${second};\n}\n`,
    ).join('\n');
  return new Map(
    Array.from({ length: count }, (_, index) => [
      `src/module-${index}.js`,
      `${code(index)}export {};\n`,
    ]),
  );
}

/** Scrolls five rows each frame from top to bottom, and gives the time of each frame. */
function scrollThrough(page: Page): Promise<number[]> {
  return page.getByRole('tree').evaluate(async (list) => {
    const frames: number[] = [];
    let last = await new Promise<number>(requestAnimationFrame);
    while (list.scrollTop + list.clientHeight < list.scrollHeight - 1) {
      list.scrollTop += 120;
      const now = await new Promise<number>(requestAnimationFrame);
      frames.push(now - last);
      last = now;
    }
    return frames;
  });
}

async function timed<T>(label: string, work: () => Promise<T>): Promise<T> {
  const started = performance.now();
  const result = await work();
  console.log(`${label}: ${((performance.now() - started) / 1000).toFixed(2)} s`);
  return result;
}

export function run([files = '2000']: string[]): Promise<void> {
  return withTemporaryFolder(async (scratch) => {
    process.env.DRYDOCK_HOME = path.join(scratch, 'home');
    const [root, zip] = [path.join(scratch, 'workspace'), path.join(scratch, 'return.zip')];
    await writeJson(path.join(root, LAYOUT.lab), { schemaVersion: LAB_VERSION });
    await writeEdits(root, modules(Number(files), ['f', 'e', 't']));
    await writeZip(zip, modules(Number(files), ['scale', 'amount', 'offset']));
    const workspace = await openWorkspace(root);
    const plan = await timed(`Plan ${files} files`, () =>
      makePlan(workspace, { mode: 'overlay', returns: [zip] }),
    );

    await buildCockpit(scratch, { views: ['merges'] });
    const cockpit = await startWebCockpit({ rendererFolder: path.join(scratch, 'renderer') });
    const browser = await launchCockpitBrowser();
    try {
      const page = await browser.newPage({ viewport: { width: 1360, height: 860 } });
      await page.goto(`${cockpit.url}#/merges?${new URLSearchParams({ workspace: root })}`);
      await page.getByRole('cell', { name: 'return.zip' }).waitFor();
      await timed(`Open the plan of ${plan.files.length} files, to its first diff`, async () => {
        await page.getByRole('cell', { name: 'return.zip' }).click();
        await page.locator('.diff .cm-line').first().waitFor();
      });
      const frames = (await scrollThrough(page)).sort((a, b) => a - b);
      const slow = frames[Math.floor(frames.length * 0.95)] ?? 0;
      console.log(
        `Scroll: ${frames.length} frames, median ${median(frames).toFixed(1)} ms, 95th percentile ${slow.toFixed(1)} ms`,
      );
      console.log(`Rows in the page: ${await page.getByRole('treeitem').count()}`);
    } finally {
      await browser.close();
      await cockpit.close();
    }
  });
}
