// Control flow that is written as expressions becomes statements, and each `if` gets one shape.
import type { Span } from '../../../../code/edit.ts';
import { type Term, constant, isConstant, kidOf, term } from '../term.ts';
import { asCondition, negated } from './conditions.ts';

/** Runs all but the last part of `a, b, c`, and gives that last part. */
function afterLead(value: Term, out: Term[]): Term {
  if (value.op !== ',') return value;
  for (const part of value.kids.slice(0, -1)) dropping(part, out);
  return value.kids.at(-1) as Term;
}

function effectsOf(value: Term): Term[] {
  const out: Term[] = [];
  dropping(value, out);
  return out;
}

/** Adds the statements that work out a value and drop it. */
export function dropping(whole: Term, out: Term[]): void {
  const value = afterLead(whole, out);
  const { op, kids } = value;
  if (isConstant(value) || op === 'held' || op.startsWith('regexp ')) return;
  if (op === '!' || op === 'void') return dropping(kidOf(value, 0), out);
  if (op === '?:') {
    const [yes, no] = [effectsOf(kidOf(value, 1)), effectsOf(kidOf(value, 2))];
    return branching(kidOf(value, 0), yes, no, value, out);
  }
  if (op === '&&' || op === '||' || op === 'all') {
    const lead = term(op, value, kids.slice(0, -1));
    const test = kids.length === 2 ? kidOf(value, 0) : lead;
    const last = effectsOf(kids.at(-1) as Term);
    return op === '||'
      ? branching(test, [], last, value, out)
      : branching(test, last, [], value, out);
  }
  const plain = op.startsWith('post') ? term(op.replace('post', 'pre'), value, kids) : value;
  out.push(term('do', value, [plain]));
}

/** Adds the statements that return a value, and tells how many of them are a `return`. */
export function returning(whole: Term, at: Span, out: Term[]): number {
  const value = afterLead(whole, out);
  if (value.op === '?:') {
    const [yes, no]: [Term[], Term[]] = [[], []];
    const count = returning(kidOf(value, 1), at, yes) + returning(kidOf(value, 2), at, no);
    branching(kidOf(value, 0), yes, no, value, out);
    return count;
  }
  if (value.op === 'void') dropping(value, out);
  out.push(term('return', at, [value.op === 'void' ? constant(undefined, value) : value]));
  return 1;
}

export function throwing(whole: Term, at: Span, out: Term[]): void {
  const value = afterLead(whole, out);
  out.push(term('throw', at, [value]));
}

function ifTerm(test: Term, yes: Term[], no: Term[], at: Span): Term {
  return term('if', at, [test, term('list', at, yes), term('list', at, no)]);
}

/** Adds an `if` whose test is not negated and does not start with a comma's lead. */
export function branching(test: Term, yes: Term[], no: Term[], at: Span, out: Term[]): void {
  const condition = asCondition(test);
  if (condition.op === ',') return branching(afterLead(condition, out), yes, no, at, out);
  if (condition.op === '!') return branching(negated(condition), no, yes, at, out);
  const [first, ...rest] = condition.op === 'all' ? condition.kids : [];
  const inner = first?.op === '!' ? negated(first) : first;
  if (first && inner?.op === ',') {
    const last = asCondition(afterLead(inner, out));
    const parts = [inner === first ? last : negated(last), ...rest];
    return branching(term('&&', condition, parts), yes, no, at, out);
  }
  if (yes.length + no.length === 0) dropping(condition, out);
  else out.push(ifTerm(condition, yes, no, at));
}

/** Whether control never reaches the end of statements whose last is `last`. */
export function leaves(last: Term | undefined): boolean {
  if (last?.op !== 'if') return /^(return|end|throw|jump)/.test(last?.op ?? '');
  return leaves(kidOf(last, 1).kids.at(-1)) && leaves(kidOf(last, 2).kids.at(-1));
}

/** Whether what follows a statement stays after it, however the statements are arranged. */
export function isPassedThrough(statement: Term): boolean {
  const ends = statement.op === 'if' ? [1, 2].map((at) => kidOf(statement, at).kids.at(-1)) : [];
  return ![statement, ...ends].some(leaves);
}

/**
 * Puts what follows a branch that leaves after the `if`, whether it was written there or in an
 * `else`. Where both ways leave, the one for a true test goes inside.
 */
export function arrange(statements: readonly Term[]): Term[] {
  const out: Term[] = [];
  let pending = statements.toReversed();
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.op === 'end') {
      if (!leaves(out.at(-1))) out.push(term('return', next, next.kids));
    } else if (next.op !== 'if') {
      out.push(next);
    } else {
      const [test, yes, no] = [kidOf(next, 0), kidOf(next, 1).kids, kidOf(next, 2).kids];
      if (leaves(yes.at(-1))) {
        guarded(test, arrange(yes), [], next, out);
        pending = withFirst(no, pending);
      } else if (!leaves(no.at(-1))) {
        guarded(test, arrange(yes), arrange(no), next, out);
      } else if (leaves(pending[0])) {
        guarded(test, arrange([...yes, ...pending.reverse()]), [], next, out);
        pending = no.toReversed();
      } else {
        guarded(test, [], arrange(no), next, out);
        pending = withFirst(yes, pending);
      }
    }
  }
  return out;
}

function withFirst(statements: readonly Term[], pending: Term[]): Term[] {
  for (const statement of statements.toReversed()) pending.push(statement);
  return pending;
}

/** With no `else`, `if (a && b)` is `if (a) if (b)`. */
function guarded(test: Term, yes: Term[], no: Term[], at: Span, out: Term[]): void {
  if (test.op !== 'all' || no.length > 0) return void out.push(ifTerm(test, yes, no, at));
  let body = yes;
  for (const part of test.kids.toReversed()) body = onlyIf(part, body, at);
  for (const statement of body) out.push(statement);
}

function onlyIf(test: Term, body: Term[], at: Span): Term[] {
  const made: Term[] = [];
  branching(test, body, [], at, made);
  const last = made.at(-1);
  const isAround = body.length > 0 && last?.op === 'if';
  const out = arrange(isAround ? made.slice(0, -1) : made);
  if (isAround) guarded(kidOf(last, 0), kidOf(last, 1).kids, kidOf(last, 2).kids, at, out);
  return out;
}
