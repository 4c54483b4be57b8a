// What webpack's own calls in a bundle mean.
import { type Binding, bindingOf } from '../../../code/bindings.ts';
import { parentOf } from '../../../code/parents.ts';
import { returnedBy } from '../../../code/values.ts';
import { type FunctionNode, type Node, isFunction, propertyNameOf } from '../../../code/walk.ts';

/** The id in `require(id)`, `require.bind(require, id)` and `require.t.bind(require, id)`. */
export function idAskedBy(use: Node): string | undefined {
  const call = parentOf(use);
  if (call?.type !== 'CallExpression') return undefined;
  const isBound = propertyNameOf(call.callee) === 'bind' && call.arguments[0] === use;
  const id = call.callee === use ? call.arguments[0] : isBound && call.arguments[1];
  return id && id.type === 'Literal' ? String(id.value) : undefined;
}

/** The keys and values of `{ key: () => value }`, which is how bundlers list exports. */
export function gettersOf(object: Node | undefined): Map<string, Node> {
  const getters = new Map<string, Node>();
  for (const property of object?.type === 'ObjectExpression' ? object.properties : []) {
    const key = propertyNameOf(property);
    const value = 'value' in property && isFunction(property.value) && returnedBy(property.value);
    if (key !== undefined && value) getters.set(key, value);
  }
  return getters;
}

function membersOn(binding: Binding | undefined): Node[] {
  return (binding?.references ?? []).flatMap(({ identifier }) => {
    const member = parentOf(identifier);
    return member?.type === 'MemberExpression' && member.object === identifier ? [member] : [];
  });
}

/** What the function of an ES module exports, by the keys that webpack gave. */
export function exportsOfFactory({ params: [, exports, load] }: FunctionNode): Map<string, Node> {
  const found = new Map<string, Node>();
  for (const member of membersOn(bindingOf(load))) {
    const call = parentOf(member);
    if (propertyNameOf(member) !== 'd' || call?.type !== 'CallExpression') continue;
    const [target, list] = call.arguments;
    if (bindingOf(target) !== bindingOf(exports)) continue;
    for (const [key, value] of gettersOf(list)) found.set(key, value);
    // Newer versions write `["key", 0, value]` for what never changes.
    const flat = list?.type === 'ArrayExpression' ? list.elements : [];
    for (const [at, key] of flat.entries()) {
      const next = flat[at + 1];
      const value = next && (isFunction(next) ? returnedBy(next) : flat[at + 2]);
      if (key?.type === 'Literal' && typeof key.value === 'string' && value)
        found.set(key.value, value);
    }
  }
  return found;
}

/** The part of webpack's runtime that modules call. Chunks need no loading in a rebuilt project. */
export const WEBPACK_RUNTIME = `// What deployed modules expect of webpack's \`require\`.
module.exports = function webpackRequire(modules) {
  const load = (id) => modules[id]();
  load.g = globalThis;
  load.amdO = {};
  load.amdD = () => {
    throw new Error('define cannot be used indirect');
  };
  load.e = () => Promise.resolve();
  load.o = (object, key) => Object.prototype.hasOwnProperty.call(object, key);
  load.nmd = load.hmd = (module) => module;
  load.d = (exports, getters) => {
    for (const [key, get] of Object.entries(getters)) {
      if (!load.o(exports, key)) Object.defineProperty(exports, key, { enumerable: true, get });
    }
  };
  load.r = (exports) => {
    Object.defineProperty(exports, Symbol.toStringTag, { value: 'Module' });
    Object.defineProperty(exports, '__esModule', { value: true });
  };
  load.n = (module) => {
    const get = module?.__esModule ? () => module.default : () => module;
    load.d(get, { a: get });
    return get;
  };
  return load;
};
`;

/** The first member of webpack's `require` that is used by `uses`, and that `WEBPACK_RUNTIME` lacks. */
export function findUnknownUse(uses: readonly Node[]): string | undefined {
  for (const use of uses) {
    const parent = parentOf(use);
    const name = parent && propertyNameOf(parent);
    const call = parentOf(parent);
    const hasList =
      call?.type === 'CallExpression' && call.arguments[1]?.type !== 'ObjectExpression';
    const isKnown = /^(g|e|o|nc|nmd|hmd|d|r|n|bind|amdO|amdD)$/.test(name ?? '');
    if (idAskedBy(use) === undefined && (!isKnown || (name === 'd' && hasList)))
      return name ?? 'a computed module';
  }
  return undefined;
}
