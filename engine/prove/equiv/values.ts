// Values as JSON, with a `$type` tag on those that JSON cannot hold. Runs in pages and in Node.

const TYPED_ARRAYS = {
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
};

export interface Tagged {
  readonly $type: string;
  readonly value?: unknown;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isTagged(value: unknown): value is Tagged {
  return isRecord(value) && typeof value.$type === 'string';
}

/** Sees each value before it is encoded, and throws to give up. */
export type Inspect = (value: unknown) => void;

/** An instance of a class becomes its own enumerable properties. */
export function encodeValue(root: unknown, inspect?: Inspect): unknown {
  const open: object[] = [];
  const encode = (value: unknown): unknown => {
    inspect?.(value);
    if (typeof value !== 'object' || value === null) return encodePrimitive(value);
    if (open.includes(value)) return { $type: 'circular', value: open.indexOf(value) };
    open.push(value);
    const encoded = encodeObject(value, encode);
    open.pop();
    return encoded;
  };
  return encode(root);
}

function encodePrimitive(value: unknown): unknown {
  switch (typeof value) {
    case 'number':
      if (Object.is(value, -0)) return { $type: 'number', value: '-0' };
      return Number.isFinite(value) ? value : { $type: 'number', value: String(value) };
    case 'bigint':
    case 'symbol':
      return { $type: typeof value, value: String(value) };
    case 'undefined':
    case 'function':
      return { $type: typeof value };
    default:
      return value;
  }
}

function encodeObject(value: object, encode: (inner: unknown) => unknown): unknown {
  const tag = ($type: string, content: unknown): Tagged => ({ $type, value: encode(content) });
  const tagList = ($type: string, items: Iterable<unknown>): Tagged => ({
    $type,
    value: Array.from(items, (item) => encode(item)),
  });
  if (Array.isArray(value)) return Array.from(value, (item) => encode(item));
  if (value instanceof Map) return tagList('Map', value);
  if (value instanceof Set) return tagList('Set', value);
  if (value instanceof RegExp) return tag('RegExp', [value.source, value.flags]);
  if (value instanceof Error) return tag('Error', { name: value.name, message: value.message });
  if (value instanceof ArrayBuffer) return tagList('ArrayBuffer', new Uint8Array(value));
  if (value instanceof DataView) {
    return tagList('DataView', new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  }
  // By its tag, because a virtual clock replaces the Date class.
  const kind = Object.prototype.toString.call(value).slice(8, -1);
  if (kind === 'Date') return tag(kind, (value as Date).getTime());
  if (ArrayBuffer.isView(value)) return tagList(kind, value as Uint8Array);
  if (kind === 'URL' || kind === 'URLSearchParams') return tag(kind, String(value));
  const entries = Object.entries(value).map(([key, inner]) => [key, encode(inner)] as const);
  return '$type' in value ? { $type: 'Object', value: entries } : Object.fromEntries(entries);
}

export function decodeValue(encoded: unknown): unknown {
  if (Array.isArray(encoded)) return encoded.map(decodeValue);
  if (!isRecord(encoded)) return encoded;
  const decoder = isTagged(encoded) ? decoderOf(encoded.$type) : undefined;
  if (decoder) return decoder(decodeValue(encoded.value) as never);
  return Object.fromEntries(Object.entries(encoded).map(([key, v]) => [key, decodeValue(v)]));
}

const DECODERS: Readonly<Record<string, (content: never) => unknown>> = {
  undefined: () => undefined,
  number: Number,
  bigint: BigInt,
  Map: (entries: [unknown, unknown][]) => new Map(entries),
  Set: (items: unknown[]) => new Set(items),
  Date: (time: number) => new Date(time),
  RegExp: ([source, flags]: [string, string]) => new RegExp(source, flags),
  Error: (fields: object) => Object.assign(new Error(), fields),
  ArrayBuffer: (bytes: number[]) => new Uint8Array(bytes).buffer,
  DataView: (bytes: number[]) => new DataView(new Uint8Array(bytes).buffer),
  URL: (address: string) => new URL(address),
  URLSearchParams: (query: string) => new URLSearchParams(query),
  Object: Object.fromEntries,
};

function decoderOf(type: string): ((content: never) => unknown) | undefined {
  if (Object.hasOwn(DECODERS, type)) return DECODERS[type];
  if (!Object.hasOwn(TYPED_ARRAYS, type)) return undefined;
  return (items) => new TYPED_ARRAYS[type as 'Int8Array'](items);
}

export function describeThrown(error: unknown): { name: string; message: string } {
  if (!isRecord(error)) return { name: typeof error, message: String(error) };
  const { name = 'object', message = JSON.stringify(encodeValue(error)) } = error;
  return { name: String(name), message: String(message) };
}
