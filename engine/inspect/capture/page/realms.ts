import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { countOf } from '../../../support/text.ts';
import { hookCall } from '../hook-script.ts';
import type { Survey } from '../hook/api.ts';
import type { DriverPage, FrameLike, PageLike } from './page-like.ts';

/** A frame in a process of its own can hang while the page goes on. */
const FRAME_ANSWER_MS = 10_000;

const surveySchema = z.object({
  frames: z.array(z.number()),
  isNested: z.boolean(),
  unreachedFrames: z.number(),
  canvasesAway: z.number(),
  lacksStacks: z.boolean(),
  webGpu: z.enum(['absent', 'unasked', 'refused', 'given']),
});

/** A document or a worker that answers for itself and for the frames that it can reach. */
export interface Realm {
  readonly scope: PageLike;
  readonly survey: Survey;
}

export interface Realms {
  /** The page first. It is left out if it has no hook. */
  readonly realms: readonly Realm[];
  readonly gaps: readonly string[];
}

/** A lazy frame that has not begun to load has no URL, and the browser's error page no script. */
export function framesOf(page: DriverPage): FrameLike[] {
  return (page.frames?.() ?? []).filter(
    (frame) => frame.parentFrame() && !/^(chrome-error:|$)/.test(frame.url()),
  );
}

export function askFrame(frame: FrameLike, expression: string): Promise<unknown> {
  const answer = frame.evaluate(expression).catch(() => undefined);
  return Promise.race([answer, sleep(FRAME_ANSWER_MS, undefined, { ref: false })]);
}

export async function surveyOf(scope: PageLike): Promise<Survey | undefined> {
  // A page that is navigating cannot answer, and has drawn nothing yet.
  const answer = await scope.evaluate(hookCall('survey')).catch(() => undefined);
  return surveySchema.safeParse(answer).data;
}

function nameOf(frame: FrameLike): string {
  const { protocol = '', host, pathname } = URL.parse(frame.url()) ?? {};
  return /^(https?|file):$/.test(protocol) ? `${protocol}//${host}${pathname}` : protocol;
}

/** The page, and each frame that it cannot reach itself: sandboxed ones, and other origins'. */
export async function findRealms(page: DriverPage): Promise<Realms> {
  const own = await surveyOf(page);
  const realms: Realm[] = own ? [{ scope: page, survey: own }] : [];
  if (!page.frames) {
    const count = own?.unreachedFrames ?? 0;
    const gap = `${countOf(count, 'frame')} could not be hooked, so any draws there are missing.`;
    return { realms, gaps: count > 0 ? [gap] : [] };
  }
  const gaps: string[] = [];
  const frames = framesOf(page);
  const surveys = await Promise.all(
    frames.map((frame) => surveyOf({ evaluate: (source) => askFrame(frame, source) })),
  );
  for (const [index, frame] of frames.entries()) {
    const survey = surveys[index];
    if (survey && !survey.isNested) realms.push({ scope: frame, survey });
    if (survey || !(await mayHaveDrawn(page, frame))) continue;
    gaps.push(`The frame at ${nameOf(frame)} could not be hooked, so any draws there are missing.`);
  }
  return { realms, gaps };
}

/** A frame that may not run scripts has no hook, and no need of one. */
async function mayHaveDrawn(page: DriverPage, frame: FrameLike): Promise<boolean> {
  const isInert = "!matchMedia('(scripting: enabled)').matches || !document.body?.firstChild";
  return (await askFrame(frame, isInert)) !== true && framesOf(page).includes(frame);
}
