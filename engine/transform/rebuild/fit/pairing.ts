// Pairs each token of a source with the deployed token that the map says was made from it.
import { type Binding, bindingOf } from '../../../code/bindings.ts';
import type { Span } from '../../../code/edit.ts';
import { parentOf } from '../../../code/parents.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import type { IdentifierNode } from '../../../code/scope.ts';
import { indexFrom } from '../../../code/spans.ts';
import { soleValueOf, valueWrittenTo } from '../../../code/values.ts';
import { type Node, propertyNameOf } from '../../../code/walk.ts';
import type { Landing } from '../deployed/deployed.ts';
import { type Leaf, forEachLeaf } from './leaves.ts';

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

function declares({ node }: Leaf): boolean {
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
    for (const landing of exact) this.anchor(landing);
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

  hasDeployedWord(word: string): boolean {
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
    // A compiler's own `var _a` takes the place of whatever is written near it.
    const isBare = deployed.kind === 'var' && !valueWrittenTo(leaf.node as IdentifierNode);
    if (isBare && this.kept.has(written)) return;
    this.origins.set(deployed, written);
    this.kept.add(written);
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
