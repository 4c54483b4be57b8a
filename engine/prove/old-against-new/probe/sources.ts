// Where values come into the app, and a way to let others come in at the same place.
import { intercept } from '../../../browser/page/runtime/real.ts';
import type { Primitive, Source, Steer } from './api.ts';

type Field = HTMLInputElement | HTMLTextAreaElement;

const TYPED_INTO = /^(text|textarea|search|email|url|tel|number|range)$/;
const MAX_NETWORK_VALUES = 20_000;
const MAX_SOURCES = 3;

/** What the app has last read from each field, in the order of reading. */
const fieldValues = new Map<string, string>();
const networkValues = new Set<unknown>();
const networkTexts = new Set<unknown>();

function nameOf(field: Field): string {
  if (field.id) return `#${field.id}`;
  const place = [...document.querySelectorAll('input, textarea')].indexOf(field) + 1;
  return field.name ? `“${field.name}”` : `field ${place}`;
}

function isOpenToTyping(field: Field): boolean {
  const isOpen = TYPED_INTO.test(field.type) && !field.readOnly && !field.disabled;
  return isOpen && field.checkVisibility({ checkVisibilityCSS: true });
}

/** A field's own limits hold, as they do for a visitor. */
function accepts(field: Field, text: string, read: (field: Field) => unknown): boolean {
  const copy = field.cloneNode() as Field;
  copy.value = text;
  const isTooLong = copy.maxLength >= 0 && text.length > copy.maxLength;
  return read(copy) === text && !isTooLong && copy.validity.valid;
}

function watchFields(steers: readonly Steer[]): void {
  for (const { prototype } of [HTMLInputElement, HTMLTextAreaElement]) {
    const property = Object.getOwnPropertyDescriptor(prototype, 'value');
    const read = (field: Field): string => property?.get?.call(field) as string;
    /** What the app itself has put there is not a visitor's. */
    const written = new WeakMap<Field, string>();
    Object.defineProperty(prototype, 'value', {
      ...property,
      get(this: Field): string {
        const value = read(this);
        if (!isOpenToTyping(this) || written.get(this) === value) return value;
        const field = nameOf(this);
        fieldValues.set(field, value);
        const steer = steers.find((one) => one.field === field && one.value === value);
        return steer && accepts(this, String(steer.to), read) ? String(steer.to) : value;
      },
      set(this: Field, value: unknown) {
        const before = read(this);
        property?.set?.call(this, value);
        if (read(this) !== before) written.set(this, read(this));
      },
    });
  }
}

function watchNetwork(steers: readonly Steer[]): void {
  const steered = (value: unknown): unknown => {
    if (typeof value === 'object' && value !== null) {
      for (const [key, inner] of Object.entries(value)) Reflect.set(value, key, steered(inner));
      return value;
    }
    if (networkValues.size < MAX_NETWORK_VALUES) networkValues.add(value);
    const steer = steers.find((one) => one.field === undefined && one.value === value);
    return steer ? steer.to : value;
  };
  const fromNetwork = (text: unknown): unknown => {
    if (typeof text === 'string' && /^\s*[[{]/.test(text)) networkTexts.add(text);
    return text;
  };
  intercept(Response.prototype, 'json', (call) => (call() as Promise<unknown>).then(steered));
  intercept(Response.prototype, 'text', (call) => (call() as Promise<unknown>).then(fromNetwork));
  intercept(JSON, 'parse', (call, _json, [text]) =>
    networkTexts.has(text) ? steered(call()) : call(),
  );
  intercept<XMLHttpRequest>(XMLHttpRequest.prototype, 'send', (call, request) => {
    const note = (): unknown =>
      request.responseType === 'json' ? steered(request.response) : fromNetwork(request.response);
    request.addEventListener('load', note, { capture: true, once: true });
    return call();
  });
  intercept(EventTarget.prototype, 'dispatchEvent', (call, target, [event]) => {
    // A played socket delivers its messages this way.
    if (target instanceof WebSocket && event instanceof MessageEvent) fromNetwork(event.data);
    return call();
  });
}

export function watchSources(steers: readonly Steer[]): void {
  watchFields(steers);
  watchNetwork(steers);
}

/** Those that could have given this value. Only a run that is steered there shows that one does. */
export function sourcesOf(value: Primitive): Source[] {
  const holds = (text: string): boolean =>
    typeof value === 'number'
      ? Object.is(Number(text), value) || Object.is(Number.parseFloat(text), value)
      : text.trim().toLowerCase() === String(value).trim().toLowerCase();
  const fields = [...fieldValues].filter(([, text]) => holds(text));
  const sources: Source[] = fields.map(([field, text]) => ({ field, value: text }));
  if (networkValues.has(value)) sources.push({ value });
  return sources.slice(0, MAX_SOURCES);
}
