// Code in a function that is declared or stored can run only once its variable has been read.
import { type Binding, bindingOf } from '../../../code/bindings.ts';
import { parentOf } from '../../../code/parents.ts';
import type { Scope } from '../../../code/scope.ts';
import { type ClassNode, isClass, soleValueOf } from '../../../code/values.ts';
import { type Node, isFunction } from '../../../code/walk.ts';

function runsWhenMade({ body, superClass }: ClassNode): boolean {
  let base: Node | null = superClass;
  while (base?.type === 'MemberExpression' && !base.computed) base = base.object;
  if (base && base.type !== 'Identifier') return true;
  return body.body.some(
    (member) =>
      member.type === 'StaticBlock' ||
      ('computed' in member && member.computed) ||
      (member.type === 'PropertyDefinition' && member.static),
  );
}

/** The value that holds a function or a class's body, through literals only. */
function storedValueOf(code: Node): Node | undefined {
  let value = code;
  if (code.type === 'ClassBody') {
    const owner = parentOf(code);
    if (!isClass(owner) || runsWhenMade(owner)) return undefined;
    value = owner;
  }
  for (let parent = parentOf(value); parent; parent = parentOf(value)) {
    const isValue =
      parent.type === 'Property' && parent.value === value && value.type !== 'AssignmentPattern';
    if (!isValue && !/^(Array|Object)Expression$/.test(parent.type)) break;
    value = parent;
  }
  return value;
}

function isInBodyOf(statement: Node | undefined, block: Node): boolean {
  const list = parentOf(statement);
  if (list?.type === 'ExportNamedDeclaration') return isInBodyOf(list, block);
  return list === block || (list?.type === 'BlockStatement' && parentOf(list) === block);
}

/** The variable of a function or script that has to be read before `node` can run. */
export function holderOf(node: Node, { block }: Scope): Binding | undefined {
  let outermost: Node | undefined;
  for (let at = parentOf(node); at && at !== block; at = parentOf(at)) {
    if (isFunction(at) || at.type === 'ClassBody') outermost = at;
  }
  if (outermost?.type === 'FunctionDeclaration') return bindingOf(outermost.id);
  const value = outermost && storedValueOf(outermost);
  if (value?.type === 'ClassDeclaration') {
    const binding = bindingOf(value.id);
    return isInBodyOf(value, block) && soleValueOf(binding) === value ? binding : undefined;
  }
  const declarator = parentOf(value);
  if (declarator?.type !== 'VariableDeclarator' || !isInBodyOf(parentOf(declarator), block))
    return undefined;
  const binding = bindingOf(declarator.id);
  return binding?.scope.type !== 'global' && soleValueOf(binding) === value ? binding : undefined;
}

export interface Mention {
  readonly binding: Binding;
  readonly node: Node;
  /** Undefined where the mention runs in its turn. */
  readonly holder: Binding | undefined;
}

/** The uses of a binding, but for its declaration and the lists of exports. */
export function mentionsOf(binding: Binding): Mention[] {
  return binding.references.flatMap(({ identifier: node, init }) => {
    if (init || parentOf(node)?.type === 'ExportSpecifier') return [];
    return { binding, node, holder: holderOf(node, binding.scope.variableScope) };
  });
}
