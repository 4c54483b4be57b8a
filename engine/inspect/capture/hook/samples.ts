import type { RawSample } from './api.ts';
import type { Catalogue } from './catalogue.ts';
import type { ContextRecord } from './context.ts';
import { toBase64 } from './canvases.ts';
import type { BufferRecord } from './records.ts';

function readBack(
  context: ContextRecord,
  buffer: BufferRecord,
  most: number,
): Uint8Array | undefined {
  if (buffer.gone || context.gl.isContextLost()) return undefined;
  return context.shielded((gl) => {
    const previous = gl.getParameter(gl.COPY_READ_BUFFER_BINDING) as WebGLBuffer | null;
    gl.bindBuffer(gl.COPY_READ_BUFFER, buffer.handle);
    const size = Number(gl.getBufferParameter(gl.COPY_READ_BUFFER, gl.BUFFER_SIZE));
    const bytes = new Uint8Array(Math.min(size, most));
    if (bytes.length > 0) gl.getBufferSubData(gl.COPY_READ_BUFFER, 0, bytes);
    gl.bindBuffer(gl.COPY_READ_BUFFER, previous);
    // The GPU's word counts, also for a buffer that was filled before the hook arrived.
    buffer.byteLength = size;
    return bytes;
  });
}

function whyUnread(context: ContextRecord, { gone }: BufferRecord): string {
  if (gone) return `Not read: the buffer was ${gone}.`;
  return context.api === 'webgl'
    ? 'Not read: WebGL1 cannot read a buffer back, and the hook saw no upload.'
    : 'Not read: the context is lost, or the buffer is bound for transform feedback.';
}

/** The one place where buffer content leaves the page. */
export function sampleBuffer(catalogue: Catalogue, buffer: BufferRecord, most: number): RawSample {
  const { context } = catalogue;
  const id = catalogue.idOf(buffer);
  const bytes =
    context.api === 'webgl2' ? readBack(context, buffer, most) : buffer.kept?.subarray(0, most);
  if (!bytes) return { id, notes: [whyUnread(context, buffer)] };
  return {
    id,
    base64: toBase64(bytes),
    notes: buffer.gone ? [`The buffer was ${buffer.gone}.`] : [],
  };
}
