// What the rules for helpers know of a script, and the small readers that they share.
import type { Assumption } from '../../../../protocol/match.ts';
import { type Term, type Variable, kidOf, stringOf, term } from '../term.ts';
import { type HelperKind, actsAs } from './kinds.ts';

export interface Scene {
  /** Which helper a name or a function is. */
  kindOf(callee: Term): HelperKind | undefined;
  /** The one value that a variable is ever given. */
  soleValueOf(variable: Variable): Term | undefined;
  /** How often the script, as it was written, names a variable. `let a;` does not count. */
  mentionsOf(variable: Variable): number;
}

/** The arguments of a call of such a helper. */
export function helperCall(
  scene: Scene,
  found: Term | undefined,
  kind: HelperKind,
): Term[] | undefined {
  if (found?.op !== 'call' || !actsAs(scene.kindOf(kidOf(found, 0)), kind)) return undefined;
  return found.kids.some(({ op }) => op === '...') ? undefined : found.kids.slice(1);
}

/** The `object` of `object.key`. */
export function objectOf(found: Term | undefined, key: string): Term | undefined {
  if (found?.op !== '.') return undefined;
  const name = kidOf(found, 1);
  // The length tells most keys apart, with no need to read them.
  const isKey = name.op.length === '#string '.length + key.length && stringOf(name) === key;
  return isKey ? found.kids[0] : undefined;
}

/** The object and then the arguments of `object.key(…)`. */
export function methodCall(found: Term | undefined, key: string): [Term, ...Term[]] | undefined {
  const object = found?.op === 'call' ? objectOf(found.kids[0], key) : undefined;
  return object && found && [object, ...found.kids.slice(1)];
}

export function numberOf(found: Term | undefined): number | undefined {
  return found?.op.startsWith('#number ') ? Number(found.op.slice('#number '.length)) : undefined;
}

export function workOf(statement: Term | undefined): Term | undefined {
  return statement?.op === 'do' ? statement.kids[0] : undefined;
}

export function isStore(found: Term | undefined): found is Term {
  return found?.op === '=' || found?.op === '= strict';
}

export function isNothing(found: Term | undefined): boolean {
  return !found || /^(none|#undefined undefined|#object null)$/.test(found.op);
}

export function withKids(found: Term, kids: Term[]): Term {
  return { ...found, kids };
}

/** The statements of a function, without the mark at its end. */
export function statementsOf(callable: Term): Term[] {
  return kidOf(callable, 2).kids.filter(({ op }) => op !== 'end');
}

export function setStatements(callable: Term, statements: readonly Term[]): void {
  const body = kidOf(callable, 2);
  body.kids = [...statements, ...body.kids.filter(({ op }) => op === 'end')];
}

const HEADER_WORDS = ['async', 'generator', 'strict', 'own-this'] as const;

type HeaderWord = (typeof HEADER_WORDS)[number];

export function hasWord({ op }: Term, word: HeaderWord): boolean {
  return op.includes(` ${word}`);
}

export function setWord(callable: Term, word: HeaderWord, holds: boolean): void {
  const words = HEADER_WORDS.filter((one) => (one === word ? holds : hasWord(callable, one)));
  callable.op = ['function', ...words].join(' ');
}

export function isPlainFunction(found: Term | undefined): found is Term {
  return !!found && /^function( strict)?( own-this)?$/.test(found.op);
}

/** Notes that a term stands for a compiler's spelling, and what it takes to call the two the same. */
export function markRaised(found: Term, form: string, assumptions: readonly Assumption[]): void {
  const before = found.detail?.raised;
  const raised = {
    form: `${before?.form ?? ''} ${form}`,
    assumptions: [...(before?.assumptions ?? []), ...assumptions],
  };
  found.detail = { ...found.detail, raised };
}

export function become(found: Term, other: Term): void {
  Object.assign(found, other);
}

export function statementOf(work: Term): Term {
  return term('do', work, [work]);
}
