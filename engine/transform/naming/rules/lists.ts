import { bindingOf } from '../../../code/bindings.ts';
import { targetOf } from '../../../code/values.ts';
import { parentOf } from '../../../code/parents.ts';
import type { Node, NodeOfType } from '../../../code/walk.ts';
import { type Clue, type Knowledge, type Rule, clue, derive } from '../rule.ts';
import { memberName } from '../shapes.ts';
import { pluralOf } from '../words.ts';

/** A list is named after what is put in it or taken from it. */
export const lists: Rule = {
  id: 'list',
  ofUse: (use, parent, known) => derive(memberAt(use, parent, known), 0.8, pluralOf),
  ofBinding({ values: [value], uses }) {
    return value?.type === 'ObjectExpression' ? uses.map((use) => ofTable(value, use)) : undefined;
  },
};

/** Keys that tell records apart without saying what they are. */
const ANY_KEY = /(^|[a-z])(id|key|name|type|kind|index|value|code|tag|current|status|state)$/i;

/** A table of records that is looked up by `settings.theme` holds the `themes`. */
function ofTable(table: NodeOfType<'ObjectExpression'>, use: Node): Clue | undefined {
  const parent = parentOf(use);
  if (parent?.type !== 'MemberExpression' || parent.object !== use || !parent.computed) return;
  const key = memberName(parent.property);
  if (!key || ANY_KEY.test(key)) return undefined;
  const rows = table.properties;
  const holdsRecords =
    rows.length > 1 &&
    rows.every((row) => row.type === 'Property' && row.value.type === 'ObjectExpression');
  return holdsRecords ? clue(pluralOf(key), 0.72) : undefined;
}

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
