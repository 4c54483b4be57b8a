// Finds where a module asks for others.
import { bindingOf } from '../../../code/bindings.ts';
import { findAncestor, parentOf } from '../../../code/parents.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import { contains } from '../../../code/spans.ts';
import { type Node, type NodeOfType, isFunction, propertyNameOf } from '../../../code/walk.ts';
import { freeUses } from './extract.ts';
import { type Bundler, type Id, type TableEntry, idOf } from './find.ts';

export interface Link {
  /** The call, or for a lazy one the whole expression that gives its promise. */
  readonly node: Node;
  readonly id: Id;
  /** `interop` is a `require` that makes CommonJS look like an ES module. */
  readonly kind: 'require' | 'interop' | 'lazy';
  /** What the call is given, as code, if that is not the id. */
  readonly request?: string;
}

type Call = NodeOfType<'CallExpression'>;

/** The ids behind what a module asks for. Parcel lists a lazy one's chunks before it. */
export function requestsOf({ requests }: TableEntry): Map<Id, Id> {
  const pairs: [Id | undefined, Id | undefined][] = [];
  if (requests?.type === 'ArrayExpression') {
    requests.elements.forEach((item, index) => pairs.push([index, idOf(item)]));
  } else if (requests?.type === 'ObjectExpression') {
    for (const item of requests.properties) {
      if (item.type === 'Property')
        pairs.push([propertyNameOf(item) ?? idOf(item.key), idOf(item.value)]);
    }
  }
  return new Map(pairs.filter((pair): pair is [Id, Id] => !pair.includes(undefined)));
}

function callOf(callee: Node | undefined): Call | undefined {
  const call = parentOf(callee);
  return call?.type === 'CallExpression' && call.callee === callee && !call.optional
    ? call
    : undefined;
}

/** The name in `require.name`. */
export function loaderMember(node: Node): string | undefined {
  if (node.type !== 'MemberExpression' || node.object.type !== 'Identifier') return undefined;
  return node.object.name === 'require' && !bindingOf(node.object)
    ? propertyNameOf(node)
    : undefined;
}

/** `require.e(1)`, `Promise.all([require.e(1), …])` or `Promise.resolve()`. */
function loadsChunks({ text }: ParsedSource, { start, end }: Node): boolean {
  const one = String.raw`require\.e\([^()]*\)`;
  const pattern = String.raw`^(${one}|Promise\.resolve\(\)|Promise\.all\(\[(${one},?)*\]\))$`;
  return new RegExp(pattern).test(text.slice(start, end).replaceAll(/\s/g, ''));
}

/** The `chunks.then(callback)` around a callback. */
function lazyAround(source: ParsedSource, callback: Node): Node | undefined {
  const then = parentOf(callback);
  if (then?.type !== 'CallExpression' || then.arguments.length !== 1) return undefined;
  const { callee } = then;
  const isThen = callee.type === 'MemberExpression' && propertyNameOf(callee) === 'then';
  return isThen && loadsChunks(source, callee.object) ? then : undefined;
}

/** `require.bind(require, 12)`, or a function that only returns `require(12)`, given to `then`. */
function lazyLink(source: ParsedSource, use: Node): Link | undefined {
  const parent = parentOf(use);
  const loader = parent && loaderMember(parent) === 't' ? parent : use;
  const member = parentOf(loader);
  const bound = member && propertyNameOf(member) === 'bind' ? callOf(member) : undefined;
  const direct = callOf(loader);
  const around = direct && findAncestor(direct, isFunction);
  const [only, ...more] = around?.body?.type === 'BlockStatement' ? around.body.body : [];
  const returns = only?.type === 'ReturnStatement' && only.argument === direct && more.length === 0;
  const callback = bound ?? (around?.body === direct || returns ? around : undefined);
  const node = callback && lazyAround(source, callback);
  const id = idOf(bound ? bound.arguments[1] : direct?.arguments[0]);
  return node && id !== undefined ? { node, id, kind: 'lazy' } : undefined;
}

function turbopackLink(use: Node): Link | undefined {
  const member = parentOf(use);
  const kinds: Record<string, Link['kind']> = { r: 'require', i: 'interop', A: 'lazy' };
  const name = (member && loaderMember(member)) ?? '';
  const node = callOf(member);
  const id = node?.arguments.length === 1 ? idOf(node.arguments[0]) : undefined;
  return node && id !== undefined && Object.hasOwn(kinds, name)
    ? { node, id, kind: kinds[name] as Link['kind'] }
    : undefined;
}

function plainLink(
  source: ParsedSource,
  use: Node,
  bundler: Bundler,
  requests: Map<Id, Id>,
): Link | undefined {
  const node = callOf(use);
  const [given, ...more] = node?.arguments ?? [];
  if (!node || !given || more.length > 0) return undefined;
  const isListed = bundler === 'metro' && given.type === 'MemberExpression' && given.computed;
  const asked = idOf(isListed ? given.property : given);
  if (asked === undefined) return undefined;
  if (bundler === 'webpack' || (bundler === 'metro' && !isListed))
    return { node, id: asked, kind: 'require' };
  const request = source.text.slice(given.start, given.end);
  // Cocos finds a module that is not listed by the last part of its path.
  const id = requests.get(asked) ?? (isListed ? undefined : String(asked).split('/').at(-1));
  return id === undefined ? undefined : { node, id, kind: 'require', request };
}

/** In source order. */
export function linksIn(source: ParsedSource, bundler: Bundler, requests: Map<Id, Id>): Link[] {
  const links: Link[] = [];
  for (const use of freeUses(source, 'require').sort((a, b) => a.start - b.start)) {
    const last = links.at(-1);
    if (last && contains(last.node, use)) continue;
    const lazy = bundler === 'webpack' ? lazyLink(source, use) : undefined;
    const link =
      bundler === 'turbopack'
        ? turbopackLink(use)
        : (lazy ?? plainLink(source, use, bundler, requests));
    if (link) links.push(link);
  }
  return links;
}

/** The module that one of Turbopack's loaders fetches the chunks of. */
export function loadedBy({ text }: ParsedSource): Id | undefined {
  if (text.length > 4000 || !/^\s*\(?require\.v\(/.test(text)) return undefined;
  const [, id] = /\.then\(\s*\(\)\s*=>\s*[\w$]+\((\d+|"[^"]+")\)/.exec(text) ?? [];
  return id && JSON.parse(id);
}

/** The module whose exports Turbopack's entry of a lazy chunk passes on. */
export function passedOnBy({ text }: ParsedSource): Id | undefined {
  const [, id] = /^\s*require\.n\(require\.i\((\d+|"[^"]+")\)\);?\s*$/.exec(text) ?? [];
  return id && JSON.parse(id);
}
