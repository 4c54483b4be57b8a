import type {
  AttestationLink,
  SpectorCapture,
  SpectorCaptureArtifacts,
} from '../../protocol/spector.ts';
import { DrydockError } from '../../support/errors.ts';
import { VERSION } from '../../support/installation.ts';
import { type Evidence, withAttestation } from './attestation/attest.ts';
import { type ServedReader, listServedScripts } from './attestation/served.ts';
import type { HookSettings, PictureMode } from './hook/api.ts';
import { type CaptureOptions, type SpectorCaptureOptions, resolveOptions } from './options.ts';
import { collect, configureHook, countFrames, waitForFrames } from './page/collect.ts';
import { type HookedPage, hookPage } from './page/install.ts';
import type { PageLike } from './page/page-like.ts';
import { buildBufferSamples } from './samples.ts';
import { countDrawCalls, gapsOf, truncationOf } from './shortfalls.ts';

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
}

function pictureModeOf({ options, attestation }: CaptureRequest): PictureMode {
  if (!options.capturePictures) return 'none';
  return attestation ? 'all' : 'canvas';
}

/** For a page that Drydock opens itself, after any attestation is on the disk. */
export function hookSettingsFor(request: CaptureRequest): Partial<HookSettings> {
  return { keepUploads: request.attestation !== undefined, pictures: pictureModeOf(request) };
}

/** Captures the latest frame of a page that has been brought to its state. */
export async function captureHookedPage(
  hooked: HookedPage,
  request: CaptureRequest,
): Promise<Evidence> {
  const { state, options, attestation, source } = request;
  const started = performance.now();
  const collected = await collect(hooked, {
    firstContext: 1,
    maxDraws: options.maxDrawCalls,
    maxBuffers: options.maxBuffers,
    shaders: options.captureShaders,
    pictures: pictureModeOf(request),
    prefixBytes: attestation ? options.bufferPrefixBytes : 0,
  });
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
  if (
    options.capturePictures &&
    frame.draws.length > 0 &&
    !frame.draws.some(({ picture }) => picture)
  ) {
    notes.push('No pictures: the frame was drawn offscreen, or before pictures were turned on.');
  }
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
  };
  const bufferSamples = attestation ? buildBufferSamples(collected, capture, options) : null;
  return { artifacts: { capture, bufferSamples }, served };
}

/** Gives an animated page the time to draw a whole frame under the hook's present settings. */
async function awaitFreshFrame(hooked: HookedPage, wantsPictures: boolean): Promise<void> {
  const frames = await countFrames(hooked);
  if (frames === 0 || wantsPictures)
    await waitForFrames(hooked, frames + 1, { timeoutMs: NEXT_FRAME_MS });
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
    if (pictures !== 'none') await configureHook(hooked, { pictures });
    try {
      await awaitFreshFrame(hooked, pictures !== 'none' && pictures !== usual);
      return await captureHookedPage(hooked, request);
    } finally {
      if (pictures !== 'none') await configureHook(hooked, { pictures: usual });
    }
  });
}
