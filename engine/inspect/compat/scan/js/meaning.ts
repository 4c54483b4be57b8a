// What an expression stands for, as far as the code shows without running it.
import { type Binding, bindingOf } from '../../../../code/bindings.ts';
import {
  isCall,
  isClass,
  parameterOf,
  resolveValue,
  soleValueOf,
  valueWrittenTo,
} from '../../../../code/values.ts';
import { parentOf } from '../../../../code/parents.ts';
import {
  type Node,
  type NodeOfType,
  propertyNameOf,
  stringValueOf,
} from '../../../../code/walk.ts';
import { firstKnown, isAncient } from '../../data/catalog.ts';
import {
  type Member,
  elementTypeOf,
  globalNamed,
  instanceOf,
  memberOf,
  returnTypeOf,
} from '../../data/types.ts';

export interface Site {
  readonly key: string;
  readonly node: Node;
  readonly isNullable?: boolean;
}

export interface Meaning extends Member {
  /** The last feature on the way to this value. */
  readonly origin?: Site;
}

/** The type of the app's own objects and functions. */
export const OWN = 'own';

const UNKNOWN: Meaning = {};
const MAX_DEPTH = 16;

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

export function meaningOf(node: Node, depth = 0): Meaning {
  if (depth > MAX_DEPTH) return UNKNOWN;
  const inner = innerOf(node);
  if (inner) return meaningOf(inner, depth + 1);
  switch (node.type) {
    case 'Identifier': {
      const binding = bindingOf(node);
      return binding ? meaningOfBinding(binding, depth) : located(globalNamed(node.name), node);
    }
    case 'MemberExpression':
      return meaningOfMember(meaningOf(node.object, depth + 1), propertyNameOf(node), node);
    case 'CallExpression':
      return meaningOfCall(node, depth);
    case 'NewExpression':
      return meaningOfNew(node, depth);
    case 'AwaitExpression': {
      const { type, origin } = meaningOf(node.argument, depth + 1);
      return { type: type?.startsWith('Promise') ? /<(.*)>/.exec(type)?.[1] : type, origin };
    }
    case 'LogicalExpression':
      if (node.operator === '&&') return meaningOf(node.right, depth + 2);
      return either(node.left, node.right, depth);
    case 'ConditionalExpression':
      return either(node.consequent, node.alternate, depth);
    default:
      return { type: literalTypeOf(node) };
  }
}

function literalTypeOf(node: Node): string | undefined {
  switch (node.type) {
    case 'Literal':
      return 'regex' in node ? 'RegExp' : typeof node.value === 'string' ? 'String' : undefined;
    case 'TemplateLiteral':
      return 'String';
    case 'ArrayExpression':
      return 'Array';
    case 'ImportExpression':
      return 'Promise';
    case 'ClassDeclaration':
    case 'ClassExpression':
      return node.superClass ? undefined : OWN;
    case 'ObjectExpression':
      return OWN;
    default:
      return undefined;
  }
}

function located(member: Member, node: Node, origin?: Site): Meaning {
  const { key } = member;
  return { ...member, origin: key && !isAncient(key) ? { key, node } : origin };
}

export function meaningOfMember(owner: Meaning, name: string | undefined, node: Node): Meaning {
  if (!owner.type || owner.type === OWN || name === undefined) return UNKNOWN;
  return located(memberOf(owner.type, name), node, owner.origin);
}

/** `window.URL || fallback` is the standard thing wherever that exists. */
function either(first: Node, second: Node, depth: number): Meaning {
  // Both branches are followed, so each spends more of the depth.
  for (const branch of [first, second]) {
    const { type, origin } = meaningOf(branch, depth + 4);
    if (type && type !== OWN) return { type, origin };
  }
  return UNKNOWN;
}

const bindingMeanings = new WeakMap<Binding, Meaning>();

function meaningOfBinding(binding: Binding, depth: number): Meaning {
  let meaning = bindingMeanings.get(binding);
  if (!meaning) {
    // Set first, so that `a = a.next` ends.
    bindingMeanings.set(binding, UNKNOWN);
    const { type, origin } = destructured(binding, depth) ?? meaningOfValue(binding, depth);
    meaning = { type, origin };
    bindingMeanings.set(binding, meaning);
  }
  return meaning;
}

function meaningOfValue(binding: Binding, depth: number): Meaning {
  const value = valueOf(binding);
  return value ? meaningOf(value, depth + 1) : UNKNOWN;
}

/** A variable's one value apart from blanks, or the argument of a function called in place. */
export function valueOf(binding: Binding, isBlank = isNullish): Node | undefined {
  const sole = soleValueOf(binding);
  if (sole) return sole;
  const values = binding.references
    .filter((reference) => reference.isWrite())
    .map(({ identifier }) => valueWrittenTo(identifier))
    .filter((value) => !value || !isBlank(value));
  const parameter = parameterOf(binding);
  if (!parameter) {
    const isVariable = binding.kind === 'var' || binding.kind === 'let';
    return isVariable && values.length === 1 ? values[0] : undefined;
  }
  const call = parentOf(parameter.owner);
  const isCalledInPlace = isCall(call) && call.callee === parameter.owner && values.length === 0;
  return isCalledInPlace ? call.arguments[parameter.index] : undefined;
}

/** For `const { clipboard } = navigator`. */
function destructured({ defs }: Binding, depth: number): Meaning | undefined {
  const property = parentOf(defs[0]?.name);
  const source = property?.type === 'Property' ? sourceOfPattern(parentOf(property)) : undefined;
  if (!property || !source) return undefined;
  return meaningOfMember(meaningOf(source, depth + 1), propertyNameOf(property), property);
}

export function sourceOfPattern(pattern: Node | undefined): Node | undefined {
  const parent = parentOf(pattern);
  if (parent?.type === 'VariableDeclarator') return parent.init ?? undefined;
  return parent?.type === 'AssignmentExpression' ? parent.right : undefined;
}

/** The feature that `getContext("webgl2")` or `getExtension("…")` asks for, whatever the object. */
export function requestedBy(call: NodeOfType<'CallExpression'>): Member | undefined {
  const method = propertyNameOf(call.callee);
  if (method !== 'getContext' && method !== 'getExtension') return undefined;
  const name = constantText(call.arguments[0]);
  if (name === undefined) return undefined;
  const key = firstKnown(
    method === 'getContext' ? `api.HTMLCanvasElement.getContext.${name}_context` : `api.${name}`,
  );
  const type = method === 'getContext' ? returnTypeOf('HTMLCanvasElement', method, name) : name;
  return key ? { key, type } : undefined;
}

function meaningOfCall(call: NodeOfType<'CallExpression'>, depth: number): Meaning {
  const { callee } = call;
  const requested = requestedBy(call);
  if (requested?.key) {
    return { ...requested, origin: { key: requested.key, node: call, isNullable: true } };
  }
  if (callee.type === 'Identifier') {
    if (bindingOf(callee)) return UNKNOWN;
    const { type, origin } = meaningOf(callee);
    // `Object(value)` gives back whatever it was given.
    if (type === 'typeof Object') return UNKNOWN;
    return { type: instanceOf(type) ?? returnTypeOf('Window', callee.name), origin };
  }
  const method = propertyNameOf(callee);
  if (callee.type !== 'MemberExpression' || method === undefined) return UNKNOWN;
  const owner = meaningOf(callee.object, depth + 1);
  if (!owner.type) return UNKNOWN;
  if (owner.type === 'Document' && method === 'createElement') {
    return { type: elementTypeOf(constantText(call.arguments[0]) ?? '') };
  }
  const isLookUp = /^(querySelector|closest)$/.test(method) && owner.type !== OWN;
  const type = isLookUp
    ? elementTypeOf(constantText(call.arguments[0]) ?? '')
    : returnTypeOf(owner.type, method);
  return { type, origin: meaningOfMember(owner, method, callee).origin };
}

function meaningOfNew({ callee }: NodeOfType<'NewExpression'>, depth: number): Meaning {
  const { type, origin } = meaningOf(callee, depth + 1);
  if (type === OWN) return isClass(resolveValue(callee)) ? { type } : UNKNOWN;
  // A proxy stands for whatever it wraps.
  return type === 'typeof Proxy' ? UNKNOWN : { type: instanceOf(type), origin };
}
