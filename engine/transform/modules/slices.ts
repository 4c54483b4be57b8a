import type { TextEdit } from '../../code/edit.ts';
import { respell } from '../../code/modules/specifiers.ts';
import { loadOf } from '../../code/modules/syntax.ts';
import type { ParsedSource } from '../../code/parse.ts';
import { type Node, walk } from '../../code/walk.ts';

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

/** The edits that keep each `import("./x.js")` pointing at its file when code moves. */
export function editsForMove(root: Node, from: string, to: string): TextEdit[] {
  const edits: TextEdit[] = [];
  if (from === to) return edits;
  walk(root, (node) => {
    const load = loadOf(node);
    if (load?.kind !== 'dynamic' || !load.specifier.startsWith('.')) return;
    const { specifier, start, end } = load;
    edits.push({ start, end, text: JSON.stringify(respell(specifier, from, to)) });
  });
  return edits;
}
