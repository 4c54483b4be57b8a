// What compilers make of `for…of`. In each pattern, `subject` is what is looped over.
import { Shapes } from '../../normal/shapes.ts';
import { type Term, UNDEFINED, kidOf, term, visitTerms } from '../../term.ts';
import { helperCall, markRaised, workOf } from '../scene.ts';
import type { Site } from './site.ts';

interface Form {
  readonly name: string;
  readonly statement: string;
  /** The statements before it. */
  readonly setup: readonly string[];
  /** What the first statement of the body stores. */
  readonly element: string;
}

const when = (test: string, then: string): string => `list(if(${test},list(${then}),list))`;
const NEXT = 'call(.($0,"next"))';

/** SWC, and Babel before 7.9. */
const inline = (hasReturn: string, setup: readonly string[]): Form => ({
  name: 'inline',
  statement:
    `try(list(do(=($0,iterator)),loop(!(=($1,.(=($2,${NEXT}),"done"))),list(do(=($1,true))),body)),` +
    'catch($3,list(do(=($4,true)),do(=($5,$3)))),' +
    `list(try(${when(`all(!($1),${hasReturn})`, 'do(call(.($0,"return")))')},none,${when('$4', 'throw($5)')})))`,
  setup: ['do(=($1,true))', 'do(=($4,false))', ...setup],
  element: '.($2,"value")',
});

const FORMS: readonly Form[] = [
  {
    name: 'index',
    statement: 'loop(<($0,.($1,"length")),list(do(pre++($0))),body)',
    setup: ['do(=($0,0))', 'do(=($1,subject))'],
    element: '.($1,$0)',
  },
  {
    name: 'values',
    statement:
      `try(list(do(=($0,values)),do(=($1,${NEXT})),loop(!(.($1,"done")),list(do(=($1,${NEXT}))),body)),` +
      'catch($2,list(do(=($3,object(init("error",$2)))))),' +
      `list(try(${when('all($1,!(.($1,"done")),=($4,.($0,"return")))', 'do(call(.($4,"call"),$0))')},none,` +
      `${when('$3', 'throw(.($3,"error"))')})))`,
    setup: [],
    element: '.($1,"value")',
  },
  {
    name: 'forOf',
    statement:
      'try(list(do(call(.($0,"s"))),loop(!(.(=($1,call(.($0,"n"))),"done")),list,body)),' +
      'catch($2,list(do(call(.($0,"e"),$2)))),list(do(call(.($0,"f")))))',
    setup: ['do(=($0,forOf))'],
    element: '.($1,"value")',
  },
  ...['.($0,"return")', '!(===(.($0,"return"),null)),!(===(held,undefined))'].flatMap(
    (hasReturn) => [inline(hasReturn, ['do(=($5,undefined))']), inline(hasReturn, [])],
  ),
];

function isBare(statement: Term | undefined): boolean {
  const work = workOf(statement);
  return work?.op === '=' && kidOf(work, 0).declares && kidOf(work, 1).op === UNDEFINED;
}

/** A state machine spreads such a loop over its cases, where no rule finds it. */
function suspends(body: Term): boolean {
  let found = false;
  visitTerms(
    body,
    ({ op, detail }) => !(found ||= /^(await|yield|loop await)/.test(op)) && !detail?.routine,
  );
  return found;
}

class Reading {
  subject: Term | undefined;
  /** TypeScript forgets the error of the last time round, in a loop within a loop. */
  reset: Term | undefined;
  readonly shapes: Shapes;
  private readonly site: Site;

  constructor(site: Site, body: Term) {
    this.site = site;
    this.shapes = new Shapes((found) => (found === body ? 'body' : this.startOf(found)));
  }

  private startOf(found: Term): string | undefined {
    const [first, second] = found.kids as [Term, Term];
    if (found === this.subject) return 'subject';
    if (
      found.op === ',' &&
      found.kids.length === 2 &&
      first.op === '=' &&
      kidOf(first, 1).op === UNDEFINED
    ) {
      this.reset = kidOf(first, 0);
      return this.startOf(second) === 'values' ? 'values' : '…';
    }
    if (found.op !== 'call') return undefined;
    for (const kind of ['values', 'forOf'] as const) {
      const given = helperCall(this.site.scene, found, kind);
      if (given?.length === 1) return this.take(given[0], kind);
    }
    const isIterator =
      first.op === '.' &&
      !second &&
      new Shapes().of(kidOf(first, 1)) === '.(global Symbol,"iterator")';
    return isIterator ? this.take(kidOf(first, 0), 'iterator') : undefined;
  }

  private take(subject: Term | undefined, word: string): string {
    this.subject = subject;
    return word;
  }

  /** Whether nothing else names the variables, and none keeps an error from an earlier time. */
  hasOwnVariables({ name }: Form): boolean {
    const { named, counts } = this.shapes;
    const error = name === 'values' ? named[3]?.variable : undefined;
    const isReset = !!error && this.reset?.variable === error;
    if (isReset ? false : this.reset || (error && named[2]?.variable?.isInLoop)) return false;
    return named.every((first, at) =>
      this.site.isPrivate(first, (counts[at] ?? 0) + Number(isReset && first.variable === error)),
    );
  }
}

/** Gives the place of the loop in `statements`, if the statement at `at` has become one. */
export function raiseLoop(site: Site, statements: Term[], at: number): number | undefined {
  const statement = statements[at] as Term;
  const loop = statement.op === 'try' ? kidOf(statement, 0).kids.at(-1) : statement;
  const body = loop?.op === 'loop' ? kidOf(loop, 2) : undefined;
  const store = workOf(body?.kids[0]);
  const [target, element] = store?.op === '=' ? store.kids : [];
  if (!body || !store || !target || element?.op !== '.') return undefined;
  if (!target.variable && target.op !== 'array-pattern') return undefined;

  const before = statements.slice(Math.max(0, at - 8), at).filter((one) => !isBare(one));
  for (const form of FORMS.filter((one) => one.statement.startsWith(statement.op))) {
    const reading = new Reading(site, body);
    const { shapes } = reading;
    const setup = before.slice(Math.max(0, before.length - form.setup.length));
    if (shapes.of(statement) !== form.statement || shapes.of(element) !== form.element) continue;
    if (form.name === 'index') reading.subject = workOf(setup[1])?.kids[1];
    if (String(setup.map((one) => shapes.of(one))) !== String(form.setup)) continue;
    if (!reading.subject || !reading.hasOwnVariables(form) || suspends(body)) return undefined;

    body.kids.shift();
    const made = term('loop of', statement, [reading.subject, target, body]);
    if (store.detail?.raised)
      markRaised(made, store.detail.raised.form, store.detail.raised.assumptions);
    const isHelped = form.name === 'values' || form.name === 'forOf';
    markRaised(made, form.name, isHelped ? ['compiler-helpers', 'iterables'] : ['iterables']);
    statements[at] = made;
    for (const one of setup) statements.splice(statements.indexOf(one), 1);
    return at - setup.length;
  }
  return undefined;
}
