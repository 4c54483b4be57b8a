// The normal form of a script: a tree of terms in which a variable is an identity, not a name.
import type { Span } from '../../../code/edit.ts';
import type { Assumption } from '../../../protocol/match.ts';

/** Two terms do the same when their `op`s are equal and their kids do the same. */
export interface Term {
  op: string;
  kids: Term[];
  start: number;
  end: number;
  /** For `ref`. */
  variable: Variable | undefined;
  /** For a `ref`: true where it initialises a `let`, `const` or class. */
  declares: boolean;
  detail: Detail | undefined;
  hash: number | undefined;
}

/** What only a few terms have. */
export interface Detail {
  readonly routine?: Routine;
  readonly appearance?: Appearance;
  /** A read that gives the value which has just been tested for null, as `held` does. */
  readonly isHeld?: boolean;
  /** It stands for what a compiler made of it. Two of different forms are alike under these assumptions. */
  readonly raised?: { readonly form: string; readonly assumptions: readonly Assumption[] };
  /** For a class as written: the script calls it without `new`, or lists its methods. */
  readonly isUsedAsFunction?: boolean;
  /** How it was written, where taking another way for the same rests on an assumption. */
  readonly spelling?: { readonly assumption: Assumption; readonly form: string };
}

/** What code can learn of a function or class without calling it. */
export interface Appearance {
  readonly name: string;
  /** Its text, and the declaration of the variable that gives it its name. */
  readonly at: Span;
  readonly namedAt: Span | undefined;
  readonly isNameRead: boolean;
  /** The script compares some name with this one, or reads class names and has not mangled it. */
  readonly isNameKept: boolean;
  /** `code` is text that is run again, as in a worker. `exact` is text that is looked at. */
  readonly textUse?: 'code' | 'exact';
  /** What the script's patterns make of its text. */
  readonly answers?: string;
  /** What its text keeps and its terms do not, such as being an arrow. */
  readonly form: string;
}

/** A function, a static block, or a script's top level. */
export interface Routine {
  /** For people only. */
  readonly label: string;
  readonly start: number;
  readonly end: number;
  isConstructor: boolean;
  /** Its variables that have a definition. */
  readonly defined: Variable[];
  /** It uses its own `this`, `arguments`, `super` or `new.target`. */
  usesContext: boolean;
  /** It stands where a method or a callback does, and nothing visibly uses it with `new`. */
  plainUse?: 'method' | 'callback';
  /** It reads the `this` of a function around it through a variable. */
  readsOuterThis?: boolean;
  returns: number;
  /** It makes variables as it runs, through `eval` or a function in a block. */
  growsScope: boolean;
  /** The function or top level around it, once this wrapper has been opened. */
  openedInto?: Routine;
  runsOnce: boolean;
}

export interface Variable {
  readonly name: string;
  readonly start: number;
  readonly end: number;
  /** `var`, `let`, `const`, `param`, `own-name`, or a rarer kind that only equals itself. */
  kind: string;
  owner: Routine | undefined;
  /** Code can see the name: through `eval`, `with`, another script, or a function's text. */
  isNameSeen: boolean;
  /** Only a function's text shows the name, so nothing can assign to it unseen. */
  isSeenOnlyInText?: boolean;
  isCaptured: boolean;
  isInLoop: boolean;
  /** The value that it has before any code can read it. Its statement is then left out. */
  definition: Term | undefined;
  /** Every reference, writes included. */
  uses: number;
  writes: number;
  calls: number;
  /** No other use of it can run before this one. */
  firstUse: Term | undefined;
  /** Its latest use is in code that runs at most once. */
  isUsedOnce: boolean;
}

export interface NormalForm {
  readonly text: string;
  readonly top: Routine;
  readonly body: Term;
  /** `url name` for each name that it imports. A missing one stops the module from loading. */
  readonly imports: ReadonlyMap<string, Span>;
  /** It looks at its own text, in a way that cannot be followed to one function. */
  readonly checksOwnText: boolean;
  /** It has a compiler's helpers or classes, and was read as what they stand for. */
  readonly isRaised: boolean;
  /** The helpers that were recognised in it, each with the code that it is made of. */
  readonly helpers: readonly { readonly kind: string; readonly spans: readonly Span[] }[];
  readonly refused: readonly Assumption[];
}

/** Shared by all leaves. A frozen list would slow down each loop over kids, so it is checked instead. */
const NO_KIDS = [undefined].slice(1) as unknown as Term[];

export function requireBareLeaves(): void {
  if (NO_KIDS.splice(0).length > 0) throw new Error('A rule of match has given a leaf kids.');
}

export function term(op: string, { start, end }: Span, kids: Term[] = NO_KIDS): Term {
  return {
    op,
    kids,
    start,
    end,
    variable: undefined,
    declares: false,
    detail: undefined,
    hash: undefined,
  };
}

export function refTo(variable: Variable, at: Span): Term {
  const made = term('ref', at);
  made.variable = variable;
  return made;
}

export type Constant = string | number | boolean | bigint | null | undefined;

export function constant(value: Constant, at: Span): Term {
  return term(`#${typeof value} ${String(value)}`, at);
}

export const UNDEFINED = '#undefined undefined';

export function stringOf({ op }: Term): string | undefined {
  return op.startsWith('#string ') ? op.slice('#string '.length) : undefined;
}

/** A primitive that is worked out with no effect and cannot throw. */
export function isConstant({ op, kids }: Term): boolean {
  return op[0] === '#' || ((op === '!' || op === 'minus') && isConstant(kids[0] as Term));
}

export function isHeld({ op, detail }: Term): boolean {
  return op === 'held' || !!detail?.isHeld;
}

export function kidOf({ kids }: Term, index: number): Term {
  return kids[index] as Term;
}

/** Visits parents first. Return false to pass over a term's kids. */
export function visitTerms(root: Term, visit: (found: Term) => boolean | void): void {
  const pending = [root];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (visit(next) === false) continue;
    for (let index = next.kids.length - 1; index >= 0; index--) pending.push(kidOf(next, index));
  }
}

export function homeOf(routine: Routine | undefined): Routine | undefined {
  return routine?.openedInto ? homeOf(routine.openedInto) : routine;
}

/** The definition that a reference can stand for, because nothing else ever has that value. */
export function soleDefinitionOf({ variable }: Term): Term | undefined {
  const isSole = variable?.uses === 1 && variable.writes === 0 && variable.isUsedOnce;
  return isSole && !variable.isNameSeen ? variable.definition : undefined;
}
