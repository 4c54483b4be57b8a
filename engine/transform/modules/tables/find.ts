import { type Binding, bindingOf, bindingsOf } from '../../../code/bindings.ts';
import { findAncestor, parentOf } from '../../../code/parents.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import {
  type FunctionNode,
  type Node,
  isFunction,
  propertyNameOf,
  stringValueOf,
  walk,
} from '../../../code/walk.ts';

export interface TableEntry {
  readonly id: string;
  /** The property or element that holds it. */
  readonly holder: Node;
  readonly factory: FunctionNode;
  /** browserify's and Parcel's map from what the module asks for to ids. */
  readonly requests?: Node;
}

export interface ModuleTable {
  readonly node: Node;
  readonly entries: readonly TableEntry[];
  /** What the loader passes to a factory. */
  readonly parameters: readonly string[];
}

const WEBPACK = ['module', 'exports', 'require'];
const BROWSERIFY = ['require', 'module', 'exports'];

export function idOf(node: Node | null | undefined): string | undefined {
  const isNumber = node?.type === 'Literal' && typeof node.value === 'number';
  return isNumber ? String(node.value) : stringValueOf(node);
}

function entryOf(id: string | undefined, holder: Node, value: Node): TableEntry | undefined {
  if (id === undefined || id === '__proto__') return undefined;
  if (isFunction(value)) return { id, holder, factory: value };
  const [factory, requests] = value.type === 'ArrayExpression' ? value.elements : [];
  const isPair = factory && isFunction(factory) && requests?.type === 'ObjectExpression';
  return isPair ? { id, holder, factory, requests } : undefined;
}

/** The entries of a literal that holds nothing but factories. */
export function entriesOf(node: Node): TableEntry[] {
  const entries: (TableEntry | undefined)[] = [];
  if (node.type === 'ArrayExpression') {
    node.elements.forEach((item, index) => item && entries.push(entryOf(`${index}`, item, item)));
  } else if (node.type === 'ObjectExpression') {
    for (const item of node.properties) {
      if (item.type !== 'Property' || item.computed || item.kind !== 'init') return [];
      entries.push(entryOf(propertyNameOf(item) ?? idOf(item.key), item, item.value));
    }
  }
  return entries.every((entry) => entry !== undefined) ? entries : [];
}

/** The variable or the parameter that receives a value. */
function receiverOf(value: Node): Binding | undefined {
  const parent = parentOf(value);
  if (parent?.type === 'VariableDeclarator') return bindingOf(parent.id);
  if (parent?.type === 'AssignmentExpression') return bindingOf(parent.left);
  if (parent?.type !== 'CallExpression' || !isFunction(parent.callee)) return undefined;
  return bindingOf(parent.callee.params[(parent.arguments as Node[]).indexOf(value)]);
}

/** True if a function that makes `{ exports: … }` looks factories up in the table. */
function hasLoader(table: Node): boolean {
  return (receiverOf(table)?.references ?? []).some(({ identifier }) => {
    const member = parentOf(identifier);
    const loader = findAncestor(identifier, isFunction);
    if (member?.type !== 'MemberExpression' || !member.computed || !loader) return false;
    let makesModule = false;
    walk(loader, (node) => {
      makesModule ||= node.type === 'Property' && propertyNameOf(node) === 'exports';
      return !makesModule && node !== table;
    });
    return makesModule;
  });
}

/** `(self.webpackChunk ||= []).push([[1], table])`, or `export const modules = table`. */
function isChunk(table: Node, text: string): boolean {
  const parent = parentOf(table);
  const call = parent?.type === 'ArrayExpression' ? parentOf(parent) : parent;
  if (call?.type !== 'CallExpression') return receiverOf(table)?.name === '__webpack_modules__';
  const { start, end } = call.callee;
  return !isFunction(call.callee) && /webpack(Chunk|Jsonp)/.test(text.slice(start, end));
}

/** The outermost module tables of a file. */
export function findTables(source: ParsedSource): ModuleTable[] {
  const tables: ModuleTable[] = [];
  walk(source.program, (node) => {
    const entries = entriesOf(node);
    if (entries.length === 0) return true;
    bindingsOf(source);
    const hasRequests = entries.every(({ requests }) => requests);
    const isTable = hasRequests
      ? parentOf(node)?.type === 'CallExpression' && source.text.includes('MODULE_NOT_FOUND')
      : hasLoader(node) || isChunk(node, source.text);
    if (isTable) tables.push({ node, entries, parameters: hasRequests ? BROWSERIFY : WEBPACK });
    return !isTable;
  });
  return tables;
}
