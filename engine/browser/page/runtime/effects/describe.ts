// Turns what an app sends or stores into JSON, without losing what JSON cannot hold.
import { RealPromise } from '../real.ts';

const { stringify } = JSON;
const { keys } = Object;
const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

/** Past this a text is compared by its hash. */
export const MAX_TEXT = 1_000_000;
const MAX_DEPTH = 400;
const MAX_LISTED_BYTES = 32;

/** Their content flows past, and cannot be read without taking it from the app. */
const UNREADABLE = /^(ReadableStream|TransformStream|VideoFrame|AudioData|MediaStreamTrack)$/;

export function hashOfBytes(bytes: Uint8Array): string {
  let [low, high] = [0x811c9dc5, 0x9e3779b9];
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 0; at < bytes.length;) {
    const isWhole = at + 4 <= bytes.length;
    const word = isWhole ? view.getInt32(at) : view.getUint8(at);
    at += isWhole ? 4 : 1;
    low = Math.imul(low ^ word, 0x01000193);
    high = Math.imul(((high << 13) | (high >>> 19)) ^ word, 0x85ebca6b);
  }
  return [low, high].map((half) => (half >>> 0).toString(16).padStart(8, '0')).join('');
}

export function bytesOf(data: ArrayBufferLike | ArrayBufferView): Uint8Array {
  if (data.byteLength === 0) return new Uint8Array();
  return ArrayBuffer.isView(data)
    ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
    : new Uint8Array(data);
}

export function describeBytes(bytes: Uint8Array): string {
  return bytes.length <= MAX_LISTED_BYTES
    ? bytes.join(' ')
    : `${bytes.length} bytes #${hashOfBytes(bytes)}`;
}

const readBlob = Blob.prototype.arrayBuffer;

/** Its text if it is text, and else its size and hash. */
export async function contentOf(blob: Blob): Promise<string> {
  const bytes = new Uint8Array(await readBlob.call(blob));
  if (bytes.length > MAX_TEXT || bytes.includes(0)) return describeBytes(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch {
    return describeBytes(bytes);
  }
}

function pixelsOf(bitmap: ImageBitmap): Uint8Array {
  if (bitmap.width === 0) return new Uint8Array();
  const canvas = new OffscreenCanvas(bitmap.width, bitmap.height);
  const context = canvas.getContext('2d', { willReadFrequently: true });
  context?.drawImage(bitmap, 0, 0);
  return bytesOf(context?.getImageData(0, 0, bitmap.width, bitmap.height).data ?? new Uint8Array());
}

/** A stack has positions and names, which any edit moves. */
function withoutStack(text: string): string {
  return text.includes('\n    at ') ? text.replace(/\n {4}at .*/g, '') : text;
}

class Description {
  readonly blobs: Blob[] = [];
  private readonly path = new Set<object>();
  /** An object that many others share is described once. */
  private readonly known = new Map<object, string>();

  of(value: unknown): string {
    if (typeof value === 'string') return stringify(withoutStack(value));
    if (typeof value === 'boolean' || value === null || Number.isFinite(value)) return `${value}`;
    if (typeof value === 'function') return '"<function>"';
    if (typeof value !== 'object') return stringify(`<${String(value)}>`);
    if (this.path.has(value)) return '"<cycle>"';
    if (this.path.size > MAX_DEPTH) throw new Error('it is nested too deeply');
    const known = this.known.get(value);
    if (known) return known;
    this.path.add(value);
    const text = this.ofObject(value);
    this.path.delete(value);
    const isLong = text.length > MAX_TEXT && this.blobs.length === 0;
    const kept = isLong ? `"<${describeBytes(new TextEncoder().encode(text))}>"` : text;
    this.known.set(value, kept);
    return kept;
  }

  private ofObject(value: object): string {
    if (Array.isArray(value)) return `[${Array.from(value, (item) => this.of(item)).join()}]`;
    const tag = tagOf(value);
    if (UNREADABLE.test(tag)) throw new Error(`it holds a ${tag}`);
    const inner = this.insideOf(value, tag);
    if (inner !== undefined) return `{"<${tag}>":${inner}}`;
    const fields = keys(value)
      .sort()
      .map((key) => `${stringify(key)}:${this.of(Reflect.get(value, key))}`);
    return fields.length > 0 || tag === 'Object' ? `{${fields.join()}}` : `"<${tag}>"`;
  }

  private insideOf(value: object, tag: string): string | undefined {
    const pick = (...names: string[]): unknown[] => names.map((name) => Reflect.get(value, name));
    if (tag === 'ArrayBuffer' || ArrayBuffer.isView(value)) {
      const bytes = bytesOf(value as ArrayBuffer);
      // Another thread may be writing to it.
      return tagOf(bytes.buffer) === 'ArrayBuffer' ? `"${describeBytes(bytes)}"` : '"shared"';
    }
    switch (tag) {
      case 'Map':
      case 'Set':
        return this.of([...(value as Set<unknown>)]);
      case 'Date':
      case 'Number':
      case 'String':
      case 'Boolean':
        return this.of(value.valueOf());
      case 'RegExp':
        return this.of(String(value));
      case 'Error':
      case 'DOMException':
        return this.of(pick('name', 'message'));
      case 'IDBKeyRange':
        return this.of(pick('lower', 'upper', 'lowerOpen', 'upperOpen'));
      case 'ImageData':
        return this.of(pick('width', 'data'));
      case 'ImageBitmap':
        return this.of([...pick('width'), pixelsOf(value as ImageBitmap)]);
      case 'Blob':
      case 'File':
        return this.of([...pick('type', 'name'), `\0blob ${this.blobs.push(value as Blob) - 1}`]);
      default:
        return undefined;
    }
  }
}

/** JSON with sorted keys, as the value is now. It comes later if a blob has to be read. */
export function describeValue(value: unknown): string | Promise<string> {
  const description = new Description();
  const text = description.of(value);
  if (description.blobs.length === 0) return text;
  return RealPromise.all(description.blobs.map(contentOf)).then((contents) =>
    text.replace(/"\\u0000blob (\d+)"/g, (_, index: string) => stringify(contents[Number(index)])),
  );
}
