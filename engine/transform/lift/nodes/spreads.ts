import { bindingOf, isGlobalNamed } from '../../../code/bindings.ts';
import { parentOf } from '../../../code/parents.ts';
import { type Node, isFunction, propertyNameOf, stringValueOf, walk } from '../../../code/walk.ts';
import type { LiftContext } from '../lift.ts';
import { isWrittenOnce } from '../variables/variable.ts';
import { type NodeLift, type Piece, enclosed, respell } from './node-lift.ts';
import { isUndefined, localOf, storeOf } from './null-guards.ts';

/** An element, argument or property. */
interface Item {
  readonly pieces: readonly Piece[];
  readonly isSpread: boolean;
}

/** The items of an operand, and whether its helper copies them only once every operand is worked out. */
interface Operand {
  readonly items: readonly Item[];
  readonly isCopiedLate?: boolean;
}

const QUIET =
  /^(Identifier|Literal|Property|(This|Member|Object|Array|Conditional|Logical)Expression)$/;

function isQuiet(root: Node): boolean {
  let quiet = true;
  walk(root, (node) => {
    const isTest = 'operator' in node && /^(!|typeof|void|[!=]==)$/.test(node.operator);
    quiet &&= isFunction(node) || isTest || QUIET.test(node.type);
    return quiet && !isFunction(node);
  });
  return quiet;
}

function itemOf(node: Node): Item {
  const isBare = node.type === 'SpreadElement' || node.type === 'Property';
  return { pieces: isBare ? [node] : enclosed(node), isSpread: node.type === 'SpreadElement' };
}

function spreadOf(node: Node): Operand {
  return { items: [{ pieces: ['...', ...enclosed(node)], isSpread: true }], isCopiedLate: true };
}

function listOf(items: readonly Item[]): Piece[] {
  return items.flatMap(({ pieces }, index) => (index > 0 ? [', ', ...pieces] : pieces));
}

function joined(
  nodes: readonly Node[],
  read: (node: Node) => Operand | undefined,
): Operand | undefined {
  const items: Item[] = [];
  let isPending = false;
  for (const node of nodes) {
    const operand = node.type === 'SpreadElement' ? undefined : read(node);
    if (!operand || (isPending && !isQuiet(node))) return undefined;
    isPending ||= !!operand.isCopiedLate;
    items.push(...operand.items);
  }
  return { items };
}

/** The object and then the arguments of `object.name(…)`. */
export function methodCallOf(node: Node | null | undefined, name: string): Node[] | undefined {
  if (node?.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return undefined;
  const isPlain = !node.optional && !node.callee.optional && propertyNameOf(node.callee) === name;
  return isPlain ? [node.callee.object, ...node.arguments] : undefined;
}

function isRestParameter(node: Node): boolean {
  const binding = bindingOf(node);
  const rest = parentOf(binding?.defs[0]?.name);
  const owner = rest?.type === 'RestElement' ? parentOf(rest) : undefined;
  return !!owner && isFunction(owner) && !binding?.references.some((use) => use.isWrite());
}

/** The elements of what is known to be an array. */
function arrayOf(node: Node, context: LiftContext): Operand | undefined {
  if (node.type === 'ArrayExpression') {
    const elements = node.elements.filter((element) => element !== null);
    return elements.length === node.elements.length ? { items: elements.map(itemOf) } : undefined;
  }
  if (node.type !== 'CallExpression') return isRestParameter(node) ? spreadOf(node) : undefined;
  const [first, second, ...flags] = node.arguments;
  const anyArray = (operand: Node): Operand => arrayOf(operand, context) ?? spreadOf(operand);
  switch (context.helperOf(node.callee)) {
    case 'toConsumableArray':
    case 'read':
      return first && !second ? joined([first], spreadOf) : undefined;
    case 'spreadArray': {
      const isFit = first && second && first.type !== 'Identifier' && flags.every(isQuiet);
      return isFit
        ? joined([first, second], (one) => (one === first ? arrayOf(one, context) : anyArray(one)))
        : undefined;
    }
    case 'spreadArrays':
      return joined(node.arguments, anyArray);
    default: {
      const operands = methodCallOf(node, 'concat');
      const made = operands && joined(operands, (operand) => arrayOf(operand, context));
      return made?.items.some(({ isSpread }) => isSpread) ? made : undefined;
    }
  }
}

/** `[a].concat(toConsumableArray(b))` → `[a, ...b]`. */
export const arraySpread: NodeLift = (node, _source, context) => {
  const array =
    node.type === 'CallExpression' && context.grants('iterables') && arrayOf(node, context);
  return array ? respell(node, ['[', ...listOf(array.items), ']']) : undefined;
};

function calleeFor(target: Node, receiver: Node): Piece[] | undefined {
  if (isUndefined(receiver)) {
    if (target.type === 'MemberExpression') return enclosed('0, ', target);
    const scope = bindingOf(target)?.scope;
    return target.type === 'CallExpression' || (scope && scope.type !== 'global')
      ? [target]
      : undefined;
  }
  if (target.type !== 'MemberExpression' || target.computed) return undefined;
  const { object, property } = target;
  const [temporary, value] = storeOf(object) ?? [];
  if (temporary && value) {
    const isPrivate = temporary === bindingOf(receiver) && temporary.references.length === 2;
    return isPrivate && isWrittenOnce(temporary) ? [...enclosed(value), '.', property] : undefined;
  }
  const nameOf = (node: Node): string | undefined =>
    node.type === 'ThisExpression' ? 'this' : node.type === 'Identifier' ? node.name : undefined;
  const isImport = bindingOf(object)?.kind === 'import';
  return !isImport && nameOf(object) && nameOf(object) === nameOf(receiver) ? [target] : undefined;
}

/** `a.f.apply(a, toConsumableArray(b))` → `a.f(...b)`. */
export const callSpread: NodeLift = (node, _source, context) => {
  const [target, receiver, list, ...more] = methodCallOf(node, 'apply') ?? [];
  if (!target || !receiver || !list || more.length > 0) return undefined;
  if (!context.grants('iterables') || !context.grants('call-and-apply')) return undefined;
  const { items = [] } = arrayOf(list, context) ?? {};
  const callee = items.some(({ isSpread }) => isSpread) ? calleeFor(target, receiver) : undefined;
  return callee && respell(node, enclosed(...callee, ...enclosed(...listOf(items))));
};

/** The properties of a new object that has no accessor and no prototype of its own. */
function objectOf(node: Node, context: LiftContext): Operand | undefined {
  if (node.type === 'ObjectExpression') {
    const isPlain = node.properties.every(
      (one) =>
        one.type === 'SpreadElement' ||
        (one.kind === 'init' && propertyNameOf(one) !== '__proto__'),
    );
    return isPlain ? { items: node.properties.map(itemOf) } : undefined;
  }
  if (node.type !== 'CallExpression') return undefined;
  const isAssign = isGlobalNamed(methodCallOf(node, 'assign')?.[0], 'Object');
  const kind = isAssign ? 'assign' : context.helperOf(node.callee);
  const given: readonly Node[] = node.arguments;
  const [first, key, value] = given;
  if (!kind || !first || !key) return undefined;
  const read = (mayBeAny: (index: number) => boolean): Operand | undefined =>
    joined(
      given,
      (one) => objectOf(one, context) ?? (mayBeAny(given.indexOf(one)) ? spreadOf(one) : undefined),
    );
  if (kind === 'assign') return read((index) => index > 0);
  if (kind === 'objectSpread') return read((index) => index % 2 === 1);
  if (kind === 'spreadProps') return read(() => false);
  const start = kind === 'defineField' && given.length === 3 ? objectOf(first, context) : undefined;
  if (!start || !value) return undefined;
  const isName = key.type === 'Literal' && (stringValueOf(key) ?? '__proto__') !== '__proto__';
  const pieces = [...(isName ? [key] : ['[', ...enclosed(key), ']']), ': ', ...enclosed(value)];
  return { items: [...start.items, { pieces, isSpread: false }] };
}

/** `assign(assign({}, a), { b: 1 })` → `{ ...a, b: 1 }`, and `defineProperty({}, a, 1)` → `{ [a]: 1 }`. */
export const objectSpread: NodeLift = (node, _source, context) => {
  const object =
    node.type === 'CallExpression' && context.grants('object-spread') && objectOf(node, context);
  return object ? respell(node, enclosed('{', ...listOf(object.items), '}')) : undefined;
};

/** `_typeof(a)` → `typeof a`. */
export const typeOf: NodeLift = (node, _source, context) => {
  if (node.type !== 'CallExpression' || context.helperOf(node.callee) !== 'typeOf')
    return undefined;
  const [value, ...more] = node.arguments;
  if (!value || more.length > 0 || !context.grants('boxed-symbols')) return undefined;
  if (value.type === 'SpreadElement' || (value.type === 'Identifier' && !bindingOf(value)))
    return undefined;
  // Babel and SWC ask first whether a name is declared.
  const choice = parentOf(node);
  const isGuarded =
    choice?.type === 'ConditionalExpression' &&
    choice.alternate === node &&
    stringValueOf(choice.consequent) === 'undefined' &&
    !!localOf(value);
  return respell(isGuarded ? choice : node, enclosed('typeof ', ...enclosed(value)));
};
