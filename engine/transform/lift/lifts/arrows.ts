import { bindingOf } from '../../../code/bindings.ts';
import type { TextEdit } from '../../../code/edit.ts';
import { parentOf } from '../../../code/parents.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import { scopesOf } from '../../../code/scope.ts';
import { type FunctionNode, type Node, isFunction, walk } from '../../../code/walk.ts';
import { type Lift, insertAt, replace } from '../lift.ts';
import { repeatsParameter } from '../nodes/methods.ts';

/** `function (a) { return b; }` → `(a) => b`, where nothing can use it as a constructor. */
export const arrows: Lift = {
  name: 'arrows',
  propose: (source, { neighbours }) =>
    scopesOf(source).all.flatMap(({ type, block }) => {
      if (type !== 'function' || !isFunction(block) || block.type !== 'FunctionExpression')
        return [];
      const isPlain = !block.id && !block.generator && !isMethod(block);
      const isCalled = neighbours.isPacked ? isCallee(block) : isOnlyCalled(block);
      const isFit = isPlain && (block.async || isCalled) && !needsOwnContext(block);
      return isFit ? [toArrow(source, block)] : [];
    }),
};

function isMethod(node: Node): boolean {
  const parent = parentOf(node);
  if (parent?.type === 'Property') return parent.method || parent.kind !== 'init';
  return parent?.type === 'MethodDefinition';
}

function isCallee(node: Node): boolean {
  const call = parentOf(node);
  return call?.type === 'CallExpression' && call.callee === node;
}

/** Called on the spot, or a constant of the top level that no other file sees. */
function isOnlyCalled(node: Node): boolean {
  const declarator = parentOf(node);
  if (declarator?.type !== 'VariableDeclarator') return isCallee(node);
  const binding = bindingOf(declarator.id);
  return (
    binding?.kind === 'const' &&
    parentOf(parentOf(declarator))?.type === 'Program' &&
    binding.scope.type === 'module' &&
    binding.references.every(({ init, identifier }) => init || isCallee(identifier))
  );
}

/** Also true for what is legal only in a `function`, such as two parameters of one name. */
export function needsOwnContext(root: FunctionNode): boolean {
  let needs = repeatsParameter(root);
  walk(root, (node) => {
    needs ||=
      node.type === 'ThisExpression' ||
      (node.type === 'MetaProperty' && node.meta.name === 'new') ||
      (node.type === 'Identifier' && /^(arguments|eval|await|yield)$/.test(node.name));
    return node === root || (!needs && !/^Function(Declaration|Expression)$/.test(node.type));
  });
  return needs;
}

export function toArrow({ text }: ParsedSource, node: FunctionNode): TextEdit[] {
  const body = node.body as Node;
  const head = { start: node.start, end: text.indexOf('(', node.start) };
  const opening = replace(head, node.async ? '(async' : '(');
  const arrow = insertAt(text.lastIndexOf(')', body.start) + 1, ' =>');
  const [only, ...more] = body.type === 'BlockStatement' ? body.body : [];
  const isConcise =
    only?.type === 'ReturnStatement' &&
    only.argument &&
    more.length === 0 &&
    text.slice(body.start + 1, only.start).trim() === '' &&
    text.slice(only.end - 1, body.end - 1).trim() === ';';
  if (!isConcise) return [opening, arrow, insertAt(node.end, ')')];
  return [
    opening,
    arrow,
    replace({ start: body.start, end: only.start + 'return'.length }, '('),
    replace({ start: only.end - 1, end: body.end }, '))'),
  ];
}
