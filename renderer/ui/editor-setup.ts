import { standardKeymap } from '@codemirror/commands';
import { css } from '@codemirror/lang-css';
import { html } from '@codemirror/lang-html';
import { javascript } from '@codemirror/lang-javascript';
import { json } from '@codemirror/lang-json';
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from '@codemirror/language';
import { shader } from '@codemirror/legacy-modes/mode/clike';
import { diff } from '@codemirror/legacy-modes/mode/diff';
import { rust } from '@codemirror/legacy-modes/mode/rust';
import { search, searchKeymap } from '@codemirror/search';
import { EditorState, type Extension } from '@codemirror/state';
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from '@codemirror/view';
import { tags } from '@lezer/highlight';

const LANGUAGES = {
  js: () => javascript({ jsx: true }),
  ts: () => javascript({ typescript: true }),
  tsx: () => javascript({ typescript: true, jsx: true }),
  css,
  html,
  json,
  glsl: () => StreamLanguage.define(shader),
  // WGSL has no mode of its own, and borrows most of its syntax from Rust.
  wgsl: () => StreamLanguage.define(rust),
  diff: () => StreamLanguage.define(diff),
  text: () => [],
} satisfies Record<string, () => Extension>;

export type Language = keyof typeof LANGUAGES;

const EXTENSIONS: readonly (readonly [RegExp, Language])[] = [
  [/\.([cm]?js|jsx)$/i, 'js'],
  [/\.[cm]?ts$/i, 'ts'],
  [/\.tsx$/i, 'tsx'],
  [/\.(s?css|less)$/i, 'css'],
  [/\.(html?|vue|svelte|svg)$/i, 'html'],
  [/\.(json|map|har|webmanifest)$/i, 'json'],
  [/\.(glsl|vert|frag)$/i, 'glsl'],
  [/\.wgsl$/i, 'wgsl'],
  [/\.(diff|patch)$/i, 'diff'],
];

export function languageOf(path: string): Language {
  return EXTENSIONS.find(([pattern]) => pattern.test(path))?.[1] ?? 'text';
}

const colours = HighlightStyle.define([
  { tag: [tags.keyword, tags.modifier, tags.meta], color: 'var(--code-keyword)' },
  { tag: [tags.string, tags.regexp, tags.attributeValue], color: 'var(--code-string)' },
  { tag: [tags.number, tags.bool, tags.null, tags.atom], color: 'var(--code-number)' },
  { tag: [tags.typeName, tags.className, tags.tagName], color: 'var(--code-type)' },
  {
    tag: [tags.function(tags.variableName), tags.function(tags.propertyName), tags.attributeName],
    color: 'var(--code-function)',
  },
  { tag: tags.comment, color: 'var(--text-muted)', fontStyle: 'italic' },
  { tag: tags.inserted, color: 'var(--green)' },
  { tag: tags.deleted, color: 'var(--red)' },
]);

/** A line of millions of characters is wider than a browser can lay out, so long ones wrap. */
const LONGEST_UNWRAPPED = 2000;

function hasLongLine(text: string): boolean {
  for (let start = 0; start < text.length;) {
    const found = text.indexOf('\n', start);
    const end = found < 0 ? text.length : found;
    if (end - start > LONGEST_UNWRAPPED) return true;
    start = end + 1;
  }
  return false;
}

export function codeExtensions(
  text: string,
  language: Language,
  label: string,
  wrap = false,
  firstLine = 1,
): Extension {
  const nonce = document.querySelector<HTMLElement>('meta[property=csp-nonce]')?.nonce ?? '';
  const isMinified = hasLongLine(text);
  return [
    EditorView.cspNonce.of(nonce),
    EditorView.contentAttributes.of({ 'aria-label': label, tabindex: '0' }),
    lineNumbers({ formatNumber: (line) => String(line + firstLine - 1) }),
    highlightSpecialChars(),
    search({ top: true }),
    keymap.of([...searchKeymap, ...standardKeymap]),
    syntaxHighlighting(colours),
    LANGUAGES[language](),
    wrap || isMinified ? EditorView.lineWrapping : [],
    isMinified ? EditorView.contentAttributes.of({ class: 'code-minified' }) : [],
  ];
}

export function readOnlyExtensions(...settings: Parameters<typeof codeExtensions>): Extension {
  return [EditorState.readOnly.of(true), codeExtensions(...settings)];
}
