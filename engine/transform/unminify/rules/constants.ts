import type { Node } from '../../../code/walk.ts';
import type { Rule } from '../printer.ts';

function isNumber(node: Node, value: number): boolean {
  return node.type === 'Literal' && node.value === value;
}

/** `!0` → `true`, `void 0` → `undefined`, `1/0` → `Infinity`, `1e3` → `1000` */
export const constants: Rule = {
  name: 'constants',
  rewrite(node, printer, parent) {
    // Spaces keep the word apart from a keyword, as in `return!0`.
    if (node.type === 'UnaryExpression' && node.operator === '!') {
      if (isNumber(node.argument, 0)) return ' true ';
      if (isNumber(node.argument, 1)) return ' false ';
    }
    // `delete undefined` is not `delete void 0`.
    if (parent?.type === 'UnaryExpression' && parent.operator === 'delete') return undefined;
    if (node.type === 'UnaryExpression' && node.operator === 'void' && isNumber(node.argument, 0)) {
      return printer.isUnshadowed('undefined') ? ' undefined ' : undefined;
    }
    if (node.type === 'BinaryExpression' && node.operator === '/') {
      const isInfinite = isNumber(node.left, 1) && isNumber(node.right, 0);
      return isInfinite && printer.isUnshadowed('Infinity') ? ' Infinity ' : undefined;
    }
    if (
      node.type === 'Literal' &&
      typeof node.value === 'number' &&
      /^\d+e[1-6]$/.test(node.raw ?? '')
    ) {
      return `${node.value} `;
    }
    return undefined;
  },
};
