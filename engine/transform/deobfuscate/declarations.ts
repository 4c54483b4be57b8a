// Reading the declarations that an obfuscator adds, and printing a file without them.
import type { Binding } from '../../code/bindings.ts';
import { parentOf } from '../../code/parents.ts';
import { type Node, STATEMENT_LISTS } from '../../code/walk.ts';
import type { Rule } from '../unminify/printer.ts';

export function isListed(statement: Node | undefined): boolean {
  return STATEMENT_LISTS.has(parentOf(statement)?.type ?? '');
}

/** Its function declaration or its declarator, if it has just one and that can be taken out. */
export function declarationOf(binding: Binding | undefined): Node | undefined {
  const [only, another] = binding?.defs ?? [];
  if (!only || another) return undefined;
  const { type, node, name } = only;
  if (type === 'FunctionName') return isListed(node) ? node : undefined;
  const isPlain = node.type === 'VariableDeclarator' && node.id === name;
  return isPlain && isListed(parentOf(node)) ? node : undefined;
}

/** Later writes are passed over, since dead code is full of them. */
export function declaredValueOf(binding: Binding | undefined): Node | undefined {
  const node = declarationOf(binding);
  return node?.type === 'VariableDeclarator' ? (node.init ?? undefined) : node;
}

/** The statement that an expression stands in only for its effect. */
export function statementOf(node: Node): Node | undefined {
  const parent = parentOf(node);
  if (parent?.type === 'ExpressionStatement') return parent;
  if (parent?.type === 'UnaryExpression' && parent.operator === '!') return statementOf(parent);
  if (parent?.type !== 'SequenceExpression') return undefined;
  if (parent.expressions.at(-1) === node) return statementOf(parent);
  const owner = parentOf(parent);
  const startsOwner = owner?.type === 'ReturnStatement' || owner?.type === 'IfStatement';
  return startsOwner ? owner : statementOf(parent);
}

export function isOwnStatement(node: Node): boolean {
  return statementOf(node) !== undefined;
}

/** Leaves out declarations, and expressions that stand only for their effect. */
export function without(dropped: ReadonlySet<Node>): Rule {
  const isGone = (node: Node): boolean =>
    dropped.has(node) ||
    (node.type === 'UnaryExpression' && isGone(node.argument)) ||
    (node.type === 'SequenceExpression' && node.expressions.every(isGone));
  return {
    name: 'without',
    rewrite(node, printer) {
      if (dropped.has(node.type === 'ExpressionStatement' ? node.expression : node)) return '';
      if (node.type === 'ExpressionStatement') return isGone(node.expression) ? '' : undefined;
      if (node.type === 'SequenceExpression' && node.expressions.some(isGone)) {
        const kept = node.expressions.filter((part) => !isGone(part));
        return `(${kept.map((part) => printer.operand(part)).join(',')})`;
      }
      if (node.type !== 'VariableDeclaration' || !node.declarations.some(isGone)) return undefined;
      const kept = node.declarations.filter((part) => !isGone(part));
      const printed = kept.map((part) => printer.print(part, node));
      return kept.length > 0 ? `${node.kind} ${printed.join(',')};` : '';
    },
  };
}
