import { type ParseError, parse } from 'jsonc-parser';
import { DrydockError } from './errors.ts';
import { findOmissions } from './omissions.ts';

export interface FoundJson {
  readonly value: unknown;
  readonly start: number;
  readonly end: number;
}

export interface LooseJson {
  readonly found: readonly FoundJson[];
  /** Offsets of JSON that starts and never ends, as in a reply that was cut off. */
  readonly unfinished: readonly number[];
  /** Offsets of JSON that ends, but has a fault that cannot be mended. */
  readonly broken: readonly number[];
}

const MAX_DEPTH = 64;
/** White space and comments. */
const GAP = String.raw`\s*(?:(?:(?:\/\/|# ).*\n|\/\*(?:[^*]|\*(?!\/)){0,2000}\*\/)\s*)*`;
/** An object that starts with a key, or a list that starts with an object. */
const JSON_START = new RegExp(`\\{${GAP}(?:"[^"\\n]*"|'[^'\\n]*'|[\\w$]+)\\s*:|\\[${GAP}\\{`, 'g');
const PIECE = /"(?:[^"\\]|\\[^])*"|'(?:[^'\\\n]|\\.)*'|(?:\/\/|# ).*|\/\*[^]*?\*\/|[\w$]+|[^]/y;

function requote(piece: string, isKey: boolean): string {
  if (piece.startsWith('"'))
    return piece.replace(/[\n\r\t]/g, (raw) => JSON.stringify(raw).slice(1, -1));
  if (piece.length > 1 && piece.startsWith("'")) {
    const inner = piece.slice(1, -1).replace(/\\.|"/g, (part) => {
      return part === '"' ? '\\"' : part === "\\'" ? "'" : part;
    });
    return `"${inner}"`;
  }
  // A web page hands over no-break spaces.
  if (piece.startsWith('# ') || piece === '\u00a0') return ' ';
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
      /^[\w$]/.test(piece) && /^\s*:/.test(text.slice(PIECE.lastIndex, PIECE.lastIndex + 8));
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
export function findJson(reply: string): LooseJson {
  // Curly quotes are the delimiters only where the first key is written with them.
  const isCurly = /[{,]\s*(["“])[\w$]+["”]\s*:/.exec(reply)?.[1] === '“';
  const text = isCurly ? reply.replace(/[“”]/g, '"') : reply;
  const found: FoundJson[] = [];
  const unfinished: number[] = [];
  const broken: number[] = [];
  const starts = new RegExp(JSON_START);
  for (let match = starts.exec(text); match; match = starts.exec(text)) {
    const balanced = readBalanced(text, match.index);
    const errors: ParseError[] = [];
    const value: unknown = balanced && parse(balanced.json, errors, { allowTrailingComma: true });
    const isWhole = balanced !== undefined && errors.length === 0;
    if (isWhole) found.push({ value, start: match.index, end: balanced.end });
    else if (balanced) broken.push(match.index);
    else if (unfinished.push(match.index) >= MAX_UNFINISHED) break;
    starts.lastIndex = isWhole ? balanced.end : match.index + 1;
  }
  return { found, unfinished, broken };
}

/**
 * The one JSON document in a file that a person or a model wrote, as `findJson` reads it. Among
 * several values, `isWanted` picks. A document that is not whole is refused, never read in part.
 */
export function parseLooseJson(
  text: string,
  name: string,
  isWanted: (value: unknown) => boolean = () => true,
): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // Not plain JSON, so it is looked for below.
  }
  const refusal = (fault: string, offset = 0): DrydockError => {
    const line = text.slice(0, offset).split('\n').length;
    return new DrydockError(
      'bad-json',
      `${name}:${line}: ${fault}. Correct the file, and try again.`,
    );
  };
  const { found, unfinished, broken } = findJson(text);
  if (unfinished.length > 0) throw refusal('the JSON that starts here is cut short', unfinished[0]);
  const [first, second] = found.filter(({ value }) => isWanted(value));
  const [omission] = findOmissions(
    text.slice(broken[0] ?? first?.start ?? 0, broken.length > 0 ? undefined : first?.end),
  );
  if (omission) throw refusal(`“${omission}” leaves a part out`, text.indexOf(omission));
  if (broken.length > 0) throw refusal('the JSON that starts here is not valid', broken.at(-1));
  if (!first) throw refusal('it is not valid JSON, and holds none of the right shape');
  if (second)
    throw refusal('a second JSON value starts here, and only one can count', second.start);
  return first.value;
}
