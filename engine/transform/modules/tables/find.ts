import { type Binding, bindingOf, bindingsOf } from '../../../code/bindings.ts';
import { findAncestor, parentOf } from '../../../code/parents.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import { contains } from '../../../code/spans.ts';
import {
  type FunctionNode,
  type Node,
  isFunction,
  propertyNameOf,
  stringValueOf,
  walk,
} from '../../../code/walk.ts';
import type { Packing } from '../../../workspace/build/module-map.ts';

export type Id = string | number;
export type Bundler = Packing['bundler'];

export interface TableEntry {
  /** Turbopack gives one factory the ids of all the modules that it joined. */
  readonly ids: readonly Id[];
  /** The property or element that holds it. */
  readonly holder: Node;
  readonly factory: FunctionNode;
  /** The ids behind what the module asks for: by name in browserify, by place in Metro and AMD. */
  readonly requests?: Node;
}

export interface ModuleTable {
  readonly node: Node;
  readonly entries: readonly TableEntry[];
  readonly bundler: Bundler;
  /** For a chunk, the name through which it reaches its loader. */
  readonly channel?: string;
  /** The function that runs its modules, where the same script has it. */
  readonly loader?: FunctionNode;
  /** Its factories are handed their imports, and have no common form with CommonJS. */
  readonly isOpaque?: boolean;
}

const LARGEST_LOADER = 4000;

export function idOf(node: Node | null | undefined): Id | undefined {
  const isNumber = node?.type === 'Literal' && typeof node.value === 'number';
  return isNumber ? (node.value as number) : stringValueOf(node);
}

function entryOf(id: Id | undefined, holder: Node, value: Node): TableEntry | undefined {
  if (id === undefined || id === '__proto__') return undefined;
  if (isFunction(value)) return { ids: [id], holder, factory: value };
  const [factory, requests] = value.type === 'ArrayExpression' ? value.elements : [];
  const isPair = factory && isFunction(factory) && requests?.type === 'ObjectExpression';
  return isPair ? { ids: [id], holder, factory, requests } : undefined;
}

/** The call in `Array(30).concat(table)`, with which webpack 4 skips ids. */
function paddingOf(table: Node): { call: Node; length: number } | undefined {
  const call = parentOf(table);
  if (call?.type !== 'CallExpression' || call.callee.type !== 'MemberExpression') return undefined;
  const { object } = call.callee;
  if (propertyNameOf(call.callee) !== 'concat' || object.type !== 'CallExpression')
    return undefined;
  const length = idOf(object.arguments[0]);
  return typeof length === 'number' ? { call, length } : undefined;
}

/** The entries of a literal that holds nothing but factories. */
function entriesOf(node: Node): TableEntry[] {
  const entries: (TableEntry | undefined)[] = [];
  if (node.type === 'ArrayExpression') {
    if (!node.elements.some((item) => item && isFunction(item))) return [];
    const first = paddingOf(node)?.length ?? 0;
    node.elements.forEach((item, at) => item && entries.push(entryOf(first + at, item, item)));
  } else if (node.type === 'ObjectExpression') {
    for (const item of node.properties) {
      if (item.type !== 'Property' || item.computed || item.kind !== 'init') return [];
      entries.push(entryOf(propertyNameOf(item) ?? idOf(item.key), item, item.value));
    }
  }
  return entries.every((entry) => entry !== undefined) ? entries : [];
}

/** The variable or the parameter that receives a value. */
export function receiverOf(value: Node): Binding | undefined {
  const parent = parentOf(value);
  if (parent?.type === 'VariableDeclarator') return bindingOf(parent.id);
  if (parent?.type === 'AssignmentExpression') return bindingOf(parent.left);
  if (parent?.type !== 'CallExpression' || !isFunction(parent.callee)) return undefined;
  return bindingOf(parent.callee.params[(parent.arguments as Node[]).indexOf(value)]);
}

/** The function that makes `{ exports: … }` and looks factories up in the table. */
function loaderOf(table: Node): FunctionNode | undefined {
  for (const { identifier } of receiverOf(table)?.references ?? []) {
    const member = parentOf(identifier);
    const loader = findAncestor(identifier, isFunction);
    if (member?.type !== 'MemberExpression' || !member.computed || !loader) continue;
    const size =
      loader.end - loader.start - (contains(loader, table) ? table.end - table.start : 0);
    if (size > LARGEST_LOADER) continue;
    let makesModule = false;
    walk(loader, (node) => {
      makesModule ||= node.type === 'Property' && propertyNameOf(node) === 'exports';
      return !makesModule && node !== table;
    });
    if (makesModule) return loader;
  }
  return undefined;
}

/** The last global that `(self.chunks = self.chunks || []).push` or `jsonp` names. */
function channelIn(callee: Node): string | undefined {
  let channel = callee.type === 'Identifier' ? callee.name : undefined;
  walk(callee, (node) => {
    const name = node.type === 'MemberExpression' ? propertyNameOf(node) : undefined;
    if (name && name !== 'push' && name !== 'isArray') channel = name;
    return !isFunction(node);
  });
  return channel;
}

/** `chunks.push([[1], table])`, `webpackJsonp([1], table)`, or `export const modules = table`. */
function channelOf(table: Node): string | undefined {
  const parent = parentOf(table);
  if (parent?.type === 'VariableDeclarator' || parent?.type === 'AssignmentExpression') {
    const isChunk = /^__(web|rs)pack_(esm_)?modules__$/.test(receiverOf(table)?.name ?? '');
    const isExported = parentOf(parentOf(parent))?.type === 'ExportNamedDeclaration';
    return isChunk || (isExported && receiverOf(table)?.name === 'modules') ? 'import(' : undefined;
  }
  const isList = parent?.type === 'ArrayExpression';
  const call = isList ? parentOf(parent) : parent;
  if (call?.type !== 'CallExpression') return undefined;
  const [chunkIds, second] = isList ? parent.elements : call.arguments;
  const hasIds =
    chunkIds?.type === 'ArrayExpression' && chunkIds.elements.every((id) => idOf(id) !== undefined);
  if (second !== table || !hasIds) return undefined;
  const channel = channelIn(call.callee);
  const isPushed = isList && propertyNameOf(call.callee) === 'push';
  return isPushed || /webpack(Chunk|Jsonp)/.test(channel ?? '') ? channel : undefined;
}

function literalTable(source: ParsedSource, node: Node): ModuleTable | undefined {
  const entries = entriesOf(node);
  if (entries.length === 0) return undefined;
  if (entries.every(({ requests }) => requests)) {
    const isGiven = parentOf(node)?.type === 'CallExpression';
    const hasLoader = /MODULE_NOT_FOUND|Cannot find module/.test(source.text);
    return isGiven && hasLoader ? { node, entries, bundler: 'browserify' } : undefined;
  }
  const whole = paddingOf(node)?.call ?? node;
  const loader = loaderOf(whole);
  const channel = loader ? undefined : channelOf(whole);
  return loader || channel ? { node, entries, bundler: 'webpack', loader, channel } : undefined;
}

/** `[script, id, id, factory, …]`. The strict ones may stand in a list of their own. */
function turbopackEntries(list: Node): TableEntry[] {
  const entries: TableEntry[] = [];
  let ids: Id[] = [];
  for (const item of list.type === 'ArrayExpression' ? list.elements : []) {
    const id = idOf(item);
    if (id !== undefined) ids.push(id);
    else if (item && isFunction(item) && ids.length > 0) {
      entries.push({ ids, holder: item, factory: item });
      ids = [];
    } else if (item) {
      walk(item, (node) => {
        const inner = node.type === 'ArrayExpression' ? turbopackEntries(node) : entriesOf(node);
        for (const entry of inner) entries.push(entry);
        return inner.length === 0;
      });
    }
  }
  return entries;
}

/** Turbopack's chunk, or one module of Metro, AMD or SystemJS. */
function calledTable(node: Node): ModuleTable | undefined {
  if (node.type !== 'CallExpression') return undefined;
  const { callee, arguments: given } = node;
  const [first, second, third] = given;
  if (!first) return undefined;
  if (propertyNameOf(callee) === 'push' && channelIn(callee)?.startsWith('TURBOPACK')) {
    const entries = turbopackEntries(first);
    const channel = channelIn(callee);
    return entries.length > 0 ? { node, entries, bundler: 'turbopack', channel } : undefined;
  }
  const name = callee.type === 'Identifier' ? callee.name : channelIn(callee);
  const [id, last] = [idOf(isFunction(first) ? second : first), given.at(-1) as Node];
  if (name === '__d' && isFunction(first) && id !== undefined) {
    const entries = [{ ids: [id], holder: first, factory: first, requests: third }];
    return { node, entries, bundler: 'metro', channel: name };
  }
  const isSystem = name === 'register' && callee.type === 'MemberExpression' && isSystemJs(callee);
  if ((name !== 'define' && !isSystem) || typeof id !== 'string' || !isFunction(last))
    return undefined;
  const requests = third === last ? second : undefined;
  const entries = [{ ids: [id], holder: last, factory: last, requests }];
  return { node, entries, bundler: 'amd', channel: name, isOpaque: true };
}

function isSystemJs({ object }: Node & { type: 'MemberExpression' }): boolean {
  return object.type === 'Identifier' && object.name === 'System';
}

/** The outermost module tables of a file. */
export function findTables(source: ParsedSource): ModuleTable[] {
  const tables: ModuleTable[] = [];
  bindingsOf(source);
  walk(source.program, (node) => {
    const table = literalTable(source, node) ?? calledTable(node);
    if (table) tables.push(table);
    return !table;
  });
  // One `define` is a library's UMD header, and no table.
  const defined = tables.filter(({ isOpaque }) => isOpaque);
  return defined.length === 1 ? tables.filter(({ isOpaque }) => !isOpaque) : tables;
}

const LEAST_STRAY = 3;

/** Literals that look like tables, since most of their functions set `exports` of a parameter. */
export function findStrayTables(source: ParsedSource, known: readonly ModuleTable[]): Node[] {
  const setsExports = ({ factory: { params, start, end } }: TableEntry): boolean =>
    params.some(
      (one) =>
        one.type === 'Identifier' && source.text.slice(start, end).includes(`${one.name}.exports`),
    );
  const skipped = new Set(known.map(({ node }) => node));
  const strays: Node[] = [];
  walk(source.program, (node) => {
    if (skipped.has(node)) return false;
    const entries = entriesOf(node);
    const isStray =
      entries.length >= LEAST_STRAY && entries.filter(setsExports).length > entries.length / 2;
    if (isStray) strays.push(node);
    return !isStray;
  });
  return strays;
}
