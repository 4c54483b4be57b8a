import type { Span } from '../../code/edit.ts';
import type { ParsedSource } from '../../code/parse.ts';
import { type Node, childrenOf } from '../../code/walk.ts';

/** Nodes that read well as a run of siblings, and that no parenthesis can surround. */
const LIST_ITEM =
  /(Statement|Declaration|Declarator|Definition|Property|SwitchCase|StaticBlock|Specifier)$/;

/** Parts of a head, such as a function's name and parameters, are no work of their own. */
const HEAD_PART = /^(Identifier|Literal|TemplateElement|RestElement|\w+Pattern)$/;

/**
 * Cuts `within` into regions of at most `maxBytes`, in order. Each is one node or a run of
 * siblings; a node that is too large gives way to its children.
 */
export function cutRegions(
  { program, text }: ParsedSource,
  maxBytes: number,
  within: Span = program,
): Span[] {
  const fits = (start: number, end: number): boolean =>
    start >= within.start &&
    end <= within.end &&
    end - start <= maxBytes &&
    ((end - start) * 3 <= maxBytes || Buffer.byteLength(text.slice(start, end)) <= maxBytes);

  const regions: Span[] = [];
  const oversized: Node[] = [program];
  for (const parent of oversized) {
    let previous: Node | undefined;
    for (const child of childrenOf(parent).sort((a, b) => a.start - b.start)) {
      if (child.end <= within.start || child.start >= within.end) continue;
      const run = previous && regions.at(-1);
      if (previous && run && canJoin(text, parent, previous, child) && fits(run.start, child.end)) {
        regions[regions.length - 1] = { start: run.start, end: child.end };
      } else if (HEAD_PART.test(child.type) || !fits(child.start, child.end)) {
        if (!HEAD_PART.test(child.type)) oversized.push(child);
        previous = undefined;
        continue;
      } else {
        regions.push({ start: child.start, end: child.end });
      }
      previous = child;
    }
  }
  return regions.sort((a, b) => a.start - b.start);
}

function canJoin(text: string, parent: Node, previous: Node, next: Node): boolean {
  const gap = text.slice(previous.end, next.start);
  if (gap.trim() === ',') return true;
  const isList = /^(Program|\w*Block|BlockStatement|ClassBody|Switch\w+|Object\w+)$/.test(
    parent.type,
  );
  return isList && LIST_ITEM.test(previous.type) && LIST_ITEM.test(next.type);
}
