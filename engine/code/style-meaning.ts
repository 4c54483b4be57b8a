// Tells whether two stylesheets say the same, as a minifier sees it.
import { parse } from 'css-tree';
import { transform } from 'lightningcss';
import type { Span } from './edit.ts';
import { stylesNestTooDeeply } from './style-nesting.ts';

/** One text for all ways of writing the same rules. Undefined if it does not parse. */
export function normaliseCss(css: string): string | undefined {
  if (stylesNestTooDeeply(css)) return undefined;
  try {
    const code = Buffer.from(css.replace(/\/\*![^]*?\*\//g, ''));
    return transform({ filename: 'style.css', code, minify: true }).code.toString();
  } catch {
    return undefined;
  }
}

/** The rules and comments at the top level. */
export function ruleSpansIn(css: string): Span[] {
  if (stylesNestTooDeeply(css)) return [];
  const shallow = { parseAtrulePrelude: false, parseRulePrelude: false, parseValue: false };
  const sheet = parse(css, { positions: true, ...shallow });
  const nodes = sheet.type === 'StyleSheet' ? sheet.children.toArray() : [];
  return nodes.flatMap(({ loc }) => (loc ? { start: loc.start.offset, end: loc.end.offset } : []));
}

/** A rule that the minifier cannot read, as a hack for an old browser, stays as it is written. */
function meaningOf(css: string): string {
  const whole = normaliseCss(css);
  if (whole !== undefined) return whole;
  const isUnread = ({ start, end }: Span): boolean =>
    normaliseCss(css.slice(start, end)) === undefined;
  const cuts = ruleSpansIn(css)
    .filter(isUnread)
    .flatMap(({ start, end }) => [start, end]);
  return [0, ...cuts]
    .map((start, at) => css.slice(start, cuts[at]))
    .map((part) => normaliseCss(part) ?? part)
    .join('');
}

export function haveSameRules(first: string, second: string): boolean {
  // What one pass has joined may let the next join more.
  const [one, other] = [first, second].map((css) => meaningOf(meaningOf(css)));
  return one === other;
}
