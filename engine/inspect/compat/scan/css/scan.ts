import { comesWith, isEverywhere, isWorthReporting, shareTag } from '../../data/catalog.ts';

import type { Guard, Use } from '../rule.ts';
import { RULES } from '../rules/registry.ts';
import {
  type StyleItem,
  isWithin,
  itemOf,
  parseStyles,
  prefixOf,
  tokenTypes,
  tokensInside,
  withoutPrefix,
} from './parse.ts';

function usesOf(item: StyleItem): Use[] {
  const uses: Use[] = [];
  for (const { id, style } of RULES) {
    style?.(item, (key, { start, end }, details) => {
      if (isWorthReporting(key)) uses.push({ key, rule: id, start, end, ...details });
    });
  }
  return uses;
}

/** The declarations and selectors that an `@supports` rule asks about. */
function questionsOf({ tokens }: StyleItem): StyleItem[] {
  return tokens.flatMap(({ type, text, depth }, index) => {
    const isSelector = text === 'selector(';
    if (!isSelector && type !== tokenTypes.LeftParenthesis) return [];
    const inside = tokensInside(tokens, index).map((token) => ({
      ...token,
      depth: token.depth - depth - 1,
    }));
    return itemOf(inside, isSelector, { block: new Map() }) ?? [];
  });
}

/** Another spelling of the property, or an earlier value for it, in the same block. */
function guardInBlock(item: StyleItem, key: string): Guard | undefined {
  if (item.kind !== 'declaration' || item.name.startsWith('--')) return undefined;
  const twins = item.block.get(withoutPrefix(item.name)) ?? [];
  if (twins.some(({ name }) => name !== item.name)) return 'vendor-prefix';
  const isValue = key !== `css.properties.${item.name}`;
  return isValue && twins[0] !== item ? 'fallback' : undefined;
}

/** Styles for paper or for a forced palette have no part in how the app looks on a screen. */
function isSpecialMedia({ kind, name, tokens }: StyleItem): boolean {
  if (kind !== 'at-rule' || name !== 'media') return false;
  const words = tokens.map(({ text }) => text);
  if (words.some((word) => word === ',' || word === 'not' || word === 'none')) return false;
  return words.includes('print') || words.includes('forced-colors');
}

export function scanStyles(text: string): Use[] {
  const uses: Use[] = [];
  const tested = new Map<StyleItem, string[]>();
  const isTested = (item: StyleItem, key: string): boolean =>
    tested.get(item)?.some((known) => comesWith(key, known) || shareTag(key, known)) ?? false;

  const guardOf = (item: StyleItem, { key, prefix }: Use): Guard | undefined => {
    if (isWithin(item, (ancestor) => isTested(ancestor, key))) return 'behind-feature-test';
    if (isWithin(item, isSpecialMedia)) return 'special-media';
    const isForOneVendor = !prefix && !isEverywhere(key) && key.split('.').some(prefixOf);
    return isForOneVendor ? 'vendor-prefix' : guardInBlock(item, key);
  };

  for (const item of parseStyles(text)) {
    if (item.kind === 'at-rule' && item.name === 'supports') {
      const asked = questionsOf(item).flatMap(usesOf);
      for (const use of [...usesOf(item), ...asked]) uses.push({ ...use, guard: 'feature-test' });
      if (item.tokens[0]?.text !== 'not')
        tested.set(
          item,
          asked.map(({ key }) => key),
        );
    } else {
      for (const use of usesOf(item)) uses.push({ ...use, guard: use.guard ?? guardOf(item, use) });
    }
  }
  return uses;
}
