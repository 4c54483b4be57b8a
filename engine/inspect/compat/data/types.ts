// A type is an interface's name, such as `Navigator`, or `typeof URL` for the value `URL` itself.
// `String|Array` is either of the two.
import { readFileSync } from 'node:fs';
import { resourcePath } from '../../../support/installation.ts';
import { installedBcd, namesBelow, ownValue } from './bcd.ts';
import {
  availableSince,
  comesWith,
  featureOf,
  firstKnown,
  isAncient,
  parentKey,
  remember,
} from './catalog.ts';

/** One entry of `web-api-types.json`. */
export interface TypeShape {
  bases?: string[];
  /** The types of properties. */
  values?: Record<string, string>;
  /** What methods return, by `name` or by `name(first argument)`. */
  returns?: Record<string, string>;
  /** The interface of the constructor's first argument. */
  madeFrom?: string;
}

export interface Member {
  readonly key?: string;
  readonly type?: string;
}

const BUILTINS = 'javascript.builtins';
const EVERYDAY_MEMBER = /^javascript\.builtins\.(Array|String|Promise)\./;
const STATIC = 'typeof ';
const GLOBAL_SCOPES = ['Window', 'DedicatedWorkerGlobalScope', 'ServiceWorkerGlobalScope'];

let shapes: Record<string, TypeShape> | undefined;

export function shapeOf(type: string): TypeShape | undefined {
  shapes ??= JSON.parse(readFileSync(resourcePath('data', 'web-api-types.json'), 'utf8'));
  return ownValue(shapes, type);
}

/** For `typeof URL`, the type of `new URL()`. */
export function instanceOf(type: string | undefined): string | undefined {
  return type?.startsWith(STATIC) ? type.slice(STATIC.length) : undefined;
}

export function keyOfType(type: string): string | undefined {
  if (/^WebAssembly(\.|$)/.test(type)) return firstKnown(type.replace(/^\w+/, 'webassembly.api'));
  return firstKnown(`${BUILTINS}.${type}`, `api.${type}`);
}

/** A type and all that it inherits from, nearest first. */
const lineageOf = remember((type): string[] => {
  const lineage = new Set(type.split('|').map((name) => name.replace(/<.*/, '')));
  if (/(Int|Uint|Float)\d+\w*Array($|\|)/.test(type)) {
    lineage.add(instanceOf(type) ? `${STATIC}TypedArray` : 'TypedArray');
  }
  for (const name of lineage) for (const base of shapeOf(name)?.bases ?? []) lineage.add(base);
  return [...lineage];
});

function lookUp(type: string, field: 'values' | 'returns', name: string): string | undefined {
  for (const owner of lineageOf(type)) {
    const found = ownValue(shapeOf(owner)?.[field], name);
    if (found) return found;
  }
  return undefined;
}

export function returnTypeOf(type: string, method: string, argument?: string): string | undefined {
  const found =
    lookUp(type, 'returns', `${method}(${argument})`) ?? lookUp(type, 'returns', method);
  return found === 'this' ? type : found;
}

export function elementTypeOf(tag: string): string {
  return lookUp('HTMLElementTagNameMap', 'values', tag.toLowerCase()) ?? 'HTMLElement';
}

function keyOfMember(type: string, name: string): string | undefined {
  for (const owner of lineageOf(type)) {
    const base = keyOfType(instanceOf(owner) ?? owner);
    if (!base) continue;
    const isMarked = instanceOf(owner) && !base.startsWith(BUILTINS) && !/^[A-Z]/.test(name);
    const key = firstKnown(`${base}.${name}${isMarked ? '_static' : ''}`);
    if (key) return key;
  }
  return undefined;
}

export function memberOf(type: string, name: string): Member {
  if (name.includes('.')) return {};
  if (type === 'Window') return globalNamed(name);
  const instance = instanceOf(type);
  if (instance && name === 'prototype') return { type: instance };
  const key = keyOfMember(type, name);
  // Namespaces hold constructors, such as `Intl.Segmenter`.
  const isNested = instance && key && /^[A-Z][a-z]|^Now$/.test(name);
  return { key, type: isNested ? `${STATIC}${instance}.${name}` : lookUp(type, 'values', name) };
}

const globalNames = remember(
  () =>
    new Set([
      'WebAssembly',
      ...[
        BUILTINS,
        'api',
        'api.WorkerGlobalScope',
        ...GLOBAL_SCOPES.map((name) => `api.${name}`),
      ].flatMap((key) => namesBelow(installedBcd(), key)),
    ]),
);

const knownGlobal = remember((name): Member => {
  const own = keyOfType(name);
  if (name === 'globalThis') return { key: own, type: 'Window' };
  // Iterators are far older than the global that names them.
  if (name === 'Iterator') return { key: `${own}.${name}`, type: STATIC + name };
  if (own && (/^[A-Z]/.test(name) || name === 'console')) return { key: own, type: STATIC + name };
  const scopes = [...GLOBAL_SCOPES, 'WorkerGlobalScope'].map((scope) => `api.${scope}.${name}`);
  return { key: own ?? firstKnown(...scopes), type: lookUp('Window', 'values', name) };
});

export function globalNamed(name: string): Member {
  return globalNames('').has(name) ? knownGlobal(name) : {};
}

/** The keys of all instance members in the data, by name. */
const membersByName = remember(() => {
  const members = new Map<string, string[]>();
  const keysBelow = (key: string): string[] =>
    namesBelow(installedBcd(), key).map((name) => `${key}.${name}`);
  // The data does not mark a built-in's static members, but their sections in the standard do.
  const builtins = [...keysBelow(BUILTINS), ...keysBelow(`${BUILTINS}.Intl`)]
    .flatMap(keysBelow)
    .filter((key) => /prototype/i.test(String(featureOf(key)?.spec_url)));
  for (const key of [...builtins, ...keysBelow('api').flatMap(keysBelow)]) {
    const name = key.slice(key.lastIndexOf('.') + 1);
    // `list.find()` is never the window's `find`.
    const isShadowed =
      key.startsWith('api.Window.') && members.get(name)?.[0]?.startsWith(BUILTINS);
    if (!/^[a-z][^_]*$/.test(name) || isShadowed) continue;
    members.set(name, [...(members.get(name) ?? []), key]);
  }
  return members;
});

export function isMemberName(name: string): boolean {
  return membersByName('').has(name);
}

const oldestNamed = remember((name): string | undefined => {
  const all = membersByName('').get(name) ?? [];
  // `text.matchAll()` is far more often a string's than a cache's.
  const everyday = all.filter((key) => EVERYDAY_MEMBER.test(key));
  const likely = everyday.length > 0 ? [...everyday, ...all.filter(isAncient)] : all;
  const [oldest] = likely.toSorted((a, b) =>
    availableSince(a).localeCompare(availableSince(b), 'en'),
  );
  // A method as old as its interface asks for nothing more than getting the object did.
  // Elements are the exception: markup makes them in every browser.
  if (!oldest || /^api\.HTML\w+Element\./.test(oldest)) return oldest;
  return comesWith(oldest, parentKey(oldest)) ? undefined : oldest;
});

/** The least that a call of `name` on a value of unknown type can ask of a browser. */
export function leastMemberNamed(name: string): string | undefined {
  return isMemberName(name) ? oldestNamed(name) : undefined;
}

/** The interface whose objects a feature hands out: `api.Clipboard` for `api.Navigator.clipboard`. */
export function keyProvidedBy(key: string): string | undefined {
  const [, owner = '', member] = key.split('.');
  const [type, name] = member ? [owner, member] : ['Window', owner];
  const provided = lookUp(type, 'values', name) ?? returnTypeOf(type, name);
  return provided && keyOfType(provided.replace(/^Promise<(.*)>$/, '$1'));
}
