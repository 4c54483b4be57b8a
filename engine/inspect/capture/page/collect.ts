import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { commandSchema, glFrameSchema } from '../../../protocol/gl-frame.ts';
import { DrydockError, messageOf } from '../../../support/errors.ts';
import { parseJson } from '../../../support/json.ts';
import { hookCall } from '../hook-script.ts';
import type { HookSettings, Snapshot, SnapshotRequest, Survey } from '../hook/api.ts';
import { gather } from '../snapshots.ts';
import type { HookedPage } from './install.ts';
import type { PageLike } from './page-like.ts';
import { findRealms, surveyOf } from './realms.ts';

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
  /** Why a frame or a worker is missing from it. */
  readonly failures: readonly string[];
  readonly surveys: readonly Survey[];
}

type Reachable = Pick<HookedPage, 'page' | 'workers'>;

export async function configureHook(
  { page, workers }: HookedPage,
  settings: Partial<HookSettings>,
): Promise<void> {
  const { realms } = await findRealms(page);
  const scopes = [...realms.map(({ scope }) => scope), ...(workers?.list() ?? [])];
  await Promise.allSettled(scopes.map((scope) => scope.evaluate(hookCall('configure', settings))));
}

async function surveyWorkers({ workers }: Reachable): Promise<Survey[]> {
  const surveys = await Promise.all((workers?.list() ?? []).map(surveyOf));
  return surveys.filter((survey) => survey !== undefined);
}

export async function surveyPage(hooked: HookedPage): Promise<Survey[]> {
  const [{ realms }, others] = await Promise.all([findRealms(hooked.page), surveyWorkers(hooked)]);
  return [...realms.map(({ survey }) => survey), ...others];
}

export function countFrames(surveys: readonly Survey[]): number {
  return surveys.flatMap(({ frames }) => frames).reduce((sum, count) => sum + count, 0);
}

export function lacksAdapter(surveys: readonly Survey[]): boolean {
  return surveys.some(({ webGpu }) => webGpu === 'refused');
}

/** False if the time ran out first. */
export async function waitUntil(
  hooked: HookedPage,
  isReady: (surveys: Survey[]) => boolean,
  { timeoutMs, signal }: { timeoutMs: number; signal?: AbortSignal },
): Promise<boolean> {
  const deadline = Date.now() + timeoutMs;
  while (!isReady(await surveyPage(hooked))) {
    if (Date.now() >= deadline) return false;
    await sleep(POLL_MS, undefined, { signal });
  }
  return true;
}

async function snapshotOf(
  scope: PageLike,
  request: SnapshotRequest,
): Promise<Snapshot | undefined> {
  const text = await scope.evaluate(hookCall('snapshot', request));
  return typeof text === 'string'
    ? parseJson(text, snapshotSchema, 'The hook’s answer', ADVICE)
    : undefined;
}

/** One snapshot of the page, its frames and its workers. Undefined if the page has no hook. */
export async function collect(
  hooked: Reachable,
  request: SnapshotRequest,
): Promise<Collected | undefined> {
  const { page, workers } = hooked;
  const { realms, gaps } = await findRealms(page);
  if (realms[0]?.scope !== page) {
    // A page that has crashed or closed says so itself.
    await page.evaluate('0');
    return undefined;
  }
  const failures = [...gaps];
  const scopes = [...realms.map(({ scope }) => scope), ...(workers?.list() ?? [])];
  const whole = await gather(scopes, request, async (scope, rest) => {
    if (scope !== page) {
      return snapshotOf(scope, rest).catch((error: unknown) => {
        const cause = messageOf(error).split('\n')[0];
        failures.push(
          error instanceof DrydockError ? `${cause}` : `A frame could not be read: ${cause}`,
        );
        return undefined;
      });
    }
    const own = await snapshotOf(page, rest);
    if (own) return own;
    throw pageNavigated();
  });
  const surveys = [...realms.map(({ survey }) => survey), ...(await surveyWorkers(hooked))];
  return { ...whole, failures, surveys };
}

export function pageNavigated(): DrydockError {
  return new DrydockError(
    'no-gl-hook',
    'The page navigated during the capture. Capture it once it has settled.',
  );
}
