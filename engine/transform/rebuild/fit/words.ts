// Each name and literal of the deployed code must have been written where the map says.
import { type Binding, bindingOf } from '../../../code/bindings.ts';
import type { Span } from '../../../code/edit.ts';
import { findAncestor, parentOf } from '../../../code/parents.ts';
import { firstWhere, indexFrom } from '../../../code/spans.ts';
import { soleValueOf } from '../../../code/values.ts';
import { type Node, childrenOf, isFunction, propertyNameOf } from '../../../code/walk.ts';
import { isPlatformGlobal } from '../../../prove/verify/globals.ts';
import { shorten } from '../../../support/text.ts';
import type { Landing } from '../deployed/deployed.ts';
import type { Constants } from './constant.ts';
import { literalInPlaceOf } from './in-place.ts';
import { isLive } from './live.ts';
import { type Leaf, isWrapper, leafOf, unwrap } from './leaves.ts';
import { type Misfit, type Pairing, isSameWord } from './pairing.ts';

/** What compilers write when they lower classes, loops, JSX, spreads and `async`, or join modules. */
const LOWERING = new Set(
  `apply arguments assign bind call callee concat constructor create default defineProperty done
  enumerable configurable writable error exports freeze get getPrototypeOf hasOwnProperty key keys
  length next prototype __proto__ __esModule raw return set slice throw value pow iterator
  abrupt catch continue break delegateYield end finish label mark prev sent stop trys push wrap
  split toString nmd hmd amdO amdD children createElement Fragment jsx jsxs window globalThis self undefined object function
  Array Math Object Promise Reflect RegExp Symbol WeakMap WeakSet Infinity NaN`.split(/\s+/),
);
const HELPER_NAME = /^(\w{0,2}|[.,; ]|_\w+|use strict)$/;
const FOLDS = /^(BinaryExpression|UnaryExpression|TemplateLiteral|TSEnumMember)$/;
const ASTRAY = 'is not where the map says that it is';
const WORD_CHARACTER = /[\w$]/;

/** A misfit that may be the fault of the files that these constants were read from. */
export interface ConstantMisfit extends Misfit {
  readonly from?: readonly Binding[];
}

function show({ kind, value }: Pick<Leaf, 'kind' | 'value'>): string {
  const isText = kind === 'literal' && typeof value === 'string';
  return shorten(isText ? JSON.stringify(value) : String(value), 60);
}

function isStatement(node: Node): node is Node {
  return /(Statement|Declaration|Definition)$/.test(node.type);
}

/** A comparison that the build had worked out would be gone. */
function isComparedStill(written: Node, deployed: Leaf): boolean {
  return [written, parentOf(deployed.node)].every(
    (node) => node?.type === 'BinaryExpression' && /^([=!]==?|[<>]=?)$/.test(node.operator),
  );
}

/** The variable that this one is only another name for, or else itself. */
function aliasedBy(variable: Binding, seen = new Set<Binding>()): Binding {
  const value = soleValueOf(variable);
  const next = value && bindingOf(unwrap(value));
  return next && !seen.has(next) ? aliasedBy(next, seen.add(next)) : variable;
}

function joins(node: Node): boolean {
  return (
    node.type === 'TemplateLiteral' || (node.type === 'BinaryExpression' && node.operator === '+')
  );
}

function partsOf(node: Node): Node[] {
  if (!joins(node)) return [node];
  return childrenOf(node)
    .sort((a, b) => a.start - b.start)
    .flatMap(partsOf);
}

export class WordCheck {
  private readonly pairing: Pairing;
  private readonly constants: Constants;
  private readonly offsetsByWord = new Map<string, number[]>();

  constructor(pairing: Pairing, constants: Constants) {
    this.pairing = pairing;
    this.constants = constants;
    for (const { value, node } of pairing.leaves) {
      const offsets = this.offsetsByWord.get(String(value)) ?? [];
      this.offsetsByWord.set(String(value), offsets);
      offsets.push(node.start);
    }
  }

  judge(landing: Landing): ConstantMisfit | undefined {
    const { leaf, offset, isExact } = landing;
    const written = isExact ? this.pairing.leavesAt(offset) : [];
    if (written.some((one) => isSameWord(one, leaf))) return undefined;
    if (isExact && written.length === 0 && this.isAstray(landing))
      return { offset, message: ASTRAY, deployed: leaf.node };
    if (leaf.kind === 'this') return undefined;
    if (leaf.kind === 'variable') return this.judgeVariable(leaf, written);
    // A token that has its counterpart only lends its place.
    const there = written.find(
      ({ node }) => leaf.kind !== 'literal' || !this.pairing.counterpartOf(node),
    );
    if (there && typeof leaf.value === 'string' && this.isJoinedText(there, leaf.value))
      return undefined;
    const folded = leaf.kind === 'literal' && there && this.judgeFolded(leaf, there);
    if (folded) return folded === true ? undefined : folded;
    const isLowering = typeof leaf.value === 'string' && LOWERING.has(leaf.value);
    const isClash = there?.kind === leaf.kind && !isLowering && this.isClash(there, leaf);
    if (there && (isClash || this.isReplaced(there, leaf)))
      return this.clash(there, show(leaf), leaf.node);
    if (isLowering || this.isExplained(landing) || this.isInHelper(landing)) return undefined;
    return { offset, message: `lacks the deployed code’s ${show(leaf)}`, deployed: leaf.node };
  }

  /** Even a word that compilers write is not theirs where it has the very part of another. */
  private isReplaced(written: Leaf, deployed: Leaf): boolean {
    const [a, b] = [parentOf(written.node), parentOf(deployed.node)];
    if (!a || !b || this.pairing.counterpartOf(written.node)) return false;
    if (typeof written.value !== 'string' || !/^(literal|property)$/.test(written.kind))
      return false;
    if (a.type === 'BinaryExpression' && b.type === a.type && /^[=!]=/.test(a.operator))
      return deployed.kind === 'literal' && written.value !== 'undefined' && !this.constants.of(a);
    if (a.type === 'JSXOpeningElement' && b.type === 'CallExpression')
      return deployed.kind === 'literal' && b.arguments[0] === deployed.node;
    if (a.type === 'JSXAttribute' && a.value === written.node)
      return (
        b.type === 'Property' && b.value === deployed.node && !this.isSameText(written, deployed)
      );
    if (deployed.kind !== 'property' || a.type !== b.type) return false;
    if (a.type === 'Property') return a.key === written.node;
    return a.type === 'MemberExpression' && a.computed && a.property === written.node;
  }

  /** Whether the text is some neighbouring parts of the sum or template that `written` is in. */
  private isJoinedText(written: Leaf, text: string): boolean {
    let whole = written.node;
    for (let up = parentOf(whole); up && joins(up); up = parentOf(up)) whole = up;
    if (whole === written.node) return false;
    const parts = partsOf(whole).map((part) => this.constants.of(part));
    return parts.some((_, first) => {
      let joined = '';
      for (const part of parts.slice(first)) {
        if (!part || joined.length >= text.length) break;
        joined += String(part.value);
      }
      return joined === text;
    });
  }

  /** A compiler's helper is a function that is mapped, as a whole, to the place that needs it. */
  private isInHelper({ leaf }: Landing): boolean {
    const helper = findAncestor(leaf.node, isFunction);
    if (!helper) return false;
    const { landings } = this.pairing;
    const from = (at: number): number => firstWhere(landings, (one) => one.leaf.node.start >= at);
    const inside = landings.slice(from(helper.start), from(helper.end));
    return new Set(inside.map(({ offset }) => offset)).size === 1;
  }

  /** A property that is read of a deployed variable, or of `this`, must be in the deployed code. */
  judgeProperty(node: Node): Misfit | undefined {
    const name = node.type === 'MemberExpression' && !node.computed && propertyNameOf(node);
    if (!name || node.type !== 'MemberExpression' || /^(toString|concat)$/.test(name))
      return undefined;
    const { pairing } = this;
    if (pairing.counterpartOf(node.property) || this.constants.of(node)) return undefined;
    let root: Node = unwrap(node.object);
    while (root.type === 'MemberExpression') root = unwrap(root.object);
    const binding = bindingOf(root);
    const isPlain = binding && pairing.kept.has(binding) && binding.kind !== 'other';
    const isNamespace = binding?.defs.some(({ type }) => type.startsWith('TS'));
    if ((root.type !== 'ThisExpression' && !isPlain) || isNamespace || this.constants.of(root))
      return undefined;
    if (pairing.hasDeployedWord(name) || !isLive(pairing, node)) return undefined;
    if (!pairing.firstAnchorIn(findAncestor(node, isStatement) ?? node)) return undefined;
    return { offset: node.property.start, message: `has ${name}, which the deployed code lacks` };
  }

  /** A token that stands just after its place was pushed there by an edit. */
  judgeShift({ leaf, offset, isExact }: Landing): Misfit | undefined {
    const { pairing } = this;
    if (!isExact || pairing.parsed.text[offset] !== ' ' || pairing.leavesAt(offset).length > 0)
      return undefined;
    const isShifted = pairing
      .leavesAt(offset + 1)
      .some((next) => isSameWord(next, leaf) && !pairing.counterpartOf(next.node));
    return isShifted ? { offset, message: ASTRAY, deployed: leaf.node } : undefined;
  }

  /** A default value that was lowered to a test has no mapping, but it must be somewhere. */
  judgeDefault(node: Node): Misfit | undefined {
    if (node.type !== 'AssignmentPattern' || !this.pairing.counterpartOf(node.left))
      return undefined;
    const leaf = leafOf(node.right);
    if (leaf?.kind !== 'literal' || leaf.value === undefined) return undefined;
    const isRead = bindingOf(node.left)?.references.some(
      ({ identifier }) => identifier !== node.left && this.pairing.counterpartOf(identifier),
    );
    if (!isRead || this.pairing.hasDeployedWord(leaf.value)) return undefined;
    return {
      offset: node.right.start,
      message: `has ${show(leaf)}, which the deployed code lacks`,
    };
  }

  /** A constant that left no mapping of its own must have the value that stands in its place. */
  judgeConstant(node: Node): ConstantMisfit | undefined {
    const isName = node.type === 'Identifier' || node.type === 'MemberExpression';
    if ((!isName && node.type !== 'Literal') || this.pairing.firstAnchorIn(node)) return undefined;
    const parent = parentOf(node);
    if (parent?.type === 'VariableDeclarator' && parent.id === node) return undefined;
    const constant = this.constants.of(node);
    const found = constant && literalInPlaceOf(this.pairing, node);
    const deployed = found && leafOf(found);
    if (!constant || !deployed || !isLive(this.pairing, node)) return undefined;
    const { value, from } = constant;
    if (
      value === deployed.value ||
      typeof value !== typeof deployed.value ||
      deployed.value === 'u'
    )
      return undefined;
    const written = { node, kind: 'literal' as const, value };
    return this.standsForOther(written)
      ? undefined
      : { ...this.clash(written, show(deployed), found), from };
  }

  private clash(written: Leaf, has: string, deployed: Node): Misfit {
    const message = `has ${show(written)} where the deployed code has ${has}`;
    return { offset: written.node.start, message, deployed };
  }

  private isAstray({ leaf, offset }: Landing): boolean {
    const { text } = this.pairing.parsed;
    // Nothing is made from the middle of a run of spaces.
    if (offset > 0 && text.startsWith('   ', offset - 1)) return true;
    if (text[offset] === ';' && this.nodeAt(offset).type === 'EmptyStatement') return true;
    // Code that a compiler added is mapped loosely.
    const isOwn =
      leaf.kind === 'variable'
        ? this.pairing.origins.has(bindingOf(leaf.node) as Binding)
        : leaf.kind === 'property' && !HELPER_NAME.test(String(leaf.value));
    if (!isOwn || LOWERING.has(String(leaf.value))) return false;
    const isInWord =
      WORD_CHARACTER.test(text[offset - 1] ?? '') && WORD_CHARACTER.test(text[offset] ?? '');
    return offset < 0 || isInWord;
  }

  private judgeVariable(leaf: Leaf, written: readonly Leaf[]): Misfit | undefined {
    const origin = this.pairing.origins.get(bindingOf(leaf.node) as Binding);
    const there = written.find(({ kind }) => kind === 'variable' || kind === 'global');
    const variable = bindingOf(there?.node);
    if (!origin || !there || variable?.name === origin.name) return undefined;
    // What was put in place of a variable may keep the variable's place.
    const target = variable && aliasedBy(variable);
    const isAlias =
      target &&
      target !== variable &&
      (target === aliasedBy(origin) || !this.pairing.kept.has(target));
    const isGone = variable && variable.kind !== 'import' && !this.pairing.kept.has(variable);
    if (isAlias || isGone || origin.defs.some(({ type }) => type.startsWith('TS')))
      return undefined;
    return this.clash(there, origin.name, leaf.node);
  }

  /** True if the literal is the value of what is written there. */
  private judgeFolded(leaf: Leaf, there: Leaf): ConstantMisfit | boolean {
    const matches = (value: unknown): boolean =>
      value === leaf.value ||
      (typeof value === 'number' && -value === leaf.value) ||
      (typeof leaf.value === 'string' && leaf.value.includes(String(value)) && isJoined);
    let isJoined = false;
    let last: Node | undefined;
    const values: unknown[] = [];
    for (let node: Node | undefined = there.node; node; node = parentOf(node)) {
      const constant = this.constants.of(node);
      if (constant) values.push(constant.value);
      if (constant) last = node;
      const parent = parentOf(node);
      const climbs = parent && (FOLDS.test(parent.type) || isWrapper(parent));
      if (!climbs && parent?.type !== 'MemberExpression') break;
      if (climbs && !this.constants.of(parent)) {
        isJoined = true;
        // The rest of it may be a constant that is not known here.
        const isUnknown = !this.pairing.firstAnchorIn(parent) && !isComparedStill(parent, leaf);
        if (last && (isUnknown || this.mayBeRegrouped(parent))) return true;
        break;
      }
    }
    if (values.some(matches)) return true;
    const constant = last && this.constants.of(last);
    if (!constant || typeof constant.value !== typeof leaf.value) return false;
    if (!constant.from.length && last === there.node) return false;
    const isPartly = last !== there.node && typeof leaf.value === 'string';
    if (isPartly && constant.from.length > 0 && String(constant.value).includes(String(leaf.value)))
      return true;
    const written = { ...there, kind: 'literal' as const, value: constant.value };
    return { ...this.clash(written, show(leaf), leaf.node), from: constant.from };
  }

  /** In `a | B | C`, a minifier joins the constants. */
  private mayBeRegrouped(node: Node): boolean {
    const outer = parentOf(node);
    if (node.type !== 'BinaryExpression' || !/^[|&^]$/.test(node.operator)) return false;
    const runs = [outer, node.left, node.right].filter(
      (one) => one?.type === node.type && one.operator === node.operator,
    );
    return runs.some((run) => run && childrenOf(run).some((side) => this.constants.of(side)));
  }

  private isClash(written: Leaf, deployed: Leaf): boolean {
    if (deployed.kind === 'global') return isPlatformGlobal(String(written.value));
    if (deployed.kind === 'property') return !HELPER_NAME.test(String(deployed.value));
    if (typeof written.value !== typeof deployed.value || deployed.value === 'u') return false;
    // Patterns are lowered, and lists and neighbouring texts are joined.
    if ('regex' in written.node) return !/\(\?<|\\[pu]|[^\0-~]/.test(String(written.value));
    const around = parentOf(written.node);
    if (this.standsForOther(written)) return false;
    const isInCall = around?.type === 'MemberExpression' && around.object === written.node;
    const isJoined =
      around?.type === 'ArrayExpression' && parentOf(deployed.node)?.type !== around.type;
    return !isInCall && !isJoined && !this.isSameText(written, deployed);
  }

  private isSameText(written: Leaf, deployed: Leaf): boolean {
    const isInJsx = parentOf(written.node)?.type.startsWith('JSX') ?? false;
    const squeeze = ({ value }: Leaf): string => String(value).replace(/\s+/g, '');
    return isInJsx && squeeze(written) === squeeze(deployed);
  }

  private nodeAt(offset: number): Node {
    let node: Node = this.pairing.parsed.program;
    for (;;) {
      const child: Node | undefined = childrenOf(node).find(
        ({ start, end }) => start <= offset && offset < end,
      );
      if (!child) return node;
      node = child;
    }
  }

  private leavesIn({ start, end }: Span): Leaf[] {
    const { leaves } = this.pairing;
    const from = (offset: number): number => firstWhere(leaves, ({ node }) => node.start >= offset);
    return leaves.slice(from(start), from(end));
  }

  /** Whether a token that is not written at its place can have come from nearby. */
  private isExplained({ leaf, offset, isExact }: Landing): boolean {
    const word = String(leaf.value);
    const isText = typeof leaf.value === 'string';
    if (!isText && (typeof leaf.value !== 'number' || isExact || Number.isInteger(leaf.value)))
      return true;
    if (isText && HELPER_NAME.test(word) && leaf.kind !== 'global') return true;
    const here = this.nodeAt(offset);
    const { program } = this.pairing.parsed;
    const around = isExact ? (findAncestor(here, isFunction) ?? program) : program;
    const offsets = this.offsetsByWord.get(word) ?? [];
    if ((offsets[indexFrom(offsets, around.start)] ?? around.end) < around.end) return true;

    const statement = isStatement(here) ? here : (findAncestor(here, isStatement) ?? program);
    if (/^(Import|ExportAll)/.test(statement.type)) return true;
    const [there] = this.pairing.leavesAt(offset);
    if (there && this.standsForOther(there)) return true;
    if (leaf.kind !== 'literal') return false;
    // A call of a built-in may have been worked out.
    if (there?.kind === 'global' && /^(String|Number|Math|JSON)$/.test(String(there.value)))
      return true;
    return this.leavesIn(statement).some((near) => this.mayBePartOf(near, leaf));
  }

  /** An import or a name that the build defines can turn into anything. */
  private standsForOther({ kind, node, value }: Leaf): boolean {
    const parent = parentOf(node);
    if (kind === 'global') return !isPlatformGlobal(String(value));
    if (kind === 'literal')
      return /^(Import|Export)/.test(parent?.type ?? '') || this.isRequire(parent);
    return bindingOf(node)?.kind === 'import';
  }

  private isRequire(node: Node | undefined): boolean {
    return (
      node?.type === 'CallExpression' && 'name' in node.callee && node.callee.name === 'require'
    );
  }

  private mayBePartOf(near: Leaf, deployed: Leaf): boolean {
    const value = near.kind === 'literal' ? near.value : this.constants.of(near.node)?.value;
    if (value === undefined)
      return this.standsForOther(near) && !this.pairing.counterpartOf(near.node);
    if (typeof deployed.value !== 'string') return true;
    if (near.kind === 'literal' && this.pairing.counterpartOf(near.node)) return false;
    return (
      (value !== '' && deployed.value.includes(String(value))) || this.isSameText(near, deployed)
    );
  }
}
