import sniffEncoding from 'html-encoding-sniffer';
import iconv from 'iconv-lite';
import { isAscii, isUtf8 } from 'node:buffer';
import { type DefaultTreeAdapterTypes as Tree, parse } from 'parse5';
import { decodeText } from '../support/text.ts';
import type { Span } from './edit.ts';

export interface HtmlAttribute extends Span {
  readonly value: string;
}

/** An element with its place in the source. An attribute's span covers `name="value"`. */
export interface HtmlElement extends Span {
  readonly tag: string;
  readonly attributes: ReadonlyMap<string, HtmlAttribute>;
  readonly startTag: Span;
  /** Between the tags. */
  readonly content: Span;
}

/** Decodes a page by its byte-order mark or `<meta charset>`, else as UTF-8 where it is that. */
export function decodeHtml(bytes: Uint8Array): { text: string; encoding: string } {
  const defaultEncoding = isUtf8(bytes) ? 'UTF-8' : 'windows-1252';
  // Tools that save a page as UTF-8 often leave its old declaration in it.
  const isSurelyUtf8 = isUtf8(bytes) && !isAscii(bytes);
  const sniffed = isSurelyUtf8 ? 'UTF-8' : sniffEncoding(bytes, { defaultEncoding });
  const encoding = iconv.encodingExists(sniffed) ? sniffed : defaultEncoding;
  return { text: iconv.decode(Buffer.from(bytes), encoding), encoding };
}

/** A browser reads a script or style with no mark of its own in the code page of its page. */
export function decodeLinked(bytes: Uint8Array, pageEncoding: string): string {
  const { text, hasBom } = decodeText(bytes);
  return hasBom || isUtf8(bytes) ? text : iconv.decode(Buffer.from(bytes), pageEncoding);
}

/** The elements that the source spells out, in order. Those inside `<template>` are inert. */
export function listElements(html: string): HtmlElement[] {
  const elements: HtmlElement[] = [];
  const pending: Tree.Node[] = [parse(html, { sourceCodeLocationInfo: true })];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if ('childNodes' in node) for (const child of node.childNodes.toReversed()) pending.push(child);
    const element = 'tagName' in node ? describe(node) : undefined;
    if (element) elements.push(element);
  }
  return elements;
}

function describe({ tagName, attrs, sourceCodeLocation }: Tree.Element): HtmlElement | undefined {
  if (!sourceCodeLocation?.startTag) return undefined;
  const { startTag, endTag, startOffset, endOffset, attrs: places } = sourceCodeLocation;
  const attributes = new Map<string, HtmlAttribute>();
  for (const { name, value } of attrs) {
    const place = places?.[name];
    if (place) attributes.set(name, { value, start: place.startOffset, end: place.endOffset });
  }
  return {
    tag: tagName,
    attributes,
    start: startOffset,
    end: endOffset,
    startTag: { start: startTag.startOffset, end: startTag.endOffset },
    content: { start: startTag.endOffset, end: endTag?.startOffset ?? endOffset },
  };
}

export function attributeOf(element: HtmlElement, name: string): string | undefined {
  return element.attributes.get(name)?.value;
}

/** How a `<script>` is run. Undefined for other elements, and for data such as JSON or shaders. */
export function scriptKindOf(element: HtmlElement): 'classic' | 'module' | 'importmap' | undefined {
  return element.tag === 'script' ? scriptKindOfType(attributeOf(element, 'type')) : undefined;
}

export function scriptKindOfType(attribute = ''): 'classic' | 'module' | 'importmap' | undefined {
  const type = attribute.trim().toLowerCase();
  if (type === 'module' || type === 'importmap') return type;
  return /^((text|application)\/(x-)?(java|ecma)script)?$/.test(type) ? 'classic' : undefined;
}

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
