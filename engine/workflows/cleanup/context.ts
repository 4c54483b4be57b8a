import { shorten } from '../../support/text.ts';
import { type TextEdit, sliceWith } from '../../code/edit.ts';
import { type Node, isFunction, walk } from '../../code/walk.ts';
import type { CutBrief, StudiedFile } from './cut-briefs.ts';
import type { Declaration } from '../../inspect/progress/declarations.ts';
import { contains } from './symbol-cards.ts';

const KEPT_BODY_LENGTH = 120;
const LONGEST_OUTLINE = 600;

/** A node's text with long function bodies left out. */
function outlineOf(text: string, root: Node): string {
  const cuts: TextEdit[] = [];
  const bodies = new Set<Node>();
  walk(root, (node) => {
    if (node.start - root.start > LONGEST_OUTLINE * 20) return false;
    if (isFunction(node) && node.body) bodies.add(node.body);
    if (!bodies.has(node) || node.end - node.start <= KEPT_BODY_LENGTH) return true;
    cuts.push({ start: node.start, end: node.end, text: '{ /* … */ }' });
    return false;
  });
  return shorten(sliceWith(text, root, cuts), LONGEST_OUTLINE);
}

function statementOf(text: string, { variable }: Declaration): string | undefined {
  const definition = variable.defs[0];
  if (!definition) return undefined;
  const { node, parent } = definition;
  if (parent?.type === 'VariableDeclaration') return `${parent.kind} ${outlineOf(text, node)};`;
  if (node.type === 'CatchClause') return `catch (${variable.name}) { /* … */ }`;
  return outlineOf(text, parent?.type === 'ImportDeclaration' ? parent : node);
}

/**
 * The declarations around some briefs of one file, with long bodies stripped: those that the
 * briefs use and, unless `onlyUsed`, the rest of the top level too.
 */
export function contextOf(
  { source, declarations, lines }: StudiedFile,
  briefs: readonly CutBrief[],
  onlyUsed: boolean,
): string {
  const isShown = (offset: number): boolean =>
    briefs.some(({ region }) => contains(region, offset));
  const statements = new Map<string, number>();
  for (const declaration of declarations) {
    const { start, isTopLevel, variable } = declaration;
    if (isShown(start)) continue;
    const isWanted =
      (isTopLevel && !onlyUsed) ||
      variable.references.some(({ identifier }) => isShown(identifier.start));
    const statement = isWanted ? statementOf(source.text, declaration) : undefined;
    if (statement && !statements.has(statement)) statements.set(statement, start);
  }
  return [...statements]
    .map(([statement, start]) => `// line ${lines.positionAt(start).line}\n${statement}\n`)
    .join('');
}
