// A compiler parks what comes before an await in variables. This puts each back where it is read.
import { assignmentIn } from '../../normal/wrappers.ts';
import {
  type Routine,
  type Term,
  UNDEFINED,
  type Variable,
  homeOf,
  kidOf,
  term,
  visitTerms,
} from '../../term.ts';
import { replaceFirstStep } from '../first-step.ts';
import { methodCall, withKids } from '../scene.ts';

function someOwn(root: Term, test: (found: Term) => boolean): boolean {
  let isThere = false;
  visitTerms(root, (found) => {
    isThere ||= test(found);
    return !isThere && !found.detail?.routine && found.op !== 'list';
  });
  return isThere;
}

const waits = (root: Term): boolean =>
  someOwn(root, ({ op }) => op === 'await' || op.startsWith('yield'));

/** The reads that find what a call calls, and on what. They are assumed to be the same after its arguments. */
export function calleeReadsIn(statement: Term | undefined): Set<Term> {
  const reads = new Set<Term>();
  if (!statement) return reads;
  someOwn(statement, (found) => {
    const callee = found.op === 'call' ? kidOf(found, 0) : undefined;
    if (callee?.op === '.') reads.add(callee);
    const [borrowed, receiver] = methodCall(found, 'apply') ?? methodCall(found, 'call') ?? [];
    if (borrowed?.op === '.') reads.add(borrowed);
    if (receiver?.kids.length === 0) reads.add(receiver);
    return false;
  });
  return reads;
}

function isPlainArray(found: Term | undefined): found is Term {
  return found?.op === 'array' && found.kids.every(({ op }) => op !== 'none');
}

export class Temporaries {
  /** How often the body names each variable that no other code can see. */
  private readonly counts = new Map<Variable | undefined, number>();

  constructor(body: Term, routine: Routine | undefined) {
    const all = new Map<Variable, number>();
    const count = (root: Term, counts: Map<Variable | undefined, number>, skips: string): void =>
      visitTerms(root, ({ op, variable, detail }) => {
        if (variable) counts.set(variable, (counts.get(variable) ?? 0) + 1);
        return op !== skips && op !== 'class' && !detail?.routine;
      });
    count(body, all, '');
    count(body, this.counts, 'gone');
    for (const [variable, mentions] of all) {
      const isLocal = homeOf(variable.owner) === routine && /^(var|let|const)$/.test(variable.kind);
      if (!isLocal || variable.uses !== mentions || variable.isNameSeen || variable.definition)
        this.counts.delete(variable);
    }
  }

  private forget(variable: Variable | undefined, mentions: number): void {
    const count = this.counts.get(variable);
    if (count) this.counts.set(variable, count - mentions);
  }

  /** `(t = a).f.apply(t, [x].concat([await y]))` is `a.f(x, await y)`. */
  private plainCalls(written: Term): Term {
    if (written.op === 'list' || !waits(written)) return written;
    const found = withKids(
      written,
      written.kids.map((kid) => (kid.detail?.routine ? kid : this.plainCalls(kid))),
    );
    const [start, end, ...more] = methodCall(found, 'concat') ?? [];
    if (isPlainArray(start) && isPlainArray(end) && more.length === 0)
      return term('array', found, [...start.kids, ...end.kids]);
    const applied = methodCall(found, 'apply');
    const [callee, receiver, ...rest] = applied ?? methodCall(found, 'call') ?? [];
    const given = applied ? rest.length === 1 && isPlainArray(rest[0]) && rest[0].kids : rest;
    if (!callee || !receiver || !given || !given.some(waits)) return found;
    if (callee.op !== '.')
      return receiver.op === UNDEFINED && callee.kids.length === 0
        ? term('call', found, [callee, ...given])
        : found;
    const object = kidOf(callee, 0);
    if (object.kids.length === 0 && /^(ref$|this |global |imported )/.test(object.op)) {
      if (object.op !== receiver.op || object.variable !== receiver.variable) return found;
      this.forget(receiver.variable, 1);
      return term('call', found, [callee, ...given]);
    }
    const stored = object.op === '=' ? kidOf(object, 0).variable : undefined;
    if (!stored || stored !== receiver.variable || this.counts.get(stored) !== 2) return found;
    return term('call', found, [withKids(callee, callee.kids.with(0, kidOf(object, 1))), ...given]);
  }

  private joined(store: Term, statement: Term): Term | undefined {
    const [variable, value] = assignmentIn(store) ?? [];
    if (!value || this.counts.get(variable) !== 2 || !(waits(value) || waits(statement)))
      return undefined;
    const isRead = (found: Term | undefined): boolean => found?.variable === variable;
    // It must be read and not written, and a call of it has no `this`.
    const isMisread = ({ op, kids }: Term): boolean =>
      isRead(kids[0]) &&
      (/^=( strict)?$/.test(op) ||
        op === 'typeof' ||
        (op === 'call' && !value.variable && !value.op.startsWith('global ')));
    if (someOwn(statement, isMisread) || value.op === 'global eval') return undefined;
    const calleeReads = calleeReadsIn(statement);
    const isSame = (read: Term): boolean =>
      this.counts.has(read.variable) && !someOwn(value, (one) => one.variable === read.variable);
    return replaceFirstStep(statement, {
      replace: (found) => (isRead(found) ? value : undefined),
      isQuiet: (read) => isSame(read) || (calleeReads.has(read) && !this.counts.has(read.variable)),
    });
  }

  fold(statements: readonly Term[]): Term[] {
    const live = (one: Term): Term[] =>
      one.op === 'list' ? one.kids.flatMap(live) : one.op === 'gone' ? [] : [one];
    const out: Term[] = [];
    for (const written of statements.flatMap(live)) {
      let statement = this.plainCalls(written);
      for (
        let joined;
        out.length > 0 && (joined = this.joined(out.at(-1) as Term, statement));
        out.pop()
      ) {
        statement = this.plainCalls(joined);
      }
      out.push(statement);
    }
    return out;
  }
}
