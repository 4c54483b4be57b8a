import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { commandSchema, glFrameSchema } from '../../../protocol/gl-frame.ts';
import { DrydockError, messageOf } from '../../../support/errors.ts';
import { parseJson } from '../../../support/json.ts';
import { joinFrames } from '../frame-facts.ts';
import { hookCall } from '../hook-script.ts';
import type { HookSettings, Snapshot, SnapshotRequest } from '../hook/api.ts';
import type { HookedPage } from './install.ts';
import type { PageLike } from './page-like.ts';

const POLL_MS = 100;
const ADVICE = 'The page may have changed built-in objects that the hook relies on.';

const snapshotSchema = z.object({
  frame: glFrameSchema,
  commands: z.array(commandSchema),
  samples: z.array(
    z.object({ id: z.string(), base64: z.base64().optional(), notes: z.array(z.string()) }),
  ),
  totals: z.object({ buffers: z.number(), textures: z.number(), shaders: z.number() }),
});

export interface Collected extends Snapshot {
  /** Why a worker is missing from it. */
  readonly failures: readonly string[];
}

function realmsOf({ page, workers }: HookedPage): PageLike[] {
  return [page, ...(workers?.list() ?? [])];
}

export async function configureHook(
  hooked: HookedPage,
  settings: Partial<HookSettings>,
): Promise<void> {
  await Promise.allSettled(
    realmsOf(hooked).map((realm) => realm.evaluate(hookCall('configure', settings))),
  );
}

/** For each context of the page and its workers, how many frames with a draw it has had. */
export async function listFrameCounts(hooked: HookedPage): Promise<number[]> {
  const ask = async (realm: PageLike): Promise<number[]> =>
    z.array(z.number()).parse(await realm.evaluate(hookCall('countFrames')));
  // A page that is navigating cannot answer, and has drawn nothing yet.
  return (await Promise.all(realmsOf(hooked).map((realm) => ask(realm).catch(() => [])))).flat();
}

export async function countFrames(hooked: HookedPage): Promise<number> {
  return (await listFrameCounts(hooked)).reduce((sum, count) => sum + count, 0);
}

/** False if the time ran out first. */
export async function waitForFrames(
  hooked: HookedPage,
  frames: number,
  { timeoutMs, signal }: { timeoutMs: number; signal?: AbortSignal },
): Promise<boolean> {
  const deadline = Date.now() + timeoutMs;
  while ((await countFrames(hooked)) < frames) {
    if (Date.now() >= deadline) return false;
    await sleep(POLL_MS, undefined, { signal });
  }
  return true;
}

async function snapshotOf(
  realm: PageLike,
  request: SnapshotRequest,
): Promise<Snapshot | undefined> {
  const text = await realm.evaluate(hookCall('snapshot', request));
  return typeof text === 'string'
    ? parseJson(text, snapshotSchema, 'The hook’s answer', ADVICE)
    : undefined;
}

function append(whole: Snapshot, part: Snapshot): Snapshot {
  const draws = part.frame.draws.map((draw) =>
    draw.command === undefined ? draw : { ...draw, command: draw.command + whole.commands.length },
  );
  return {
    frame: joinFrames([whole.frame, { ...part.frame, draws }]),
    commands: [...whole.commands, ...part.commands],
    samples: [...whole.samples, ...part.samples],
    totals: {
      buffers: whole.totals.buffers + part.totals.buffers,
      textures: whole.totals.textures + part.totals.textures,
      shaders: whole.totals.shaders + part.totals.shaders,
    },
  };
}

/** One snapshot of the page, its frames and its workers, which share the limits of `request`. */
export async function collect(hooked: HookedPage, request: SnapshotRequest): Promise<Collected> {
  let whole = await snapshotOf(hooked.page, request);
  if (!whole) {
    throw new DrydockError(
      'no-gl-hook',
      'The page navigated during the capture. Capture it once it has settled.',
    );
  }
  const failures: string[] = [];
  for (const worker of hooked.workers?.list() ?? []) {
    const { contexts, draws, buffers } = whole.frame;
    const part: Snapshot | undefined = await snapshotOf(worker, {
      ...request,
      firstContext: contexts.length + 1,
      maxDraws: request.maxDraws - draws.length,
      maxBuffers: request.maxBuffers - buffers.length,
    }).catch((error: unknown) => void failures.push(messageOf(error)));
    if (part) whole = append(whole, part);
  }
  return { ...whole, failures };
}
