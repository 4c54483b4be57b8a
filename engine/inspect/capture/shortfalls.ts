import type { GlFrame } from '../../protocol/gl-frame.ts';
import type { StoredCapture } from '../../protocol/spector.ts';
import { countOf } from '../../support/text.ts';
import { countDrawCalls } from './frame-facts.ts';
import { HOOK_LIMITS } from './hook/api.ts';
import type { CaptureOptions } from './options.ts';
import { type Collected, lacksAdapter } from './page/collect.ts';

export const NO_ADAPTER =
  'The app asked for WebGPU, and this browser has no adapter for it. Use a recent Chrome or Chromium; a remote one needs --enable-unsafe-webgpu.';

function over(limit: number, counts: number[]): number {
  return counts.reduce((sum, count) => sum + Math.max(0, count - limit), 0);
}

/** Calls past the hook's own limits, of which nothing but the number is known. */
export function unreadCalls({ contexts }: GlFrame): string[] {
  const { outlinedDraws, clears } = HOOK_LIMITS;
  const unread = [
    [outlinedDraws, 'draw', contexts.map(({ drawCalls }) => drawCalls)],
    [clears, 'clear', contexts.map(({ clearCalls = 0 }) => clearCalls)],
  ] as const;
  return unread
    .filter(([limit, , counts]) => over(limit, counts) > 0)
    .map(
      ([limit, noun, counts]) =>
        `The hook reads ${countOf(limit, noun)} of a frame, and only counted ${over(limit, counts)} more.`,
    );
}

export function truncationOf(
  { frame, totals }: Collected,
  { maxDrawCalls, maxBuffers, captureShaders, capturePictures, consent }: CaptureOptions,
): StoredCapture['truncation'] {
  const { commands, listedTextures, listedShaders, pictures, picturedTextures } = HOOK_LIMITS;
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
    [
      'texturePictures',
      picturedTextures,
      capturePictures && consent && frame.textures.length > picturedTextures
        ? frame.textures.filter(({ picture }) => !picture).length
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

export function gapsOf({ frame, samples, failures, surveys }: Collected): string[] {
  const isEmpty = frame.draws.length + frame.buffers.length + frame.passes.length === 0;
  const unread = samples.filter(({ base64 }) => base64 === undefined).length;
  const gaps = [
    lacksAdapter(surveys) && NO_ADAPTER,
    isEmpty &&
      'No WebGL or WebGPU draw was seen. The app may use neither here, or it drew before the hook was installed.',
    isEmpty &&
      surveys[0]?.webGpu === 'absent' &&
      'This page has no WebGPU, which needs a recent browser, and HTTPS or localhost.',
    surveys.reduce((sum, { canvasesAway }) => sum + canvasesAway, 0) > 0 &&
      'A canvas was handed to a worker that has not used it, or that could not be hooked, so any draws there are missing.',
    frame.contexts.some(({ hookedLate }) => hookedLate) &&
      'The hook arrived after the app had set up its graphics, so earlier state is missing. Install it before the page loads.',
    unread > 0 && `${countOf(unread, 'buffer')} could not be read. Their notes say why.`,
  ];
  return [...gaps.filter((gap) => gap !== false), ...failures, ...unreadCalls(frame)];
}
