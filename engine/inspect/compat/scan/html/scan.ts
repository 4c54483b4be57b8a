import type { Span } from '../../../../code/edit.ts';
import {
  type HtmlElement,
  attributeOf,
  listElements,
  scriptKindOf,
} from '../../../../code/html.ts';
import { isWorthReporting } from '../../data/catalog.ts';
import { scanStyles } from '../css/scan.ts';
import type { Use } from '../rule.ts';
import { RULES } from '../rules/registry.ts';

const MAX_TEMPLATE_DEPTH = 8;

/** Code inside a file. `place` says where a span of it is in that file. */
export interface Embedded {
  readonly text: string;
  place(span: Span): Span;
}

export interface MarkupScan {
  readonly uses: Use[];
  /** Inline scripts and event handlers, which are yet to be scanned. */
  readonly code: Embedded[];
  /** The URLs of its scripts, and of those that only browsers without modules load. */
  readonly scripts: Set<string>;
  readonly legacyScripts: Set<string>;
}

export function emptyMarkupScan(): MarkupScan {
  return { uses: [], code: [], scripts: new Set(), legacyScripts: new Set() };
}

/** A page with its inline styles and its templates. */
export function scanMarkup(page: Embedded, scan = emptyMarkupScan(), depth = 0): MarkupScan {
  for (const element of listElements(page.text)) {
    for (const { id, markup } of RULES) {
      markup?.(element, (key, span, details) => {
        if (isWorthReporting(key))
          scan.uses.push({ key, rule: id, ...page.place(span), ...details });
      });
    }
    readAttributes(element, page, scan);
    const { tag } = element;
    if (tag === 'style') readStyles(contentOf(element, page), scan);
    if (tag === 'script') readScript(element, page, scan);
    if (tag === 'template' && depth < MAX_TEMPLATE_DEPTH) {
      scanMarkup(contentOf(element, page), scan, depth + 1);
    }
  }
  return scan;
}

function contentOf({ content }: HtmlElement, page: Embedded): Embedded {
  return {
    text: page.text.slice(content.start, content.end),
    place: ({ start, end }) =>
      page.place({ start: start + content.start, end: end + content.start }),
  };
}

function readStyles({ text, place }: Embedded, scan: MarkupScan): void {
  for (const use of scanStyles(text)) scan.uses.push({ ...use, ...place(use) });
}

function readAttributes({ attributes }: HtmlElement, page: Embedded, scan: MarkupScan): void {
  for (const [name, attribute] of attributes) {
    const { value } = attribute;
    // Entities make offsets into the value useless, so the whole attribute stands for the place.
    const place = (): Span => page.place(attribute);
    if (name === 'style') readStyles({ text: value, place }, scan);
    if (/^on[a-z]{3,}$/.test(name))
      scan.code.push({ text: `(function (event) {${value}\n})`, place });
  }
}

function readScript(element: HtmlElement, page: Embedded, scan: MarkupScan): void {
  const kind = scriptKindOf(element);
  if (kind !== 'classic' && kind !== 'module') return;
  const isLegacy = kind === 'classic' && element.attributes.has('nomodule');
  const url = attributeOf(element, 'src');
  if (url !== undefined) (isLegacy ? scan.legacyScripts : scan.scripts).add(url);
  else if (!isLegacy) scan.code.push(contentOf(element, page));
}
