// Pairs each token of a source with the deployed token that the map says was made from it.
import { type Binding, bindingOf } from '../../../code/bindings.ts';
import type { Span } from '../../../code/edit.ts';
import { findAncestor, parentOf } from '../../../code/parents.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import type { IdentifierNode } from '../../../code/scope.ts';
import { firstWhere, indexFrom } from '../../../code/spans.ts';
import { soleValueOf, valueWrittenTo } from '../../../code/values.ts';
import { type Node, propertyNameOf, walk } from '../../../code/walk.ts';
import type { Landing } from '../deployed/deployed.ts';
import { type Leaf, forEachLeaf, leafOf } from './leaves.ts';

export interface Anchor {
  /** That of `written`. */
  readonly start: number;
  readonly written: Node;
  readonly deployed: Node;
}

/** Where a source and the deployed code part. */
export interface Misfit {
  readonly offset: number;
  readonly message: string;
  readonly deployed?: Node;
}

/** The most characters between two anchors in which tokens are paired by their words. */
const MAX_GAP = 200;

/** The tokens from the end of `token` to `end`, mapped or not. */
function leavesAfter(token: Node, end: number): Leaf[] {
  const leaves: Leaf[] = [];
  if (end <= token.end || end - token.end > MAX_GAP) return leaves;
  const root = findAncestor(token, (node): node is Node => node.end >= end) ?? token;
  walk(root, (node) => {
    if (node.end <= token.end || node.start >= end) return false;
    const leaf = leafOf(node);
    if (leaf) leaves.push(leaf);
    return leaf === undefined;
  });
  return leaves;
}

function declares({ node }: Pick<Leaf, 'node'>): boolean {
  return bindingOf(node)?.defs.some(({ name }) => name === node) ?? false;
}

export function isSameWord(written: Leaf, deployed: Leaf): boolean {
  if (written.kind === 'variable' || deployed.kind === 'variable') return false;
  const isName = written.kind === 'property' || deployed.kind === 'property';
  return isName
    ? String(written.value) === String(deployed.value)
    : written.kind === deployed.kind && written.value === deployed.value;
}

/** Webpack reads an import as `module.key`, or through a getter as `module()`. */
function importAt(written: Node, deployed: Node): Node {
  const value = soleValueOf(bindingOf(deployed));
  const parent = parentOf(deployed);
  if (value?.type !== 'CallExpression' || !parent) return deployed;
  if (parent.type === 'CallExpression' && parent.callee === deployed)
    return propertyNameOf(value.callee) === 'n' ? parent : deployed;
  if (parent.type !== 'MemberExpression' || parent.object !== deployed) return deployed;
  const around = parentOf(written);
  const isWritten = around && propertyNameOf(around) === propertyNameOf(parent);
  return isWritten ? deployed : parent;
}

export class Pairing {
  readonly parsed: ParsedSource;
  readonly landings: readonly Landing[];
  /** The offsets that any deployed text maps to, in order. */
  readonly reached: readonly number[];
  /** In source order. */
  readonly leaves: Leaf[] = [];
  /** In source order. */
  readonly anchors: Anchor[] = [];
  /** The source's variable that each deployed one was made from. */
  readonly origins = new Map<Binding, Binding>();
  /** The source's variables that have one in the deployed code. */
  readonly kept = new Set<Binding>();
  private readonly leavesByOffset = new Map<number, Leaf[]>();
  private readonly counterparts = new Map<Node, Node>();
  private words: Set<unknown> | undefined;
  private exactLandings: Map<number, Landing[]> | undefined;

  constructor(parsed: ParsedSource, landings: readonly Landing[], reached: readonly number[]) {
    this.parsed = parsed;
    this.landings = landings;
    this.reached = reached;
    forEachLeaf(parsed.program, (leaf) => {
      this.leaves.push(leaf);
      this.leavesByOffset.set(leaf.node.start, [...this.leavesAt(leaf.node.start), leaf]);
    });
    const exact = landings.filter(({ isExact }) => isExact);
    for (const landing of exact) this.findOrigin(landing);
    for (const landing of exact) this.findOriginByKey(landing);
    this.findOriginsByUse(exact);
    for (const landing of exact) this.anchor(landing);
    this.anchors.sort((a, b) => a.start - b.start);
    this.fillGaps();
    this.anchors.sort((a, b) => a.start - b.start);
  }

  /** Two for `{ a }`, which is a property name and a variable. */
  leavesAt(offset: number): readonly Leaf[] {
    return this.leavesByOffset.get(offset) ?? [];
  }

  /** The deployed tokens that map to exactly this offset. */
  landingsAt(offset: number): readonly Landing[] {
    this.exactLandings ??= Map.groupBy(
      this.landings.filter(({ isExact }) => isExact),
      (landing) => landing.offset,
    );
    return this.exactLandings.get(offset) ?? [];
  }

  hasDeployedWord(word: unknown): boolean {
    this.words ??= new Set(
      this.landings.flatMap(({ leaf }) => (leaf.kind === 'variable' ? [] : [leaf.value])),
    );
    return this.words.has(word);
  }

  counterpartOf(written: Node): Node | undefined {
    return this.counterparts.get(written);
  }

  firstAnchorIn({ start, end }: Span): Anchor | undefined {
    const anchor = this.anchors[indexFrom(this.anchors, start)];
    return anchor && anchor.start < end ? anchor : undefined;
  }

  /** Whether any deployed text was made from it. */
  isDeployed({ start, end }: Span): boolean {
    return (this.reached[indexFrom(this.reached, start)] ?? end) < end;
  }

  private findOrigin({ leaf, offset }: Landing): void {
    const deployed = bindingOf(leaf.node);
    if (!deployed || !declares(leaf) || this.origins.has(deployed)) return;
    const written = bindingOf(this.leavesAt(offset).find(declares)?.node);
    if (!written || written.kind === 'import') return;
    // SWC drops the name of a function that it inlines, and leaves its mapping to the parameter.
    if (deployed.kind === 'param' && written.kind === 'function') return;
    // A compiler's own `var _a` takes the place of whatever is written near it.
    const isBare = deployed.kind === 'var' && !valueWrittenTo(leaf.node as IdentifierNode);
    if (isBare && this.kept.has(written)) return;
    this.origins.set(deployed, written);
    this.kept.add(written);
  }

  /** Where `{ name }` became `{ name: e }`, the map may have the key alone. */
  private findOriginByKey({ leaf, offset }: Landing): void {
    const declaredAt = (key: Node | undefined): Binding | undefined => {
      const property = parentOf(key);
      if (property?.type !== 'Property' || parentOf(property)?.type !== 'ObjectPattern')
        return undefined;
      const { value } = property;
      const name = value.type === 'AssignmentPattern' ? value.left : value;
      return declares({ node: name }) ? bindingOf(name) : undefined;
    };
    if (leaf.kind !== 'property') return;
    const key = this.leavesAt(offset).find((written) => isSameWord(written, leaf));
    const [written, deployed] = [declaredAt(key?.node), declaredAt(leaf.node)];
    if (!written || !deployed || this.origins.has(deployed) || this.kept.has(written)) return;
    this.origins.set(deployed, written);
    this.kept.add(written);
  }

  /** A declaration that was hoisted or rewritten has no mapping, but the variable's uses have. */
  private findOriginsByUse(exact: readonly Landing[]): void {
    const uses = Map.groupBy(exact, ({ leaf }) => bindingOf(leaf.node));
    for (const [deployed, landings] of uses) {
      if (!deployed || this.origins.has(deployed) || !this.isLocal(deployed)) continue;
      const named = landings.flatMap(({ offset }) =>
        this.leavesAt(offset).flatMap(({ node }) => bindingOf(node) ?? []),
      );
      const [written] =
        [...Map.groupBy(named, (one) => one)].find(([, all]) => all.length * 2 > landings.length) ??
        [];
      if (!written || written.kind === 'import' || this.kept.has(written)) continue;
      this.origins.set(deployed, written);
      this.kept.add(written);
    }
  }

  /** Declared in this source's own part of the bundle, with no value. */
  private isLocal({ defs: [first] }: Binding): boolean {
    if (!first) return false;
    const parent = parentOf(first.name);
    const isBare = parent?.type === 'VariableDeclarator' && !parent.init;
    const at = firstWhere(this.landings, ({ leaf }) => leaf.node.start >= first.name.start);
    return isBare && this.landings[at]?.leaf.node === first.name;
  }

  /** Maps leave tokens out. Between two anchors, one that each side has once is the same one. */
  private fillGaps(): void {
    const { leaves } = this;
    const anchors = [...this.anchors];
    const taken = new Set(anchors.map(({ deployed }) => deployed));
    const leafFrom = (at: number): number => firstWhere(leaves, ({ node }) => node.start >= at);
    const keyOf = ({ node, kind, value }: Leaf): unknown => {
      const binding = kind === 'variable' ? bindingOf(node) : undefined;
      if (binding) return this.origins.get(binding) ?? binding;
      return kind === 'property' && parentOf(node)?.type === 'MemberExpression' ? value : undefined;
    };
    for (const [at, before] of anchors.entries()) {
      const after = anchors[at + 1];
      const mine = leaves.slice(leafFrom(before.written.end), after && leafFrom(after.start));
      if (mine.length === 0) continue;
      const end = after?.deployed.start ?? this.landings.at(-1)?.leaf.node.end ?? 0;
      const between = leavesAfter(before.deployed, end);
      if (between.some(({ node }) => taken.has(node))) continue;
      const theirs = Map.groupBy(between, keyOf);
      for (const [key, [written, ...more]] of Map.groupBy(mine, keyOf)) {
        const [deployed, ...others] = theirs.get(key) ?? [];
        if (key === undefined || !written || !deployed || more.length + others.length > 0) continue;
        const { node } = written;
        this.counterparts.set(node, deployed.node);
        this.anchors.push({ start: node.start, written: node, deployed: deployed.node });
      }
    }
  }

  private anchor({ leaf, offset }: Landing): void {
    const binding = bindingOf(leaf.node);
    for (const written of this.leavesAt(offset)) {
      const variable = written.kind === 'variable' ? bindingOf(written.node) : undefined;
      const isImport = binding && variable?.kind === 'import';
      const isSame = binding && variable && this.origins.get(binding) === variable;
      if (!isImport && !isSame && !isSameWord(written, leaf)) continue;
      if (this.counterparts.has(written.node)) continue;
      const deployed = isImport ? importAt(written.node, leaf.node) : leaf.node;
      this.counterparts.set(written.node, deployed);
      this.anchors.push({ start: offset, written: written.node, deployed });
      return;
    }
  }
}
