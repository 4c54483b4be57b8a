import type { Analyse } from '../../../code/analysis.ts';
import {
  type Node,
  type NodeOfType,
  propertyNameOf,
  stringValueOf,
  walk,
} from '../../../code/walk.ts';
import { isAssetUrl } from '../plan/asset-names.ts';
import { uniformsIn } from './uniforms.ts';

export type Surface =
  | 'assetUrls'
  | 'routeStrings'
  | 'shaderUniforms'
  | 'storageKeys'
  | 'websocketEvents';

/** Strings that something outside the code depends on, so that cleanup must leave them be. */
export type Surfaces = Record<Surface, string[]>;

type Call = NodeOfType<'CallExpression'>;
type Use = readonly [Surface, Node | null | undefined];

const STORAGE = /^(local|session)Storage$/;
const STORAGE_METHOD = /^(get|set|remove)Item$/;
const SOCKET_NAME = /socket|^(io|ws)$/i;
const SOCKET_MAKER = /^(io|\w*WebSocket|SockJS)$/;
const ROUTE = /^#?\/(?!\/)[^\s"'<>]*$/;

export const analyse: Analyse<Surfaces> = ({ program }) => {
  const found: Record<Surface, Set<string>> = {
    assetUrls: new Set(),
    routeStrings: new Set(),
    shaderUniforms: new Set(),
    storageKeys: new Set(),
    websocketEvents: new Set(),
  };
  const { constants, sockets } = readVariables(program);
  walk(program, (node) => {
    const text = node.type === 'TemplateElement' ? node.value.cooked : stringValueOf(node);
    if (text && node.type !== 'TemplateElement' && isAssetUrl(text)) found.assetUrls.add(text);
    for (const name of uniformsIn(text ?? '')) found.shaderUniforms.add(name);
    for (const [surface, value] of usesIn(node, sockets)) {
      const name = value?.type === 'Identifier' ? constants.get(value.name) : stringValueOf(value);
      const isRoute = name && ROUTE.test(name) && !isAssetUrl(name);
      if (name && (surface !== 'routeStrings' || isRoute)) found[surface].add(name);
    }
  });
  return Object.fromEntries(
    Object.entries(found).map(([surface, names]) => [surface, [...names]]),
  ) as Surfaces;
};

/** The last name in `name` or `a.b.name`. */
function nameOf(node: Node | null | undefined): string {
  if (node?.type === 'Identifier') return node.name;
  return (node?.type === 'MemberExpression' && propertyNameOf(node)) || '';
}

/** Goes by name alone, so a constant counts only if nothing else in the file shares its name. */
function readVariables(program: Node): {
  constants: Map<string, string | undefined>;
  sockets: Set<string>;
} {
  const constants = new Map<string, string | undefined>();
  const sockets = new Set<string>();
  const note = (target: Node, value: Node | null): void => {
    const name = nameOf(target);
    if (target.type === 'Identifier')
      constants.set(name, constants.has(name) ? undefined : stringValueOf(value));
    const isCall = value?.type === 'CallExpression' || value?.type === 'NewExpression';
    if (isCall && name && SOCKET_MAKER.test(nameOf(value.callee))) sockets.add(name);
  };
  walk(program, (node) => {
    if (node.type === 'VariableDeclarator') note(node.id, node.init);
    else if (node.type === 'AssignmentExpression') note(node.left, node.right);
    else if ('params' in node && Array.isArray(node.params))
      for (const part of node.params) note(part, null);
  });
  return { constants, sockets };
}

function usesIn(node: Node, sockets: ReadonlySet<string>): Use[] {
  switch (node.type) {
    case 'CallExpression':
      return usesInCall(node, sockets);
    case 'Property':
      return propertyNameOf(node) === 'path' ? [['routeStrings', node.value]] : [];
    case 'JSXAttribute':
      return node.name.name === 'path' || node.name.name === 'to'
        ? [['routeStrings', node.value]]
        : [];
    case 'BinaryExpression':
    case 'AssignmentExpression':
      if (/^(pathname|hash)$/.test(nameOf(node.left))) return [['routeStrings', node.right]];
      return /^(pathname|hash)$/.test(nameOf(node.right)) ? [['routeStrings', node.left]] : [];
    case 'MemberExpression':
      return STORAGE.test(nameOf(node.object)) ? storageProperty(node) : [];
    default:
      return [];
  }
}

function storageProperty({ computed, property }: NodeOfType<'MemberExpression'>): Use[] {
  if (computed) return [['storageKeys', property]];
  const value = nameOf(property);
  if (STORAGE_METHOD.test(value) || /^(clear|key|length|hasOwnProperty)$/.test(value)) return [];
  return [['storageKeys', { ...property, type: 'Literal', value, raw: null }]];
}

function usesInCall(
  { callee, arguments: [first, second, third] }: Call,
  sockets: ReadonlySet<string>,
): Use[] {
  const method = nameOf(callee);
  const owner = callee.type === 'MemberExpression' ? nameOf(callee.object) : '';
  if (STORAGE_METHOD.test(method) || (owner === 'indexedDB' && method === 'open'))
    return [['storageKeys', first]];
  if (method === 'getUniformLocation') return [['shaderUniforms', second]];
  if (/^(push|replace)State$/.test(method)) return [['routeStrings', third]];
  const isRouter = /router|history/i.test(owner) && /^(push|replace|get|on|add)$/.test(method);
  if (isRouter || /^(navigate|route|redirect|goto)$/.test(method)) return [['routeStrings', first]];
  if (!SOCKET_NAME.test(owner) && !sockets.has(owner)) return [];
  if (/^(emit|on|once)$/.test(method)) return [['websocketEvents', first]];
  return method === 'send' ? [['websocketEvents', messageTypeOf(first)]] : [];
}

/** The `"join"` in `JSON.stringify({ type: "join" })`. */
function messageTypeOf(message: Node | undefined): Node | undefined {
  const payload = message?.type === 'CallExpression' ? message.arguments[0] : message;
  if (payload?.type !== 'ObjectExpression') return undefined;
  const tag = payload.properties.find((part) =>
    /^(type|event|action)$/.test(propertyNameOf(part) ?? ''),
  );
  return tag?.type === 'Property' ? tag.value : undefined;
}
