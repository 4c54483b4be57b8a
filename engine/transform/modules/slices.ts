import path from 'node:path';
import { type Span, type TextEdit, applyTextEdits } from '../../code/edit.ts';
import type { ParsedSource } from '../../code/parse.ts';
import { type Node, stringValueOf, walk } from '../../code/walk.ts';
import { relativeSpecifier } from '../vendor/rewrite/module-edits.ts';
import { contains } from '../../code/spans.ts';

/** A range of a text, with those of `edits` that lie in it. */
export function sliceWith(text: string, span: Span, edits: readonly TextEdit[]): string {
  const inside = edits
    .filter((edit) => contains(span, edit))
    .map((edit) => ({ ...edit, start: edit.start - span.start, end: edit.end - span.start }));
  return applyTextEdits(text.slice(span.start, span.end), inside);
}

/** The comments before a file's first statement and after its last. */
export function marginsOf({ text, program: { body } }: ParsedSource): {
  banner: string;
  trailer: string;
} {
  return {
    banner: text.slice(0, body[0]?.start),
    trailer: text.slice(body.at(-1)?.end ?? text.length),
  };
}

/** A specifier in one file, as another must spell it. */
export function respell(specifier: string, from: string, to: string): string {
  if (!specifier.startsWith('.')) return specifier;
  return relativeSpecifier(to, path.posix.join(path.posix.dirname(from), specifier));
}

/** The edits that keep each `import("./x.js")` pointing at its file when code moves. */
export function editsForMove(root: Node, from: string, to: string): TextEdit[] {
  const edits: TextEdit[] = [];
  if (from === to) return edits;
  walk(root, (node) => {
    if (node.type !== 'ImportExpression') return;
    const specifier = stringValueOf(node.source);
    if (!specifier?.startsWith('.')) return;
    const { start, end } = node.source;
    edits.push({ start, end, text: JSON.stringify(respell(specifier, from, to)) });
  });
  return edits;
}
