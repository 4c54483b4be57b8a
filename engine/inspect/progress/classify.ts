import type { MangledReason } from '../../protocol/cleanup.ts';
import { type Allowlist, defaultAllowlist } from './allowlist.ts';

/** Words that say nothing once a counter follows them, as in `helper11`. */
const PLACEHOLDER_STEMS = [
  'anonymous',
  'arg',
  'argument',
  'array',
  'binding',
  'callback',
  'chunk',
  'class',
  'component',
  'config',
  'const',
  'data',
  'fn',
  'func',
  'function',
  'helper',
  'item',
  'local',
  'mod',
  'module',
  'obj',
  'object',
  'param',
  'ref',
  'temp',
  'tmp',
  'unknown',
  'unnamed',
  'val',
  'value',
  'var',
  'variable',
];

const PLACEHOLDER = new RegExp(`^[_$]*(${PLACEHOLDER_STEMS.join('|')})[_$]?\\d+([_$]\\d+)*$`, 'i');
const OBFUSCATED = /^\w{0,3}_0x[\da-f]{3,}$/i;
/** What bundlers and unminifiers add to keep names apart: `_e`, `t$1`, `n2`, `r_3`. */
const DECORATION = /^[_$]+|[_$\d]+$/g;
const WORD_CASE = /^([A-Z][a-z]{2}|[A-Z]{3})$/;
const LONGEST_MINIFIED = 3;

function isAllowed(name: string, { semanticNames, supportAliases }: Allowlist): boolean {
  if (semanticNames.has(name) || supportAliases.has(name)) return true;
  return WORD_CASE.test(name) && semanticNames.has(name.toLowerCase());
}

/** Why a name counts as work remaining, or undefined for a name that means something. */
export function classifyName(
  name: string,
  allowlist: Allowlist = defaultAllowlist(),
): MangledReason | undefined {
  if (isAllowed(name, allowlist)) return undefined;
  if (PLACEHOLDER.test(name)) return 'cleanup-placeholder';
  if (OBFUSCATED.test(name)) return 'minifier-pattern';
  // Minifiers write ASCII, and two characters are a whole word in many scripts.
  if (/[^\0-\x7f]/.test(name)) return undefined;
  const core = name.replace(DECORATION, '');
  if (core.length > LONGEST_MINIFIED) return undefined;
  if (name.length > LONGEST_MINIFIED)
    return isAllowed(core, allowlist) ? undefined : 'minifier-pattern';
  return name === `_${core}` && isAllowed(core, allowlist) ? undefined : 'short-name';
}

/** `_0x24fe54` and its like. */
export function isObfuscatedName(name: string): boolean {
  return OBFUSCATED.test(name);
}

export function isMangledName(name: string, allowlist?: Allowlist): boolean {
  return classifyName(name, allowlist) !== undefined;
}
