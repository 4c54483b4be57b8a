import { parentOf } from '../../../code/parents.ts';
import type { Node } from '../../../code/walk.ts';
import { type Rule, clue } from '../rule.ts';

/** TypeScript's enums and namespaces: in `((a) => { … })(Kind ||= {})`, `a` is `Kind`. */
export const namespaces: Rule = {
  id: 'namespace',
  ofBinding({ parameter }, known) {
    const call = parentOf(parameter?.owner);
    if (call?.type !== 'CallExpression' || call.callee !== parameter?.owner) return undefined;
    const argument = call.arguments[parameter.index];
    const holder = argument && holderIn(argument);
    if (!holder) return undefined;
    const name = known.describe(holder);
    return name && clue(name.name, Math.max(name.weight, 0.8));
  },
};

/** `a` in `a || (a = {})`, `a ||= {}` and `b = a ||= {}`. */
function holderIn(node: Node): Node | undefined {
  if (node.type === 'AssignmentExpression' && node.operator === '=') return holderIn(node.right);
  if (node.type !== 'AssignmentExpression' && node.type !== 'LogicalExpression') return undefined;
  const fresh = node.right.type === 'AssignmentExpression' ? node.right.right : node.right;
  const isEmpty = fresh.type === 'ObjectExpression' && fresh.properties.length === 0;
  return isEmpty && node.operator.startsWith('||') ? node.left : undefined;
}
