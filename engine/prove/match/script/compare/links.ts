// Binds each variable of the donor to one of the candidate, and to no other.
import { behaviourOf } from '../normal/definitions.ts';
import { type Routine, type Variable, homeOf } from '../term.ts';
import { hashOf } from './hash.ts';

export interface Link {
  readonly donor: Variable;
  readonly candidate: Variable;
  /** At how many places the two have stood for each other. */
  votes: number;
}

export class Links {
  /** The pairs that stood in the same place, but of which one was bound already. */
  readonly refused = new Map<Variable, Map<Variable, Link>>();
  private readonly byVariable = new Map<Variable, Link>();
  private readonly routines = new Map<Routine | undefined, Routine>();

  constructor(hints: Iterable<Link> = []) {
    for (const { donor, candidate } of hints) {
      if (!this.of(donor) && !this.of(candidate)) this.add(donor, candidate);
    }
  }

  of(variable: Variable): Link | undefined {
    return this.byVariable.get(variable);
  }

  pairRoutines(donor: Routine, candidate: Routine): void {
    this.routines.set(donor, candidate);
  }

  /** Undefined if either is bound to another. A link with one vote is new, and has to be checked. */
  meet(donor: Variable, candidate: Variable): Link | undefined {
    const link = this.of(donor) ?? this.of(candidate) ?? this.add(donor, candidate);
    if (link.donor === donor && link.candidate === candidate) {
      link.votes++;
      return link;
    }
    const rivals = this.refused.get(donor) ?? new Map<Variable, Link>();
    const votes = (rivals.get(candidate)?.votes ?? 0) + 1;
    this.refused.set(donor, rivals.set(candidate, { donor, candidate, votes }));
    return undefined;
  }

  /** Why two variables cannot stand for each other, even if they are used alike. */
  objectionTo(donor: Variable, candidate: Variable): string | undefined {
    const { name } = candidate;
    const isNameSeen = donor.isNameSeen || candidate.isNameSeen;
    if (isNameSeen && donor.name !== name) {
      return `Code can see the name ${name}, which is ${donor.name} in the donor.`;
    }
    if (!candidate.owner || this.routines.get(homeOf(donor.owner)) !== homeOf(candidate.owner)) {
      return `${name} belongs to another function than in the donor.`;
    }
    const isAlike = isNameSeen
      ? donor.kind === candidate.kind
      : behaviourOf(donor) === behaviourOf(candidate);
    if (!isAlike || !donor.definition !== !candidate.definition) {
      return `${name} is declared in another way than in the donor, or gets its value at another time.`;
    }
    return undefined;
  }

  /** The refused pairs that more places spoke for than for the links that were in their way. */
  outvoted(): Link[] {
    const votesOf = (variable: Variable): number => this.of(variable)?.votes ?? 0;
    return [...this.refused.values()]
      .flatMap((rivals) => [...rivals.values()])
      .filter(({ donor, candidate, votes }) => votes > Math.max(votesOf(donor), votesOf(candidate)))
      .sort((a, b) => b.votes - a.votes);
  }

  private add(donor: Variable, candidate: Variable): Link {
    const link = { donor, candidate, votes: 0 };
    this.byVariable.set(donor, link).set(candidate, link);
    return link;
  }
}

function byUniqueHash({ defined }: Routine): Map<number, Variable | undefined> {
  const found = new Map<number, Variable | undefined>();
  for (const variable of defined) {
    if (!variable.definition) continue;
    const hash = hashOf(variable.definition);
    found.set(hash, found.has(hash) ? undefined : variable);
  }
  return found;
}

/** The definitions that look like each other and like nothing else. */
export function lookAlikes(donorTop: Routine, candidateTop: Routine): Link[] {
  const candidates = byUniqueHash(candidateTop);
  return [...byUniqueHash(donorTop)].flatMap(([hash, donor]) => {
    const candidate = candidates.get(hash);
    return donor && candidate ? { donor, candidate, votes: 0 } : [];
  });
}
