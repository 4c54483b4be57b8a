import { tokenTypes, tokenize } from 'css-tree';
import type { Span } from '../../../../code/edit.ts';

export { tokenTypes };

export interface Token extends Span {
  readonly type: number;
  /** In lower case. A function's text ends in its bracket. */
  readonly text: string;
  /** How many brackets are open around it. */
  readonly depth: number;
}

export interface StyleItem extends Span {
  readonly kind: 'declaration' | 'rule' | 'at-rule';
  /** A property's name, or an at-rule's without the `@`. */
  readonly name: string;
  /** A declaration's value, a rule's selector, or an at-rule's prelude. */
  readonly tokens: readonly Token[];
  readonly parent?: StyleItem;
  /** The declarations of its block, in order, by their names without a vendor's prefix. */
  readonly block: ReadonlyMap<string, readonly StyleItem[]>;
}

const OPENING = new Set([
  tokenTypes.Function,
  tokenTypes.LeftParenthesis,
  tokenTypes.LeftSquareBracket,
]);
const CLOSING = new Set([tokenTypes.RightParenthesis, tokenTypes.RightSquareBracket]);
const BLANK = new Set([tokenTypes.WhiteSpace, tokenTypes.Comment, tokenTypes.CDO, tokenTypes.CDC]);

/** Deeper blocks count as being at this depth, which keeps the scan linear. */
const MAX_NESTING = 32;

export function prefixOf(name: string): string {
  return /^-[a-z]+-/.exec(name)?.[0] ?? '';
}

export function withoutPrefix(name: string): string {
  return name.slice(prefixOf(name).length);
}

/** The tokens between the bracket that opens at `index` and its partner. */
export function tokensInside(tokens: readonly Token[], index: number): readonly Token[] {
  const depth = tokens[index]?.depth ?? 0;
  let end = index + 1;
  while ((tokens[end]?.depth ?? depth) > depth) end++;
  return tokens.slice(index + 1, end);
}

export function itemOf(
  tokens: readonly Token[],
  opensBlock: boolean,
  place: Pick<StyleItem, 'parent' | 'block'>,
): StyleItem | undefined {
  const [first, second] = tokens;
  if (!first) return undefined;
  const shared = { ...place, start: first.start, end: (tokens.at(-1) ?? first).end };
  if (first.type === tokenTypes.AtKeyword) {
    return { ...shared, kind: 'at-rule', name: first.text.slice(1), tokens: tokens.slice(1) };
  }
  const isDeclaration = first.type === tokenTypes.Ident && second?.type === tokenTypes.Colon;
  if (isDeclaration && (!opensBlock || first.text.startsWith('--'))) {
    return { ...shared, kind: 'declaration', name: first.text, tokens: tokens.slice(2) };
  }
  return opensBlock ? { ...shared, kind: 'rule', name: '', tokens } : undefined;
}

/**
 * The rules and declarations of a style sheet or a `style` attribute, in order.
 * Built on tokens, because a browser reads on after an error and knows nesting in every form.
 */
export function parseStyles(text: string): StyleItem[] {
  const items: StyleItem[] = [];
  type Level = { parent?: StyleItem; block: Map<string, StyleItem[]> };
  const outer: Level[] = [];
  let level: Level = { block: new Map() };
  let tokens: Token[] = [];
  let depth = 0;

  const finish = (opensBlock: boolean): StyleItem | undefined => {
    const item = itemOf(tokens, opensBlock, level);
    tokens = [];
    depth = 0;
    if (item) items.push(item);
    if (item?.kind === 'declaration') {
      const name = withoutPrefix(item.name);
      level.block
        .set(name, level.block.get(name) ?? [])
        .get(name)
        ?.push(item);
    }
    return item;
  };

  tokenize(text, (type, start, end) => {
    if (type === tokenTypes.LeftCurlyBracket) {
      const opened = finish(true);
      const parent = opened && outer.length < MAX_NESTING ? opened : level.parent;
      outer.push(level);
      level = { parent, block: new Map() };
    } else if (type === tokenTypes.RightCurlyBracket) {
      finish(false);
      level = outer.pop() ?? level;
    } else if (type === tokenTypes.Semicolon && depth === 0) {
      finish(false);
    } else if (!BLANK.has(type)) {
      if (CLOSING.has(type)) depth = Math.max(0, depth - 1);
      tokens.push({ type, start, end, depth, text: text.slice(start, end).toLowerCase() });
      if (OPENING.has(type)) depth++;
    }
  });
  finish(false);
  return items;
}

export function isWithin(item: StyleItem, test: (ancestor: StyleItem) => boolean): boolean {
  for (let ancestor = item.parent; ancestor; ancestor = ancestor.parent) {
    if (test(ancestor)) return true;
  }
  return false;
}
