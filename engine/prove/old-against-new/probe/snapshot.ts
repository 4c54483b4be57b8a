// Live values as flat text. No getter of the app's is run, so looking changes nothing.
import {
  bytesOf,
  describeBytes,
  hashOfBytes,
} from '../../../browser/page/runtime/effects/describe.ts';

const { stringify } = JSON;
const MAX_ENTRIES = 400;
const MAX_CHILDREN = 60;
const MAX_DEPTH = 5;
const MAX_TEXT = 300;
const MAX_ELEMENTS = 3000;
/** Another order of the same arithmetic moves only the digits after these. */
const DIGITS = 12;

export function hashOf(text: string): string {
  return hashOfBytes(new TextEncoder().encode(text));
}

function describePrimitive(value: unknown): string {
  if (typeof value === 'number')
    return String(Number.isInteger(value) ? value : Number(value.toPrecision(DIGITS)) + 0);
  if (typeof value !== 'string') return typeof value === 'function' ? 'a function' : String(value);
  const text = value.replace(/\n {4}at .*|(?<=blob:)\S+?[\da-f-]{36}/g, '');
  return stringify(withSortedJson(text));
}

/** The order of keys in a JSON text is left to parity, where it is a minor difference. */
function withSortedJson(text: string): string {
  if (!/^[[{]/.test(text) || /\d{16}/.test(text)) return text;
  try {
    return stringify(JSON.parse(text), (_key, inner: unknown) =>
      inner && typeof inner === 'object' && !Array.isArray(inner)
        ? Object.fromEntries(Object.entries(inner).sort(([a], [b]) => (a < b ? -1 : 1)))
        : inner,
    );
  } catch {
    return text;
  }
}

export function nameOfNode(node: Node): string {
  const id = node instanceof Element && node.id ? `#${node.id}` : '';
  return `<${node.nodeName.toLowerCase()}${id}>`;
}

/** Undefined for an object that is described by its fields. */
function describeWhole(value: object): string | undefined {
  if (value instanceof Node) return nameOfNode(value);
  if (value instanceof Event) return `a ${value.type} event`;
  if (value instanceof Error) return describeError(value);
  if (value instanceof Date) return `the date ${value.getTime()}`;
  if (value instanceof RegExp) return String(value);
  if (value instanceof ArrayBuffer || ArrayBuffer.isView(value))
    return `bytes ${describeBytes(bytesOf(value))}`;
  return value === globalThis ? 'the window' : undefined;
}

/** The engine's own messages quote names, which differ between the sides. */
function describeError({ name, message }: Error): string {
  const isEngines = /^(Type|Reference)Error$/.test(name) && / is not |^Cannot /.test(message);
  return isEngines ? `a ${name}` : `${name}(${stringify(message)})`;
}

function fieldsOf(value: object): [string, unknown][] {
  if (value instanceof Map || value instanceof Set) return fieldsOf([...value]);
  const keys = Array.isArray(value)
    ? [
        'length',
        ...Array.from({ length: Math.min(value.length, MAX_CHILDREN) }, (_, at) => `${at}`),
      ]
    : Object.keys(value).sort().slice(0, MAX_CHILDREN);
  return keys.flatMap((key): [string, unknown][] => {
    const property = Object.getOwnPropertyDescriptor(value, key);
    return property && 'value' in property ? [[key, property.value]] : [];
  });
}

/** Each value that can be reached from the roots, nearest first, by its path. */
export function flatten(roots: readonly (readonly [string, unknown])[]): Map<string, string> {
  const flat = new Map<string, string>();
  const queue = roots.map(([path, value]) => ({ path, value, depth: 0 }));
  const seen = new Set<unknown>();
  for (const { path, value, depth } of queue) {
    if (typeof value !== 'object' || value === null) {
      flat.set(path, describePrimitive(value));
      continue;
    }
    try {
      const whole = describeWhole(value);
      flat.set(path, whole ?? (Array.isArray(value) ? '[…]' : '{…}'));
      if (whole || seen.has(value) || depth === MAX_DEPTH || queue.length > MAX_ENTRIES) continue;
      seen.add(value);
      for (const [key, inner] of fieldsOf(value))
        queue.push({ path: `${path}.${key}`, value: inner, depth: depth + 1 });
    } catch {
      flat.set(path, 'something of another origin');
    }
  }
  return flat;
}

export function describe(value: unknown): string {
  const [[, whole = ''] = [], ...inner] = flatten([['', value]]);
  const leaves = inner.filter(([, text]) => text !== '{…}');
  const fields = leaves.map(([path, text]) => `${path.slice(1)}: ${text}`);
  return inner.length === 0 ? whole : `{ ${fields.join(', ')} }`;
}

export function changesBetween(before: Map<string, string>, after: Map<string, string>): string[] {
  const paths = [...new Set([...before.keys(), ...after.keys()])];
  return paths
    .filter((path) => before.get(path) !== after.get(path))
    .map((path) => `${path} = ${after.get(path) ?? 'nothing'}`)
    .sort();
}

function describeElement(element: Element): string {
  const attributes = [...element.attributes]
    .filter(({ name, value }) => name !== 'id' && (value || !/^(class|style)$/.test(name)))
    .map(({ name, value }) => {
      const parts = name === 'class' ? value.trim().split(/\s+/).sort() : [value];
      return `${name}=${describePrimitive(parts.join(' '))}`;
    });
  const own = [...element.childNodes].filter((node) => node instanceof Text);
  const text = own
    .map(({ data }) => data)
    .join('')
    .trim();
  const shown = text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT)} #${hashOf(text)}` : text;
  return [nameOfNode(element), ...attributes.sort(), stringify(shown)].join(' ');
}

/** Follows the page, and reads it again only after it has changed. */
export class PageReader {
  /** Rises with each batch of changes. */
  private version = 0;
  private read = { version: -1, lines: [] as string[] };
  private readonly touched = new Map<Node, number>();
  private readonly observer = new MutationObserver((records) => this.note(records));

  constructor() {
    const all = { subtree: true, childList: true, attributes: true, characterData: true };
    this.observer.observe(document, all);
  }

  private note(records: readonly MutationRecord[]): void {
    if (records.length > 0) this.version++;
    if (this.touched.size > MAX_ELEMENTS) this.touched.clear();
    for (const { target } of records)
      this.touched.set(
        target instanceof Element ? target : (target.parentNode ?? target),
        this.version,
      );
  }

  now(): number {
    this.note(this.observer.takeRecords());
    return this.version;
  }

  /** The text of what has been written to since then, even if it said the same before. */
  writtenSince(version: number): string {
    this.now();
    const nodes = [...this.touched].filter(([node, at]) => at > version && node.isConnected);
    const texts = nodes.map(([node]) => `${nameOfNode(node)} ${describe(node.textContent)}`);
    return texts.sort().join(', ');
  }

  /** The body's elements, and what its fields hold. */
  lines(): string[] {
    if (this.read.version !== this.now()) {
      const elements = [...document.querySelectorAll('body, body :not(script, style, link)')];
      const lines = elements.slice(0, MAX_ELEMENTS).map(describeElement);
      this.read = { version: this.version, lines };
    }
    const fields = [...document.querySelectorAll<HTMLInputElement>('input, textarea, select')].map(
      (field) => {
        const value = field.type === 'password' ? 'a password' : describe(realValueOf(field));
        return `${nameOfNode(field)} holds ${field.checked ? 'a tick' : value}`;
      },
    );
    return [...this.read.lines, ...fields, `the title ${stringify(document.title)}`];
  }
}

const valueGetters = [HTMLInputElement, HTMLTextAreaElement, HTMLSelectElement].map(
  (kind) => [kind, Object.getOwnPropertyDescriptor(kind.prototype, 'value')?.get] as const,
);

function realValueOf(field: Element): unknown {
  return valueGetters.find(([kind]) => field instanceof kind)?.[1]?.call(field);
}

/** The lines that have come, and then those that have gone. */
export function pageChanges(before: readonly string[], after: readonly string[]): string[] {
  const counts = new Map<string, number>();
  for (const line of after) counts.set(line, (counts.get(line) ?? 0) + 1);
  for (const line of before) counts.set(line, (counts.get(line) ?? 0) - 1);
  return [...counts].flatMap(([line, count]) => {
    if (count === 0) return [];
    return `${count > 0 ? 'shows' : 'removes'} ${line}${Math.abs(count) > 1 ? ` × ${Math.abs(count)}` : ''}`;
  });
}
