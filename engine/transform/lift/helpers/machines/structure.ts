// Turns labels and jumps into loops, branches and tries. Compilers keep the order of the source,
// so each of those is a run of neighbouring blocks.
import { expectThat } from '../reading.ts';
import {
  type Blocks,
  type Case,
  FINISHED,
  type Item,
  type Range,
  jump,
  jumpsIn,
  leaves,
  listsIn,
  opposite,
} from './flow.ts';

type Loop = Item & { kind: 'loop' };
type Switch = Item & { kind: 'switch' };

/** The label by which a loop or a switch is left. No machine has one like it. */
const exitOf = (label: number): number => -2 - label;

function withTries({ blocks, ranges, caught }: Blocks): Item[] {
  const labels = [...blocks.keys()];
  const waiting = new Set(ranges);
  /** Babel does not say where a catch ends. It is at the first place that earlier code jumps to. */
  const endOf = ({ rescue = 0, end }: Range, limit: number): number => {
    const earlier = jumpsIn(
      labels.filter((label) => label < rescue).flatMap((label) => blocks.get(label) ?? []),
    );
    return end ?? Math.min(limit, ...earlier.map(({ to }) => to).filter((to) => to > rescue));
  };
  const between = (from: number, to: number): Item[] => {
    const items: Item[] = [];
    let reached = from;
    for (const label of labels) {
      if (label < reached || label >= to) continue;
      const range = ranges.find((one) => one.start === label && waiting.has(one));
      if (label > from || (from === 0 && to === Infinity)) items.push({ kind: 'label', at: label });
      if (!range) {
        items.push(...(blocks.get(label) ?? []));
        continue;
      }
      waiting.delete(range);
      const { start, rescue, finish } = range;
      reached = endOf(range, to);
      const attempt = between(start, rescue ?? finish ?? reached);
      const rescued = rescue === undefined ? undefined : between(rescue, finish ?? reached);
      for (const one of jumpsIn([...attempt, ...(rescued ?? [])]))
        if (one.to === finish) one.to = reached;
      const finished = finish === undefined ? undefined : between(finish, reached);
      items.push({
        kind: 'try',
        attempt,
        caught: caught.get(rescue ?? -1),
        rescue: rescued,
        finish: finished,
      });
    }
    return items;
  };
  return between(0, Infinity);
}

function placesIn(items: readonly Item[]): Map<number, number> {
  return new Map(items.flatMap((item, index) => (item.kind === 'label' ? [[item.at, index]] : [])));
}

/** A loop runs from a label to the last jump back to it, or to a label inside it. */
function withLoops(items: readonly Item[]): Item[] {
  const places = placesIn(items);
  const backTo = items.map((item, index) =>
    jumpsIn([item])
      .map(({ to }) => places.get(to) ?? index)
      .filter((place) => place < index),
  );
  const out: Item[] = [];
  for (let index = 0; index < items.length; index++) {
    const item = items[index] as Item;
    out.push(item);
    let last = backTo.findLastIndex((targets) => targets.includes(index));
    if (item.kind !== 'label' || last < 0) continue;
    for (let later = last + 1; later < items.length; later++) {
      if (backTo[later]?.some((place) => index < place && place <= last)) last = later;
    }
    const body = items.slice(index + 1, last + 1);
    const end = exitOf(item.at);
    // A jump from inside means the next turn, and one from outside means the start.
    const again = item.at + 0.5;
    for (const one of jumpsIn(body)) if (one.to === item.at) one.to = again;
    out.push({ kind: 'loop', again, end, body: leaves(body) ? body : [...body, jump(end)] });
    index = last;
  }
  return out;
}

/** `switch (x) { case 1: jump A }`, then a jump for the default, then the cases in order. */
function withBodies(
  { subject, cases }: Switch,
  rest: readonly Item[],
  end: number,
): Switch | undefined {
  const [fallback, ...code] = rest;
  const targets = cases.map(({ body: [only] }) => (only?.kind === 'jump' ? only.to : Number.NaN));
  if (fallback?.kind !== 'jump' || targets.some((to, index) => !(to >= (targets[index - 1] ?? 0))))
    return undefined;
  const heads = cases.map(({ test }, index) => ({ test, to: targets[index] as number }));
  if (fallback.to !== end) heads.push({ test: undefined, to: fallback.to });
  heads.sort((a, b) => a.to - b.to);
  const places = placesIn(code).set(end, code.length);
  if (heads.some(({ to }) => !places.has(to)) || places.get(heads[0]?.to ?? end) !== 0)
    return undefined;
  const bodies = heads.map(({ test, to }, index): Case => {
    const next = heads[index + 1]?.to ?? end;
    const body = code.slice(places.get(to), places.get(next));
    return { test, body: next === end ? body : [...body, { kind: 'label', at: next }] };
  });
  return { kind: 'switch', subject, end: exitOf(end) - 0.25, cases: bodies };
}

/** A jump forward leaves a block that ends at its label. */
function withBlocks(items: readonly Item[]): Item[] {
  const places = placesIn(items);
  const reach = items.map((item, index) =>
    Math.max(index, ...jumpsIn([item]).map(({ to }) => places.get(to) ?? index)),
  );
  const out: Item[] = [];
  for (let index = 0; index < items.length; index++) {
    const item = items[index] as Item;
    if (reach[index] === index) {
      if (item.kind !== 'label') out.push(item);
      continue;
    }
    let last = index + 1;
    for (let inner = index; inner < last; inner++) last = Math.max(last, reach[inner] as number);
    const label = items[last];
    expectThat(label?.kind === 'label');
    const body = items.slice(index, last);
    const whole = item.kind === 'switch' && withBodies(item, body.slice(1), label.at);
    out.push({ kind: 'block', end: label.at, body: whole ? [whole] : body });
    index = last;
  }
  return out;
}

function nest(items: Item[]): void {
  const targets = new Set(jumpsIn(items).map(({ to }) => to));
  const nested = withBlocks(
    withLoops(items.filter((one) => one.kind !== 'label' || targets.has(one.at))),
  );
  items.splice(0, items.length, ...nested);
  for (const item of items) listsIn(item).forEach(nest);
}

function endsInJump(items: readonly Item[], targets: ReadonlySet<number>): boolean {
  const last = items.at(-1);
  if (last?.kind === 'jump') return targets.has(last.to);
  return (
    (last?.kind === 'if' || last?.kind === 'try') &&
    listsIn(last).some((list) => endsInJump(list, targets))
  );
}

/** `if (a) { …; jump to the end } rest` is `if (a) { … } else { rest }`. */
function withElse(items: readonly Item[], ends: ReadonlySet<number>): Item[] {
  for (const [index, item] of items.entries()) {
    if (item.kind !== 'if' || index === items.length - 1) continue;
    const isLast = (arm: Item[]): boolean => leaves(arm) && endsInJump(arm, ends);
    const arm = isLast(item.yes) ? 'no' : isLast(item.no) ? 'yes' : undefined;
    if (arm)
      return [
        ...items.slice(0, index),
        { ...item, [arm]: [...item[arm], ...items.slice(index + 1)] },
      ];
  }
  return [...items];
}

function tidyLoop(loop: Loop, after: ReadonlySet<number>): Loop {
  for (const one of jumpsIn(loop.body)) if (after.has(one.to)) one.to = loop.end;
  if (loop.isTidy) return loop;
  let { again } = loop;
  const body = tidy(loop.body, new Set([again]));
  const [first] = body;
  const [exit, ...more] = first?.kind === 'if' && first.no.length === 0 ? first.yes : [];
  const hasTest =
    first?.kind === 'if' && exit?.kind === 'jump' && exit.to === loop.end && more.length === 0;
  const rest = body.slice(Number(hasTest));
  const test = hasTest ? first.test.fails : undefined;
  if (jumpsIn(rest).some(({ to }) => to === again)) return { ...loop, body: rest, test };
  // What follows the place that `continue` jumps to is the third part of a `for`.
  const effects = rest.map((one) => (one.kind === 'code' ? one.effect : undefined));
  const start = effects.lastIndexOf(undefined) + 1;
  const block = rest[start - 1];
  if (block?.kind === 'block' && start < rest.length) {
    again = block.end;
    return {
      ...loop,
      again,
      test,
      update: effects.slice(start).join(', '),
      body: [...rest.slice(0, start - 1), ...block.body],
    };
  }
  const isCounted =
    rest.length > 1 &&
    /^(\+\+|--)[\w$]+$|^[\w$]+(\+\+|--)$|^[\w$]+ = [\w$]+\.next\(\)$/.test(effects.at(-1) ?? '');
  return isCounted
    ? { ...loop, test, update: effects.at(-1), body: rest.slice(0, -1) }
    : { ...loop, test, body: rest };
}

/** `after` holds the labels that mean the place right after the item. */
function tidyItem(item: Item, after: ReadonlySet<number>): Item[] {
  switch (item.kind) {
    case 'jump':
      return after.has(item.to) ? [] : [item];
    case 'block': {
      const body = tidy(item.body, new Set([...after, item.end]));
      return jumpsIn(body).some(({ to }) => to === item.end) ? [{ ...item, body }] : body;
    }
    case 'if': {
      const [yes, no] = [tidy(item.yes, after), tidy(item.no, after)];
      const isTurned = yes.length === 0 || (no.length === 1 && no[0]?.kind === 'jump');
      const [test, first, second] = isTurned
        ? [opposite(item.test), no, yes]
        : [item.test, yes, no];
      const isGuard = leaves(first) && !endsInJump(first, after);
      return isGuard
        ? [{ ...item, test, yes: first, no: [] }, ...second]
        : [{ ...item, test, yes: first, no: second }];
    }
    case 'try': {
      const [attempt, rescue] = [
        tidy(item.attempt, after),
        item.rescue && tidy(item.rescue, after),
      ];
      return [
        { ...item, attempt, rescue, finish: item.finish && tidy(item.finish, new Set([FINISHED])) },
      ];
    }
    case 'loop':
      return [{ ...tidyLoop(item, after), isTidy: true }];
    case 'switch': {
      for (const one of jumpsIn([item])) if (after.has(one.to)) one.to = item.end;
      const endsOf = (index: number): Set<number> =>
        new Set(index === item.cases.length - 1 ? [item.end] : []);
      return [
        {
          ...item,
          cases: item.cases.map(({ test, body }, index) => ({
            test,
            body: tidy(body, endsOf(index)),
          })),
        },
      ];
    }
    default:
      return [item];
  }
}

function tidy(items: readonly Item[], ends: ReadonlySet<number>): Item[] {
  const out: Item[] = [];
  let after = ends;
  for (const item of withElse(items, ends).reverse()) {
    const made = tidyItem(item, after);
    out.unshift(...made);
    if (made[0]) after = new Set(made[0].kind === 'jump' ? [made[0].to] : []);
  }
  // Taking out a block can show an `if` that may have an else.
  return withElse(out, ends).length < out.length ? tidy(out, ends) : out;
}

export function structure(machine: Blocks): Item[] {
  const items = withTries(machine);
  nest(items);
  const body = tidy(items, new Set());
  const last = body.at(-1);
  return last?.kind === 'code' && last.pieces[0] === 'return;' ? body.slice(0, -1) : body;
}
