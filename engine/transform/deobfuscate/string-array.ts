// Finds javascript-obfuscator's array of strings, the code that rotates it, and its decoders.
import { type Binding, bindingOf, bindingsOf } from '../../code/bindings.ts';
import { findAncestor, parentOf } from '../../code/parents.ts';
import type { ParsedSource } from '../../code/parse.ts';
import { isCall } from '../../code/values.ts';
import { type Node, isFunction, stringValueOf, walk } from '../../code/walk.ts';
import { declaredValueOf, isOwnStatement } from './declarations.ts';

export interface StringArray {
  readonly holder: Binding;
  readonly decoders: readonly Binding[];
  /** The call that turns the array until a checksum fits. */
  readonly rotation?: Node;
}

function isListOfStrings(node: Node | null | undefined): boolean {
  if (node?.type !== 'ArrayExpression' || node.elements.length === 0) return false;
  return node.elements.every((element) => stringValueOf(element) !== undefined);
}

/** A plain array, or a function that makes one and replaces itself with its getter. */
function holdsStrings(binding: Binding): boolean {
  const value = declaredValueOf(binding);
  if (value?.type !== 'FunctionDeclaration') return isListOfStrings(value);
  const first = value.body?.body[0];
  const replacesItself = binding.references.some((use) => use.isWrite());
  return (
    replacesItself &&
    first?.type === 'VariableDeclaration' &&
    isListOfStrings(first.declarations[0]?.init)
  );
}

/** `index = index - 0xdf` is how each decoder starts. */
function shiftsFirstParameter(node: Node): boolean {
  const [index] = isFunction(node) ? node.params : [];
  return !!bindingOf(index)?.references.some(({ identifier }) => {
    const parent = parentOf(identifier);
    const operator = parent && 'operator' in parent ? parent.operator : '';
    return operator === '-' || operator === '-=';
  });
}

function isDecoder(binding: Binding, holder: Binding): boolean {
  const value = declaredValueOf(binding);
  if (!value || !isFunction(value) || value.params.length === 0) return false;
  const readsArray = holder.references.some(({ identifier }) => {
    const parent = parentOf(identifier);
    const isRead = isCall(parent) || parent?.type === 'MemberExpression';
    return isRead && findAncestor(identifier, isFunction) === value;
  });
  let shifts = false;
  // Some versions hand the work to an inner function.
  if (readsArray) walk(value, (node) => void (shifts ||= shiftsFirstParameter(node)));
  return shifts;
}

function rotationOf(holder: Binding): Node | undefined {
  return holder.references
    .map(({ identifier }) => parentOf(identifier))
    .find(
      (call) =>
        call?.type === 'CallExpression' &&
        isFunction(call.callee) &&
        bindingOf(call.arguments[0]) === holder &&
        isOwnStatement(call),
    );
}

export function findStringArrays(source: ParsedSource): StringArray[] {
  return bindingsOf(source)
    .all.filter(holdsStrings)
    .flatMap((holder) => {
      const neighbours = holder.scope.variables.flatMap(
        ({ defs }) => bindingOf(defs[0]?.name) ?? [],
      );
      const decoders = neighbours.filter((binding) => isDecoder(binding, holder));
      const rotation = rotationOf(holder);
      // An ordinary table of names also has a function that looks into it.
      const isMarked = rotation || holder.kind === 'function' || holder.name.includes('_0x');
      return decoders.length > 0 && isMarked ? { holder, decoders, rotation } : [];
    });
}

/** Code that ran before the rotation would have been given other strings. */
export function runsAnythingBefore({ holder, rotation }: StringArray): boolean {
  const { block } = holder.scope;
  let runs = false;
  walk(block, (node) => {
    if (node !== block && (isFunction(node) || node.start >= (rotation?.start ?? 0))) return false;
    runs ||= isCall(node);
    return true;
  });
  return runs;
}
