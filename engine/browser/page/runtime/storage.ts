import { intercept } from './real.ts';

const MAX_WRITES = 2000;
const stringify = JSON.stringify;

let writes: string[] = [];

function describe(value: unknown): string {
  try {
    return stringify(value, (_key, inner: unknown) => {
      if (inner instanceof Map || inner instanceof Set) return [...inner];
      if (inner instanceof ArrayBuffer) return [...new Uint8Array(inner)];
      return inner instanceof Blob ? `Blob(${inner.size})` : inner;
    });
  } catch {
    return String(value);
  }
}

function logCalls<Self>(owner: object, names: string[], placeOf: (self: Self) => string): void {
  for (const name of names) {
    intercept<Self>(owner, name, (call, self, args) => {
      const result = call();
      if (writes.length < MAX_WRITES) {
        writes.push(`${placeOf(self)}.${name}(${args.map(describe).join(', ')})`);
      }
      return result;
    });
  }
}

export function installStorageLog(): void {
  logCalls<Storage>(Storage.prototype, ['setItem', 'removeItem', 'clear'], (storage) =>
    storage === localStorage ? 'localStorage' : 'sessionStorage',
  );
  logCalls<IDBObjectStore>(
    IDBObjectStore.prototype,
    ['put', 'add', 'delete', 'clear'],
    (store) => `indexedDB.${store.transaction.db.name}.${store.name}`,
  );
}

export function takeStorage(): string[] {
  const lines = writes;
  writes = [];
  try {
    // Contents too, because `localStorage.key = value` passes no method.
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
