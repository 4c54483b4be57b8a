// What the style sheets answer to.
import { listRoots } from '../../../browser/observe/snapshot/dom.ts';

export interface StyleFacts {
  readonly mediaQueries: Set<string>;
  /** The elements whose hovering shows or hides something, or sets off a rule that is aimed at. */
  readonly hovered: Set<string>;
}

const known = new WeakMap<CSSStyleSheet, { rules: number; facts: StyleFacts }>();

function readRules(
  owner: CSSStyleSheet | CSSRule,
  facts: StyleFacts,
  hints: readonly string[],
): void {
  const {
    selectorText = '',
    cssRules = [],
    styleSheet,
    media,
    style,
  } = owner as Partial<CSSStyleRule & CSSImportRule>;
  if (media?.mediaText) facts.mediaQueries.add(media.mediaText);
  if (selectorText.includes(':hover')) {
    const reveals = style?.display || style?.visibility || hints.includes(selectorText);
    for (const selector of reveals ? selectorText.split(',') : []) {
      if (selector.includes(':hover')) facts.hovered.add(selector.split(':hover')[0] ?? '');
    }
  }
  for (const rule of cssRules) readRules(rule, facts, hints);
  if (styleSheet) readRules(styleSheet, facts, hints);
}

function factsOf(sheet: CSSStyleSheet, hints: readonly string[]): StyleFacts {
  const facts: StyleFacts = { mediaQueries: new Set(), hovered: new Set() };
  try {
    const earlier = known.get(sheet);
    if (earlier?.rules === sheet.cssRules.length) return earlier.facts;
    readRules(sheet, facts, hints);
    known.set(sheet, { rules: sheet.cssRules.length, facts });
  } catch {
    // A sheet from another origin cannot be read.
  }
  return facts;
}

export function readStyles(hints: readonly string[]): StyleFacts {
  const all = listRoots()
    .flatMap((root) => [...root.styleSheets, ...root.adoptedStyleSheets])
    .map((sheet) => factsOf(sheet, hints));
  return {
    mediaQueries: new Set(all.flatMap(({ mediaQueries }) => [...mediaQueries])),
    hovered: new Set(all.flatMap(({ hovered }) => [...hovered])),
  };
}
