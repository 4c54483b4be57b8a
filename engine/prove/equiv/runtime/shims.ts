/** Stands for any library or browser object: it has every member, and can be called or extended. */
export function createStub(): unknown {
  const members = new Map<PropertyKey, unknown>();
  // A plain function, because an arrow cannot be constructed.
  function target(): void {}
  const stub: object = new Proxy(target, {
    get(_target, key) {
      if (key === 'prototype') return target.prototype;
      if (members.has(key)) return members.get(key);
      if (key === Symbol.toPrimitive) return (hint: string) => (hint === 'number' ? 0 : '');
      if (key === Symbol.iterator) return () => [].values();
      // With `then` it would be awaited for ever.
      if (typeof key === 'symbol' || key === 'then' || key === '__esModule') return undefined;
      if (key === 'length') return 0;
      members.set(key, createStub());
      return members.get(key);
    },
    set(_target, key, value, receiver) {
      if (receiver === stub) return Boolean(members.set(key, value));
      const field = { value, writable: true, enumerable: true, configurable: true };
      return Reflect.defineProperty(receiver as object, key, field);
    },
    apply: createStub,
    construct(_target, _args, subclass) {
      if (subclass === stub) return createStub() as object;
      // The subclass keeps its own methods, and inherits all others.
      Object.setPrototypeOf(target.prototype, createStub() as object);
      return Object.create(subclass.prototype) as object;
    },
  });
  return stub;
}

function createStorage(): Partial<Storage> {
  const items = new Map<string, string>();
  return {
    getItem: (key) => items.get(key) ?? null,
    setItem: (key, value) => void items.set(key, String(value)),
    removeItem: (key) => void items.delete(key),
    clear: () => items.clear(),
  };
}

/** Gives Node the globals in `names`, and takes away those that would reach the network. */
export function installBrowserShims(names: readonly string[]): void {
  const fixed = {
    window: globalThis,
    self: globalThis,
    top: globalThis,
    parent: globalThis,
    innerWidth: 1024,
    innerHeight: 640,
    devicePixelRatio: 1,
    location: new URL('http://localhost/'),
    localStorage: createStorage(),
    sessionStorage: createStorage(),
    navigator: Object.assign(createStub() as object, { userAgent: 'Node', language: 'en-US' }),
    fetch: async () => createStub(),
    WebSocket: createStub(),
  };
  const stubs = names.filter((name) => !(name in globalThis)).map((name) => [name, createStub()]);
  for (const [name, value] of Object.entries({ ...Object.fromEntries(stubs), ...fixed })) {
    Object.defineProperty(globalThis, name, { value, writable: true, configurable: true });
  }
}
