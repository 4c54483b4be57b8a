// Finds each component and class, with the code around it that serves it alone.
import { type Binding, bindingOf } from '../../../code/bindings.ts';
import { totalLength } from '../../../code/spans.ts';
import { isCall } from '../../../code/values.ts';
import { type Node, stringValueOf } from '../../../code/walk.ts';
import { kindOf } from '../subject.ts';
import type { Unit } from './graph.ts';

/** `memo(Card)` and `new Store()` are no larger than this. */
const LARGEST_WRAPPER = 160;
/** Less than this between two subjects is not worth a file. */
const LARGEST_SCRAP = 100;

/** Small classes come in families, such as errors and events, which share a file. */
const CLASS_FACTOR = 2.5;

function rootOf(node: Node | undefined): Binding | undefined {
  return node?.type === 'MemberExpression' ? rootOf(node.object) : bindingOf(node);
}

/** What a statement adds to: `A` in `A.b = …`, `define("a-b", A)` and `extend(A.prototype, …)`. */
function targetOf({ node }: Unit): Binding | undefined {
  const expression = node.type === 'ExpressionStatement' ? node.expression : undefined;
  if (expression?.type === 'AssignmentExpression') return rootOf(expression.left);
  if (expression?.type !== 'CallExpression') return undefined;
  const [first, second] = expression.arguments;
  if (stringValueOf(first) !== undefined) return bindingOf(second);
  const isDecorated = first?.type === 'ArrayExpression' && second;
  const subject = isDecorated ? second : first;
  const isMounted = expression.arguments.some(
    (argument) => isCall(argument) || (argument !== subject && hasTarget(argument)),
  );
  return isMounted ? undefined : rootOf(subject);
}

/** `mount(App, { target })` starts the app. It is no part of the component. */
function hasTarget(node: Node): boolean {
  const properties = node.type === 'ObjectExpression' ? node.properties : [];
  return properties.some(
    (one) => one.type === 'Property' && one.key.type === 'Identifier' && one.key.name === 'target',
  );
}

function isWrapper(unit: Unit | undefined): boolean {
  const value = unit?.node.type === 'VariableDeclarator' ? unit.node.init : undefined;
  return isCall(value) && totalLength([unit as Unit]) <= LARGEST_WRAPPER;
}

/** For each unit, the places of the others that use what it declares. */
function usersOf(units: readonly Unit[], homes: ReadonlyMap<Binding, number>): number[][] {
  const users = units.map((): number[] => []);
  units.forEach(({ uses }, index) => {
    for (const binding of uses) {
      const home = homes.get(binding) ?? index;
      if (home !== index) users[home]?.push(index);
    }
  });
  return users;
}

/** Ranges of units, in order, that each hold one subject of at least `leastSize` characters. */
export function subjectRanges(
  units: readonly Unit[],
  leastSize: number,
  isOpen: (gap: number) => boolean,
): [number, number][] {
  const homes = new Map(
    units.flatMap((unit, index) => [...unit.declares].map((one) => [one, index] as const)),
  );
  const users = usersOf(units, homes);
  const owners = units.map((unit) => homes.get(targetOf(unit) as Binding));
  const isSubject = units.map((unit, index) => {
    if (unit.origin) return false;
    const added = (users[index] ?? []).filter((user) => owners[user] === index);
    const size = totalLength([unit, ...added.map((user) => units[user] as Unit)]);
    const hasMethods = unit.node.type === 'FunctionDeclaration' && added.length > 1;
    if (size < leastSize) return false;
    const kind = hasMethods ? 'class' : kindOf(unit.node);
    return kind === 'component' || (kind === 'class' && size >= leastSize * CLASS_FACTOR);
  });

  const wrapsSubject = (index: number): boolean =>
    isWrapper(units[index]) &&
    [...(units[index]?.uses ?? [])].some((binding) => {
      const home = homes.get(binding) ?? index;
      return home < index && isSubject[home] && users[home]?.length === 1;
    });

  /** Where the module starts that ends before `to`. A module lists its helpers first. */
  const startOf = (to: number): number => {
    let from = to - 1;
    for (; from > 0 && !units[from - 1]?.origin; from--) {
      const before = from - 1;
      const inRange = owners.slice(from, to);
      const isAdded = inRange.every((owner) => owner !== undefined && owner <= before);
      const isOwned = inRange.includes(before);
      if (!isOpen(from) || (isAdded && (isOwned || owners[before] === inRange[0]))) continue;
      const using = users[before] ?? [];
      const isPrivate = using.length > 0 && using.every((user) => user >= from && user < to);
      if (!isPrivate) break;
      if (isSubject[before] && !using.every((user) => isWrapper(units[user]))) break;
      if (wrapsSubject(before) && isSubject.slice(from, to).includes(true)) break;
    }
    return from;
  };

  const ranges: [number, number][] = [];
  for (let to = units.length; to > 0;) {
    const from = startOf(to);
    if (isSubject.slice(from, to).includes(true)) ranges.unshift([from, to]);
    to = from;
  }
  ranges.forEach((range, index) => {
    const previousEnd = ranges[index - 1]?.[1] ?? 0;
    const between = units.slice(previousEnd, range[0]);
    const isScrap = totalLength(between) < LARGEST_SCRAP && !between.some(({ origin }) => origin);
    if (isScrap) range[0] = previousEnd;
  });
  return ranges;
}
