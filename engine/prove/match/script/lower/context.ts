import type { Span } from '../../../../code/edit.ts';
import type { Node } from '../../../../code/walk.ts';
import type { Assumption } from '../../../../protocol/match.ts';
import type { Rule } from '../normal/rules.ts';
import type { Routine, Term } from '../term.ts';
import type { Reflected } from './reflected.ts';
import type { Variables } from './variables.ts';

/** Where in the program the code that is being lowered stands. */
export interface Place {
  readonly routine: Routine;
  readonly isStrict: boolean;
  readonly isInLoop: boolean;
  readonly isInWith: boolean;
  /** There, `return undefined` waits for a turn and a bare `return` does not. */
  readonly isAsyncGenerator: boolean;
  /** Whose `this` it is, and how many arrows lie between. Absent at the top level. */
  readonly binder?: { readonly routine?: Routine; readonly arrows: number };
  readonly labels: readonly string[];
}

/** What the parts of the lowering share. They call each other through it. */
export interface Lowering {
  readonly isModule: boolean;
  readonly top: Routine;
  readonly variables: Variables;
  readonly reflected: Reflected;
  readonly rules: readonly Rule[];
  readonly refused: readonly Assumption[];
  /** Every list of statements that is not a branch of an `if`. */
  readonly lists: Term[];
  place: Place;
  resolve(specifier: string): string;
  expression(node: Node): Term;
  callable(node: Node): Term;
  /** Adds the terms of a statement to `out`. */
  statement(node: Node, out: Term[]): void;
}

export function within<Result>(
  lowering: Lowering,
  changes: Partial<Place>,
  work: () => Result,
): Result {
  const outer = lowering.place;
  lowering.place = { ...outer, ...changes };
  const result = work();
  lowering.place = outer;
  return result;
}

/** A term after each rule. Its kids must have been through them. */
export function inPlainestForm({ rules }: Lowering, made: Term): Term {
  let plainest = made;
  for (const rule of rules) plainest = rule(plainest) ?? plainest;
  return plainest;
}

export function newRoutine(label: string, { start, end }: Span, isConstructor = false): Routine {
  return {
    label,
    start,
    end,
    isConstructor,
    defined: [],
    usesContext: false,
    returns: 0,
    growsScope: false,
    runsOnce: false,
  };
}

export function unknownSyntax(node: Node): never {
  throw new SyntaxError(`${node.type} is not plain JavaScript.`);
}
