import type { Span } from '../../../syntax/edit.ts';
import { type HtmlElement, attributeOf, listElements, scriptKindOf } from '../../../syntax/html.ts';
import type { SourceType } from '../../../syntax/parse.ts';
import { scanStyles } from '../css/scan.ts';
import { isWorthReporting, scanScript } from '../js/scan.ts';
import type { FileFacts, Use } from '../rule.ts';
import { RULES } from '../rules/registry.ts';

const MAX_TEMPLATE_DEPTH = 8;

/** A page with its inline scripts, styles, event handlers and templates. */
export function scanMarkup(text: string, facts: FileFacts, depth = 0): Use[] {
  return listElements(text).flatMap((element) => [
    ...elementUses(element),
    ...attributeUses(element, facts),
    ...contentUses(element, text, facts, depth),
  ]);
}

function elementUses(element: HtmlElement): Use[] {
  const uses: Use[] = [];
  for (const { id, markup } of RULES) {
    markup?.(element, (key, { start, end }, details) => {
      if (isWorthReporting(key)) uses.push({ key, rule: id, start, end, ...details });
    });
  }
  return uses;
}

/** Runs `scan` on embedded code, and gives its uses and faults their places in the page. */
function embedded(
  facts: FileFacts,
  place: (span: Span) => Span,
  scan: (own: FileFacts) => Use[],
): Use[] {
  const own: FileFacts = { ...facts, faults: [] };
  const uses = scan(own).map((use) => ({ ...use, ...place(use) }));
  for (const { offset, message } of own.faults) {
    facts.faults.push({ offset: place({ start: offset, end: offset }).start, message });
  }
  return uses;
}

function attributeUses({ attributes }: HtmlElement, facts: FileFacts): Use[] {
  return [...attributes].flatMap(([name, { value, start, end }]) => {
    if (name !== 'style' && !/^on[a-z]{3,}$/.test(name)) return [];
    const scan = (own: FileFacts): Use[] =>
      name === 'style'
        ? scanStyles(value)
        : scanScript('handler.js', `(function (event) {${value}\n})`, own, 'script');
    // Entities make offsets into the value useless, so the whole attribute stands for the place.
    return embedded(facts, () => ({ start, end }), scan);
  });
}

function contentUses(element: HtmlElement, page: string, facts: FileFacts, depth: number): Use[] {
  const { tag, content } = element;
  const text = (): string => page.slice(content.start, content.end);
  const shift = ({ start, end }: Span): Span => ({
    start: start + content.start,
    end: end + content.start,
  });
  if (tag === 'style') return embedded(facts, shift, () => scanStyles(text()));
  if (tag === 'template' && depth < MAX_TEMPLATE_DEPTH) {
    return embedded(facts, shift, (own) => scanMarkup(text(), own, depth + 1));
  }
  const kind = scriptKindOf(element);
  if (kind !== 'classic' && kind !== 'module') return [];
  const isLegacy = kind === 'classic' && element.attributes.has('nomodule');
  const url = attributeOf(element, 'src');
  if (url !== undefined) (isLegacy ? facts.legacyScripts : facts.scripts).add(url);
  if (url !== undefined || isLegacy) return [];
  const sourceType: SourceType = kind === 'module' ? 'module' : 'script';
  return embedded(facts, shift, (own) => scanScript('inline.js', text(), own, sourceType));
}
