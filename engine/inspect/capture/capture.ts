import type { GlFrame } from '../../protocol/gl-frame.ts';
import type {
  AttestationLink,
  SpectorCapture,
  SpectorCaptureArtifacts,
} from '../../protocol/spector.ts';
import { DrydockError } from '../../support/errors.ts';
import { VERSION } from '../../support/installation.ts';
import { type Evidence, withAttestation } from './attestation/attest.ts';
import { type ServedReader, listServedScripts } from './attestation/served.ts';
import { countDrawCalls } from './frame-facts.ts';
import type { HookSettings, PictureMode, Survey } from './hook/api.ts';
import { type CaptureOptions, type SpectorCaptureOptions, resolveOptions } from './options.ts';
import {
  collect,
  configureHook,
  countFrames,
  pageNavigated,
  surveyPage,
  waitUntil,
} from './page/collect.ts';
import { type HookedPage, hookPage } from './page/install.ts';
import type { PageLike } from './page/page-like.ts';
import { buildBufferSamples } from './samples.ts';
import { gapsOf, truncationOf } from './shortfalls.ts';
import type { Locator } from './source-places.ts';

/** How long the library waits for an animation's next frame. A still scene has none. */
const NEXT_FRAME_MS = 1000;

export interface CaptureRequest {
  readonly state: string;
  readonly options: CaptureOptions;
  readonly attestation: AttestationLink | undefined;
  readonly createdAt?: string;
  readonly source?: string;
  readonly gaps?: readonly string[];
  readonly notes?: readonly string[];
  readonly readServed?: ServedReader;
  readonly locate?: Locator;
}

function pictureModeOf({ options, attestation }: CaptureRequest): PictureMode {
  if (!options.capturePictures) return 'none';
  return attestation ? 'all' : 'canvas';
}

/** For a page that Drydock opens itself, after any attestation is on the disk. */
export function hookSettingsFor(request: CaptureRequest): Partial<HookSettings> {
  const keepUploads = request.attestation !== undefined;
  return { keepUploads, trace: true, pictures: pictureModeOf(request) };
}

function notesOnPictures({ draws, passes }: GlFrame, mode: PictureMode): string[] {
  if (mode === 'none') return [];
  const hasImages = draws.some(({ bindings }) =>
    bindings.some(({ id }) => /^(texture|renderbuffer)-/.test(id)),
  );
  if (mode === 'canvas' && hasImages) {
    return [
      'Textures and offscreen targets hold the app’s own data, so their pictures need --capture-buffers too.',
    ];
  }
  const isPictured = [...draws, ...passes.flatMap(({ targets }) => targets)].some(
    ({ picture }) => picture,
  );
  return draws.length > 0 && !isPictured
    ? ['No pictures: the frame was drawn offscreen, or before pictures were turned on.']
    : [];
}

async function locateStacks({ stacks }: GlFrame, locate: Locator): Promise<GlFrame['stacks']> {
  const located = Object.entries(stacks).map(
    async ([key, frames]) => [key, await Promise.all(frames.map(locate))] as const,
  );
  return Object.fromEntries(await Promise.all(located));
}

/** Captures the latest frame of a page that has been brought to its state. */
export async function captureHookedPage(
  hooked: HookedPage,
  request: CaptureRequest,
): Promise<Evidence> {
  const { state, options, attestation, source } = request;
  const started = performance.now();
  const collected = await collect(hooked, {
    stream: false,
    firstContext: 1,
    earlierDraws: 0,
    maxDraws: options.maxDrawCalls,
    maxBuffers: options.maxBuffers,
    shaders: options.captureShaders,
    pictures: pictureModeOf(request),
    prefixBytes: attestation ? options.bufferPrefixBytes : 0,
  });
  if (!collected) throw pageNavigated();
  const served = attestation
    ? await listServedScripts(hooked, attestation.bundleHash, request.readServed)
    : [];
  const { frame } = collected;
  const notes = [...(request.notes ?? [])];
  if (attestation && served[0]?.hash !== attestation.bundleHash) {
    notes.push(
      'The bundle hash matches no script that the page loaded, so `drydock spector verify` will fail.',
    );
  }
  notes.push(...notesOnPictures(frame, pictureModeOf(request)));
  const gaps = gapsOf(collected);
  const capture: SpectorCapture = {
    createdAt: request.createdAt ?? new Date().toISOString(),
    schemaName: 'ushman.spector-capture',
    schemaVersion: '1.0.0',
    ushmanVersion: VERSION,
    state,
    ...(source && { source }),
    durationMs: Math.round(performance.now() - started),
    frameCount: 1,
    glState: {
      contextCount: frame.contexts.length,
      drawCallCount: countDrawCalls(frame),
      bufferCount: collected.totals.buffers,
      textureCount: collected.totals.textures,
      shaderCount: collected.totals.shaders,
    },
    truncation: truncationOf(collected, options),
    gaps: [...(request.gaps ?? []), ...gaps],
    notes,
    ...(attestation && { attestation }),
    commands: collected.commands,
    ...frame,
    ...(request.locate && { stacks: await locateStacks(frame, request.locate) }),
  };
  const bufferSamples = attestation ? buildBufferSamples(collected, capture, options) : null;
  return { artifacts: { capture, bufferSamples }, served };
}

/** Gives an animated page the time to draw a whole frame under the hook's present settings. */
async function awaitFreshFrame(hooked: HookedPage, wantsPictures: boolean): Promise<void> {
  const surveys = await surveyPage(hooked);
  const frames = countFrames(surveys);
  if (frames > 0 && !wantsPictures && !surveys.some(({ lacksStacks }) => lacksStacks)) return;
  const hasMoved = (now: Survey[]): boolean =>
    countFrames(now) > frames && !now.some(({ lacksStacks }) => lacksStacks);
  await waitUntil(hooked, hasMoved, { timeoutMs: NEXT_FRAME_MS });
}

export async function runSpectorCapture(call: {
  readonly createdAt?: string;
  readonly page: PageLike;
  readonly state: string;
  readonly options?: SpectorCaptureOptions;
}): Promise<SpectorCaptureArtifacts> {
  const { page, state, createdAt } = call;
  const options = resolveOptions(call.options);
  if (typeof state !== 'string' || state === '') {
    throw new DrydockError('bad-input', 'A capture needs a state: a name for what the page shows.');
  }
  return withAttestation(state, options, async (attestation) => {
    const request = { state, options, attestation, createdAt };
    const hooked = await hookPage(page);
    const { pictures: usual = 'none' } = hooked.settings;
    const pictures = pictureModeOf(request);
    await configureHook(hooked, { trace: true, pictures: pictures === 'none' ? usual : pictures });
    try {
      await awaitFreshFrame(hooked, pictures !== 'none' && pictures !== usual);
      return await captureHookedPage(hooked, request);
    } finally {
      await configureHook(hooked, { trace: false, pictures: usual });
    }
  });
}
