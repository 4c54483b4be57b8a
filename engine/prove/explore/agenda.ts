// Chooses the next move: what is aimed at, then what is untried, then what has paid off before.
import { ANYWHERE, type Move, RANK } from './moves/move.ts';

interface Entry {
  move: Move;
  /** The move after which it was first on offer. None if that was the first screen. */
  readonly revealedBy?: Entry;
  /** Breaks ties, by the seed. */
  readonly luck: number;
  tries: number;
  gains: number;
  /** How often the way to it did not lead there. */
  misses: number;
}

/** The moves that lead to a goal, which is the last of them. */
export interface Plan {
  readonly isAfresh: boolean;
  readonly moves: readonly Move[];
}

const AIM_BONUS = 50;
const JUST_REVEALED_BONUS = 4;
const BARREN_PENALTY = 4;
const DETOUR_PENALTY = { step: 4, afresh: 10 };
const MAX_MISSES = 2;
const MAX_WAY = 8;
const MAX_REVISITS = 5;

/** A button that has changed its label under the click usually undoes it now. */
function undoes({ steps: [step] }: Move, cause?: Move): boolean {
  const before = cause?.steps.at(-1);
  return (
    step?.do === 'click' &&
    before?.do === 'click' &&
    step.target === before.target &&
    step.label !== before.label
  );
}

export class Agenda {
  private readonly entries = new Map<string, Entry>();
  /** How many moves of each kind have found nothing since one last did. */
  private readonly barren = new Map<string, number>();
  private readonly random: () => number;
  private onOffer = new Set<string>();
  private last?: Entry;
  /** The views seen since something new was done. Undefined until then. */
  private visited?: Set<string>;

  constructor(random: () => number) {
    this.random = random;
  }

  get size(): number {
    return this.entries.size;
  }

  private add(move: Move, revealedBy: Entry | undefined): void {
    const known = this.entries.get(move.key);
    const isAimed = known?.move.isAimed || move.isAimed;
    if (known) known.move = { ...(move.needs ? known.move : move), isAimed };
    else
      this.entries.set(move.key, {
        move,
        revealedBy,
        luck: this.random(),
        tries: 0,
        gains: 0,
        misses: 0,
      });
  }

  /** Takes in what the page offers after `cause`. Returns whether a new kind of thing is among it. */
  offer(moves: readonly Move[], cause?: Move): boolean {
    if (!cause) this.visited = undefined;
    this.last = cause && this.entries.get(cause.key);
    this.onOffer = new Set([ANYWHERE, ...moves.map(({ key }) => key)]);
    const isNew = moves.some(({ kind }) => !this.barren.has(kind));
    for (const move of moves) {
      this.add(move, this.last);
      this.barren.set(move.kind, this.barren.get(move.kind) ?? 0);
    }
    return isNew;
  }

  addVariations(moves: readonly Move[], of?: Move): void {
    for (const move of moves) this.add(move, of && this.entries.get(of.key)?.revealedBy);
  }

  isPossible({ needs, key }: Move): boolean {
    return this.onOffer.has(needs ?? key);
  }

  isUntried({ key }: Move): boolean {
    return !this.entries.get(key)?.tries;
  }

  noteOutcome({ key, kind, changesView }: Move, hasGained: boolean): void {
    const entry = this.entries.get(key);
    if (!entry) return;
    if (entry.tries === 0) this.barren.set(kind, hasGained ? 0 : (this.barren.get(kind) ?? 0) + 1);
    if (changesView) this.visited?.add(key);
    else if (hasGained) this.visited = new Set();
    entry.tries++;
    entry.gains += Number(hasGained);
  }

  /** What is hidden with it, for the same reason, is not worth a trip each. */
  noteMiss({ key, needs = key }: Move): void {
    const missed = this.entries.get(key);
    for (const entry of this.entries.values()) {
      const isAlike =
        entry.revealedBy === missed?.revealedBy && entry.move.kind === missed?.move.kind;
      if (isAlike || (entry.move.needs ?? entry.move.key) === needs) entry.misses++;
    }
  }

  private costOfDetour(entry: Entry): number {
    const { isAfresh, moves } = this.wayTo(entry);
    return (
      DETOUR_PENALTY.step * Math.min(moves.length - 1, 2) + (isAfresh ? DETOUR_PENALTY.afresh : 0)
    );
  }

  private scoreOf(entry: Entry): number {
    const { move, luck, revealedBy } = entry;
    const isHere = this.isPossible(move);
    if (!isHere && entry.misses >= MAX_MISSES) return 0;
    return (
      (undoes(move, revealedBy?.move) ? RANK.removal : move.rank) +
      luck +
      (move.isAimed ? AIM_BONUS : 0) +
      (isHere && revealedBy && revealedBy === this.last ? JUST_REVEALED_BONUS : 0) -
      (isHere ? 0 : this.costOfDetour(entry)) -
      BARREN_PENALTY * (this.barren.get(move.kind) ?? 0)
    );
  }

  private scoreOfRevisit({ move, tries, luck }: Entry): number {
    const { visited } = this;
    const isDue =
      move.changesView && visited && visited.size < MAX_REVISITS && !visited.has(move.key);
    return isDue && this.isPossible(move) ? RANK.revisit + luck - 2 * tries : 0;
  }

  /** From the nearest move that is possible here, or else from the start. */
  private wayTo(goal: Entry): Plan {
    const way = [goal.move];
    if (this.isPossible(goal.move)) return { isAfresh: false, moves: way };
    for (let at = goal.revealedBy; at && way.length < MAX_WAY; at = at.revealedBy) {
      way.unshift(at.move);
      if (goal.misses === 0 && this.isPossible(at.move)) return { isAfresh: false, moves: way };
    }
    return { isAfresh: true, moves: way };
  }

  /** Undefined once nothing untried is worth the trouble. */
  planUntried(): Plan | undefined {
    let best: { entry: Entry; score: number } | undefined;
    for (const entry of this.entries.values()) {
      const score = entry.tries === 0 ? this.scoreOf(entry) : this.scoreOfRevisit(entry);
      if (score > (best?.score ?? 0)) best = { entry, score };
    }
    return best && this.wayTo(best.entry);
  }

  /** A move may do something else now that others have been made. */
  planRepeat(): Plan | undefined {
    const weighed = [...this.entries.values()]
      .filter(
        ({ move, gains }) =>
          this.isPossible(move) && (!move.needs || (gains > 0 && move.needs !== ANYWHERE)),
      )
      .map(({ move, gains, tries }) => {
        const weight = (move.rank * (move.isAimed ? 3 : 1) * (0.3 + gains)) / (1 + tries) ** 2;
        return { move, draw: this.random() ** (1 / weight) };
      });
    const [chosen] = weighed.sort((a, b) => b.draw - a.draw);
    return chosen && { isAfresh: false, moves: [chosen.move] };
  }

  /** The moves by which one was first come upon, in order. */
  movesBefore({ key }: Move): Move[] {
    const way: Move[] = [];
    for (let at = this.entries.get(key)?.revealedBy; at; at = at.revealedBy) way.unshift(at.move);
    return way;
  }
}
