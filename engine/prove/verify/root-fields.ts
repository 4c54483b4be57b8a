import fs from 'node:fs/promises';

const CHUNK_BYTES = 1 << 20;
const MAX_MEMBER_BYTES = 4096;
const MAX_FIELDS = 10_000;

const [QUOTE, BACKSLASH, COMMA, OPEN_BRACE, CLOSE_BRACE, OPEN_BRACKET, CLOSE_BRACKET] =
  Buffer.from('"\\,{}[]');

export interface RootFields {
  /** The small members of the root object. A large one is there with the value `undefined`. */
  readonly fields: Readonly<Record<string, unknown>>;
  /** False when the file ends inside a string or with brackets open. */
  readonly isComplete: boolean;
}

/**
 * Reads the root object of a JSON file of any size in constant memory. It follows strings and
 * brackets all the way, so a nested key, or one quoted inside a value, is never taken for a root key.
 */
export async function readRootFields(file: string): Promise<RootFields> {
  const scanner = new RootScanner();
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  const handle = await fs.open(file);
  try {
    for (;;) {
      const { bytesRead } = await handle.read(chunk, 0, CHUNK_BYTES);
      if (bytesRead === 0) return scanner.result();
      scanner.scan(chunk.subarray(0, bytesRead));
    }
  } finally {
    await handle.close();
  }
}

class RootScanner {
  private readonly fields = new Map<string, unknown>();
  /** The start of the root member being read, without the white space between its tokens. */
  private readonly member = Buffer.alloc(MAX_MEMBER_BYTES);
  private memberLength = 0;
  private depth = 0;
  private isInString = false;
  private isEscaped = false;

  scan(chunk: Buffer): void {
    for (let index = 0; index < chunk.length; index++) {
      const byte = chunk[index] as number;
      if (this.isInString) {
        this.isInString = this.isEscaped || byte !== QUOTE;
        this.isEscaped = !this.isEscaped && byte === BACKSLASH;
      } else if (byte === QUOTE) {
        this.isInString = true;
      } else if (byte <= 0x20 || this.endsMember(byte)) {
        continue;
      }
      if (this.memberLength < MAX_MEMBER_BYTES) this.member[this.memberLength++] = byte;
    }
  }

  result(): RootFields {
    const isComplete = this.depth === 0 && !this.isInString;
    return { fields: Object.fromEntries(this.fields), isComplete };
  }

  /** Tracks the depth, and is true for the root's own braces and commas. */
  private endsMember(byte: number): boolean {
    const opens = byte === OPEN_BRACE || byte === OPEN_BRACKET;
    const closes = byte === CLOSE_BRACE || byte === CLOSE_BRACKET;
    if (opens) this.depth++;
    const isBoundary = this.depth === 1 && (opens || closes || byte === COMMA);
    if (closes) this.depth--;
    if (isBoundary) this.keepMember();
    return isBoundary;
  }

  private keepMember(): void {
    const text = this.member.toString('utf8', 0, this.memberLength);
    const isWhole = this.memberLength < MAX_MEMBER_BYTES;
    this.memberLength = 0;
    const [label, key] = /^("(?:[^"\\]|\\.)*"):/.exec(text) ?? [];
    if (!label || !key || this.fields.size >= MAX_FIELDS) return;
    const value = isWhole ? parseIfValid(text.slice(label.length)) : undefined;
    this.fields.set(String(parseIfValid(key)), value);
  }
}

function parseIfValid(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
