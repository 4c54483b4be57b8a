import type { Node } from '../../../code/walk.ts';
import type { Printer, Rule } from '../printer.ts';
import { comparisons } from './comparisons.ts';

const OPPOSITE: Record<string, string> = { '==': '!=', '===': '!==', '!=': '==', '!==': '===' };

/** The leading parts of `a, b, c` as statements, and its last part. */
function splitSequence(node: Node, printer: Printer): [lead: string, last: Node] {
  if (node.type !== 'SequenceExpression') return ['', node];
  const lead = node.expressions.slice(0, -1).map((part) => asStatements(part, printer));
  return [lead.join(''), node.expressions.at(-1) as Node];
}

function negated(node: Node, printer: Printer): string {
  if (node.type === 'UnaryExpression' && node.operator === '!')
    return printer.operand(node.argument);
  if (node.type === 'BinaryExpression' && OPPOSITE[node.operator]) {
    const opposite = { ...node, operator: OPPOSITE[node.operator] } as Node;
    const plain = (): string =>
      `${printer.operand(node.left)} ${OPPOSITE[node.operator]} ${printer.operand(node.right)}`;
    return comparisons.rewrite(opposite, printer) ?? plain();
  }
  return `!${printer.operand(node)}`;
}

/** An `else` that holds nothing but an `if` becomes `else if`. */
function otherwise(node: Node, printer: Printer): string {
  const isChoice =
    (node.type === 'ConditionalExpression' && node.test.type !== 'SequenceExpression') ||
    (node.type === 'LogicalExpression' &&
      node.operator !== '??' &&
      node.left.type !== 'SequenceExpression');
  const body = asStatements(node, printer);
  return isChoice ? `else ${body}` : `else {${body}}`;
}

/** Statements that do what evaluating `node` and dropping its value does. */
function asStatements(node: Node, printer: Printer): string {
  if (node.type === 'SequenceExpression') {
    return node.expressions.map((part) => asStatements(part, printer)).join('');
  }
  if (node.type === 'UnaryExpression' && (node.operator === '!' || node.operator === 'void')) {
    return asStatements(node.argument, printer);
  }
  if (node.type === 'LogicalExpression' && node.operator !== '??') {
    const [lead, left] = splitSequence(node.left, printer);
    const test = node.operator === '&&' ? printer.print(left) : negated(left, printer);
    return `${lead}if (${test}) {${asStatements(node.right, printer)}}`;
  }
  if (node.type === 'ConditionalExpression') {
    const [lead, test] = splitSequence(node.test, printer);
    const chosen = `if (${printer.print(test)}) {${asStatements(node.consequent, printer)}}`;
    return lead + chosen + otherwise(node.alternate, printer);
  }
  // A bare constant does nothing, and a string could turn into a directive.
  return node.type === 'Literal' ? '' : `${printer.operand(node)};`;
}

/** Whether a returned expression is really control flow. */
function hidesStatements(node: Node): boolean {
  if (node.type === 'SequenceExpression') return true;
  if (node.type === 'UnaryExpression')
    return node.operator === 'void' && node.argument.type !== 'Literal';
  if (node.type !== 'ConditionalExpression') return false;
  const parts = [node.test, node.consequent, node.alternate];
  return parts.some((part) => part.type === 'ConditionalExpression' || hidesStatements(part));
}

function asReturn(node: Node, printer: Printer, isInChain = false): string {
  if (node.type === 'ConditionalExpression' && (isInChain || hidesStatements(node))) {
    const [lead, test] = splitSequence(node.test, printer);
    const early = `if (${printer.print(test)}) {${asReturn(node.consequent, printer)}}`;
    return lead + early + asReturn(node.alternate, printer, true);
  }
  if (node.type === 'SequenceExpression') {
    const [lead, last] = splitSequence(node, printer);
    return lead + asReturn(last, printer);
  }
  if (node.type === 'UnaryExpression' && hidesStatements(node)) {
    // The value stays, because an async generator awaits it and a bare `return` does not.
    const nothing = printer.isUnshadowed('undefined') ? 'undefined' : 'void 0';
    return `${asStatements(node.argument, printer)}return ${nothing};`;
  }
  return `return ${printer.operand(node)};`;
}

const CONTROL_FLOW = new Set([
  'SequenceExpression',
  'LogicalExpression',
  'ConditionalExpression',
  'UnaryExpression',
]);

/** `a(), b && c();` → `a(); if (b) { c(); }`, and the like after `return`, `throw` and `=>` */
export const expressionFlow: Rule = {
  name: 'expression-flow',
  rewrite(node, printer, parent) {
    if (node.type === 'ExpressionStatement' && CONTROL_FLOW.has(node.expression.type)) {
      // Something must stay, or a string after it could turn into a directive.
      return asStatements(node.expression, printer) || undefined;
    }
    if (node.type === 'ReturnStatement' && node.argument && hidesStatements(node.argument)) {
      return asReturn(node.argument, printer);
    }
    if (node.type === 'ThrowStatement' && node.argument.type === 'SequenceExpression') {
      const [lead, last] = splitSequence(node.argument, printer);
      return `${lead}throw ${printer.operand(last)};`;
    }
    if (node.type !== 'ArrowFunctionExpression' || !parent || !hidesStatements(node.body))
      return undefined;
    const parameters = node.params.map((parameter) => printer.print(parameter, node)).join();
    return ` ${node.async ? 'async ' : ''}(${parameters}) => {${asReturn(node.body, printer)}}`;
  },
};

function asBlock(node: Node, printer: Printer): string {
  return node.type === 'BlockStatement' ? printer.print(node) : `{${printer.print(node)}}`;
}

function printIf(node: Node & { type: 'IfStatement' }, printer: Printer): string {
  const [lead, test] = splitSequence(node.test, printer);
  const head = `${lead}if (${printer.print(test)}) ${asBlock(node.consequent, printer)}`;
  const { alternate } = node;
  if (!alternate) return head;
  if (alternate.type === 'IfStatement' && alternate.test.type !== 'SequenceExpression') {
    return `${head} else ${printIf(alternate, printer)}`;
  }
  const isFlow =
    alternate.type === 'ExpressionStatement' && CONTROL_FLOW.has(alternate.expression.type);
  return (
    head +
    (isFlow ? otherwise(alternate.expression, printer) : `else ${asBlock(alternate, printer)}`)
  );
}

const LOOPS = new Set([
  'ForStatement',
  'ForInStatement',
  'ForOfStatement',
  'WhileStatement',
  'DoWhileStatement',
]);

/** Braces for branches and loops, `if (a, b)` → `a; if (b)`, `for (; a; )` → `while (a)` */
export const blocks: Rule = {
  name: 'blocks',
  rewrite(node, printer, parent) {
    if (node.type === 'IfStatement') return printIf(node, printer);
    // A labelled loop must stay right behind its label, for `continue`.
    const isLabelled = parent?.type === 'LabeledStatement';
    if (node.type === 'ForStatement' && !node.init && !node.update && node.test && !isLabelled) {
      return `while (${printer.print(node.test)}) ${asBlock(node.body, printer)}`;
    }
    const isBareBody = parent && LOOPS.has(parent.type) && 'body' in parent && parent.body === node;
    return isBareBody && node.type !== 'BlockStatement' ? printer.print(node) : undefined;
  },
};

/** `var a = 1, b = 2;` → `var a = 1; var b = 2;` */
export const declarations: Rule = {
  name: 'declarations',
  rewrite(node, printer, parent) {
    const isExport = node.type === 'ExportNamedDeclaration';
    const declaration = isExport ? node.declaration : node;
    if (declaration?.type !== 'VariableDeclaration' || declaration.declarations.length < 2)
      return undefined;
    if (parent && (LOOPS.has(parent.type) || parent.type === 'ExportNamedDeclaration'))
      return undefined;
    if (declaration.declarations.every(({ init }) => !init)) return undefined;
    const keyword = `${isExport ? 'export ' : ''}${declaration.kind}`;
    return declaration.declarations
      .map((part) => `${keyword} ${printer.print(part, declaration)};`)
      .join('\n');
  },
};
