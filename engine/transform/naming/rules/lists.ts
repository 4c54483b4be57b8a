import { bindingOf } from '../../../code/bindings.ts';
import { targetOf } from '../../../code/values.ts';
import { parentOf } from '../../../code/parents.ts';
import type { Node } from '../../../code/walk.ts';
import { type Clue, type Knowledge, type Rule, derive } from '../rule.ts';
import { memberName } from '../shapes.ts';
import { pluralOf } from '../words.ts';

/** A list is named after what is put in it or taken from it. */
export const lists: Rule = {
  id: 'list',
  ofUse: (use, parent, known) => derive(memberAt(use, parent, known), 0.8, pluralOf),
};

function memberAt(list: Node, parent: Node, known: Knowledge): Clue | undefined {
  if (parent.type === 'ForOfStatement' && parent.left.type === 'VariableDeclaration') {
    return known.nameOf(bindingOf(parent.left.declarations[0]?.id));
  }
  if (parent.type !== 'MemberExpression' || parent.object !== list) return undefined;
  if (parent.computed) {
    const isCounted = /[iI]ndex$/.test(known.nameOf(bindingOf(parent.property))?.name ?? '');
    return isCounted ? known.nameOf(targetOf(parent)) : undefined;
  }
  const call = parentOf(parent);
  const isPush = memberName(parent) === 'push' && call?.type === 'CallExpression';
  return isPush && call.arguments.length === 1 ? known.describe(call.arguments[0]) : undefined;
}
