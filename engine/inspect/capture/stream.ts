import type { GlDifference, GlFrame } from '../../protocol/gl-frame.ts';
import { DrydockError } from '../../support/errors.ts';
import { compareFrames } from './compare.ts';
import { joinFrames } from './frame-facts.ts';
import { hookScript } from './hook-script.ts';
import { HOOK_LIMITS } from './hook/api.ts';
import { collect, lacksAdapter } from './page/collect.ts';
import type { PageLike } from './page/page-like.ts';
import { NO_ADAPTER, unreadCalls } from './shortfalls.ts';

/** What was drawn since the previous take. */
export interface GlStream extends GlFrame {
  /** What it cannot vouch for. Equal streams with a gap are not proof of equal drawing. */
  readonly gaps: readonly string[];
}

const MOST_REASONS = 8;

/** The init script that `takeGlStream` needs. No buffer or texture content leaves the page. */
export function glStreamScript(): Promise<string> {
  return hookScript({ keepUploads: false, logCommands: false, digestUploads: true });
}

/** The latest frame that each context of the page and its frames drew since the previous take. */
export async function takeGlStream(page: PageLike & { url?(): string }): Promise<GlStream> {
  const collected = await collect(
    { page },
    {
      stream: true,
      firstContext: 1,
      earlierDraws: 0,
      maxDraws: HOOK_LIMITS.describedDraws,
      maxBuffers: Number.MAX_SAFE_INTEGER,
      shaders: true,
      pictures: 'none',
      prefixBytes: 0,
    },
  );
  if (collected) {
    const { frame, failures, surveys } = collected;
    const adapter = lacksAdapter(surveys) ? [NO_ADAPTER] : [];
    return { ...frame, gaps: [...failures, ...adapter, ...unreadCalls(frame)] };
  }
  // Init scripts need not run on a blank page or on the browser's own error page.
  if (/^(about|chrome-error):/.test(page.url?.() ?? '')) return { ...joinFrames([]), gaps: [] };
  throw new DrydockError(
    'no-gl-hook',
    'The page has no WebGL hook, so its draws cannot be compared. Install the hook before the page loads.',
  );
}

function describe({ draw, subject, left, right }: GlDifference, donor: GlStream): string {
  const call = draw && donor.draws[draw - 1]?.name;
  const place = draw ? `Draw ${draw}${call ? ` (${call})` : ''}` : 'The frame';
  return `${place} differs in ${subject}: the donor has ${left}; the candidate has ${right}`;
}

/** Empty when the streams are equal. Otherwise, why the first draw that differs does so. */
export function compareGlStreams(donor: GlStream, candidate: GlStream): string[] {
  const reasons: GlDifference[] = [];
  for (const difference of compareFrames(donor, candidate)) {
    const [first = difference] = reasons;
    if (difference.draw !== first.draw || reasons.length === MOST_REASONS) break;
    reasons.push(difference);
  }
  return reasons.map((reason) => describe(reason, donor));
}
