import { hexOf, sha256 } from '../support/hash.ts';
import { type Binding, bindingOf } from './bindings.ts';
import { type Node, propertyNameOf, walk } from './walk.ts';

export interface Mismatch {
  readonly before: Node;
  readonly after: Node;
  /** The trees have another shape here, rather than another operator, value or variable. */
  readonly isStructural: boolean;
}

export interface MatchResult {
  readonly mismatches: readonly Mismatch[];
  readonly matchedNodes: number;
}

type Fields = Record<string, unknown>;

interface Labels {
  readonly before: string;
  readonly after: string;
  readonly outer?: Labels;
}

interface Pair {
  readonly before: Node;
  readonly after: Node;
  readonly labels?: Labels;
}

/** Places, spellings and what a formatter may change without changing meaning. */
const NOT_MEANING = new Set([
  'type',
  'start',
  'end',
  'range',
  'loc',
  'extra',
  'raw',
  'shorthand',
  'parent',
  'closingElement',
  'selfClosing',
]);

function isNode(value: unknown): value is Node {
  return typeof (value as { type?: unknown } | null | undefined)?.type === 'string';
}

function isAbsent(value: unknown): boolean {
  return value == null || value === false || (Array.isArray(value) && value.length === 0);
}

export function withoutEmptyStatements<Item>(items: readonly Item[]): Item[] {
  return items.filter((item) => !isNode(item) || item.type !== 'EmptyStatement');
}

/**
 * Walks two trees side by side. Identifiers match by the binding that they resolve to, and each
 * binding has one partner for good, so swapping two variables in one place is a mismatch.
 */
export class TreeMatcher {
  readonly partners = new Map<Binding, Binding>();
  private readonly taken = new Set<Binding>();

  match(before: Node, after: Node): MatchResult {
    const mismatches: Mismatch[] = [];
    let matchedNodes = 0;
    // Its own stack, because minified code nests deeper than the call stack allows.
    const pending: Pair[] = [{ before, after }];
    for (let pair = pending.pop(); pair; pair = pending.pop()) {
      const children: Pair[] = [];
      const outcome = this.matchNode(pair, children);
      if (outcome === 'same') matchedNodes++;
      else mismatches.push({ ...pair, isStructural: outcome === 'shape' });
      for (let index = children.length - 1; index >= 0; index--)
        pending.push(children[index] as Pair);
    }
    return { mismatches, matchedNodes };
  }

  /** Pairs two bindings. False if either has another partner already. */
  pair(before: Binding, after: Binding): boolean {
    const known = this.partners.get(before);
    if (known || this.taken.has(after)) return known === after;
    this.partners.set(before, after);
    this.taken.add(after);
    return true;
  }

  private matchNode(pair: Pair, children: Pair[]): 'same' | 'detail' | 'shape' {
    const { before, after } = pair;
    if (before.type !== after.type) return 'shape';
    const labels = labelsInside(pair);
    let outcome: 'same' | 'detail' | 'shape' = 'same';
    const [first, second] = [before, after] as unknown as [Fields, Fields];
    for (const key in second) {
      if (!(key in first) && !NOT_MEANING.has(key) && !isAbsent(second[key])) outcome = 'shape';
    }
    for (const key in first) {
      if (NOT_MEANING.has(key)) continue;
      const special = this.matchSpecialField(pair, key);
      const [a, b] = [first[key], second[key]];
      if (special !== undefined) {
        if (!special && outcome === 'same') outcome = 'detail';
      } else if (Array.isArray(a) && Array.isArray(b)) {
        if (!pairLists(a, b, labels, children)) outcome = 'shape';
      } else if (isNode(a) && isNode(b)) {
        children.push({ before: a, after: b, labels });
      } else if (a !== b && !(isAbsent(a) && isAbsent(b) && before.type !== 'Literal')) {
        if (isNode(a) || isNode(b)) outcome = 'shape';
        else if (outcome === 'same' && !isSameData(a, b)) outcome = 'detail';
      }
    }
    return outcome;
  }

  /** Undefined for a field that is compared as it stands. */
  private matchSpecialField({ before, after, labels }: Pair, key: string): boolean | undefined {
    if (key === 'name' && (before.type === 'Identifier' || before.type === 'JSXIdentifier')) {
      const [a, b] = [bindingOf(before), bindingOf(after)];
      return a && b ? this.pair(a, b) : a === b && before.name === (after as typeof before).name;
    }
    if (key === 'key' && 'computed' in before && !before.computed) return matchKeys(before, after);
    if (key === 'label') return matchLabels(before, after, labels);
    // What is imported is compared for the whole plan, since the exporter may have renamed it.
    if (key === 'imported') return true;
    return undefined;
  }
}

/** Regular expressions, big integers and the texts of a template. */
function isSameData(a: unknown, b: unknown): boolean {
  if (a instanceof RegExp && b instanceof RegExp) return String(a) === String(b);
  return typeof a === 'object' && typeof b === 'object' && JSON.stringify(a) === JSON.stringify(b);
}

function pairLists(a: unknown[], b: unknown[], labels: Labels | undefined, out: Pair[]): boolean {
  const [first, second] = [withoutEmptyStatements(a), withoutEmptyStatements(b)];
  if (first.length !== second.length) return false;
  return first.every((before, index) => {
    const after = second[index];
    if (!isNode(before) || !isNode(after)) return before === after;
    out.push({ before, after, labels });
    return true;
  });
}

/** `a` and `"a"` are one key. `{ __proto__ }` sets a property, and `{ __proto__: x }` does not. */
function matchKeys(before: Node, after: Node): boolean | undefined {
  const [a, b] = [propertyNameOf(before), propertyNameOf(after)];
  if (a === undefined || b === undefined) return undefined;
  const isShort = (node: Node): boolean => 'shorthand' in node && node.shorthand;
  return a === b && (a !== '__proto__' || isShort(before) === isShort(after));
}

function labelOf(node: Node): string | undefined {
  return 'label' in node ? node.label?.name : undefined;
}

function labelsInside({ before, after, labels }: Pair): Labels | undefined {
  if (before.type !== 'LabeledStatement') return labels;
  return { before: before.label.name, after: labelOf(after) ?? '', outer: labels };
}

function matchLabels(before: Node, after: Node, labels: Labels | undefined): boolean {
  if (before.type === 'LabeledStatement') return true;
  const [a, b] = [labelOf(before), labelOf(after)];
  for (let open = labels; open; open = open.outer) {
    if (open.before === a || open.after === b) return open.before === a && open.after === b;
  }
  return a === b;
}

/** Knows code again after its variables and layout have changed. `TreeMatcher` gives the proof. */
export function fingerprintOf(root: Node): string {
  const parts: unknown[] = [];
  walk(root, (node) => {
    parts.push(node.type, 'operator' in node ? node.operator : propertyNameOf(node));
    if (node.type === 'Literal') parts.push(typeof node.value, String(node.value));
    if (node.type === 'TemplateElement') parts.push(node.value.cooked);
  });
  return hexOf(sha256(JSON.stringify(parts))).slice(0, 16);
}
