// The flow of control in a function, as a graph that is the same for a machine and for plain code.
import type { Span } from '../../../../../code/edit.ts';
import { memoize } from '../../../../../support/memo.ts';
import { asCondition } from '../../normal/conditions.ts';
import { dropping } from '../../normal/flow.ts';
import {
  type Routine,
  type Term,
  isConstant,
  UNDEFINED,
  kidOf,
  term,
  visitTerms,
} from '../../term.ts';
import { BLOCKS } from './assemble.ts';
import { ifReadable, insist } from './machine.ts';
import { Temporaries } from './temporaries.ts';

/**
 * `try` and `each` put a guard on a stack, and `leave` takes the top one off, which runs its finally
 * or closes its iterator. A return or a throw leaves them all.
 */
interface Step {
  op: string;
  readonly at: Span;
  readonly values: readonly Term[];
  readonly next: Step[];
}

/** What a jump can name, innermost first. */
interface Frame {
  readonly outer: Frame | undefined;
  readonly targets?: Readonly<Record<string, Step>>;
  /** It is a guard that a jump to a target further out has to leave. */
  readonly guard?: string;
}

const [BREAK, CONTINUE] = ['jump BreakStatement ', 'jump ContinueStatement '];

function step(op: string, at: Span, values: readonly Term[] = [], next: Step[] = []): Step {
  return { op, at, values, next };
}

class Builder {
  private labels = 0;
  private readonly temporaries: Temporaries;

  constructor(temporaries: Temporaries) {
    this.temporaries = temporaries;
  }

  list(statements: readonly Term[], after: Step, frame: Frame | undefined): Step {
    return this.temporaries
      .fold(statements)
      .reduceRight((next, one) => this.statement(one, next, frame), after);
  }

  /** `names` are the depths of the labels that stand right before it. */
  private statement(
    found: Term,
    after: Step,
    frame: Frame | undefined,
    names: number[] = [],
  ): Step {
    const { op, kids } = found;
    const [first, second, third] = kids as [Term, Term, Term];
    if (op === 'gone') return after;
    if (op === 'list') return this.list(kids, after, frame);
    if (op === 'do' || op === 'debugger') return step(op, found, kids, [after]);
    if (op === 'return' || op === 'end') return step('return', found, kids);
    if (op === 'throw') return step(op, found, kids);
    if (op === 'if') {
      return this.branch(
        first,
        this.statement(second, after, frame),
        this.statement(third, after, frame),
      );
    }
    if (op === 'label') return this.labelled(first.kids, after, frame, names);
    if (op === BLOCKS) return this.blocks(found, after, frame);
    if (op.startsWith('loop')) return this.loop(found, after, frame, names);
    if (op === 'switch') return this.switch(found, after, frame);
    if (op === 'try') return this.try(found, after, frame);
    return this.jump(found, frame);
  }

  private branch(test: Term, yes: Step, no: Step): Step {
    const { op, kids } = test;
    if (op === '#boolean true' || op === '#number 1') return yes;
    if (op === '!') return this.branch(kidOf(test, 0), no, yes);
    if (op === '&&' || op === '||') return this.branch(asCondition(test), yes, no);
    if (op === 'all') return kids.reduceRight((next, one) => this.branch(one, next, no), yes);
    if (op !== ',') return step('if', test, [test], [yes, no]);
    const lead: Term[] = [];
    for (const part of kids.slice(0, -1)) dropping(part, lead);
    return this.list(lead, this.branch(kids.at(-1) as Term, yes, no), undefined);
  }

  private labelled(
    body: readonly Term[],
    after: Step,
    frame: Frame | undefined,
    names: number[],
  ): Step {
    const name = this.labels++;
    const inner = { outer: frame, targets: { [BREAK + name]: after } };
    // The head of a `for` stands between a label and its loop.
    const last = body.at(-1);
    const end = last ? this.statement(last, after, inner, [...names, name]) : after;
    const start = this.list(body.slice(0, -1), end, inner);
    this.labels--;
    return start;
  }

  private blocks({ kids }: Term, after: Step, frame: Frame | undefined): Step {
    const starts = kids.map((block) => step('pass', block));
    const named = kids.map(({ op }, index) => [op.replace('block', 'jump to'), starts[index]]);
    const isFinally = frame?.guard === 'finally';
    const targets = { ...Object.fromEntries(named), ...(isFinally && { 'jump finish': after }) };
    kids.forEach((block, index) => {
      starts[index]?.next.push(this.statement(kidOf(block, 0), after, { outer: frame, targets }));
    });
    return starts[0] as Step;
  }

  private loop(found: Term, after: Step, frame: Frame | undefined, names: number[]): Step {
    const [first, second, body] = found.kids as [Term, Term, Term];
    const head = step('pass', found);
    const again = (next: Step): Record<string, Step> =>
      Object.fromEntries(['', ...names].map((name) => [CONTINUE + name, next]));
    const outside = { outer: frame, targets: { [BREAK]: after } };
    if (found.op !== 'loop' && found.op !== 'loop after') {
      const start = this.statement(body, head, {
        outer: { outer: outside, guard: 'each' },
        targets: again(head),
      });
      head.next.push(step('turn', found, [second], [start, after]));
      return step(`each ${found.op}`, found, [first], [head]);
    }
    const next = this.statement(second, head, frame);
    const start = this.statement(body, next, { outer: outside, targets: again(next) });
    head.next.push(this.branch(first, start, after));
    return found.op === 'loop' ? head : start;
  }

  private switch(found: Term, after: Step, frame: Frame | undefined): Step {
    const [subject, ...cases] = found.kids as [Term, ...Term[]];
    const inner = { outer: frame, targets: { [BREAK]: after } };
    const [tests, starts]: [Term[], Step[]] = [[], []];
    let [next, otherwise] = [after, after];
    for (const one of cases.toReversed()) {
      next = this.statement(kidOf(one, 1), next, inner);
      if (kidOf(one, 0).op === 'none') otherwise = next;
      else {
        tests.unshift(kidOf(one, 0));
        starts.unshift(next);
      }
    }
    if (!subject.variable || !tests.every(isConstant))
      return step('switch', found, [subject, ...tests], [...starts, otherwise]);
    // Babel writes a switch as a row of comparisons.
    return tests.reduceRight(
      (no, test, index) =>
        this.branch(term('===', test, [subject, test]), starts[index] as Step, no),
      otherwise,
    );
  }

  private try(found: Term, after: Step, frame: Frame | undefined): Step {
    const [attempt, handler, finalizer] = found.kids as [Term, Term, Term];
    const guarded = (part: Term, guard: string): Step =>
      this.statement(part, step('leave', part, [], [after]), { outer: frame, guard });
    const next = [guarded(attempt, 'try')];
    const hasFinally = finalizer.op !== 'none';
    if (handler.op === 'catch') {
      const body = kidOf(handler, 1);
      const start = hasFinally ? guarded(body, 'catch') : this.statement(body, after, frame);
      next.push(step('catch', handler, [kidOf(handler, 0)], [start]));
    }
    if (hasFinally) {
      const start = this.statement(finalizer, step('resume', finalizer), {
        outer: frame,
        guard: 'finally',
      });
      next.push(step('finally', finalizer, [], [start]));
    }
    return step('try', found, [], next);
  }

  private jump(found: Term, frame: Frame | undefined): Step {
    if (!frame) return step('stuck', found);
    const target = frame.targets?.[found.op];
    if (target) return target;
    if (frame.guard && found.op === 'jump finish') return step('stuck', found);
    const further = this.jump(found, frame.outer);
    return frame.guard ? step('leave', found, [], [further]) : further;
  }
}

/** Passes over what does nothing. To leave a guard and then return nothing is to return nothing. */
function settled(start: Step): Step {
  const seen = new Set<Step>();
  let first: Step | undefined;
  let at = start;
  for (; at.op === 'pass' || at.op === 'leave'; at = at.next[0] as Step) {
    if (at.op === 'leave') first ??= at;
    insist(!seen.has(at));
    seen.add(at);
  }
  return isBareReturn(at) ? at : (first ?? at);
}

function isBareReturn({ op, values }: Step): boolean {
  return op === 'return' && values[0]?.op === UNDEFINED;
}

function spell(start: Step, at: Span): Term {
  const numbers = new Map<Step, number>();
  const nameOf = (raw: Step): string => {
    const target = settled(raw);
    insist(target.op !== 'stuck');
    if (isBareReturn(target) || target.op === 'resume') return target.op;
    if (target.op === 'leave') return `leave ${nameOf(target.next[0] as Step)}`;
    if (!numbers.has(target)) numbers.set(target, numbers.size);
    return String(numbers.get(target));
  };
  const entry = nameOf(start);
  const steps: Term[] = [];
  for (const one of numbers.keys()) {
    steps.push(term(`step ${one.op} → ${one.next.map(nameOf)}`, one.at, [...one.values]));
  }
  return term('list', at, [term(`graph → ${entry}`, at, steps)]);
}

/** Undefined for a body that has no such graph. */
export function buildGraph(body: Term, routine?: Routine): Term | undefined {
  return ifReadable(() => {
    // The graph does not keep where a turn of a loop copies its variables, or what a case passes over.
    visitTerms(body, ({ variable, declares, detail }) => {
      insist(!declares || !/^(loop|case)-/.test(variable?.kind ?? ''));
      return !detail?.routine;
    });
    return spell(
      new Builder(new Temporaries(body, routine)).list([body], step('stuck', body), undefined),
      body,
    );
  });
}

const graphOf = memoize(({ kids, detail }: Term) => buildGraph(kids[2] as Term, detail?.routine));

/** An async function or a generator with the graph for its body. Its normal form must be complete. */
export function withGraph(callable: Term): Term | undefined {
  const graph =
    callable.detail?.routine &&
    /^function (async|generator)/.test(callable.op) &&
    graphOf(callable);
  return graph ? { ...callable, kids: callable.kids.with(2, graph) } : undefined;
}

/** Two functions are compared as graphs if either is a machine. */
export function inOneShape(donor: Term, candidate: Term): [Term, Term] {
  const isMachine = ({ kids }: Term): boolean => !!kids[2]?.kids.some(({ op }) => op === BLOCKS);
  if (!isMachine(donor) && !isMachine(candidate)) return [donor, candidate];
  return [withGraph(donor) ?? donor, withGraph(candidate) ?? candidate];
}
