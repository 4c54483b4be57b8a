import type { Conflict } from '../../../protocol/merge.ts';
import { decodeText, encodeText } from '../../../support/text.ts';
import { findFreeNames } from '../../../code/free-names.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import { compareScripts } from '../compare/scripts.ts';
import { scriptOf, textOf } from '../tree-view.ts';
import { mergeText } from './merge-text.ts';

/** Null where that version has no such file. */
export interface FileSides {
  readonly base: Buffer | null;
  readonly ours: Buffer | null;
  readonly theirs: Buffer | null;
}

export type FileMerge = { readonly content: Buffer | null } | { readonly conflicts: Conflict[] };

export function isSameContent(a: Buffer | null, b: Buffer | null): boolean {
  return a && b ? a.equals(b) : a === b;
}

function conflict(message: string): FileMerge {
  return { conflicts: [{ message }] };
}

export function mergeFile(file: string, { base, ours, theirs }: FileSides): FileMerge {
  if (isSameContent(theirs, base) || isSameContent(theirs, ours)) return { content: ours };
  if (isSameContent(ours, base)) return { content: theirs };
  if (!base) return conflict('Both sides add this file, with different content');
  if (!ours || !theirs) return conflict('One side removes this file, and the other changes it');
  const texts = [base, ours, theirs].map((content) => textOf(content));
  if (texts.includes(undefined)) return conflict('Both sides change this binary file');

  // An editor that changes every line ending has not changed every line.
  const [baseText = '', ourText = '', theirText = ''] = texts.map((text) =>
    text?.replaceAll('\r\n', '\n'),
  );
  const [origin, ...sides] = [base, ours, theirs].map((content) => scriptOf(file, content));
  const renamesOnly = sides.map((side) => origin && side && isSameLogic(origin, side));
  const versions = { base: baseText, ours: ourText, theirs: theirText };
  const merged = mergeText(versions, renamesOnly.includes(true));
  if ('conflicts' in merged) return merged;

  const usesCrlf = !/(?<!\r)\n/.test(texts[1] ?? '') && texts[1]?.includes('\r\n');
  const text = usesCrlf ? merged.text.replaceAll('\n', '\r\n') : merged.text;
  const content = encodeText(text, decodeText(ours));
  const [left, right] = sides;
  const fault = left && right && findFault(scriptOf(file, content), [left, right], renamesOnly);
  return fault ? conflict(fault) : { content };
}

function isSameLogic(before: ParsedSource, after: ParsedSource): boolean {
  return compareScripts(before, after).differences.length === 0;
}

/** Edits that never touch can still clash, as when both sides pick one name for two things. */
function findFault(
  merged: ParsedSource | undefined,
  sides: readonly [ParsedSource, ParsedSource],
  renamesOnly: readonly (boolean | undefined)[],
): string | undefined {
  if (!merged) return 'Each side parses, but together they do not; both may declare the same name';
  // Adding a side's renames must leave the logic of the other side as it is.
  const other = renamesOnly[0] ? sides[1] : renamesOnly[1] ? sides[0] : undefined;
  if (other) {
    const [first] = compareScripts(other, merged).differences;
    return first && `The renames of one side change the meaning of the other: ${first.message}`;
  }
  const freeNamesOf = (source: ParsedSource): string[] =>
    findFreeNames(source).references.map(({ name }) => name);
  const known = new Set(sides.flatMap(freeNamesOf));
  const dangling = freeNamesOf(merged).find((name) => !known.has(name));
  return dangling && `One side uses \`${dangling}\`, which the other renames or removes`;
}
