import { setTimeout as sleep } from 'node:timers/promises';
import type { Frame, Page } from 'playwright-core';
import type { LoadWatcher } from './loading.ts';
import type { PageNetwork } from './network.ts';
import { type FrameStatus, type PageRuntime, RUNTIME_KEY } from './runtime/api.ts';

/** The virtual time between two animation frames. */
export const FRAME_MS = 50;

/** A long wait is crossed in at most this many frames, each longer. Timers keep their times. */
const MAX_FRAMES_PER_ADVANCE = 40;

/** Long frames, which reach work that starts many seconds after load for little drawing. */
const BOOT_FRAMES = [400, 1000, 2000, 4000, 8000];
const QUIET_FRAMES = 4;
const MAX_BUSY_FRAMES = 80;
const MAX_UNDRAWN_SECONDS = 45;

const QUIET_ROUNDS = 2;
const MAX_SETTLE_MS = 30_000;
/** After a download, the browser may still compile or decode on another thread. */
const AFTER_LOAD_MS = 40;

type Answer<Name extends keyof PageRuntime> = Awaited<ReturnType<PageRuntime[Name]>>;

/** Calls the runtime in every frame that has one. */
export async function callRuntime<Name extends keyof PageRuntime>(
  page: Page,
  name: Name,
  ...args: Parameters<PageRuntime[Name]>
): Promise<Answer<Name>[]> {
  const call = `window[Symbol.for('${RUNTIME_KEY}')]?.${name}(${args.join()})`;
  const answers: Answer<Name>[] = [];
  for (const frame of page.frames()) {
    const answer = await evaluateUnlessGone<Answer<Name>>(frame, call);
    if (answer !== undefined) answers.push(answer);
  }
  return answers;
}

async function evaluateUnlessGone<T>(frame: Frame, source: string): Promise<T | undefined> {
  // A lazy frame that has not begun to load has no context, and asking would wait for one.
  if (frame.url() === '') return undefined;
  try {
    return await frame.evaluate<T>(source);
  } catch (error) {
    const hasNavigated = /context was destroyed|frame was detached|navigat/i.test(String(error));
    if (hasNavigated && !frame.page().isClosed()) return undefined;
    throw error;
  }
}

function sum(numbers: number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}

/** Drives a page's virtual time. It moves only while the page has no real work under way. */
export class PageClock {
  private readonly page: Page;
  private readonly loads: LoadWatcher;
  private readonly network: PageNetwork;
  private settledActivity = -1;

  constructor(page: Page, loads: LoadWatcher, network: PageNetwork) {
    this.page = page;
    this.loads = loads;
    this.network = network;
  }

  private activityWith(frameCounts: number[]): number {
    return sum(frameCounts) + this.loads.started + this.network.requests.length;
  }

  /** Waits, with the clock stopped, until loading, decoding and workers have come to rest. */
  async settle(): Promise<void> {
    const deadline = Date.now() + MAX_SETTLE_MS;
    let loadsSeen = this.loads.started;
    for (let quiet = 0; quiet < QUIET_ROUNDS && Date.now() < deadline;) {
      const frames = await callRuntime(this.page, 'drain');
      const activity = this.activityWith(frames.map((frame) => frame.activity));
      const isBusy =
        frames.length === 0 ||
        frames.some(({ pending }) => pending > 0) ||
        this.loads.isLoading ||
        this.network.active > 0;
      quiet = isBusy || activity !== this.settledActivity ? 0 : quiet + 1;
      if (isBusy || this.loads.started !== loadsSeen) await sleep(AFTER_LOAD_MS);
      this.settledActivity = activity;
      loadsSeen = this.loads.started;
    }
  }

  /** One frame. Returns whether it started real work. */
  async step(milliseconds: number): Promise<boolean> {
    const counts = await callRuntime(this.page, 'tick', milliseconds);
    const startedWork = this.activityWith(counts) !== this.settledActivity;
    if (startedWork) await this.settle();
    return startedWork;
  }

  async advance(milliseconds: number): Promise<void> {
    const frames = Math.min(Math.ceil(milliseconds / FRAME_MS), MAX_FRAMES_PER_ADVANCE);
    for (let index = 0; index < frames; index++) await this.step(milliseconds / frames);
  }

  /** Runs frames until several in a row have started no new work. */
  async advanceUntilQuiet(quietFrames = QUIET_FRAMES): Promise<void> {
    for (let count = 0, quiet = 0; count < MAX_BUSY_FRAMES && quiet < quietFrames; count++) {
      quiet = (await this.step(FRAME_MS)) ? 0 : quiet + 1;
    }
  }

  /** Takes a page that has just loaded to the point where it has drawn and come to rest. */
  async boot(): Promise<void> {
    await this.settle();
    await this.advanceUntilQuiet();
    for (const milliseconds of BOOT_FRAMES) await this.step(milliseconds);
    for (let second = 0; second < MAX_UNDRAWN_SECONDS && !(await this.hasDrawn()); second++) {
      await this.step(1000);
    }
    await this.advanceUntilQuiet();
  }

  status(): Promise<FrameStatus[]> {
    return callRuntime(this.page, 'status');
  }

  private async hasDrawn(): Promise<boolean> {
    const frames = await this.status();
    return (
      frames.some((frame) => frame.hasContent) && !frames.some((frame) => frame.awaitsFirstDraw)
    );
  }
}
