// Modules that import each other work only in the order that they ran in. A lost file of re-exports
// had its part in that order, so its lines are put back in the one that gives the bundle's.
import type { Linker } from './link.ts';
import { loadsOfStandIn } from './stand-ins.ts';

/** How many modules a trial follows. */
const LOOKAHEAD = 40;

export class RunOrder {
  /** For each stand-in, the modules that it loads, first to last. */
  readonly chosen = new Map<string, string[]>();
  private readonly linker: Linker;
  /** Where each module's code begins in its bundle. */
  private readonly ranks = new Map<string, number>();
  private readonly loads = new Map<string, string[]>();
  private readonly entered = new Set<string>();

  constructor(linker: Linker, entries: readonly string[]) {
    this.linker = linker;
    const { pool, tracer } = linker;
    const replaced = [...linker.standIns.values()].flatMap(({ path, replaces }) =>
      replaces ? [[path, replaces] as const] : [],
    );
    for (const [file, source] of [
      ...[...linker.files].map((one) => [one.path, one] as const),
      ...replaced,
    ]) {
      const last = tracer.piecesOf(source).at(-1);
      const isHoisted =
        last && !tracer.isFactory(last.node) && pool.factsOf(source)?.isModule !== false;
      if (isHoisted) this.ranks.set(file, last.start);
    }
    for (const file of [...entries, ...linker.standIns.keys()]) this.enter(file);
  }

  private loadsOf(file: string): string[] {
    const known = this.loads.get(file);
    if (known) return known;
    const { standIns, pool, targets } = this.linker;
    const standIn = standIns.get(file);
    const source = pool.files.get(file);
    const requests = (!standIn && source && pool.factsOf(source)?.requests) || [];
    const loads = standIn
      ? loadsOfStandIn(standIn).sort((a, b) => (this.ranks.get(a) ?? 0) - (this.ranks.get(b) ?? 0))
      : requests.flatMap((request) => (request.isStatic && targets.get(request)) || []);
    this.loads.set(file, loads);
    return loads;
  }

  /** The ranks of the first modules that would run, if `start` were loaded now. */
  private trial(start: string): number[] {
    const ran: number[] = [];
    const seen = new Set<string>();
    const visit = (file: string): void => {
      if (ran.length >= LOOKAHEAD || this.entered.has(file) || seen.has(file)) return;
      seen.add(file);
      for (const next of this.loadsOf(file)) visit(next);
      const rank = this.ranks.get(file);
      if (rank !== undefined && ran.length < LOOKAHEAD) ran.push(rank);
    };
    visit(start);
    return ran;
  }

  private enter(file: string): void {
    if (this.entered.has(file)) return;
    this.entered.add(file);
    if (!this.linker.standIns.has(file)) {
      for (const next of this.loadsOf(file)) this.enter(next);
      return;
    }
    const chosen: string[] = [];
    this.chosen.set(file, chosen);
    for (let left = this.loadsOf(file); left.length > 0;) {
      const trials = left.map((next) => ({ next, ran: this.trial(next) }));
      const { next } = trials.reduce((best, one) => (isEarlier(one.ran, best.ran) ? one : best));
      chosen.push(next);
      this.enter(next);
      left = left.filter((other) => other !== next);
    }
  }
}

function isEarlier(ran: readonly number[], other: readonly number[]): boolean {
  const at = ran.findIndex((rank, index) => rank !== other[index]);
  if (at < 0) return ran.length < other.length;
  return (ran[at] ?? 0) < (other[at] ?? -1);
}
