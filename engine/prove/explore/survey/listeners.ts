// Who listens for what, also where a framework listens at the root on behalf of an element.
import { intercept } from '../../../browser/page/runtime/real.ts';

export interface Listener {
  readonly type: string;
  readonly handler: unknown;
}

/** A target that listens for more kinds of event than this is the root of a framework. */
const MOST_OWN_TYPES = 30;
const HANDLER_PROPERTIES = `click dblclick contextmenu mousedown mousemove mouseover mouseenter
  pointerdown pointermove keydown keyup wheel drop paste input change submit resize hashchange`.split(
  /\s+/,
);
const DELEGATION = /\.(?:closest|matches)\(\s*(["'`])(.+?)\1/g;
const CLASS_TEST = /\.classList\.contains\(\s*["'`]([\w-]+)/g;
const DATA_TEST = /\.dataset\.(\w+)/g;

const added = new WeakMap<object, Listener[]>();
const texts = new WeakMap<object, string>();

export function watchListeners(): void {
  const { prototype } = EventTarget;
  intercept<object | undefined>(prototype, 'addEventListener', (call, self, [type, handler]) => {
    const target = self ?? window;
    if (!added.has(target)) added.set(target, []);
    added.get(target)?.push({ type: String(type), handler });
    return call();
  });
  intercept<object | undefined>(prototype, 'removeEventListener', (call, self, [type, handler]) => {
    const listeners = added.get(self ?? window) ?? [];
    const index = listeners.findIndex((one) => one.type === type && one.handler === handler);
    if (index >= 0) listeners.splice(index, 1);
    return call();
  });
}

export function textOf({ handler }: Listener): string {
  if (typeof handler !== 'function') return '';
  // Vue wraps the app's function, and keeps it as `value`.
  const { value } = handler as { value?: unknown };
  const own = typeof value === 'function' ? value : handler;
  if (!texts.has(own)) texts.set(own, Function.prototype.toString.call(own));
  return texts.get(own) ?? '';
}

function entriesOf(table: unknown): [string, unknown][] {
  return table && typeof table === 'object' ? Object.entries(table) : [];
}

/** React keeps an element's props on it. Svelte and Solid keep each handler there. */
function keptOn(target: object): Listener[] {
  return Reflect.ownKeys(target).flatMap((key): Listener[] => {
    const name = typeof key === 'symbol' ? key.description : key;
    const value: unknown = Reflect.get(target, key);
    if (/^__react(Props|EventHandlers)/.test(name ?? '')) {
      return entriesOf(value)
        .filter(([prop, handler]) => /^on[A-Z]/.test(prop) && handler)
        .map(([prop, handler]) => ({
          type: prop
            .replace(/^on|Capture$/g, '')
            .replace('Double', 'dbl')
            .toLowerCase(),
          handler,
        }));
    }
    if (typeof key === 'symbol' && name === 'events')
      return entriesOf(value).map(([type, handler]) => ({ type, handler }));
    const type = /^(?:__|\$\$)([a-z]+)$/.exec(name ?? '')?.[1];
    return type && value ? [{ type, handler: value }] : [];
  });
}

export function listenersOf(target: EventTarget): Listener[] {
  const own = added.get(target) ?? [];
  const isRoot =
    target instanceof Node && new Set(own.map(({ type }) => type)).size > MOST_OWN_TYPES;
  const properties = HANDLER_PROPERTIES.flatMap((type) => {
    const handler: unknown = Reflect.get(target, `on${type}`);
    // React puts an empty handler on elements, for the sake of Safari.
    return handler && !/\)\s*\{\s*\}$/.test(textOf({ type, handler })) ? { type, handler } : [];
  });
  return [
    ...(isRoot ? [] : own),
    ...properties,
    ...(target instanceof Element ? keptOn(target) : []),
  ];
}

interface JQueryData {
  readonly events?: Record<string, { selector?: string; origType: string; handler: unknown }[]>;
}

/** The selectors for which a target listens on behalf of what is inside it. */
export function delegationsOf(target: EventTarget, own: readonly Listener[]): [string, Listener][] {
  const named = own.flatMap((listener) => {
    const text = textOf(listener);
    const dashed = (name = ''): string => name.replace(/[A-Z]/g, '-$&').toLowerCase();
    return [
      ...[...text.matchAll(DELEGATION)].map((found) => found[2] ?? ''),
      ...[...text.matchAll(CLASS_TEST)].map((found) => `.${found[1]}`),
      ...[...text.matchAll(DATA_TEST)].map((found) => `[data-${dashed(found[1])}]`),
    ].map((selector): [string, Listener] => [selector, listener]);
  });
  const key = own.length > 0 && Object.keys(target).find((name) => /^jQuery\d+/.test(name));
  const events = key ? (Reflect.get(target, key) as JQueryData | undefined)?.events : undefined;
  for (const { selector, origType, handler } of Object.values(events ?? {}).flat()) {
    if (selector) named.push([selector, { type: origType, handler }]);
  }
  return named;
}

/** Selectors come from the app, and need not be valid. */
export function selectAll(root: ParentNode, selector: string): Element[] {
  try {
    return [...root.querySelectorAll(selector)];
  } catch {
    return [];
  }
}
