import type { GlFrame } from '../../protocol/gl-frame.ts';
import type { StoredCapture } from '../../protocol/spector.ts';
import { countOf } from '../../support/text.ts';
import { HOOK_LIMITS } from './hook/api.ts';
import type { CaptureOptions } from './options.ts';
import type { Collected } from './page/collect.ts';

export function countDrawCalls({ contexts }: Pick<GlFrame, 'contexts'>): number {
  return contexts.reduce((sum, { drawCalls }) => sum + drawCalls, 0);
}

export function truncationOf(
  { frame, totals }: Collected,
  { maxDrawCalls, maxBuffers, captureShaders, capturePictures }: CaptureOptions,
): StoredCapture['truncation'] {
  const over = (limit: number, counts: number[]): number =>
    counts.reduce((sum, count) => sum + Math.max(0, count - limit), 0);
  const { commands, listedTextures, listedShaders, pictures } = HOOK_LIMITS;
  const limits: [reason: string, limit: number, dropped: number, noun: string][] = [
    ['maxDrawCalls', maxDrawCalls, countDrawCalls(frame) - frame.draws.length, 'draw call'],
    ['maxBuffers', maxBuffers, totals.buffers - frame.buffers.length, 'buffer'],
    [
      'commands',
      commands,
      over(
        commands,
        frame.contexts.map((context) => context.commands),
      ),
      'command',
    ],
    ['textures', listedTextures, totals.textures - frame.textures.length, 'texture'],
    [
      'shaders',
      listedShaders,
      captureShaders ? totals.shaders - frame.shaders.length : 0,
      'shader',
    ],
    [
      'pictures',
      pictures,
      capturePictures
        ? over(
            pictures,
            frame.contexts.map(({ drawCalls }) => drawCalls),
          )
        : 0,
      'picture',
    ],
  ];
  const reached = limits.filter(([, , dropped]) => dropped > 0);
  return {
    truncated: reached.length > 0,
    reasons: reached.map(([reason]) => reason),
    reasonDetails: reached.map(
      ([reason, limit, dropped, noun]) =>
        `${reason} (${limit}) left out ${countOf(dropped, noun)}.`,
    ),
  };
}

export function gapsOf({ frame, samples, failures }: Collected): string[] {
  const unread = samples.filter(({ base64 }) => base64 === undefined).length;
  const gaps = [
    frame.draws.length + frame.buffers.length === 0 &&
      'No WebGL draw was seen. The app may not use WebGL here, or it drew before the hook was installed.',
    frame.contexts.some(({ hookedLate }) => hookedLate) &&
      'The hook arrived after the app had set up WebGL, so earlier state is missing. Install it before the page loads.',
    unread > 0 && `${countOf(unread, 'buffer')} could not be read. Their notes say why.`,
  ];
  return [...gaps.filter((gap) => gap !== false), ...failures];
}
