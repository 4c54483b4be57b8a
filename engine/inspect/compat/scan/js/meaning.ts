// What an expression stands for, as far as the code shows without running it.
import { type Binding, bindingOf } from '../../../../code/bindings.ts';
import { parentOf } from '../../../../code/parents.ts';
import { type ClassNode, isClass, soleValueOf } from '../../../../code/values.ts';
import {
  type FunctionNode,
  type Node,
  type NodeOfType,
  isFunction,
} from '../../../../code/walk.ts';
import { isAncient, isWorthReporting } from '../../data/catalog.ts';
import { type Member, globalNamed, instanceOf, memberOf } from '../../data/types.ts';
import { declaredTypeOf, typeIn } from './annotations.ts';
import { innerOf, isNullish, literalTypeOf, writtenValuesOf } from './expressions.ts';
import {
  type OwnValue,
  argumentsFor,
  declarationsOf,
  isModuleNamespace,
  memberNameOf,
  ownerAround,
  returnedValuesOf,
} from './own-code.ts';
import { isIteratorMethod, requestedBy, resultOfGlobal, resultOfMethod } from './standard-calls.ts';

export interface Site {
  readonly key: string;
  readonly node: Node;
  readonly isNullable?: boolean;
}

export interface Meaning extends Member {
  /** The last feature on the way to this value. */
  readonly origin?: Site;
  /** Where the app's code makes the value. `type` is then what it inherits from. */
  readonly own?: OwnValue;
  /** The type comes from the name of the method that gave the value. */
  readonly isGuess?: boolean;
}

/** The type of the app's own values that extend nothing. */
export const OWN = 'own';

const UNKNOWN: Meaning = {};
const MAX_DEPTH = 24;
const MAX_VALUES = 8;

const settled = new WeakMap<object, Meaning>();

/** Works a meaning out once. It is unknown meanwhile, so that `a = a.next` ends. */
function once(subject: object, compute: () => Meaning): Meaning {
  if (!settled.has(subject)) {
    settled.set(subject, UNKNOWN);
    settled.set(subject, { ...compute(), key: undefined });
  }
  return settled.get(subject) as Meaning;
}

export function meaningOf(node: Node, depth = 0): Meaning {
  if (depth > MAX_DEPTH) return UNKNOWN;
  const inner = innerOf(node);
  if (inner) return orDeclared(meaningOf(inner, depth + 1), node);
  if (isFunction(node) || node.type === 'ObjectExpression') {
    return { type: OWN, own: { definition: node } };
  }
  if (isClass(node)) return meaningOfOwn({ definition: node }, depth);
  switch (node.type) {
    case 'Identifier': {
      const binding = bindingOf(node);
      if (!binding) return located(globalNamed(node.name), node);
      return once(binding, () => meaningOfBinding(binding, depth + 1));
    }
    case 'ThisExpression': {
      const owner = ownerAround(node);
      return owner ? meaningOfOwn(owner, depth) : UNKNOWN;
    }
    case 'Super': {
      const owner = ownerAround(node);
      const base = owner && (owner.definition as ClassNode).superClass;
      if (!base) return UNKNOWN;
      const isConstructorCall = parentOf(node)?.type === 'CallExpression';
      const meaning = meaningOf(base, depth + 1);
      return owner.isInstance && !isConstructorCall ? madeBy(meaning) : meaning;
    }
    case 'MemberExpression':
      return meaningOfMember(meaningOf(node.object, depth + 1), memberNameOf(node), node, depth);
    case 'CallExpression':
      return meaningOfCall(node, depth);
    case 'NewExpression':
      return madeBy(meaningOf(node.callee, depth + 1));
    case 'AwaitExpression': {
      const meaning = meaningOf(node.argument, depth + 1);
      const { type, origin } = meaning;
      return type?.startsWith('Promise') ? { type: /<(.*)>/.exec(type)?.[1], origin } : meaning;
    }
    case 'LogicalExpression':
      if (node.operator === '&&') return meaningOf(node.right, depth + 2);
      return either([node.left, node.right].map((side) => meaningOf(side, depth + 6)));
    case 'ConditionalExpression':
      return either([node.consequent, node.alternate].map((side) => meaningOf(side, depth + 6)));
    default:
      return { type: literalTypeOf(node) };
  }
}

function orDeclared(meaning: Meaning, node: Node): Meaning {
  const type = meaning.type && meaning.type !== OWN ? undefined : declaredTypeOf(node);
  return type ? { type } : meaning;
}

function located(member: Member, node: Node, origin?: Site): Meaning {
  const { key } = member;
  const isOrigin = isWorthReporting(key) && !(origin && isAncient(key));
  return { ...member, origin: isOrigin ? { key, node } : origin };
}

/** `window.URL || fallback` is the standard thing wherever that exists. */
function either(branches: readonly Meaning[]): Meaning {
  const standard = branches.find(({ type }) => type && type !== OWN);
  return standard ? { ...standard, key: undefined } : UNKNOWN;
}

/** What all of `values` are, blanks apart. */
function agreed(values: readonly (Node | undefined)[], depth: number): Meaning {
  const present = values.filter((value) => !value || !isNullish(value));
  if (present.length > MAX_VALUES) return UNKNOWN;
  let first: Meaning | undefined;
  for (const value of present) {
    const next = value ? meaningOf(value, depth + present.length) : UNKNOWN;
    first ??= next;
    if (next.type !== first.type || next.own?.definition !== first.own?.definition) return UNKNOWN;
  }
  return first ?? UNKNOWN;
}

function meaningOfOwn(own: OwnValue, depth: number): Meaning {
  const { superClass } = own.definition as ClassNode;
  const { type, origin } = superClass ? meaningOf(superClass, depth + 1) : { type: OWN };
  const base = { type, origin, own: { definition: own.definition } };
  return own.isInstance ? madeBy(base) : base;
}

function madeBy({ type, origin, own }: Meaning): Meaning {
  // A proxy stands for whatever it wraps, and a function may return anything from `new`.
  if (type === 'typeof Proxy' || (own && !isClass(own.definition))) return UNKNOWN;
  const instance = own && { ...own, isInstance: true };
  return { type: own && type === OWN ? OWN : instanceOf(type), origin, own: instance };
}

export function meaningOfMember(
  owner: Meaning,
  name: string | undefined,
  node: Node,
  depth = 0,
): Meaning {
  if (name === undefined) return UNKNOWN;
  const declarations = owner.own ? declarationsOf(owner.own, name) : [];
  if (declarations.length > 0) {
    return once(declarations, () => meaningOfDeclared(declarations, depth + 1));
  }
  const isBind = name === 'bind' && owner.own && isFunction(owner.own.definition);
  const type = isBind ? 'Function' : owner.type;
  if (!type || type === OWN) return UNKNOWN;
  return { ...located(memberOf(type, name), node, owner.origin), isGuess: owner.isGuess };
}

function meaningOfDeclared(declarations: readonly Node[], depth: number): Meaning {
  const [first] = declarations as [Node];
  const isGetter = 'value' in first && 'kind' in first && first.kind === 'get';
  if (isGetter) return resultOf(first.value as FunctionNode, depth);
  const values = declarations.flatMap((node) => {
    if (node.type === 'AssignmentExpression') return [node.right];
    return 'value' in node && node.value ? [node.value as Node] : [];
  });
  const meaning = orDeclared(agreed(values, depth), first);
  // An empty object often only holds the place of what other code puts there.
  const held = meaning.own?.definition;
  return held?.type === 'ObjectExpression' && held.properties.length === 0 ? UNKNOWN : meaning;
}

function meaningOfBinding(binding: Binding, depth: number): Meaning {
  const name = binding.defs[0]?.name;
  if (!name) return UNKNOWN;
  if (isModuleNamespace(name)) return { type: OWN };
  const sole = soleValueOf(binding);
  if (sole) return orDeclared(meaningOf(sole, depth), name);
  const written = writtenValuesOf(binding);
  const declared = meaningOfTarget(name, depth);
  if (declared.type) return declared;
  if (binding.kind === 'param') {
    return written.length === 0 ? agreed(argumentsFor(binding), depth) : UNKNOWN;
  }
  return binding.kind === 'var' || binding.kind === 'let' ? agreed(written, depth) : UNKNOWN;
}

/** What a pattern, or a name inside one, takes its value from. */
export function meaningOfTarget(target: Node, depth = 0): Meaning {
  const type = declaredTypeOf(target);
  const parent = parentOf(target);
  if (type || !parent || depth > MAX_DEPTH) return { type };
  if (parent.type === 'RestElement') {
    return parentOf(parent)?.type === 'ObjectPattern' ? UNKNOWN : { type: 'Array' };
  }
  if (parent.type === 'AssignmentPattern') {
    return either([meaningOfTarget(parent, depth + 1), meaningOf(parent.right, depth + 1)]);
  }
  if (parent.type === 'Property') {
    const owner = meaningOfTarget(parentOf(parent) as Node, depth + 1);
    return meaningOfMember(owner, memberNameOf(parent), parent, depth);
  }
  if (target.type !== 'ObjectPattern') return UNKNOWN;
  if (parent.type === 'AssignmentExpression') return meaningOf(parent.right, depth + 1);
  const source = parent.type === 'VariableDeclarator' && parent.init;
  return source ? meaningOf(source, depth + 1) : UNKNOWN;
}

function resultOf(callee: FunctionNode, depth: number): Meaning {
  if (callee.generator) return { type: callee.async ? 'AsyncGenerator' : 'Iterator' };
  return once(callee, () => {
    const declared = typeIn(callee.returnType);
    if (declared) return { type: declared };
    const returned = agreed(returnedValuesOf(callee), depth + 1);
    if (!callee.async) return returned;
    const { type, origin, own, isGuess } = returned;
    if (!type || own || isGuess) return { type: 'Promise' };
    return { type: type.startsWith('Promise') ? type : `Promise<${type}>`, origin };
  });
}

function meaningOfCall(call: NodeOfType<'CallExpression'>, depth: number): Meaning {
  const requested = requestedBy(call);
  if (requested?.key) {
    return { ...requested, origin: { key: requested.key, node: call, isNullable: true } };
  }
  const { callee } = call;
  if (isIteratorMethod(callee)) return { type: 'Iterator' };
  const method = callee.type === 'MemberExpression' ? memberNameOf(callee) : undefined;
  const owner = callee.type === 'MemberExpression' && meaningOf(callee.object, depth + 1);
  const called = owner
    ? meaningOfMember(owner, method, callee, depth)
    : meaningOf(callee, depth + 1);
  const { origin, own } = called;
  if (own) return isFunction(own.definition) ? resultOf(own.definition, depth) : UNKNOWN;
  if (!owner) return { type: resultOfGlobal(callee, called.type), origin };
  if (!method || (owner.own && declarationsOf(owner.own, method).length > 0)) return UNKNOWN;
  return { isGuess: owner.isGuess, ...resultOfMethod(owner.type, method, call), origin };
}
