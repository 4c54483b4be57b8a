import { isUtf8 } from 'node:buffer';

export type TextEncoding = 'utf8' | 'utf16le' | 'utf16be' | 'latin1';

export interface DecodedText {
  /** Without the byte-order mark. */
  readonly text: string;
  readonly encoding: TextEncoding;
  readonly hasBom: boolean;
}

/**
 * Decodes text as editors save it. Bytes that are not Unicode are read as Latin-1, which maps
 * each byte to one character, so `encodeText` gives them back unchanged.
 */
export function decodeText(bytes: Uint8Array): DecodedText {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const encoding = detectEncoding(buffer);
  const raw =
    encoding === 'utf16be'
      ? Buffer.from(buffer).swap16().toString('utf16le')
      : buffer.toString(encoding);
  const hasBom = raw.startsWith('\uFEFF');
  return { text: hasBom ? raw.slice(1) : raw, encoding, hasBom };
}

/** Encodes `text` the way that `original` was stored. */
export function encodeText(text: string, original: Omit<DecodedText, 'text'>): Buffer {
  const raw = original.hasBom ? `\uFEFF${text}` : text;
  if (original.encoding === 'utf16be') return Buffer.from(raw, 'utf16le').swap16();
  const needsUnicode = original.encoding === 'latin1' && /[^\0-\xff]/.test(raw);
  return Buffer.from(raw, needsUnicode ? 'utf8' : original.encoding);
}

function detectEncoding(buffer: Buffer): TextEncoding {
  const [first, second] = buffer;
  if (buffer.length >= 2 && buffer.length % 2 === 0) {
    if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf16le';
    if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf16be';
  }
  return isUtf8(buffer) ? 'utf8' : 'latin1';
}

/** Keeps text from a donor from acting as terminal commands. */
export function forTerminal(text: string): string {
  return text.replace(
    /[\0-\x08\x0b-\x1f\x7f-\x9f]/g,
    (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

export function shorten(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - 1)}…`;
}

export function countOf(count: number, noun: string, plural = `${noun}s`): string {
  // `toLocaleString` first loads locale data, which a short command would notice.
  const shown = Number.isSafeInteger(count)
    ? String(count).replace(/\B(?=(\d{3})+$)/g, ',')
    : count.toLocaleString('en');
  return `${shown} ${count === 1 ? noun : plural}`;
}

/** Lays rows out as left-aligned columns for a terminal. */
export function formatTable(rows: readonly (readonly string[])[]): string {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, cell.length)));
  }
  const pad = (cell: string, column: number): string => cell.padEnd(widths[column] ?? 0);
  return rows.map((row) => row.map(pad).join('  ').trimEnd()).join('\n');
}

export function listSome(names: readonly string[], most = 5): string {
  const more = names.length > most ? ` and ${names.length - most} more` : '';
  return names.slice(0, most).join(', ') + more;
}

/** The first lines of a list for a terminal, and then how many were left out. */
export function firstLines(lines: readonly string[], most: number): string[] {
  const more =
    lines.length > most ? [`… and ${lines.length - most} more, which --json lists.`] : [];
  return [...lines.slice(0, most), ...more];
}
