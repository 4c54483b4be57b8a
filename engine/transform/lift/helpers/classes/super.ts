// Writes `super` where a compiled class names its base.
import { type Binding, bindingOf, identifiersOf } from '../../../../code/bindings.ts';
import { findAncestor, parentOf } from '../../../../code/parents.ts';
import { contains } from '../../../../code/spans.ts';
import {
  type FunctionNode,
  type Node,
  isFunction,
  propertyNameOf,
  stringValueOf,
} from '../../../../code/walk.ts';
import type { LiftContext } from '../../lift.ts';
import {
  type Copier,
  type Part,
  argumentsOf,
  callOf,
  expectThat,
  holderOf,
  isSameName,
  numberIn,
  partsOf,
  textOfPart,
  walkOwn,
} from '../reading.ts';

export interface Subclass {
  readonly context: LiftContext;
  readonly copier: Copier;
  /** The wrapper's parameter. */
  readonly base: Node;
  readonly superCallers: ReadonlySet<Binding | undefined>;
}

function spreadOf(copier: Copier, list: Node | undefined): string {
  if (!list) return '';
  if (list.type === 'ArrayExpression') return copier.list(list.elements);
  const [start, rest, ...more] = callOf(list, 'concat') ?? [];
  const isRest =
    start?.type === 'ArrayExpression' && rest?.type === 'Identifier' && more.length === 0;
  return isRest
    ? [...start.elements.map((one) => copier.list([one])), `...${copier.of(rest)}`].join(', ')
    : `...${copier.of(list)}`;
}

/** The function of `f.call(this, …)` or `f.apply(this, …)`, and the text of its arguments. */
function borrowed(copier: Copier, node: Node | undefined): [Node, string] | undefined {
  const [applied, , list] = callOf(node, 'apply') ?? [];
  if (applied) return [applied, spreadOf(copier, list)];
  const [called, , ...given] = callOf(node, 'call') ?? [];
  return called && [called, copier.list(given)];
}

function memberText(copier: Copier, key: Node): string {
  const name = stringValueOf(key);
  return name && /^[a-z_$][\w$]*$/i.test(name) ? `super.${name}` : `super[${copier.of(key)}]`;
}

export function writeSuperMembers({ context, copier, base }: Subclass, method: Node): void {
  const calls: Node[] = [];
  walkOwn(method, (node) => void (node.type === 'CallExpression' && calls.unshift(node)));
  for (const node of calls) {
    const [callee, given] = borrowed(copier, node) ?? [];
    const holder = callee?.type === 'MemberExpression' ? callee.object : undefined;
    const read = argumentsOf(context, callee, 'get')?.[1];
    const wrapped =
      node.type === 'CallExpression'
        ? argumentsOf(context, node.callee, 'superProperty')?.[1]
        : undefined;
    const [, flagged, , flags] = argumentsOf(context, node, 'superProperty') ?? [];
    const value =
      argumentsOf(context, node, 'get')?.[1] ?? ((numberIn(flags) ?? 0) < 2 ? flagged : undefined);
    if (
      callee?.type === 'MemberExpression' &&
      isSameName(holderOf(holder, 'prototype') ?? holder, base)
    ) {
      const name = callee.computed
        ? `[${copier.of(callee.property)}]`
        : `.${propertyNameOf(callee)}`;
      copier.change(node, `super${name}(${given})`);
    } else if (read) copier.change(node, `${memberText(copier, read)}(${given})`);
    else if (wrapped && node.type === 'CallExpression')
      copier.change(node, `${memberText(copier, wrapped)}(${spreadOf(copier, node.arguments[0])})`);
    else if (value) copier.change(node, memberText(copier, value));
  }
}

/** The text of the arguments, if a node calls the base's constructor. */
function superArguments(
  { context, copier, base, superCallers }: Subclass,
  node: Node,
): string | undefined {
  const called = argumentsOf(context, node, 'callSuper');
  if (called) return spreadOf(copier, called[2]);
  const result = argumentsOf(context, node, 'constructorResult');
  if (result) return borrowed(copier, result[1])?.[1];
  const isTypeScript = node.type === 'LogicalExpression' && node.right.type === 'ThisExpression';
  const call = isTypeScript
    ? node.left.type === 'LogicalExpression'
      ? node.left.right
      : node.left
    : node;
  const [callee, given] = borrowed(copier, call) ?? [];
  const isBase = isTypeScript
    ? isSameName(callee, base)
    : bindingOf(callee) && superCallers.has(bindingOf(callee));
  return isBase ? given : undefined;
}

/** The statements of a subclass's constructor, with `super(…)` and `this`. */
export function derivedStatements(
  subclass: Subclass,
  maker: FunctionNode,
  parts: readonly Part[],
): string[] {
  const { context, copier } = subclass;
  let [made, given]: [Node | undefined, string | undefined] = [undefined, undefined];
  walkOwn(
    maker,
    (node) => {
      given ??= superArguments(subclass, node);
      if (given !== undefined) made ??= node;
      return !made;
    },
    true,
  );
  expectThat(made);
  const store = parentOf(made);
  const name =
    store?.type === 'AssignmentExpression'
      ? store.left
      : store?.type === 'VariableDeclarator'
        ? store.id
        : undefined;
  const self = bindingOf(name);
  const whole = self && store ? store : made;
  const uses = self ? [...identifiersOf(self)] : [];
  const isInner = (use: Node): boolean => findAncestor(use, isFunction) !== maker;
  for (const use of uses) {
    const call = parentOf(use);
    const text = isInner(use) ? use.name : 'this';
    copier.change(call && argumentsOf(context, call, 'assertThis') ? call : use, text);
  }
  copier.change(whole, 'this');
  const opening = [
    `super(${given});`,
    ...(self && uses.some(isInner) ? [`var ${self.name} = this;`] : []),
  ];
  const lines = parts.flatMap((part): string[] => {
    const { kind, node } = part;
    const lead = node && contains(node, whole) ? opening : [];
    if (kind === 'return')
      return [...lead, ...(part === parts.findLast(isNotHoisted) ? [] : ['return;'])];
    if (node === whole) return lead;
    if (node.type !== 'VariableDeclaration') return [...lead, withBareReturns(copier, part)];
    return node.declarations.flatMap((one) => {
      const own = contains(one, whole) ? opening : [];
      return self && bindingOf(one.id) === self ? own : [...own, `${node.kind} ${copier.of(one)};`];
    });
  });
  return lines;
}

function isNotHoisted({ kind, node }: Part): boolean {
  return kind !== 'statement' || !/^(Function|Variable)Declaration$/.test(node.type);
}

function withBareReturns(copier: Copier, part: Part & { node: Node }): string {
  walkOwn(
    part.node,
    (node) => {
      if (node.type !== 'ReturnStatement') return;
      const lead = partsOf([node])
        .slice(0, -1)
        .map((one) => textOfPart(copier, one));
      copier.change(node, lead.length > 0 ? `{ ${lead.join(' ')} return; }` : 'return;');
    },
    true,
  );
  return textOfPart(copier, part);
}
