import { intercept, interceptSetter, prototypeOf } from '../real.ts';
import { describeValue } from './describe.ts';
import { noteEffect, prepareEffect } from './log.ts';

const { stringify } = JSON;

/** `keyOf` says which writes replace each other, so that their order counts. */
function logCalls<Self>(
  owner: object | undefined,
  names: string[],
  placeOf: (self: Self) => string,
  keyOf: (self: Self, args: unknown[], name: string) => unknown = () => '',
): void {
  for (const name of names) {
    intercept<Self>(owner, name, (call, self, args) => {
      const result = call();
      const place = placeOf(self);
      const subject = `${place} ${String(keyOf(self, args, name))}`;
      prepareEffect('storage', `${place}.${name}`, () => describeValue(args), subject)();
      return result;
    });
  }
}

function placeOfStore({ transaction, name }: IDBObjectStore): string {
  return `indexedDB.${transaction.db.name}.${name}`;
}

function keyOfWrite({ keyPath }: IDBObjectStore, [value, key]: unknown[], name: string): unknown {
  if (name === 'delete') return value;
  return key ?? (typeof keyPath === 'string' ? Reflect.get(Object(value), keyPath) : undefined);
}

function installDatabaseLog(): void {
  logCalls(IDBObjectStore.prototype, ['put', 'add', 'delete'], placeOfStore, keyOfWrite);
  logCalls(IDBObjectStore.prototype, ['clear', 'createIndex', 'deleteIndex'], placeOfStore);
  logCalls<IDBCursor>(IDBCursor.prototype, ['update', 'delete'], ({ source, primaryKey }) => {
    const store = 'objectStore' in source ? source.objectStore : source;
    return `${placeOfStore(store)}[${String(primaryKey)}]`;
  });
  logCalls<IDBDatabase>(
    IDBDatabase.prototype,
    ['createObjectStore', 'deleteObjectStore'],
    ({ name, version }) => `indexedDB.${name}@${version}`,
    (_database, [store]) => store,
  );
  logCalls<IDBTransaction>(IDBTransaction.prototype, ['abort'], ({ db }) => `indexedDB.${db.name}`);
  logCalls(IDBFactory.prototype, ['deleteDatabase'], () => 'indexedDB');
}

/** The jar shows neither attributes nor a cookie that has expired by the real clock. */
function noteCookie(text: string): void {
  const [pair = '', ...attributes] = text.split(';').map((part) => part.trim());
  const spelled = attributes
    .filter(Boolean)
    .map((part) => part.replace(/\s*=\s*/, '=').replace(/^samesite=.*|^[^=]+/i, lowered));
  const subject = `cookie ${pair.split('=')[0]}`;
  noteEffect('storage', 'set cookie', () => [pair, ...spelled.sort()].join('; '), subject);
}

function lowered(text: string): string {
  return text.toLowerCase();
}

function installWebStorageLog(): void {
  for (const name of ['setItem', 'removeItem', 'clear']) {
    intercept<Storage>(Storage.prototype, name, (call, storage, args) => {
      call();
      const place = storage === localStorage ? 'localStorage' : 'sessionStorage';
      const given = args.map((one) => stringify(String(one)));
      const subject = `${place} ${given[0]}`;
      noteEffect('storage', `${place}.${name}(${given.join(', ')})`, undefined, subject);
    });
  }
  interceptSetter(Document.prototype, 'cookie', (_document, text) => noteCookie(String(text)));
  logCalls(prototypeOf('CookieStore'), ['set', 'delete'], () => 'cookieStore');
}

export function installStorageLog(): void {
  installDatabaseLog();
  if (typeof window !== 'undefined') installWebStorageLog();
}

/** Contents too, because `localStorage.key = value` passes no method. */
export function readStorage(): string[] {
  const lines: string[] = [];
  try {
    for (const [name, storage] of Object.entries({ localStorage, sessionStorage })) {
      for (const key of Object.keys(storage))
        lines.push(`${name}: ${key} = ${storage.getItem(key)}`);
    }
    for (const cookie of document.cookie.split('; ')) if (cookie) lines.push(`cookie: ${cookie}`);
  } catch {
    // A sandboxed frame has no storage.
  }
  return lines;
}
