import { createHash } from 'node:crypto';
import path from 'node:path';
import type { Route } from '../../../workspace/build/site-map.ts';
import { baseUrlOf, linkOf } from '../intake/entry-page.ts';
import { pageUrl, sitePathOf, type SitePlace } from '../../../workspace/urls.ts';
import { portableName } from '../../../support/paths.ts';
import { type TextEdit, applyTextEdits } from '../../../code/edit.ts';
import {
  type HtmlElement,
  attributeOf,
  escapeHtml,
  listElements,
  scriptKindOf,
} from '../../../code/html.ts';

export interface InlineBlock {
  readonly url: string;
  readonly type: Route['type'];
  readonly text: string;
}

/** The entry page, with the means to point its tags at `src/`. */
export class EntryPage {
  private readonly html: string;
  private readonly file: string;
  private readonly place: SitePlace;
  private readonly elements: HtmlElement[];
  private readonly base: URL;
  private readonly copies: ReadonlyMap<string, string>;

  /** `copies` gives the original of each file that only repeats another. */
  constructor(file: string, html: string, place: SitePlace, copies: ReadonlyMap<string, string>) {
    this.copies = copies;
    this.file = file;
    this.html = html;
    this.place = place;
    this.elements = listElements(html);
    this.base = baseUrlOf(this.elements, pageUrl(place.basePath, place.open));
  }

  private targetOf(element: HtmlElement): string | undefined {
    const linked = this.linkedFileOf(element);
    return this.copies.get(linked ?? '') ?? linked;
  }

  private linkedFileOf(element: HtmlElement): string | undefined {
    const link = linkOf(element);
    const url = link ? URL.parse(link, this.base) : undefined;
    return url ? sitePathOf(url, this.place) : undefined;
  }

  /** The site's files that the page loads as scripts or styles, whatever their names. */
  loadedFiles(): Map<string, Route['type']> {
    const loaded = new Map<string, Route['type']>();
    for (const element of this.elements) {
      const target = this.targetOf(element);
      const type = typeOf(element);
      if (target && type) loaded.set(target, type);
    }
    return loaded;
  }

  /**
   * Links lead to `sourceOf(url)`, and inline code moves to files that the build puts back.
   * Those files sit where the page's relative imports and URLs still resolve.
   */
  rewrite(
    sourceOf: (url: string) => string | undefined,
    isTaken: (url: string) => boolean,
  ): { html: string; inline: InlineBlock[] } {
    const edits: TextEdit[] = [];
    const inline: InlineBlock[] = [];
    for (const element of this.elements) {
      const type = typeOf(element);
      const source = sourceOf(this.targetOf(element) ?? '');
      const text = this.html.slice(element.content.start, element.content.end);
      const isClosed = element.end > element.content.end;
      if (source) {
        edits.push(...this.relink(element, source));
      } else if (type && linkOf(element) === undefined && isClosed && text.trim() !== '') {
        const taken = (url: string): boolean =>
          isTaken(url) || inline.some((block) => block.url === url);
        const url = this.inlineUrl(type, taken);
        inline.push({ url, type, text });
        edits.push(this.placeholder(element, url, text));
      }
      edits.push(...charsetEdits(element));
    }
    return { html: applyTextEdits(this.html, edits), inline };
  }

  private folderOfBase(): string {
    return sitePathOf(new URL('.', this.base), this.place) ?? '';
  }

  private relink(element: HtmlElement, source: string): TextEdit[] {
    const name = element.tag === 'script' ? 'src' : 'href';
    const link = linkOf(element) ?? '';
    // A relative link stays relative, so that the site still works under any path.
    const isRelative =
      !/^(\/|\w+:)/.test(link) && this.folderOfBase() === this.file.replace(/[^/]*$/, '');
    const relativePrefix = link.startsWith('./') ? './' : '';
    const value =
      (isRelative ? relativePrefix : '/') + encodePath(source) + link.replace(/^[^?#]*/, '');
    const attribute = element.attributes.get(name);
    const ending = this.linkedFileOf(element)?.slice(this.targetOf(element)?.length);
    const mark = ending ? ` data-ending="${encodePath(ending)}"` : '';
    const text = `${name}="${escapeHtml(value)}"${mark}`;
    const edits = attribute ? [{ ...attribute, text }] : [];
    return [...edits, ...integrityEdits(element)];
  }

  private inlineUrl(type: Route['type'], isTaken: (url: string) => boolean): string {
    const page = path.posix.parse(this.file).name;
    const stem = `${this.folderOfBase()}${portableName(page.normalize()).slice(0, 60)}.inline`;
    for (let count = 1; ; count++) {
      const url = `${stem}${count > 1 ? `-${count}` : ''}${type === 'style' ? '.css' : '.js'}`;
      if (!isTaken(url)) return url;
    }
  }

  private placeholder(element: HtmlElement, url: string, text: string): TextEdit {
    const { start, end, startTag, tag } = element;
    const attributes = this.html.slice(startTag.start + tag.length + 1, startTag.end - 1);
    const hashes = policyHashesOf(text).filter((hash) => this.html.includes(hash));
    const mark = hashes.length > 0 ? `data-inline="${hashes.join(' ')}"` : 'data-inline';
    const link = `/src/${encodePath(url)}`;
    const replacement =
      tag === 'style'
        ? `<link rel="stylesheet" href="${link}" ${mark}${attributes}>`
        : `<script src="${link}" ${mark}${attributes}></script>`;
    return { start, end, text: replacement };
  }
}

function typeOf(element: HtmlElement): Route['type'] | undefined {
  const kind = scriptKindOf(element);
  if (kind === 'classic' || kind === 'module') return kind;
  const relations = attributeOf(element, 'rel')?.toLowerCase().split(/\s+/) ?? [];
  if (element.tag === 'link' && relations.includes('modulepreload')) return 'module';
  const isCss = (attributeOf(element, 'type') ?? 'text/css') === 'text/css';
  const isStyle =
    element.tag === 'style' || (element.tag === 'link' && relations.includes('stylesheet'));
  return isStyle && isCss ? 'style' : undefined;
}

function encodePath(file: string): string {
  return file.replace(/[%?#"'&<>\s]/g, (character) =>
    character === "'" ? '%27' : encodeURIComponent(character),
  );
}

/** The hashes by which a Content-Security-Policy could allow this inline text. */
function policyHashesOf(text: string): string[] {
  const parsed = text.replace(/\r\n?/g, '\n');
  return ['sha256', 'sha384', 'sha512'].map(
    (algorithm) => `${algorithm}-${createHash(algorithm).update(parsed).digest('base64')}`,
  );
}

/** A file that is going to be edited cannot keep the hash that it was deployed with. */
export function integrityEdits(element: HtmlElement): TextEdit[] {
  const integrity = element.attributes.get('integrity');
  return integrity ? [{ start: integrity.start, end: integrity.end, text: '' }] : [];
}

/** The candidate's page is always saved as UTF-8. */
function charsetEdits(element: HtmlElement): TextEdit[] {
  if (element.tag !== 'meta') return [];
  const charset = element.attributes.get('charset');
  if (charset && !/^utf-?8$/i.test(charset.value)) return [{ ...charset, text: 'charset="utf-8"' }];
  const content = element.attributes.get('content');
  const declares = attributeOf(element, 'http-equiv')?.toLowerCase() === 'content-type';
  return declares && content ? [{ ...content, text: 'content="text/html; charset=utf-8"' }] : [];
}
