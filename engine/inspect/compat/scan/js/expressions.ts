// What an expression holds, where one look at the code shows it.
import type { Binding } from '../../../../code/bindings.ts';
import { parentOf } from '../../../../code/parents.ts';
import {
  isCall,
  parameterOf,
  resolveValue,
  soleValueOf,
  valueWrittenTo,
} from '../../../../code/values.ts';
import { type Node, stringValueOf } from '../../../../code/walk.ts';

const MAX_JOINED_PARTS = 12;

/** The expression inside `a?.b`, `a as T`, `a!` or `(0, a)`. */
export function innerOf(node: Node): Node | undefined {
  switch (node.type) {
    case 'ChainExpression':
    case 'TSAsExpression':
    case 'TSNonNullExpression':
    case 'TSSatisfiesExpression':
    case 'TSTypeAssertion':
      return node.expression;
    case 'SequenceExpression':
      return node.expressions.at(-1);
    case 'AssignmentExpression':
      return node.operator === '=' ? node.right : undefined;
    default:
      return undefined;
  }
}

export function isNullish(node: Node): boolean {
  if (node.type === 'UnaryExpression') return node.operator === 'void';
  return node.type === 'Literal'
    ? node.raw === 'null'
    : 'name' in node && node.name === 'undefined';
}

export function constantText(node: Node | undefined): string | undefined {
  return node && stringValueOf(resolveValue(node));
}

/** The text of a string that is put together, with `filler` for each part that is not known. */
export function sketchText(start: Node, filler: string, depth = 0): string {
  const node = resolveValue(start);
  if (depth > MAX_JOINED_PARTS) return filler;
  if (node.type === 'BinaryExpression' && node.operator === '+') {
    return sketchText(node.left, filler, depth + 1) + sketchText(node.right, filler, depth + 1);
  }
  if (node.type === 'Literal') return 'regex' in node ? node.regex.pattern : String(node.value);
  if (node.type === 'TaggedTemplateExpression') {
    return node.quasi.quasis.map(({ value }) => value.raw).join(filler);
  }
  if (node.type !== 'TemplateLiteral') return filler;
  return node.quasis.map(({ value }) => value.cooked).join(filler);
}

/** What is written to a variable. Undefined stands for a write whose value is not plain to see. */
export function writtenValuesOf({ references }: Binding): (Node | undefined)[] {
  return references
    .filter((reference) => reference.isWrite())
    .map(({ identifier }) => valueWrittenTo(identifier));
}

/** A variable's one value apart from blanks, or the argument of a function called in place. */
export function valueOf(binding: Binding, isBlank = isNullish): Node | undefined {
  const sole = soleValueOf(binding);
  if (sole) return sole;
  const values = writtenValuesOf(binding).filter((value) => !value || !isBlank(value));
  const parameter = parameterOf(binding);
  if (!parameter) {
    const isVariable = binding.kind === 'var' || binding.kind === 'let';
    return isVariable && values.length === 1 ? values[0] : undefined;
  }
  const call = parentOf(parameter.owner);
  const isCalledInPlace = isCall(call) && call.callee === parameter.owner && values.length === 0;
  return isCalledInPlace ? call.arguments[parameter.index] : undefined;
}

/** The built-in type that an expression has by its form alone. */
export function literalTypeOf(node: Node): string | undefined {
  switch (node.type) {
    case 'Literal':
      if ('regex' in node) return 'RegExp';
      if ('bigint' in node) return 'BigInt';
      if (typeof node.value === 'number') return 'Number';
      return typeof node.value === 'string' ? 'String' : undefined;
    case 'TemplateLiteral':
      return 'String';
    case 'UnaryExpression':
      return node.operator === 'typeof' ? 'String' : undefined;
    case 'BinaryExpression': {
      const isJoined = [node.left, node.right].some((side) => stringValueOf(side) !== undefined);
      return node.operator === '+' && isJoined ? 'String' : undefined;
    }
    case 'ArrayExpression':
      return 'Array';
    case 'ImportExpression':
      return 'Promise';
    default:
      return undefined;
  }
}
