import type { GlDifference } from '../../protocol/gl-frame.ts';
import { DrydockError } from '../../support/errors.ts';
import { compareFrames } from './compare.ts';
import { joinFrames } from './frame-facts.ts';
import { hookCall, hookScript } from './hook-script.ts';
import { type GlStream, HOOK_LIMITS } from './hook/api.ts';

export type { GlStream };

const MOST_REASONS = 8;

/** The init script that `takeGlStream` needs. It never reads buffer or texture content. */
export function glStreamScript(): Promise<string> {
  return hookScript({
    keepUploads: false,
    logCommands: false,
    drawLimit: HOOK_LIMITS.streamedDraws,
  });
}

/** The latest frame that each context of the page and its frames drew since the previous take. */
export async function takeGlStream(page: {
  evaluate(expression: string): Promise<unknown>;
  url?(): string;
}): Promise<GlStream> {
  const text = await page.evaluate(hookCall('takeStream'));
  if (typeof text === 'string') return JSON.parse(text) as GlStream;
  // Init scripts need not run on a blank page or on the browser's own error page.
  if (/^(about|chrome-error):/.test(page.url?.() ?? ''))
    return { ...joinFrames([]), laterDraws: [] };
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

function compareLaterDraws(donor: GlStream, candidate: GlStream): string[] {
  const index = donor.laterDraws.findIndex((digest, at) => digest !== candidate.laterDraws[at]);
  if (index < 0) return [];
  return [
    `Draw ${donor.draws.length + index + 1} differs in its uniforms, shaders or state. ` +
      `Only the first ${donor.draws.length} draws of a frame are kept in enough detail to say which.`,
  ];
}

/** Empty when the streams are equal. Otherwise, why the first draw that differs does so. */
export function compareGlStreams(donor: GlStream, candidate: GlStream): string[] {
  const reasons: GlDifference[] = [];
  for (const difference of compareFrames(donor, candidate)) {
    const [first = difference] = reasons;
    if (difference.draw !== first.draw || reasons.length === MOST_REASONS) break;
    reasons.push(difference);
  }
  if (reasons.length === 0) return compareLaterDraws(donor, candidate);
  return reasons.map((reason) => describe(reason, donor));
}
