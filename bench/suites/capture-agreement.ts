// npm run bench -- capture-agreement [app…]: plays each app three times on the virtual clock (bare,
// hooked, and under Spector.js), and compares the screenshots, the draw calls and the shaders.
import type { Browser } from 'playwright-core';
import { withBrowser } from '../../engine/browser/page/browser.ts';
import { FRAME_MS } from '../../engine/browser/page/clock.ts';
import { type PageSession, withPageSession } from '../../engine/browser/page/session.ts';
import { type Site, folderSite } from '../../engine/workspace/site.ts';
import { VIEWPORT } from '../../engine/protocol/scenario.ts';
import { shadersOf } from '../../engine/inspect/capture/frame-facts.ts';
import { PRIMITIVES } from '../../engine/inspect/capture/hook/constants.ts';
import { installSpectorHook, runSpectorCapture } from '../../engine/api/spector.ts';
import { captureSchema } from '../../engine/protocol/spector.ts';
import { formatTable } from '../../engine/support/text.ts';
import { corpusApp } from '../support/corpus.ts';
import { withSpectorJs } from '../support/spectorjs.ts';

const FRAMES_AFTER_RESIZE = 6;

interface Draw {
  readonly call: string;
  readonly shaders: readonly string[];
}

const START_SPECTOR = `spector.startCapture(
  spector.contexts.findLast(({ canvas }) => canvas.isConnected).contextSpy.context, 1e6, true)`;

const STOP_SPECTOR = `(spector.stopCapture()?.commands ?? [])
  .filter(({ name }) => /^(multiD|d)raw(Arrays|Elements|Range)/.test(name))
  .map(({ name, commandArguments, DrawCall }) => ({
    name,
    args: Array.from(commandArguments),
    shaders: DrawCall.shaders.map(({ source }) => source),
  }))`;

/** The call, with its primitive and its plain numbers. The index type is a name on one side. */
function callOf(name: string, args: readonly unknown[]): string {
  const numbers = args.slice(1).filter((_, index) => !(name.includes('Elements') && index === 1));
  return `${name} ${PRIMITIVES[Number(args[0])] ?? String(args[0])} ${name.startsWith('multi') ? '' : numbers.join()}`;
}

/** Spector.js sees only frames that come after it is started, so a still app is made to redraw. */
async function redraw(
  session: PageSession,
  aroundFrame = (step: () => Promise<void>) => step(),
): Promise<void> {
  await session.open();
  await session.page.setViewportSize({ width: VIEWPORT.width - 64, height: VIEWPORT.height });
  await session.clock.settle();
  for (let frame = 0; frame < FRAMES_AFTER_RESIZE; frame++)
    await aroundFrame(() => session.advance(FRAME_MS));
}

function playHooked(browser: Browser, site: Site): Promise<{ draws: Draw[]; screenshot: Buffer }> {
  return withPageSession(browser, site, {}, async (session) => {
    const { page } = session;
    await installSpectorHook(page);
    await redraw(session);
    const artifacts = await runSpectorCapture({
      page,
      state: 'bench',
      options: { maxDrawCalls: 1024 },
    });
    const capture = captureSchema.parse(artifacts.capture);
    const draws = capture.draws.map((draw) => ({
      call: callOf(draw.name, draw.args),
      shaders: shadersOf(capture, draw)
        .map(({ source }) => source)
        .sort(),
    }));
    return { draws, screenshot: await session.screenshot() };
  });
}

function playSpied(browser: Browser, site: Site): Promise<Draw[]> {
  return withPageSession(browser, site, {}, async (session) => {
    let draws: Draw[] = [];
    await redraw(session, async (step) => {
      await session.page.evaluate(START_SPECTOR);
      await step();
      const seen =
        await session.page.evaluate<{ name: string; args: unknown[]; shaders: string[] }[]>(
          STOP_SPECTOR,
        );
      if (seen.length === 0) return;
      draws = seen.map(({ name, args, shaders }) => ({
        call: callOf(name, args),
        shaders: shaders.sort(),
      }));
    });
    return draws;
  });
}

async function compare(browser: Browser, name: string): Promise<string[]> {
  const { folder, open } = await corpusApp(name);
  const site = folderSite(folder, open);
  const bare = await withPageSession(browser, site, {}, async (session) => {
    await redraw(session);
    return session.screenshot();
  });
  const { draws, screenshot } = await playHooked(browser, site);
  const theirs = await playSpied(browser, await withSpectorJs(site));
  const agreeing = (part: keyof Draw): number =>
    draws.filter((draw, index) => String(draw[part]) === String(theirs[index]?.[part])).length;
  const counts = [draws.length, theirs.length, agreeing('call'), agreeing('shaders')];
  const isSame = bare.equals(screenshot);
  if (!isSame || draws.length === 0 || new Set(counts).size > 1) process.exitCode = 1;
  return [name, ...counts.map(String), isSame ? 'identical' : 'DIFFERENT'];
}

export async function run(args: string[]): Promise<void> {
  const rows = [
    ['app', 'draws', 'in spectorjs', 'same call', 'same shaders', 'screenshot with the hook'],
  ];
  for (const name of args.length > 0
    ? args
    : ['sample', 'speedscope', 'vanta', 'molstar', 'phaser']) {
    console.error(`Comparing ${name}`);
    rows.push(await withBrowser({}, (browser) => compare(browser, name)));
  }
  console.log(formatTable(rows));
}
