import { type Node, stringValueOf } from '../../../code/walk.ts';
import type { Rule } from '../printer.ts';

const MIRRORED: Record<string, string> = {
  '==': '==',
  '===': '===',
  '!=': '!=',
  '!==': '!==',
  '<': '>',
  '>': '<',
  '<=': '>=',
  '>=': '<=',
};

function isPrimitiveConstant(node: Node): boolean {
  if (node.type === 'UnaryExpression') {
    return ['!', '-', 'void'].includes(node.operator) && isPrimitiveConstant(node.argument);
  }
  return stringValueOf(node) !== undefined || (node.type === 'Literal' && !('regex' in node));
}

/** `typeof a > "u"` → `typeof a === "undefined"`, `null == a` → `a == null` */
export const comparisons: Rule = {
  name: 'comparisons',
  rewrite(node, printer) {
    if (node.type !== 'BinaryExpression' || !MIRRORED[node.operator]) return undefined;
    const isReversed = isPrimitiveConstant(node.left) && !isPrimitiveConstant(node.right);
    const [subject, constant] = isReversed ? [node.right, node.left] : [node.left, node.right];
    const operator = isReversed ? MIRRORED[node.operator] : node.operator;

    const isTypeof = subject.type === 'UnaryExpression' && subject.operator === 'typeof';
    if (isTypeof && stringValueOf(constant) === 'u' && (operator === '<' || operator === '>')) {
      return `(${printer.print(subject)} ${operator === '>' ? '===' : '!=='} "undefined")`;
    }
    return isReversed
      ? `(${printer.operand(subject)} ${operator} ${printer.operand(constant)})`
      : undefined;
  },
};
