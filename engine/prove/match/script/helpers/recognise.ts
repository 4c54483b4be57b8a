// A function is a compiler's helper if it, and all that it names, is in the catalogue in normal form.
import { readFileSync } from 'node:fs';
import { type Binding, bindingsOf } from '../../../../code/bindings.ts';
import type { Span } from '../../../../code/edit.ts';
import { type ParsedSource, tryParse } from '../../../../code/parse.ts';
import { type Node, isFunction } from '../../../../code/walk.ts';
import { resourcePath } from '../../../../support/installation.ts';
import { parentOf } from '../../../../code/parents.ts';
import { scopesOf } from '../../../../code/scope.ts';
import type { NormalForm } from '../term.ts';
import { fingerprintOf } from './fingerprint.ts';
import { HELPER_KINDS, type HelperKind, TRAITS } from './kinds.ts';
import { firstValueOf, standaloneOf } from './standalone.ts';

export interface Helper {
  readonly kind: HelperKind;
  /** Its variable, and those that it needs. */
  readonly parts: readonly Binding[];
}

/** By variable, or by function where a minifier has put the helper in the place of its one call. */
export type Helpers = ReadonlyMap<Binding | Node, Helper>;

/** Gives the normal form of a module, without looking for helpers in it. */
export type PlainForm = (source: ParsedSource) => NormalForm;

export const CATALOGUE_FILE = resourcePath('data', 'compiler-helpers.json');

const MAX_REMEMBERED = 2000;
const VALUES = /^(Function|ArrowFunction|Sequence|Call|Logical|Conditional)/;

let catalogue: Record<HelperKind, readonly string[]> | undefined;
const known = new Map<HelperKind, ReadonlySet<string | undefined>>();
const remembered = new Map<string, string | undefined>();

export function fingerprintOfText(text: string, plainForm: PlainForm): string | undefined {
  if (remembered.has(text)) return remembered.get(text);
  if (remembered.size > MAX_REMEMBERED) remembered.clear();
  const outcome = tryParse('helper.js', text, { sourceType: 'module' });
  let fingerprint: string | undefined;
  try {
    if (outcome.ok) fingerprint = fingerprintOf(plainForm(outcome.source));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  remembered.set(text, fingerprint);
  return fingerprint;
}

function isKnownAs(kind: HelperKind, fingerprint: string, plainForm: PlainForm): boolean {
  if (!known.has(kind)) {
    catalogue ??= JSON.parse(readFileSync(CATALOGUE_FILE, 'utf8')).helpers;
    known.set(kind, new Set(catalogue?.[kind].map((text) => fingerprintOfText(text, plainForm))));
  }
  return !!known.get(kind)?.has(fingerprint);
}

export function kindsLike(text: string, { start, end }: Node): HelperKind[] {
  const own = text.slice(start, end);
  return HELPER_KINDS.filter(
    (kind) =>
      own.length <= TRAITS[kind].maxLength && TRAITS[kind].words.every((word) => word.test(own)),
  );
}

export function spansOfHelper(holder: Binding | Node, { parts }: Helper): Span[] {
  const nodes = parts.flatMap((part) => firstValueOf(part) ?? []);
  return [...nodes, ...('defs' in holder ? [] : [holder])].map(({ start, end }) => ({
    start,
    end,
  }));
}

export function findHelpers(source: ParsedSource, plainForm: PlainForm): Helpers {
  const { text } = source;
  const helpers = new Map<Binding | Node, Helper>();
  const consider = (holder: Binding | Node, value: Node): void => {
    const kinds = kindsLike(text, value);
    const standalone = kinds.length > 0 ? standaloneOf(text, holder) : undefined;
    const fingerprint = standalone && fingerprintOfText(standalone.text, plainForm);
    const kind = fingerprint && kinds.find((one) => isKnownAs(one, fingerprint, plainForm));
    if (kind && standalone) helpers.set(holder, { kind, parts: standalone.parts });
  };
  for (const binding of bindingsOf(source).all) {
    const value = binding.kind === 'param' ? undefined : firstValueOf(binding);
    if (value && VALUES.test(value.type)) consider(binding, value);
  }
  for (const { type, block } of scopesOf(source).all) {
    const call = type === 'function' && isFunction(block) ? parentOf(block) : undefined;
    if (call?.type === 'CallExpression' && call.callee === block) consider(block, block);
  }
  return helpers;
}
