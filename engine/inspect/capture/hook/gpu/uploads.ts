// A buffer can be read back only if the app made it so, so the start of each upload is kept.
import { HOOK_LIMITS } from '../api.ts';
import { settings } from '../recorder.ts';
import type { Args } from '../records.ts';
import { BUFFER_USAGE, type GpuBuffer, type GpuFrame, known } from './records.ts';

export function roomForUploads({ size, usage }: GPUBuffer): Uint8Array | undefined {
  const { STORAGE, QUERY_RESOLVE, MAP_WRITE, UNIFORM } = BUFFER_USAGE;
  if (usage & (STORAGE | QUERY_RESOLVE | MAP_WRITE)) return undefined;
  if (usage & UNIFORM && (settings.keepUploads || settings.digestUploads)) {
    return new Uint8Array(Math.min(size, HOOK_LIMITS.uniformBytes));
  }
  return settings.keepUploads ? new Uint8Array(Math.min(size, HOOK_LIMITS.prefixBytes)) : undefined;
}

/** Draws that were already submitted go on seeing what the buffer held then. */
function setAside(buffer: GpuBuffer): void {
  const { device, kept } = buffer;
  if (!kept || buffer.keptAt === device.submits || !(buffer.usage & BUFFER_USAGE.UNIFORM)) return;
  buffer.keptAt = device.submits;
  const bytes = buffer.spare ?? new Uint8Array(kept.length);
  buffer.spare = undefined;
  bytes.set(kept);
  device.latestDrawnFrame()?.overwritten.push({ buffer, until: device.submits, bytes });
}

function keep(buffer: GpuBuffer, offset: number, bytes: Uint8Array): void {
  const { kept, size } = buffer;
  if (!kept || offset >= kept.length || offset + bytes.length > size) return;
  setAside(buffer);
  const room = kept.length - offset;
  kept.set(bytes.length > room ? bytes.subarray(0, room) : bytes, offset);
}

/** The offset and the size in the data count elements. */
export function trackWrite([handle, offset, data, dataOffset, size]: Args): void {
  const buffer = known(handle, 'buffer');
  if (!buffer?.kept) return;
  const view = ArrayBuffer.isView(data) ? data : new Uint8Array(data as ArrayBuffer);
  const element = (view as Partial<Uint8Array>).BYTES_PER_ELEMENT ?? 1;
  const start = Number(dataOffset ?? 0) * element;
  const length = size === undefined ? view.byteLength - start : Number(size) * element;
  keep(buffer, Number(offset), new Uint8Array(view.buffer, view.byteOffset + start, length));
}

/** Unmapping empties the ranges, so this comes before it. */
export function keepMappedRanges(buffer: GpuBuffer): void {
  for (const [offset, range] of buffer.mapped ?? []) keep(buffer, offset, new Uint8Array(range));
  buffer.mapped = undefined;
}

export type ContentReader = (buffer: GpuBuffer, submission: number) => Uint8Array | undefined;

export function contentsIn({ overwritten }: GpuFrame): ContentReader {
  const versions = new Map<GpuBuffer, GpuFrame['overwritten']>();
  for (const version of overwritten) {
    const earlier = versions.get(version.buffer);
    if (earlier) earlier.push(version);
    else versions.set(version.buffer, [version]);
  }
  return (buffer, submission) =>
    buffer.kept &&
    (versions.get(buffer)?.find(({ until }) => until >= submission)?.bytes ?? buffer.kept);
}
