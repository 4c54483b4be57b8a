import { diffArrays } from 'diff';

const MAX_DIFF_MS = 2000;

export function withUnixLineEnds(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}

function linesOf(text: string): string[] {
  return text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? [];
}

/** A line that stays keeps its ending, and a new one gets that of the file's first line. */
export function withLineEndsOf(original: string, text: string): string {
  const edited = withUnixLineEnds(text);
  const endings = new Set(original.match(/\r\n?|\n/g));
  const [ending = '\n'] = endings;
  const before = linesOf(original);
  const parts =
    endings.size > 1 &&
    diffArrays(before.map(withUnixLineEnds), linesOf(edited), { timeout: MAX_DIFF_MS });
  if (!parts) return edited.replaceAll('\n', ending);
  let line = 0;
  const pieces = parts.map(({ added, removed, value }) => {
    if (added) return value.join('').replaceAll('\n', ending);
    line += value.length;
    return removed ? '' : before.slice(line - value.length, line).join('');
  });
  return pieces.join('');
}
