import { formatSource } from '../../../code/format.ts';
import type { LineIndex, Position } from '../../../code/positions.ts';
import type { Excerpt } from '../../../protocol/match.ts';
import type { Side, Difference } from '../comparison.ts';

const LINES_AROUND = 8;
const CHARACTERS_AROUND = 600;
const MAX_FORMATTED = 20_000;
const MARK = '/*§*/';

/** The lines around an offset, within `bounds`, and cut short where they are long. */
function around(
  text: string,
  at: number,
  bounds = { start: 0, end: text.length },
): Omit<Excerpt, 'file' | 'firstLine'> {
  const before = text.slice(Math.max(bounds.start, at - CHARACTERS_AROUND), at).split('\n');
  const after = text.slice(at, Math.min(bounds.end, at + CHARACTERS_AROUND)).split('\n');
  const head = before.slice(-LINES_AROUND).join('\n');
  return { text: head + after.slice(0, LINES_AROUND).join('\n'), partsAt: head.length };
}

function linesIn(text: string): number {
  return text.split('\n').length - 1;
}

export function excerptAt(
  file: string,
  { text, lines }: { readonly text: string; readonly lines: LineIndex },
  position: Position,
): Excerpt {
  const cut = around(text, Math.min(text.length, lines.offsetAt(position)));
  return { file, ...cut, firstLine: position.line - linesIn(cut.text.slice(0, cut.partsAt)) };
}

/** The ways in which a unit can be made to parse by itself. */
const FRAMES: readonly (readonly [string, string])[] = [
  ['', ''],
  ['(', ')'],
  ['class _ {', '}'],
  ['function _() {', '}'],
];

async function laidOut(code: string, kind: Difference['kind']): Promise<string | undefined> {
  for (const [open, close] of kind === 'style' ? FRAMES.slice(0, 1) : FRAMES) {
    const file = kind === 'style' ? 'unit.css' : 'unit.js';
    const text = await formatSource(file, open + code + close).catch(() => undefined);
    if (text?.includes(MARK)) return close === '}' ? text.replace(/^.*\n|\}\n$/g, '') : text;
  }
  return undefined;
}

/** The donor's side, with a minified unit laid out in lines where `mayFormat`. */
export async function donorExcerpt(
  file: string,
  source: { readonly text: string; readonly lines: LineIndex },
  { kind, donor }: Difference,
  mayFormat: boolean,
): Promise<Excerpt> {
  const { start, end, at }: Side = donor;
  const position = source.lines.positionAt(at);
  const plain = excerptAt(file, source, position);
  const isMinified = plain.text.split('\n').some((line) => line.length > 200);
  const isWithin = start <= at && at <= end && end - start < MAX_FORMATTED;
  if (!mayFormat || !isMinified || !isWithin || kind === 'page' || kind === 'asset') return plain;
  const text = await laidOut(
    source.text.slice(start, at) + MARK + source.text.slice(at, end),
    kind,
  );
  if (text === undefined) return plain;
  const [head = '', tail = ''] = text.split(MARK);
  return { file, ...around(head + tail.trimStart(), head.length), firstLine: position.line };
}
