// Answers the questions that two runs ask about their inputs, so that each test goes both ways.
import type { Node } from '../../../../code/walk.ts';
import { seededRandom } from '../../../../support/random.ts';
import { type Atom, type Term, isPrimitive } from './values.ts';

type Answer = readonly [question: Term, answer: boolean];

/** For each place in the code, one bit for each way that has been gone from there. */
type Taken = Map<Node, number>;

/** A way that no run has gone yet: as `path` did, but for its answer at `index`. */
interface Turn {
  readonly path: readonly Answer[];
  readonly index: number;
  readonly taken: Taken;
  readonly site: Node;
  readonly bit: number;
}

/** One place in the code may ask several of these. */
const KINDS = ['is undefined', 'is null', 'throws'];
/** Ways that join the turns anew, so that a value from one branch gets to its use in another. */
const MIXED_RUNS = 16;

function bitOf({ op }: Term, answer: boolean): number {
  return 1 << (2 * (KINDS.indexOf(op) + 1) + Number(answer));
}

function isTaken(taken: Taken, site: Node, bit: number): boolean {
  return ((taken.get(site) ?? 0) & bit) !== 0;
}

function take(taken: Taken, site: Node, bit: number): void {
  taken.set(site, (taken.get(site) ?? 0) | bit);
}

export class Choices {
  private readonly answers = new Map<Term, boolean>();
  private readonly constants = new Map<Atom, Atom>();
  private readonly taken: Taken = new Map();
  private readonly turns: Turn[] = [];
  /** Only a second round of a loop tells `break` from `continue`, or from neither. */
  private readonly laterTurns: Turn[] = [];
  private readonly takenLater = new Map<Node, readonly [Taken, Taken]>();
  private readonly visits = new Map<Node, Answer[]>();
  private latest: [site: Node, answer: boolean] | undefined;
  /** What has been taken in later rounds, after a first one that ended as this run's did. */
  private later: Taken | undefined;
  private path: Answer[] = [];
  private runs = 0;
  private mixedRuns = 0;
  private random: (() => number) | undefined;

  /** Sets out the next way. Once each test has gone both ways, it goes on only if `isCheap`. */
  next(isCheap: boolean): boolean {
    this.answers.clear();
    this.constants.clear();
    this.visits.clear();
    this.path = [];
    this.latest = this.later = this.random = undefined;
    if (this.runs++ === 0 || this.turn(this.turns)) return true;
    if (!isCheap) return false;
    if (this.turn(this.laterTurns)) return true;
    this.random = seededRandom(++this.mixedRuns);
    const plain = this.runs - this.mixedRuns;
    return plain > 2 && this.mixedRuns <= Math.min(2 * plain, MIXED_RUNS);
  }

  peek(question: Term): boolean | undefined {
    return this.answers.get(question);
  }

  /** The constant that a term has been said to equal. */
  constantFor(term: Atom): Atom {
    return this.constants.get(term);
  }

  ask(question: Term, site: Node): boolean {
    const visits = this.visits.get(site) ?? [];
    const earlier = visits.filter(([one]) => one.op === question.op && one !== question);
    const known = this.answers.get(question);
    const answer = known ?? this.choose(question, site, earlier);
    if (earlier.length > 0 && this.latest) this.later ??= this.takenAfter(...this.latest);
    const note = (turns: Turn[], taken: Taken): void => {
      const bit = bitOf(question, !answer);
      if (known === undefined && !isTaken(taken, site, bit))
        turns.push({ path: this.path, index: this.path.length, taken, site, bit });
      take(taken, site, bitOf(question, answer));
    };
    note(this.turns, this.taken);
    if (question.op !== 'throws') {
      if (this.later && known === undefined) note(this.laterTurns, this.later);
      this.latest = [site, answer];
    }
    if (known === undefined) this.record(question, answer);
    if (visits.every(([one]) => one !== question))
      this.visits.set(site, [...visits.slice(-5), [question, answer]]);
    return answer;
  }

  private takenAfter(site: Node, answer: boolean): Taken {
    const both = this.takenLater.get(site) ?? [new Map(), new Map()];
    this.takenLater.set(site, both);
    return both[answer ? 1 : 0];
  }

  private turn(turns: Turn[]): boolean {
    for (let turn = turns.pop(); turn; turn = turns.pop()) {
      if (isTaken(turn.taken, turn.site, turn.bit)) continue;
      take(turn.taken, turn.site, turn.bit);
      for (const [index, [question, answer]] of turn.path.slice(0, turn.index + 1).entries())
        this.record(question, index === turn.index ? !answer : answer);
      return true;
    }
    return false;
  }

  private choose(question: Term, site: Node, earlier: readonly Answer[]): boolean {
    // The other side may have got past this call already.
    if (question.op === 'throws') return false;
    const isRare = KINDS.includes(question.op);
    const before = earlier.at(-1)?.[1];
    // Taking turns ends a loop.
    if (before !== undefined) return !before;
    if (this.random) return this.random() < (isRare ? 0.2 : 0.6);
    return !isRare && !isTaken(this.taken, site, bitOf(question, true));
  }

  private record(question: Term, answer: boolean): void {
    this.answers.set(question, answer);
    this.path.push([question, answer]);
    const [term, other] = question.operands;
    if (answer && question.op === '===' && isPrimitive(other)) this.constants.set(term, other);
  }
}
