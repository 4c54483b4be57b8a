import { findAncestor, parentOf } from '../../../../code/parents.ts';
import { isClass } from '../../../../code/values.ts';
import {
  type FunctionNode,
  type Node,
  type NodeOfType,
  isFunction,
} from '../../../../code/walk.ts';
import { isFollowedByComma } from '../js/positions.ts';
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
    if (type !== 'RestElement') continue;
    const isPattern = parameter.argument.type !== 'Identifier';
    syntax(`javascript.functions.rest_parameters${isPattern ? '.destructuring' : ''}`, parameter);
  }
  trailingComma(node.params, context);
}

function isStrict(node: Node): boolean {
  for (let outer = parentOf(node); outer; outer = parentOf(outer)) {
    if (isClass(outer) || (outer.type === 'Program' && outer.sourceType === 'module')) return true;
    const first =
      outer.type === 'Program' || outer.type === 'BlockStatement' ? outer.body[0] : null;
    if (first && 'directive' in first && first.directive === 'use strict') return true;
  }
  return false;
}

function declaration(node: FunctionNode, context: ScriptContext): void {
  anyFunction(node, context);
  const block = parentOf(node);
  const outer = parentOf(block);
  if (block?.type !== 'BlockStatement' || !outer || isFunction(outer)) return;
  // Outside strict code, older browsers take it too, but move it to the top of the function.
  const key = 'javascript.functions.block_level_functions';
  if (isStrict(node)) context.syntax(key, node);
  else context.use(key, node, { isPossible: true });
}

function trailingComma(items: readonly Node[], { text, syntax }: ScriptContext): void {
  const last = items.at(-1);
  if (last && isFollowedByComma(text, last)) {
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
    FunctionDeclaration: declaration,
    FunctionExpression: anyFunction,
    ArrowFunctionExpression: anyFunction,
    CallExpression: call,
    NewExpression: call,
    AwaitExpression: awaiting,
    VariableDeclaration(node, context) {
      if (node.kind === 'await using') awaiting(node, context);
    },
    ForOfStatement(node, context) {
      if (node.await) awaiting(node, context);
    },
  },
};
