import { type ParseError, parse } from 'jsonc-parser';

export interface FoundJson {
  readonly value: unknown;
  readonly start: number;
}

export interface ChatJson {
  readonly found: readonly FoundJson[];
  /** Offsets of JSON that starts and never ends, as in a reply that was cut off. */
  readonly unfinished: readonly number[];
}

const MAX_DEPTH = 64;
/** An object that starts with a key, or a list that starts with an object. */
const JSON_START = /\{\s*(?:\/\/.*\s*)*(?:"[^"\n]*"|'[^'\n]*'|\w+)\s*:|\[\s*\{/g;
const PIECE = /"(?:[^"\\]|\\[^])*"|'(?:[^'\\\n]|\\.)*'|\/\/.*|\/\*[^]*?\*\/|\w+(?=\s*:)|\w+|[^]/y;

function requote(piece: string, isKey: boolean): string {
  if (piece.startsWith('"'))
    return piece.replace(/[\n\r\t]/g, (raw) => JSON.stringify(raw).slice(1, -1));
  if (piece.length > 1 && piece.startsWith("'")) {
    const inner = piece.slice(1, -1).replace(/\\.|"/g, (part) => {
      return part === '"' ? '\\"' : part === "\\'" ? "'" : part;
    });
    return `"${inner}"`;
  }
  return isKey ? `"${piece}"` : piece;
}

/** Reads to the bracket that closes the one at `start`, mending quotes and raw line breaks. */
function readBalanced(text: string, start: number): { json: string; end: number } | undefined {
  const pieces: string[] = [];
  let depth = 0;
  PIECE.lastIndex = start;
  for (let match = PIECE.exec(text); match; match = PIECE.exec(text)) {
    const [piece] = match;
    if (piece === '`') return undefined;
    const isKey =
      /^\w/.test(piece) && /^\s*:/.test(text.slice(PIECE.lastIndex, PIECE.lastIndex + 8));
    pieces.push(requote(piece, isKey));
    if ((piece === '{' || piece === '[') && ++depth > MAX_DEPTH) return undefined;
    if ((piece === '}' || piece === ']') && --depth === 0) {
      return { json: pieces.join(''), end: PIECE.lastIndex };
    }
  }
  return undefined;
}

/** Scanning stops here, as each failed start may cost a pass over the rest of the reply. */
const MAX_UNFINISHED = 200;

/**
 * The JSON values in a chat reply, whatever prose and code fences surround them. Comments,
 * trailing commas, single or curly quotes, bare keys and raw line breaks in strings are accepted.
 */
export function findJson(reply: string): ChatJson {
  // Curly quotes are the delimiters only where the first key is written with them.
  const isCurly = /[{,]\s*(["“])\w+["”]\s*:/.exec(reply)?.[1] === '“';
  const text = isCurly ? reply.replace(/[“”]/g, '"') : reply;
  const found: FoundJson[] = [];
  const unfinished: number[] = [];
  const starts = new RegExp(JSON_START);
  for (let match = starts.exec(text); match; match = starts.exec(text)) {
    const balanced = readBalanced(text, match.index);
    const errors: ParseError[] = [];
    const value: unknown = balanced && parse(balanced.json, errors, { allowTrailingComma: true });
    const isWhole = balanced !== undefined && errors.length === 0;
    if (isWhole) found.push({ value, start: match.index });
    else if (!balanced && unfinished.push(match.index) >= MAX_UNFINISHED) break;
    starts.lastIndex = isWhole ? balanced.end : match.index + 1;
  }
  return { found, unfinished };
}
