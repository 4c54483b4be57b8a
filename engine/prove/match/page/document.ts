import { type DefaultTreeAdapterTypes as Tree, html as spec, parse, parseFragment } from 'parse5';
import type { Span } from '../../../code/edit.ts';
import { scriptKindOfType } from '../../../code/html.ts';

export interface Attribute {
  readonly name: string;
  readonly value: string;
  readonly at: number;
}

/** The text of a `<script>` or `<style>` that the browser acts on as it loads the page. */
export interface InlineCode extends Span {
  readonly kind: 'classic' | 'module' | 'style' | 'importmap';
  readonly text: string;
}

export interface ElementStep {
  readonly type: 'element';
  /** With its namespace, unless that is HTML's. */
  readonly text: string;
  readonly at: number;
  readonly attributes: readonly Attribute[];
  readonly code?: InlineCode;
  /** It is in a `<template>`. */
  readonly isInert: boolean;
  /** White space in the head that came before it. */
  readonly gap: string;
}

interface OtherStep {
  readonly type: 'doctype' | 'text' | 'comment' | 'end';
  readonly text: string;
  readonly at: number;
  readonly gap: string;
}

/** One step of a walk through the parsed document. */
export type Step = ElementStep | OtherStep;

export function valueOf(
  { attributes }: Pick<ElementStep, 'attributes'>,
  name: string,
): string | undefined {
  return attributes.find((attribute) => attribute.name === name)?.value;
}

export function readDocument(html: string, isFragment = false): Step[] {
  const options = { sourceCodeLocationInfo: true };
  const document = isFragment ? parseFragment(html, options) : parse(html, options);
  const mode = 'mode' in document ? document.mode : '';
  const steps: Step[] = [];
  const pending: { node: Tree.ChildNode; isInert: boolean; isEnd?: boolean }[] = [];
  const visit = ({ childNodes }: Tree.ParentNode, isInert: boolean): void => {
    for (const node of childNodes.toReversed()) pending.push({ node, isInert });
  };
  let gap = '';
  visit(document, false);
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { node, isInert, isEnd } = next;
    const place = node.sourceCodeLocation;
    const at = place?.startOffset ?? steps.at(-1)?.at ?? 0;
    if (
      'value' in node &&
      /^(head|html)$/.test(node.parentNode?.nodeName ?? '') &&
      !/[^ \t\n\f]/.test(node.value)
    ) {
      gap += node.value;
      continue;
    }
    if ('value' in node) steps.push({ type: 'text', text: node.value, at, gap });
    else if ('data' in node) steps.push({ type: 'comment', text: node.data, at, gap });
    else if ('publicId' in node) {
      const text = JSON.stringify([node.name, node.publicId, node.systemId, mode]);
      steps.push({ type: 'doctype', text, at, gap });
    } else if (isEnd) {
      const endTag = node.sourceCodeLocation?.endTag;
      // A script that the file ends in never runs.
      const text = node.tagName === 'script' && !endTag ? 'unclosed script' : node.tagName;
      steps.push({ type: 'end', text, at: endTag?.startOffset ?? place?.endOffset ?? at, gap });
    } else {
      // Some bundlers leave the `rel` of the link that they inlined. It means nothing there.
      const attributes = attributesOf(node, at).filter(
        ({ name }) => name !== 'rel' || node.tagName !== 'style',
      );
      const code = isInert ? undefined : codeOf(node, attributes, html);
      const text =
        node.namespaceURI === spec.NS.HTML ? node.tagName : `${node.tagName} ${node.namespaceURI}`;
      steps.push({ type: 'element', text, at, attributes, code, isInert, gap });
      pending.push({ node, isInert, isEnd: true });
      if ('content' in node) visit(node.content, true);
      else if (!code) visit(node, isInert);
    }
    gap = '';
  }
  return steps;
}

function attributesOf({ attrs, sourceCodeLocation }: Tree.Element, at: number): Attribute[] {
  return attrs.map(({ prefix, name: local, value }) => {
    const name = prefix ? `${prefix}:${local}` : local;
    return { name, value, at: sourceCodeLocation?.attrs?.[name.toLowerCase()]?.startOffset ?? at };
  });
}

function codeOf(
  element: Tree.Element,
  attributes: Attribute[],
  html: string,
): InlineCode | undefined {
  const kind = kindOf(element.tagName, attributes);
  const { startTag, endTag } = element.sourceCodeLocation ?? {};
  if (!kind || !startTag || !endTag) return undefined;
  const [start, end] = [startTag.endOffset, endTag.startOffset];
  const text = html.slice(start, end).replace(/\r\n?/g, '\n');
  const parsed = element.childNodes.map((child) => ('value' in child ? child.value : '')).join('');
  // In SVG the source may hold entities and markup, and is then not the code that runs.
  return text === parsed ? { kind, text, start, end } : undefined;
}

function kindOf(tag: string, attributes: Attribute[]): InlineCode['kind'] | undefined {
  const type = valueOf({ attributes }, 'type');
  if (tag === 'style') return /^(text\/css)?$/i.test(type ?? '') ? 'style' : undefined;
  const isInline = tag === 'script' && valueOf({ attributes }, 'src') === undefined;
  return isInline ? scriptKindOfType(type) : undefined;
}
