// Reads the statements with which a bundler or a compiler hands a module's exports to the loader.
import { type Binding, bindingOf, isGlobalNamed } from '../../../code/bindings.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import { type Node, isFunction, propertyNameOf, stringValueOf } from '../../../code/walk.ts';
import type { Unit } from '../hoisted/graph.ts';
import { type Bundler, type Id, idOf } from './find.ts';
import { loaderMember } from './links.ts';

export interface Offer {
  readonly key: string;
  readonly value: Node;
  /** It is read afresh by a getter, and not copied once. */
  readonly isLive: boolean;
}

export interface Glue {
  readonly units: readonly Unit[];
  readonly offers: readonly Offer[];
  /** Turbopack says which of a factory's modules it is for. */
  readonly id?: Id;
  /** `whole` sets `module.exports`, and `assigned` a property of `exports`. */
  readonly kind: 'declared' | 'assigned' | 'whole';
  /** Variables that nothing else may use. */
  readonly own?: readonly Binding[];
}

function returnedBy(getter: Node | null | undefined): Node | undefined {
  if (!getter || !isFunction(getter) || getter.params.length > 0 || getter.async) return undefined;
  if (getter.body?.type !== 'BlockStatement') return getter.body ?? undefined;
  const [only, ...more] = getter.body.body;
  return only?.type === 'ReturnStatement' && more.length === 0
    ? (only.argument ?? undefined)
    : undefined;
}

function offerOf(
  key: string | undefined,
  node: Node | null | undefined,
  isLive: boolean,
): Offer | undefined {
  const value = isLive ? returnedBy(node) : node;
  return key !== undefined && value && value.type !== 'SpreadElement'
    ? { key, value, isLive }
    : undefined;
}

/** `{ a: () => b }`, or `["a", () => b, "c", 0, d]`. */
export function offersIn(list: Node | undefined, isLive = true): (Offer | undefined)[] {
  if (list?.type === 'ObjectExpression') {
    return list.properties.map((item) =>
      item.type === 'Property' && !item.shorthand
        ? offerOf(propertyNameOf(item), item.value, isLive)
        : undefined,
    );
  }
  if (list?.type !== 'ArrayExpression') return [undefined];
  const offers: (Offer | undefined)[] = [];
  for (let at = 0; at < list.elements.length; at++) {
    const key = stringValueOf(list.elements[at++]);
    const isCopied = idOf(list.elements[at]) === 0;
    offers.push(offerOf(key, list.elements[isCopied ? ++at : at], !isCopied));
  }
  return offers;
}

/** Those of webpack's `require.d(exports, …)`. */
export function offersDefinedBy(call: Node & { type: 'CallExpression' }): (Offer | undefined)[] {
  const [, second, third] = call.arguments;
  const key = stringValueOf(second);
  if (key !== undefined) return [offerOf(key, third, true)];
  return [...offersIn(second), ...(third ? offersIn(third, false) : [])];
}

function isDefine(node: Node): boolean {
  return (
    node.type === 'CallExpression' &&
    node.callee.type === 'MemberExpression' &&
    isGlobalNamed(node.callee.object, 'Object') &&
    propertyNameOf(node.callee) === 'defineProperty' &&
    isGlobalNamed(node.arguments[0], 'exports')
  );
}

/** The key in `exports.key`. */
export function exportKeyOf(node: Node | undefined): string | undefined {
  const isOfExports = node?.type === 'MemberExpression' && isGlobalNamed(node.object, 'exports');
  return isOfExports ? propertyNameOf(node) : undefined;
}

/** `exports.a = exports.b = undefined`, with which compilers announce the keys. */
function onlyAnnounces(node: Node): boolean {
  if (node.type === 'AssignmentExpression')
    return !!exportKeyOf(node.left) && onlyAnnounces(node.right);
  const isVoid =
    node.type === 'UnaryExpression' && node.operator === 'void' && node.argument.type === 'Literal';
  return isVoid || isGlobalNamed(node, 'undefined');
}

type Reading = Pick<Glue, 'id' | 'kind'> & { offers: (Offer | undefined)[] };

function readAssignment(node: Node & { type: 'AssignmentExpression' }): Reading | undefined {
  const { left, right, operator } = node;
  if (operator !== '=' || left.type !== 'MemberExpression') return undefined;
  const key = exportKeyOf(left);
  if (key === '__esModule' || (key && onlyAnnounces(node))) return { kind: 'declared', offers: [] };
  if (key) return { kind: 'assigned', offers: [offerOf(key, right, false)] };
  const isWhole = isGlobalNamed(left.object, 'module') && propertyNameOf(left) === 'exports';
  return isWhole ? { kind: 'whole', offers: [offerOf('default', right, false)] } : undefined;
}

function readCall(node: Node & { type: 'CallExpression' }, bundler: Bundler): Reading | undefined {
  const [first, second, third] = node.arguments;
  const kind = 'declared';
  if (isDefine(node)) {
    const key = stringValueOf(second);
    if (key === '__esModule') return { kind, offers: [] };
    const rows = third?.type === 'ObjectExpression' ? third.properties : [];
    const getter = rows.find((row) => propertyNameOf(row) === 'get');
    const isPlain = getter?.type === 'Property' && rows.length === 2;
    return isPlain ? { kind, offers: [offerOf(key, getter.value, true)] } : undefined;
  }
  const name = loaderMember(node.callee);
  if (bundler === 'turbopack') {
    if (name === 's') return { kind, id: idOf(second), offers: offersIn(first) };
    return name === 'v'
      ? { kind: 'whole', id: idOf(second), offers: [offerOf('default', first, false)] }
      : undefined;
  }
  if (!isGlobalNamed(first, 'exports')) return undefined;
  if (name === 'r') return { kind, offers: [] };
  return name === 'd' ? { kind, offers: offersDefinedBy(node) } : undefined;
}

/** SWC: `var all = { a: () => b }; for (var key in all) Object.defineProperty(exports, key, …)`. */
function readLoop({ text }: ParsedSource, unit: Unit, next: Unit | undefined): Glue | undefined {
  const { node } = unit;
  if (node.type !== 'VariableDeclarator' || next?.node.type !== 'ForInStatement') return undefined;
  const list = bindingOf(node.id);
  const code = text.slice(next.start, next.end).replaceAll(/\s/g, '');
  const loop =
    /^for\((?:var|let|const)([\w$]+)in([\w$]+)\)\{?Object\.defineProperty\(exports,\1,\{enumerable:(?:true|!0),get:\2\[\1\],?\}\);?\}?$/;
  if (!list || loop.exec(code)?.[2] !== list.name) return undefined;
  const offers = offersIn(node.init ?? undefined);
  const own = [list, ...next.declares];
  return offers.every((offer) => offer !== undefined)
    ? { kind: 'declared', units: [unit, next], offers, own }
    : undefined;
}

/** SWC's last statement, which makes the default export carry the others and stand for the module. */
function mergesDefault({ text }: ParsedSource, { node, start, end }: Unit): boolean {
  if (end - start > 600 || !/^(If|Expression)Statement$/.test(node.type)) return false;
  const code = text.slice(start, end).replaceAll(/\s/g, '');
  return /^(if)?\(+("function"==|typeofexports).*Object\.assign\(exports\.default,exports\)[,;]\(?module\.exports=exports\.default[);}]*$/.test(
    code,
  );
}

/** The glue that starts at a unit, if any does. */
export function glueAt(
  source: ParsedSource,
  units: readonly Unit[],
  index: number,
  bundler: Bundler,
): Glue | undefined {
  const unit = units[index] as Unit;
  const isLast = index === units.length - 1;
  if (isLast && mergesDefault(source, unit)) return { kind: 'declared', units: [unit], offers: [] };
  if (unit.node.type !== 'ExpressionStatement') return readLoop(source, unit, units[index + 1]);
  const { expression } = unit.node;
  const reading =
    expression.type === 'CallExpression'
      ? readCall(expression, bundler)
      : expression.type === 'AssignmentExpression' && readAssignment(expression);
  if (!reading) return undefined;
  const { offers } = reading;
  return offers.every((offer) => offer !== undefined)
    ? { ...reading, offers, units: [unit] }
    : undefined;
}
