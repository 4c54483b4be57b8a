// Finds the reads of a variable that come straight after it was tested for null. They give the
// same as `held`, and a variable that has no other reads is a compiler's temporary, which goes.
import { type Term, UNDEFINED, type Variable, kidOf, stringOf, term } from '../term.ts';
import { leaves } from './flow.ts';
import { held, isNullTest, isUndefinedTest } from './nullish.ts';

/** What gives the same value when it is read again: a variable, an import or a `this`. */
type Place = Variable | string;

/** Holds from a test for null until anything else is worked out. */
interface Known {
  readonly value: Place | undefined;
  /** The object that the tested value was read from. */
  readonly receiver: Place | undefined;
}

type State = Known | undefined;

interface Temporary {
  readonly writes: Term[];
  readonly reads: Term[];
}

/** How many references a variable has, or undefined if it cannot be a temporary from `offset` on. */
export type CountMentions = (variable: Variable, offset: number) => number | undefined;

/** These work out their first kid before they do anything else. */
const STARTS_WITH_FIRST_KID = new Set(['.', 'call', 'do', 'return']);

function isStore({ op, kids }: Term): boolean {
  return op === '=' && !!kids[0]?.variable;
}

function placeOf(found: Term): Place | undefined {
  const { op, variable } = found;
  if (variable) return variable.isNameSeen ? undefined : variable;
  if (isStore(found)) return placeOf(kidOf(found, 0));
  return op.startsWith('imported ') || op.startsWith('this ') ? op : undefined;
}

function isGuarded({ op, kids }: Term): boolean {
  return op === '?:' && kids[2]?.op === UNDEFINED;
}

/** The `a` of `a.b`, also in `test ? a.b : undefined`. */
function objectOf(value: Term): Term | undefined {
  if (isGuarded(value)) return objectOf(kidOf(value, 1));
  return value.op === '.' && kidOf(value, 1).kids.length === 0 ? kidOf(value, 0) : undefined;
}

function conditionsOf(test: Term): Term[] {
  return test.op === 'all' ? test.kids : [test];
}

class Follower {
  readonly temporaries = new Map<Variable, Temporary>();
  /** Each `all` and `?:`, inner ones first. */
  readonly choices: Term[] = [];

  value(found: Term, known: State): State {
    const { op, kids } = found;
    if (op === 'list') return this.list(kids, known);
    if (kids.length === 0) return this.leaf(found, known);
    if (op === 'if' || op === '?:') return this.choice(found, known);
    if (isNullTest(found)) return this.nullTest(kidOf(found, 0), known);
    if (isUndefinedTest(found)) return this.value(kidOf(found, 0), known);
    if (op === '!' || op === 'all' || op === '&&' || op === '||') {
      this.condition(found, known);
      return undefined;
    }
    if (op === 'call' && known?.receiver && this.callOnReceiver(found, known)) return undefined;
    const first = isStore(found) ? 1 : STARTS_WITH_FIRST_KID.has(op) ? 0 : -1;
    for (let index = 0; index < kids.length; index++) {
      this.value(kidOf(found, index), index === first ? known : undefined);
    }
    const routine = found.detail?.routine;
    if (!routine) return undefined;
    for (const { definition } of routine.defined) if (definition) this.value(definition, undefined);
    return undefined;
  }

  private list(statements: readonly Term[], known: State): State {
    let state = known;
    for (const statement of statements) state = this.value(statement, state);
    return state;
  }

  private leaf(found: Term, known: State): State {
    if (!known || found.op === 'held') return known;
    if (known.value === undefined || placeOf(found) !== known.value) return undefined;
    found.detail = { ...found.detail, isHeld: true };
    this.note(found, 'reads');
    return known;
  }

  private note(found: Term, role: keyof Temporary): void {
    const { variable } = role === 'writes' ? kidOf(found, 0) : found;
    if (!variable) return;
    const temporary = this.temporaries.get(variable) ?? { writes: [], reads: [] };
    this.temporaries.set(variable, temporary);
    if (!temporary[role].includes(found)) temporary[role].push(found);
  }

  private nullTest(subject: Term, known: State): Known {
    this.value(subject, known);
    const object = objectOf(isStore(subject) ? kidOf(subject, 1) : subject);
    for (const part of [subject, object]) if (part && isStore(part)) this.note(part, 'writes');
    const [value, receiver] = [placeOf(subject), object && placeOf(object)];
    return { value, receiver: receiver === value ? undefined : receiver };
  }

  /** `t.call(a, …)`, where `t` has just been read from `a`. */
  private callOnReceiver(call: Term, known: Known): boolean {
    const [callee, receiver, ...given] = call.kids as [Term, ...Term[]];
    if (callee.op !== '.' || stringOf(kidOf(callee, 1)) !== 'call') return false;
    const method = kidOf(callee, 0);
    if (!receiver || receiver.kids.length + method.kids.length > 0) return false;
    if (placeOf(receiver) !== known.receiver || !this.leaf(method, known)) return false;
    this.note(receiver, 'reads');
    call.op = 'call-held';
    call.kids = given;
    call.detail = { spelling: { assumption: 'call-and-apply', form: 'call' } };
    for (const argument of given) this.value(argument, undefined);
    return true;
  }

  private choice(found: Term, known: State): State {
    const [test, yes, no] = found.kids as [Term, Term, Term];
    const [ifTrue, ifFalse] = this.condition(test, known);
    const [afterYes, afterNo] = [this.value(yes, ifTrue), this.value(no, ifFalse)];
    if (found.op === '?:') return void this.choices.push(found);
    if (leaves(yes.kids.at(-1))) return afterNo;
    return leaves(no.kids.at(-1)) ? afterYes : undefined;
  }

  /** What is known once a condition has come out true, and once it has come out false. */
  private condition(found: Term, known: State): [State, State] {
    const { op, kids } = found;
    if (op === '!') return this.condition(kidOf(found, 0), known).reverse() as [State, State];
    if (op !== 'all' && op !== '&&' && op !== '||') {
      const after = this.value(found, known);
      return [after, after];
    }
    let state = known;
    for (const kid of kids) state = this.condition(kid, state)[op === '||' ? 1 : 0];
    if (op === 'all') this.choices.push(found);
    return op === '||' ? [undefined, state] : [state, undefined];
  }
}

/** `a ? (b ? c : undefined) : undefined` is `a && b ? c : undefined`. */
function joinGuards(choice: Term): void {
  const [test, inner] = choice.kids as [Term, Term];
  if (!isGuarded(choice) || !isGuarded(inner)) return;
  const tests = [test, kidOf(inner, 0)].flatMap(conditionsOf);
  // In place, as the term that has taken the place of a store shares this list.
  choice.kids.splice(0, 2, term('all', choice, tests), kidOf(inner, 1));
}

/** `(a ? b : undefined) != null` is `a && b != null`. */
function openGuards(all: Term): void {
  all.kids = all.kids.flatMap((condition, index) => {
    const [first, second] = [condition, all.kids[index + 1]].map((one) =>
      one?.op === '!' ? kidOf(one, 0) : undefined,
    );
    if (!first || !second || !isNullTest(first) || !isUndefinedTest(second)) return condition;
    const subject = kidOf(first, 0);
    if (!isGuarded(subject) || kidOf(second, 0).op !== 'held') return condition;
    first.kids = [kidOf(subject, 1), kidOf(first, 1)];
    return [...conditionsOf(kidOf(subject, 0)), condition];
  });
}

/** Call it before the statements are arranged, which parts the two tests of a pair. */
export function followHeldValues(roots: readonly Term[], countMentions: CountMentions): void {
  const follower = new Follower();
  for (const root of roots) follower.value(root, undefined);
  const temporaries = [...follower.temporaries].flatMap(([variable, temporary]) => {
    const { writes, reads } = temporary;
    if (writes.length === 0 || variable.isNameSeen || variable.definition) return [];
    const mentions = countMentions(variable, Math.min(...writes.map(({ start }) => start)));
    return mentions === writes.length + reads.length ? temporary : [];
  });
  // Reads go first, because a write may store one.
  for (const read of temporaries.flatMap(({ reads }) => reads)) Object.assign(read, held(read));
  for (const write of temporaries.flatMap(({ writes }) => writes))
    Object.assign(write, kidOf(write, 1));
  for (const choice of follower.choices) {
    if (choice.op === 'all') openGuards(choice);
    else joinGuards(choice);
  }
}
