import { snapshotPage } from '../../browser/observe/inject.ts';
import type { PageSession } from '../../browser/page/session.ts';
import { PAGE_ORIGIN } from '../../workspace/urls.ts';
import type { Rect } from '../../protocol/observe.ts';
import type { Job } from '../../protocol/operation.ts';
import { type Step, describeStep } from '../../protocol/scenario.ts';
import { performStep } from '../../browser/scenario/perform.ts';
import { messageOf } from '../../support/errors.ts';
import { seededRandom, shuffled } from '../../support/random.ts';
import { type Move, canvasMoves, controlMoves, pressMoves, scrollMove } from './choose.ts';
import type { Pressable } from './listeners.page.ts';

export interface WanderOptions extends Job {
  readonly actions: number;
  readonly seed: number;
}

export interface Wandering {
  readonly moves: Move[];
  readonly leftOut: string[];
}

const REOPEN: Move = { key: 'open', steps: [{ do: 'open' }] };

/** Runs in the page. The two largest canvases that a pointer can reach. */
function findCanvases(): Rect[] {
  const visible = [...document.querySelectorAll('canvas')].map((canvas) => {
    const box = canvas.getBoundingClientRect();
    const [x, y] = [Math.max(box.left, 0), Math.max(box.top, 0)];
    return {
      x,
      y,
      width: Math.min(box.right, innerWidth) - x,
      height: Math.min(box.bottom, innerHeight) - y,
    };
  });
  const large = visible.filter(({ width, height }) => width >= 40 && height >= 40);
  return large.sort((a, b) => b.width * b.height - a.width * a.height).slice(0, 2);
}

export function describeMove({ steps: [first] }: Move): string {
  return describeStep(first as Step);
}

async function listMoves(session: PageSession, random: () => number): Promise<Move[]> {
  const { meta } = await snapshotPage(session.page);
  const [main = [], ...others] = (await session.page.evaluate(findCanvases)).map(canvasMoves);
  const controls = controlMoves(
    meta.items.filter(({ tag }) => tag !== 'canvas'),
    session.page.url(),
    random,
  );
  const pressables = await session.page.evaluate<Pressable[]>(
    "window[Symbol.for('drydock.pressables')]?.() ?? []",
  );
  const presses = shuffled(pressMoves(pressables, meta.items), random);
  const canScroll = meta.scroll.y < meta.scroll.maxY;
  return [
    ...main,
    ...controls,
    ...presses,
    ...others.flat(),
    ...(canScroll ? [scrollMove(meta.scroll.y)] : []),
  ];
}

/** Uses the app as a curious visitor would: each thing once, and what has just appeared first. */
export async function wander(session: PageSession, options: WanderOptions): Promise<Wandering> {
  const random = seededRandom(options.seed);
  const result: Wandering = { moves: [], leftOut: [] };
  const tried = new Set<string>();
  const seen = new Set<string>();
  let depth = 0;
  await session.open();
  while (result.moves.length < options.actions) {
    options.onProgress?.({
      step: 'explore',
      message: 'Using the donor',
      done: result.moves.length,
      total: options.actions,
    });
    const untried = (await session.guard(listMoves(session, random))).filter(
      ({ key }) => !tried.has(key),
    );
    // Two steps into whatever opened, then back to the rest, so that one menu cannot take it all.
    const fresh =
      depth < 2 && tried.size > 0 ? untried.find(({ key }) => !seen.has(key)) : undefined;
    depth = fresh ? depth + 1 : 0;
    for (const { key } of untried) seen.add(key);
    // What a dialog or another page now hides may be reached again from the start.
    const hasHidden = [...seen].some((key) => !tried.has(key)) && result.moves.at(-1) !== REOPEN;
    const move = fresh ?? untried[0] ?? (hasHidden ? REOPEN : undefined);
    if (!move) break;
    tried.add(move.key);
    try {
      for (const step of move.steps) await performStep(session, step);
    } catch (error) {
      options.signal?.throwIfAborted();
      result.leftOut.push(`${describeMove(move)}: ${messageOf(error).split('\n')[0]}`);
      break;
    }
    if (!session.page.url().startsWith(PAGE_ORIGIN)) {
      result.leftOut.push(`${describeMove(move)}: it leaves the app.`);
      await session.open();
      result.moves.push(REOPEN);
    } else {
      result.moves.push(move);
    }
  }
  while (result.moves.at(-1) === REOPEN) result.moves.pop();
  return result;
}
