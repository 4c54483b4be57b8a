// Reads Babel's machines, which set `next` and then break or return the value to yield.
import { newVariable } from '../../lower/variables.ts';
import { branching, returning } from '../../normal/flow.ts';
import {
  type Routine,
  type Term,
  type Variable,
  constant,
  kidOf,
  refTo,
  stringOf,
  term,
} from '../../term.ts';
import {
  type Scene,
  helperCall,
  isNothing,
  isStore,
  methodCall,
  numberOf,
  objectOf,
  statementOf,
  withKids,
  workOf,
} from '../scene.ts';
import { type Machine, type Region, insist, jumpTo, mapOwnCode, suspend } from './machine.ts';

/** What each runtime calls the parts of its state. */
export const WORDS = {
  regenerator: {
    mark: 'm',
    wrap: 'w',
    prev: 'p',
    next: 'n',
    sent: 'v',
    abrupt: 'a',
    finish: 'f',
    delegate: 'd',
  },
  regeneratorRuntime: {
    mark: 'mark',
    wrap: 'wrap',
    prev: 'prev',
    next: 'next',
    sent: 'sent',
    abrupt: 'abrupt',
    finish: 'finish',
    delegate: 'delegateYield',
  },
} as const;

export type Runtime = keyof typeof WORDS;

export interface Written {
  readonly runtime: Runtime;
  readonly routine: Routine;
  readonly body: readonly Term[];
  readonly state: Variable | undefined;
  readonly table: Term | undefined;
}

const ORDERS = new Map<number | undefined, string>([
  [2, 'return'],
  [3, 'break'],
]);
const BREAK = 'jump BreakStatement ';

/** The value of `return a ? b : c`, which the lowering has made an `if` of. */
function returnedBy(statement: Term | undefined): Term | undefined {
  if (statement?.op !== 'if') return statement?.op === 'return' ? statement.kids[0] : undefined;
  const arms = statement.kids.slice(1).map(({ kids }) => kids.length === 1 && returnedBy(kids[0]));
  const [yes, no] = arms;
  return yes && no ? term('?:', statement, [kidOf(statement, 0), yes, no]) : undefined;
}

class Reader {
  readonly blocks = new Map<number, Term[]>();
  readonly regions: Region[] = [];
  private readonly temporaries = new Map<string, Variable>();
  /** The labels that the runtime can enter at. */
  private cases: ReadonlySet<number | undefined> = new Set();
  private readonly words: (typeof WORDS)[Runtime];
  private readonly scene: Scene;
  private readonly written: Written;

  constructor(scene: Scene, written: Written) {
    this.scene = scene;
    this.written = written;
    this.words = WORDS[written.runtime];
    const announced = this.splitIntoBlocks();
    this.readTable(announced);
    const labels = [...this.blocks.keys()];
    labels.forEach((label, index) => {
      const statements = this.read(this.blocks.get(label) ?? [], label);
      const next = labels[index + 1];
      // The next block is reached this way only if no statement has left.
      if (next !== undefined) statements.push(this.plainJump(label, next, written.body[0] as Term));
      this.blocks.set(
        label,
        statements.map((one) => this.withValues(one, label)),
      );
    });
  }

  private isState(found: Term | undefined): boolean {
    return !!found?.variable && found.variable === this.written.state;
  }

  private storedIn(work: Term | undefined, key: string): Term | undefined {
    return isStore(work) && this.isState(objectOf(work.kids[0], key)) ? work.kids[1] : undefined;
  }

  private stateCall(found: Term | undefined, key: string): Term[] | undefined {
    const [object, ...given] = methodCall(found, key) ?? [];
    return this.isState(object) ? given : undefined;
  }

  /** Gives the labels at which the machine tells the runtime where it is. */
  private splitIntoBlocks(): Set<number> {
    const [loop, ...more] = this.written.body;
    insist(loop?.op === 'loop' && more.length === 0);
    const [
      test,
      step,
      {
        kids: [choice, ...after],
      },
    ] = loop.kids as [Term, Term, Term];
    insist(/^#(number 1|boolean true)$/.test(test.op) && step.kids.length + after.length === 0);
    insist(choice?.op === 'switch');
    const [subject, ...cases] = choice.kids;
    const noted = this.storedIn(subject, this.words.prev);
    insist(this.isState(objectOf(noted ?? subject, this.words.next)));
    insist(noted || isNothing(this.written.table));
    const announced = new Set<number>();
    let [label, block] = [-1, [] as Term[]];
    const open = (next: number | undefined): void => {
      insist(next !== undefined && next > label && (label >= 0 || next === 0));
      this.blocks.set((label = next), (block = []));
    };
    for (const one of cases) {
      const statements = kidOf(one, 1).kids;
      if (stringOf(kidOf(one, 0)) !== 'end') open(numberOf(one.kids[0]));
      else insist(statements.length === 1 && this.stateCall(returnedBy(statements[0]), 'stop'));
      for (const statement of statements) {
        const place = numberOf(this.storedIn(workOf(statement), this.words.prev));
        if (place === undefined) block.push(statement);
        else if (place !== label || block.length > 0) open(place);
        if (place !== undefined) announced.add(place);
      }
    }
    this.cases = new Set(cases.map((one) => numberOf(one.kids[0])));
    return announced;
  }

  private readTable(announced: ReadonlySet<number>): void {
    const { table, runtime } = this.written;
    if (isNothing(table)) return;
    insist(table?.op === 'array');
    const labels = [...this.blocks.keys()];
    for (const entry of runtime === 'regenerator' ? table.kids.toReversed() : table.kids) {
      insist(
        entry.op === 'array' &&
          entry.kids.every((kid) => kid.op === 'none' || numberOf(kid) !== undefined),
      );
      const [start, rescue, finish, after] = entry.kids.map(numberOf);
      // Without a finally, nothing guards a catch, so it may as well end with its first block.
      const end =
        finish === undefined ? (labels.find((one) => one > (rescue ?? 0)) ?? Infinity) : after;
      insist(
        start !== undefined && end !== undefined && start > (this.regions.at(-1)?.start ?? -1),
      );
      insist([start, rescue, finish].every((one) => one === undefined || announced.has(one)));
      insist([rescue, finish, after].every((one) => one === undefined || this.cases.has(one)));
      this.regions.push({ start, rescue, finish, end });
    }
  }

  /** The tries with a finally that a jump leaves. */
  private leftBy(from: number, to: number): Region[] {
    return this.regions.filter(
      ({ start, finish, end }) =>
        finish !== undefined && start <= from && from < end && (to <= start || to >= end),
    );
  }

  /** Setting `next` runs no finally, but going to one is how its try is left. */
  private plainJump(from: number, to: number, at: Term): Term {
    const region = this.regions.find(
      ({ start, finish }) => finish === to && start <= from && from < to,
    );
    const target = region?.end ?? to;
    return this.leftBy(from, target).length === Number(!!region)
      ? jumpTo(target, at)
      : term('jump stuck', at);
  }

  private caseOf(found: Term | undefined): number {
    const label = numberOf(found);
    insist(label !== undefined && this.cases.has(label));
    return label;
  }

  private read(statements: readonly Term[], label: number): Term[] {
    const out: Term[] = [];
    for (const [index, statement] of statements.entries()) {
      const next = this.storedIn(workOf(statement), this.words.next);
      if (next) return [...out, ...this.readDeparture(next, statements.slice(index + 1), label)];
      if (statement.op === 'return') return [...out, ...this.readOrder(statement, label)];
      if (statement.op !== 'if') {
        out.push(
          mapOwnCode(statement, (part) =>
            part.op === 'return' ? term('jump stuck', part) : undefined,
          ),
        );
        continue;
      }
      const arms = statement.kids.slice(1).map((arm) => withKids(arm, this.read(arm.kids, label)));
      out.push(withKids(statement, [kidOf(statement, 0), ...arms]));
    }
    return out;
  }

  /** What follows `next = label`. */
  private readDeparture(next: Term, rest: readonly Term[], label: number): Term[] {
    if (rest[0]?.op === BREAK) return this.readChoice(next, label);
    const end = rest.findIndex(({ op }) => op !== 'do');
    const value = returnedBy(rest[end]);
    const resume = this.caseOf(next);
    insist(value);
    return [...rest.slice(0, end), ...this.wait('yield', value, label, resume, rest[end] as Term)];
  }

  private wait(op: 'yield' | 'yield*', value: Term, from: number, to: number, at: Term): Term[] {
    const onward = this.plainJump(from, to, at);
    const isStraight = onward.op === jumpTo(to, at).op;
    return isStraight ? [suspend(op, value, to, at)] : [statementOf(term(op, at, [value])), onward];
  }

  private readChoice(next: Term, label: number): Term[] {
    if (next.op !== '?:') return [this.plainJump(label, this.caseOf(next), next)];
    const out: Term[] = [];
    const [yes, no] = [
      this.readChoice(kidOf(next, 1), label),
      this.readChoice(kidOf(next, 2), label),
    ];
    branching(kidOf(next, 0), yes, no, next, out);
    return out;
  }

  /** `return state.abrupt(…)` and its kin. */
  private readOrder(statement: Term, label: number): Term[] {
    const call = (key: string): Term[] | undefined => this.stateCall(statement.kids[0], key);
    const isOld = this.written.runtime === 'regeneratorRuntime';
    const [how, argument, ...more] = call(this.words.abrupt) ?? [];
    const order = how && (isOld ? stringOf(how) : ORDERS.get(numberOf(how)));
    insist(more.length === 0 && argument?.op !== '...');
    const out: Term[] = [];
    if (
      order === 'return' ||
      (isOld && call('stop')?.length === 0 && this.leftBy(label, Infinity).length === 0)
    ) {
      returning(argument ?? constant(undefined, statement), statement, out);
      return out;
    }
    if (order === 'break' || order === 'continue') {
      // The runtime runs only one finally on the way, and none on the way to the start of its try.
      const target = this.caseOf(argument);
      const [left, ...others] = this.leftBy(label, target);
      insist(
        others.length === 0 && (!left || (label < (left.finish ?? 0) && target !== left.start)),
      );
      return [jumpTo(target, statement)];
    }
    const finished = call(this.words.finish);
    if (finished) {
      const innermost = this.leftBy(label, Infinity).at(-1);
      insist(finished.length === 1 && innermost && innermost.finish === numberOf(finished[0]));
      return [term('jump finish', statement)];
    }
    return this.readDelegation(call(this.words.delegate) ?? [], statement, label);
  }

  private readDelegation(given: readonly Term[], at: Term, label: number): Term[] {
    const [source, name] = given;
    const resume = this.caseOf(given.at(-1));
    insist(source);
    if (this.written.runtime === 'regenerator') {
      const [iterable, ...more] = helperCall(this.scene, source, 'values') ?? [];
      insist(iterable && more.length === 0 && given.length === 2);
      return this.wait('yield*', iterable, label, resume, at);
    }
    const key = name && stringOf(name);
    insist(key && given.length === 3 && source.op !== '...');
    const store = term('=', at, [this.temporary(key, at), term('yield*', at, [source])]);
    return [statementOf(store), this.plainJump(label, resume, at)];
  }

  private temporary(key: string, at: Term): Term {
    const variable = this.temporaries.get(key) ?? newVariable(key, at, 'var');
    variable.owner = this.written.routine;
    this.temporaries.set(key, variable);
    return refTo(variable, at);
  }

  /** Puts variables in the place of the state's `t0`, `t1` and so on, and marks the sent value. */
  private withValues(statement: Term, label: number): Term {
    const isOld = this.written.runtime === 'regeneratorRuntime';
    const rescued = this.regions.find(({ rescue }) => rescue === label);
    const temporaryOf = (part: Term | undefined): Term | undefined => {
      const key =
        isOld && part?.op === '.' && this.isState(part.kids[0]) && stringOf(kidOf(part, 1));
      return key && /^t\d+$/.test(key) ? this.temporary(key, part) : undefined;
    };
    const replace = (part: Term): Term | undefined => {
      const caught = isOld ? this.stateCall(part, 'catch') : undefined;
      insist(!caught || (rescued && caught.length === 1 && numberOf(caught[0]) === rescued.start));
      if (caught || (this.isState(objectOf(part, this.words.sent)) && !(isOld && rescued)))
        return term('sent', part);
      // Babel writes `(0, state.t0)()`, so that the call has no `this`.
      insist(part.op !== 'call' || !temporaryOf(part.kids[0]));
      const isDetached = part.op === ',' && part.kids.length === 2 && numberOf(part.kids[0]) === 0;
      const detached = isDetached ? temporaryOf(part.kids[1]) : undefined;
      if (detached) return detached;
      const target = isStore(part) ? temporaryOf(part.kids[0]) : undefined;
      return target
        ? term('=', part, [target, mapOwnCode(kidOf(part, 1), replace)])
        : temporaryOf(part);
    };
    return mapOwnCode(statement, replace);
  }
}

export function readRegeneratorMachine(scene: Scene, written: Written): Machine {
  const { blocks, regions } = new Reader(scene, written);
  return { blocks, regions, mustReadSent: false };
}
