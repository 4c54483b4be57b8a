import { findAncestor } from '../../../../code/parents.ts';
import {
  type FunctionNode,
  type Node,
  type NodeOfType,
  isFunction,
} from '../../../../code/walk.ts';
import type { Rule, ScriptContext } from '../rule.ts';

function anyFunction(node: FunctionNode, context: ScriptContext): void {
  const { syntax } = context;
  const group = node.type === 'FunctionDeclaration' ? 'statements' : 'operators';
  const kind = `${node.async ? 'async_' : ''}${node.generator ? 'generator_' : ''}`;
  if (kind) syntax(`javascript.${group}.${kind}function`, node);
  if (node.type === 'ArrowFunctionExpression') syntax('javascript.functions.arrow_functions', node);
  for (const parameter of node.params) {
    const { type } = parameter;
    if (type === 'AssignmentPattern') syntax('javascript.functions.default_parameters', parameter);
    if (type === 'RestElement') syntax('javascript.functions.rest_parameters', parameter);
  }
  trailingComma(node.params, context);
}

function trailingComma(items: readonly Node[], { text, syntax }: ScriptContext): void {
  const last = items.at(-1);
  if (!last) return;
  const closing = /\s*,\s*\)/y;
  closing.lastIndex = last.end;
  if (closing.test(text)) {
    syntax('javascript.grammar.trailing_commas.trailing_commas_in_functions', last);
  }
}

function awaiting(node: Node, { syntax }: ScriptContext): void {
  if (!findAncestor(node, isFunction)) syntax('javascript.operators.await.top_level', node);
}

function call(node: NodeOfType<'CallExpression' | 'NewExpression'>, context: ScriptContext): void {
  trailingComma(node.arguments, context);
}

export const jsFunctions: Rule = {
  id: 'js/function',
  script: {
    FunctionDeclaration: anyFunction,
    FunctionExpression: anyFunction,
    ArrowFunctionExpression: anyFunction,
    CallExpression: call,
    NewExpression: call,
    AwaitExpression: awaiting,
    ForOfStatement(node, context) {
      if (node.await) awaiting(node, context);
    },
  },
};
