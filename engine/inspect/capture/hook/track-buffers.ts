import { HOOK_LIMITS } from './api.ts';
import { GL, isIndex } from './constants.ts';
import { type ContextRecord, type Tracker, newVertexArray } from './context.ts';
import { settings } from './recorder.ts';
import type { BufferRecord, FeedbackRecord, VertexArrayRecord } from './records.ts';
import { Table } from './table.ts';
import { copyNumbers } from './track-programs.ts';

function newBuffer(context: ContextRecord, handle: object): BufferRecord {
  const number = context.nextNumber('buffer');
  const record: BufferRecord = { kind: 'buffer', number, handle, target: 0, byteLength: 0 };
  return context.list(context.buffers, record, 'buffer');
}

function makeVertexArray(context: ContextRecord): VertexArrayRecord {
  return newVertexArray(context.nextNumber('vertexArray'));
}

function makeFeedback(context: ContextRecord): FeedbackRecord {
  const kind = 'transformFeedback';
  return { kind, number: context.nextNumber(kind), buffers: new Table() };
}

function boundBuffer({ bound }: ContextRecord, target: unknown): BufferRecord | undefined {
  return target === GL.ELEMENT_ARRAY_BUFFER ? bound.vertexArray.indices : bound.buffers.get(target);
}

function bind(context: ContextRecord, target: unknown, handle: unknown): BufferRecord | undefined {
  const buffer = context.recordOf(handle, newBuffer);
  if (buffer) buffer.target ||= Number(target);
  if (target === GL.ELEMENT_ARRAY_BUFFER) context.bound.vertexArray.indices = buffer;
  else context.bound.buffers.set(target, buffer);
  return buffer;
}

/** The start of an upload, without a copy. A view's own offset and length count. */
function leadingBytes(data: ArrayBuffer | ArrayBufferView, most: number): Uint8Array {
  const length = Math.min(data.byteLength, most);
  return ArrayBuffer.isView(data)
    ? new Uint8Array(data.buffer, data.byteOffset, length)
    : new Uint8Array(data, 0, length);
}

/** WebGL2's `srcOffset` and `length` count elements. Negative where they do not fit. */
function uploadSize(data: ArrayBufferView, offset: unknown, length: unknown): number {
  const element = (data as Partial<Uint8Array>).BYTES_PER_ELEMENT ?? 1;
  const rest = data.byteLength - (Number(offset) || 0) * element;
  const wanted = (Number(length) || 0) * element;
  return wanted > rest ? -1 : wanted || rest;
}

const bufferData: Tracker = (context, [target, data, usage, offset, length]) => {
  const buffer = boundBuffer(context, target);
  if (!buffer || data === null) return;
  const view = typeof data === 'object' ? (data as ArrayBufferView) : undefined;
  const range = context.api === 'webgl2' ? [offset, length] : [];
  const size = view ? uploadSize(view, range[0], range[1]) : Math.trunc(Number(data));
  // A plain array counts as a size, which WebGL reads as 0.
  const byteLength = size || 0;
  if (byteLength < 0) return;
  buffer.byteLength = byteLength;
  buffer.usage = Number(usage);
  buffer.kept = undefined;
  if (context.api !== 'webgl' || !settings.keepUploads) return;
  buffer.kept = new Uint8Array(Math.min(byteLength, HOOK_LIMITS.prefixBytes));
  if (view && byteLength > 0) buffer.kept.set(leadingBytes(view, buffer.kept.length));
};

const bufferSubData: Tracker = (context, [target, offset, data]) => {
  const buffer = boundBuffer(context, target);
  const start = Math.trunc(Number(offset));
  const view = data as ArrayBufferView;
  if (!buffer?.kept || start < 0 || start >= buffer.kept.length) return;
  if (start + view.byteLength > buffer.byteLength) return;
  buffer.kept.set(leadingBytes(view, buffer.kept.length - start), start);
};

const bindIndexed: Tracker = (context, [target, index, handle, ...range]) => {
  const buffer = bind(context, target, handle);
  if (!isIndex(index)) return;
  const { uniformBuffers, feedback } = context.bound;
  if (target === GL.UNIFORM_BUFFER) uniformBuffers.set(index, buffer && { buffer, range });
  if (target === GL.TRANSFORM_FEEDBACK_BUFFER) {
    feedback.buffers.set(index, buffer && { buffer, range });
  }
};

function pointer(integer: boolean): Tracker {
  return ({ bound }, args) => {
    if (!isIndex(args[0])) return;
    bound.vertexArray.pointers.set(args[0], {
      buffer: bound.buffers.get(GL.ARRAY_BUFFER),
      args: integer ? [args[0], args[1], args[2], 'integer', args[3], args[4]] : args,
    });
  };
}

function enabler(enabled: boolean): Tracker {
  return ({ bound }, [index]) => {
    if (isIndex(index)) bound.vertexArray.enabled.set(index, enabled);
  };
}

const setConstant: Tracker = ({ bound }, args) => {
  if (!isIndex(args[0])) return;
  if (typeof args[1] === 'object') args[1] = copyNumbers(args[1]);
  bound.constants.set(args[0], args.slice(1).flat());
};

export function constantTracker(name: string): Tracker | undefined {
  return /^vertexAttribI?\d/.test(name) ? setConstant : undefined;
}

export const bufferTrackers: Record<string, Tracker> = {
  createBuffer: (context, _args, handle) => context.recordOf(handle, newBuffer),
  bindBuffer: (context, args) => bind(context, args[0], args[1]),
  bindBufferBase: bindIndexed,
  bindBufferRange: bindIndexed,
  bufferData,
  bufferSubData,
  deleteBuffer: (context, [handle]) => {
    const buffer = context.recordOf(handle, newBuffer);
    if (!buffer) return;
    buffer.gone = 'deleted';
    if (!context.buffers.delete(buffer) && context.unlisted.buffer > 0) context.unlisted.buffer--;
    const { buffers, vertexArray } = context.bound;
    for (const [target, held] of buffers) if (held === buffer) buffers.delete(target);
    if (vertexArray.indices === buffer) vertexArray.indices = undefined;
  },
  bindTransformFeedback: (context, [handle]) => {
    const { bound } = context;
    bound.feedback = context.recordOf(handle, makeFeedback) ?? bound.defaultFeedback;
  },
  createVertexArray: (context, _args, handle) => context.recordOf(handle, makeVertexArray),
  bindVertexArray: (context, [handle]) => {
    const { bound } = context;
    bound.vertexArray = context.recordOf(handle, makeVertexArray) ?? bound.defaultVertexArray;
  },
  deleteVertexArray: (context, [handle]) => {
    const { bound } = context;
    if (context.recordOf(handle, makeVertexArray) !== bound.vertexArray) return;
    bound.vertexArray = bound.defaultVertexArray;
  },
  vertexAttribPointer: pointer(false),
  vertexAttribIPointer: pointer(true),
  enableVertexAttribArray: enabler(true),
  disableVertexAttribArray: enabler(false),
  vertexAttribDivisor: ({ bound }, [index, divisor]) => {
    if (isIndex(index)) bound.vertexArray.divisors.set(index, Number(divisor));
  },
};
