import type { GlBuffer } from '../../protocol/gl-frame.ts';
import type {
  BufferSample,
  BufferSamplesDocument,
  SpectorCapture,
} from '../../protocol/spector.ts';
import { sha256 } from '../../support/hash.ts';
import { formatJson } from '../../support/json.ts';
import { countOf } from '../../support/text.ts';
import type { RawSample, Snapshot } from './hook/api.ts';
import type { CaptureOptions } from './options.ts';

function toSample(buffer: GlBuffer, raw: RawSample | undefined, most: number): BufferSample {
  const notes = raw?.notes.length ? raw.notes : undefined;
  if (raw?.base64 === undefined) return { ...buffer, sampleByteCount: 0, notes };
  // The page is not trusted to have kept to the limit.
  const bytes = Buffer.from(raw.base64, 'base64').subarray(0, most);
  const hash = sha256(bytes);
  return {
    ...buffer,
    samplePrefix: bytes.toString('base64'),
    samplePrefixEncoding: 'base64',
    sampleByteCount: bytes.length,
    sha256Prefix: hash,
    ...(bytes.length === buffer.byteLength && { sha256Full: hash }),
    ...(notes && { notes }),
  };
}

/** The largest count up to `most` that fits, or 0. */
function largestFitting(most: number, fits: (count: number) => boolean): number {
  if (fits(most)) return most;
  let [low, high] = [0, most];
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (fits(middle)) low = middle;
    else high = middle;
  }
  return low;
}

/** Whole samples are dropped from the end, where the buffers that the frame did not use are. */
export function buildBufferSamples(
  { frame, samples, totals }: Snapshot,
  { createdAt, ushmanVersion, state }: SpectorCapture,
  { bufferPrefixBytes, maxBuffers, maxTotalJsonBytes }: CaptureOptions,
): BufferSamplesDocument {
  const rawById = new Map(samples.map((raw) => [raw.id, raw]));
  const all = frame.buffers
    .slice(0, maxBuffers)
    .map((buffer) => toSample(buffer, rawById.get(buffer.id), bufferPrefixBytes));

  const documentOf = (count: number): BufferSamplesDocument => {
    const drops = [
      { reason: 'maxBuffers', limit: maxBuffers, dropped: totals.buffers - all.length },
      { reason: 'maxTotalJsonBytes', limit: maxTotalJsonBytes, dropped: all.length - count },
    ].filter(({ dropped }) => dropped > 0);
    return {
      createdAt,
      schemaName: 'ushman.buffer-samples',
      schemaVersion: '1.0.0',
      ushmanVersion,
      state,
      captureBuffers: true,
      bufferPrefixBytes,
      buffers: all.slice(0, count),
      truncation: {
        truncated: drops.length > 0,
        reasons: drops.map(({ reason }) => reason),
        reasonDetails: drops.map(
          ({ reason, limit, dropped }) =>
            `${reason} (${limit}) left out ${countOf(dropped, 'buffer')}.`,
        ),
        droppedBuffers: totals.buffers - count,
      },
    };
  };
  const fits = (count: number): boolean =>
    Buffer.byteLength(formatJson(documentOf(count))) <= maxTotalJsonBytes;
  return documentOf(largestFitting(all.length, fits));
}
