// Takes a request apart into named values, so that two can be compared. This runs in pages too.
import { REDACTED } from '../observe/snapshot/redact.ts';
import {
  JWT,
  isCredential,
  isOneTimeCode,
  namesPassword,
  withoutCredentials,
} from './credentials.ts';

/** Keys start with `/` for a path segment, `?` for the query, and `.` for the body. */
export type Fields = Record<string, string>;
export type Pair = readonly [name: string, value: string];

export interface AskedRequest {
  readonly method: string;
  readonly url: string;
  readonly body?: Uint8Array;
  /** Empty for no body. Only answers with a `sentHash` need it. */
  readonly bodyHash?: string;
  readonly headers?: Readonly<Record<string, string | undefined>>;
}

/** Stands for all that was typed into a sign-in form. */
export const SIGN_IN = 'sign-in';
export const RANGE = 'range';

const LONGEST_VALUE = 2000;
const MAX_DEPTH = 32;
const GRAPHQL = /^\s*(#.*\s+)*(\{|(query|mutation|subscription|fragment)\b[^]*\{)/;
/** They say what kind of request it is, also in one that holds a password. */
const STRUCTURAL = /^[/?]|^\.(\d+\.)?(query|operationName|grant_type|method|action|type)$/;

/** FNV-1a. It tells long values apart, and protects nothing. */
function digestOf(text: string): string {
  let hash = 0x81_1c_9d_c5;
  for (let index = 0; index < text.length; index++) {
    hash = Math.imul(hash ^ text.charCodeAt(index), 0x01_00_01_93);
  }
  return `(${text.length} long) ${[...String(hash >>> 0)].join(' ')}`;
}

function parseStructure(text: string): object | undefined {
  if (!/^\s*[[{]/.test(text)) return undefined;
  try {
    return JSON.parse(text) as object;
  } catch {
    return undefined;
  }
}

/** Every value in `value`, also in JSON that was put in a string. */
export function leavesOf(name: string, value: unknown, depth = 0): Pair[] {
  const inner = typeof value === 'string' ? (parseStructure(value) ?? value) : value;
  if (inner === null || typeof inner !== 'object') return [[name, String(inner)]];
  if (depth > MAX_DEPTH) return [[name, '…']];
  return Object.entries(inner).flatMap(([key, leaf]) =>
    leavesOf(`${name}.${key}`, leaf, depth + 1),
  );
}

function parametersOf(prefix: string, parameters: Iterable<Pair>): Pair[] {
  const counts = new Map<string, number>();
  return [...parameters].flatMap(([name, value]) => {
    const count = counts.get(name) ?? 0;
    counts.set(name, count + 1);
    return leavesOf(`${prefix}${count > 0 ? `${count}:` : ''}${name}`, value);
  });
}

function partsOf(text: string, boundary: string): Pair[] {
  return text.split(boundary).flatMap((part): Pair[] => {
    const [, name, value] = /\bname="([^"]*)"[^]*?\r\n\r\n([^]*)\r\n$/.exec(part) ?? [];
    return name === undefined ? [] : [[name, value ?? '']];
  });
}

/** The form is told from the text, since apps often send JSON under another content type. */
export function pairsOfText(text: string): Pair[] {
  if (text === '') return [];
  // Socket.IO puts a number before its JSON.
  const [, prefix = '', rest = ''] = /^(\d*)([^]*)/.exec(text) ?? [];
  const structure = parseStructure(rest);
  if (structure) return [...(prefix ? [['.', prefix] as const] : []), ...leavesOf('', structure)];
  const boundary = /^(--[^\r\n]+)\r\n/.exec(text)?.[1];
  if (boundary) return parametersOf('.', partsOf(text, boundary));
  if (/^[^\s=&<{]+=\S*$/.test(text)) return parametersOf('.', new URLSearchParams(text));
  return [['.', text]];
}

export function pairsOfRequest({ url, body }: AskedRequest): Pair[] {
  const { pathname, searchParams } = new URL(url);
  return [
    ...pathname.split('/').map((segment, index): Pair => [`/${index}`, segment]),
    ...parametersOf('?', searchParams),
    ...pairsOfText(new TextDecoder().decode(body)),
  ];
}

function normalised(name: string, value: string): string {
  const isGraphql = /\bquery$/.test(name) && GRAPHQL.test(value);
  const spaced = isGraphql ? value.replace(/[\s,]+/g, ' ').replace(/ ?([^\w ]) ?/g, '$1') : value;
  const clean = name.startsWith('/') ? spaced.replace(JWT, REDACTED) : withoutCredentials(spaced);
  if (clean.length <= LONGEST_VALUE) return clean.trim();
  return `${isGraphql ? clean.slice(0, 100) : ''}${digestOf(clean)}`;
}

/** Any credential equals any other here, so a recording needs none and any password signs in. */
export function fieldsOf(pairs: readonly Pair[]): Fields {
  const names = pairs.map(([name]) => name);
  const isSignIn = names.some((name) => name.startsWith('.') && namesPassword(name));
  const fields: Fields = isSignIn ? { [SIGN_IN]: REDACTED } : {};
  for (const [name, value] of pairs) {
    if (isSignIn && !STRUCTURAL.test(name)) continue;
    const isSecret = isCredential(name, value) || isOneTimeCode(name, names);
    fields[name] = isSecret ? REDACTED : normalised(name, value);
  }
  return fields;
}

function graphqlTextOf(fields: Fields): string | undefined {
  const text = fields['.query'] ?? fields['.0.query'] ?? fields['?query'];
  return text !== undefined && GRAPHQL.test(text) ? text : undefined;
}

export function graphqlKindOf(fields: Fields): 'query' | 'mutation' | undefined {
  const text = graphqlTextOf(fields);
  return text === undefined ? undefined : /(^|\})mutation\b/.test(text) ? 'mutation' : 'query';
}

export function operationOf(fields: Fields): string | undefined {
  const named = /\b(?:query|mutation|subscription) (\w+)/.exec(graphqlTextOf(fields) ?? '')?.[1];
  return named ?? fields['.operationName'] ?? fields['?operationName'];
}
