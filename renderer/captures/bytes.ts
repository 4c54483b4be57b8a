const READERS = {
  float32: { size: 4, read: (view, at) => Number(view.getFloat32(at, true).toPrecision(7)) },
  uint8: { size: 1, read: (view, at) => view.getUint8(at) },
  int8: { size: 1, read: (view, at) => view.getInt8(at) },
  uint16: { size: 2, read: (view, at) => view.getUint16(at, true) },
  int16: { size: 2, read: (view, at) => view.getInt16(at, true) },
  uint32: { size: 4, read: (view, at) => view.getUint32(at, true) },
  int32: { size: 4, read: (view, at) => view.getInt32(at, true) },
} satisfies Record<string, { size: number; read(view: DataView, at: number): number }>;

const ROW_BYTES = 16;

export type ByteFormat = 'hex' | keyof typeof READERS;

export const BYTE_FORMATS = ['hex', ...Object.keys(READERS)] as ByteFormat[];

function cellsOf(bytes: Uint8Array, format: ByteFormat): string[] {
  if (format === 'hex') return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0'));
  const { size, read } = READERS[format];
  const view = new DataView(bytes.buffer);
  // A number that the sample cuts in two is left out.
  const length = Math.floor(bytes.length / size);
  return Array.from({ length }, (_, index) => String(read(view, index * size)));
}

/** Sixteen bytes to a line, after their offset in hex. */
export function formatSample(base64: string, format: ByteFormat): string {
  const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
  const cells = cellsOf(bytes, format);
  const perRow = format === 'hex' ? ROW_BYTES : ROW_BYTES / READERS[format].size;
  const width = Math.max(...cells.map((cell) => cell.length));
  return Array.from({ length: Math.ceil(cells.length / perRow) }, (_, row) => {
    const offset = (row * ROW_BYTES).toString(16).padStart(4, '0');
    const shown = cells.slice(row * perRow, (row + 1) * perRow).map((cell) => cell.padStart(width));
    return `${offset}  ${shown.join(' ')}`;
  }).join('\n');
}
