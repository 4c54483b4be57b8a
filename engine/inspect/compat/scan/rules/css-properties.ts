import {
  MAIN_BROWSERS,
  comesWith,
  enginesWith,
  featureOf,
  firstKnown,
  isAncient,
  statementsFor,
  wasCompleteBefore,
} from '../../data/catalog.ts';
import { type StyleItem, prefixOf, tokenTypes, withoutPrefix } from '../css/parse.ts';
import type { Report, Rule } from '../rule.ts';

/** At-rules whose declarations are descriptors, not properties. */
const DESCRIBING = /^(font-face|font-palette-values|counter-style|property|view-transition)$/;

function prefixed(item: StyleItem, report: Report): void {
  const prefix = prefixOf(item.name);
  const key = firstKnown(`css.properties.${withoutPrefix(item.name)}`);
  if (!key) return;
  const isSharedByAll = MAIN_BROWSERS.every((browser) =>
    statementsFor(key, browser).some((own) => own.prefix === prefix && !own.version_removed),
  );
  report(key, item, isSharedByAll ? { prefix } : { prefix, guard: 'vendor-prefix' });
}

function property(key: string, item: StyleItem, report: Report): void {
  const words = item.tokens.filter(({ type, depth }) => type === tokenTypes.Ident && depth === 0);
  for (const word of words) {
    const keyword = firstKnown(`${key}.${word.text}`, `css.types.global_keywords.${word.text}`);
    if (!keyword || comesWith(keyword, key)) continue;
    // Touch screens have no cursor to change, and would all seem to lack something.
    if (item.name === 'cursor') report(keyword, word, { guard: 'ignored-if-unknown' });
    // A word of one engine is more often a slip, like `vertical-align: center`, than a choice of browser.
    else report(keyword, word, enginesWith(keyword) < 2 ? { doubt: 'one-engine' } : {});
  }
  // `zoom: 1` changes nothing. It is an old way to trigger layout in Internet Explorer.

  const isIdle = item.name === 'zoom' && item.tokens[0]?.text === '1';
  // `overscroll-behavior: none` worked long before the property as a whole was complete.
  const [only, ...more] = item.tokens.filter(({ text }) => text !== '!' && text !== 'important');
  const alone = more.length === 0 && !isAncient(key) && firstKnown(`${key}.${only?.text}`);
  report(
    alone && wasCompleteBefore(alone, key) ? alone : key,
    item,
    isIdle ? { guard: 'ignored-if-unknown' } : {},
  );

  const display = item.block.get('display')?.at(-1)?.tokens.at(0)?.text ?? '';
  if (display.endsWith('flex') && item.name.endsWith('gap')) report(`${key}.flex_context`, item);
}

/** Properties, their keywords, and the descriptors of at-rules. */
export const cssProperties: Rule = {
  id: 'css/property',
  style(item, report) {
    if (item.kind !== 'declaration') return;
    const key = `css.properties.${item.name}`;
    if (item.parent?.kind === 'at-rule' && DESCRIBING.test(item.parent.name)) {
      const base = `css.at-rules.${item.parent.name}`;
      const descriptor = firstKnown(`${base}.${item.name}`);
      if (descriptor && !comesWith(descriptor, base)) report(descriptor, item);
    } else if (item.name.startsWith('--')) {
      report('css.properties.custom-property', item);
    } else if (featureOf(key)) {
      property(key, item, report);
    } else if (prefixOf(item.name)) {
      prefixed(item, report);
    }
  },
};
