// Walks two normal forms side by side. If no unit parts, they are one program under two namings.
import type { Span } from '../../../../code/edit.ts';
import type { Assumption } from '../../../../protocol/match.ts';
import { needsRefused } from '../../comparison.ts';
import { inOneShape } from '../helpers/machines/graph.ts';
import { behaviourOf } from '../normal/definitions.ts';
import {
  type NormalForm,
  type Routine,
  type Term,
  type Variable,
  isHeld,
  kidOf,
  soleDefinitionOf,
  term,
  visitTerms,
} from '../term.ts';
import { align, haveOneShape, pairLoosely } from './align.ts';
import { type Texts, objectionToAppearance, spellingsThatShow } from './appearance.ts';
import { hashOf, liveKids } from './hash.ts';
import type { Link, Links } from './links.ts';
import type { Unit } from './units.ts';

/** A `callee` is given a `this` by how it is written, and is used for nothing else. */
type Role = 'value' | 'callee';

const SEQUENCES = /^(list|object|array|class|switch|call|new|parameters)$/;

function nothingAt(offset: number): Term {
  return term('none', { start: offset, end: offset });
}

function isAbsent({ start, end, op }: Term): boolean {
  return op === 'none' && start === end;
}

function withoutWrapping(value: Term): Term {
  return value.op === 'method' ? kidOf(value, 0) : value;
}

/** A `function` of the kind that a compiler makes of a method or an arrow. */
function isPlainlyUsed(found: Term): boolean {
  const { plainUse, readsOuterThis, usesContext } = found.detail?.routine ?? {};
  const isArrow = plainUse === 'callback' && !!readsOuterThis && !usesContext;
  return kidOf(found, 0).op === 'none' && (plainUse === 'method' || isArrow);
}

function functionsIn(root: Term): Term[] {
  const found: Term[] = [];
  visitTerms(root, (part) => {
    if (part.detail?.routine) found.push(part);
    return !part.detail?.routine && part.op !== 'gone';
  });
  return found;
}

export class LockStep {
  readonly units: Unit[] = [];
  readonly assumptions = new Set<Assumption>();
  readonly links: Links;
  /** Where the names in the candidate had to be as they are. */
  readonly spelled: Span[] = [];
  private readonly texts: Texts;
  private readonly refused: readonly Assumption[];
  /** Units of one shape go first, so that an edited one cannot bind variables wrongly. */
  private readonly alike: Unit[] = [];
  private readonly unlike: Unit[] = [];
  /** The parts of units that differ, whose functions are still to be paired. */
  private readonly wreckage: [Term, Term][] = [];
  private readonly entered: [Routine | undefined, Routine | undefined, Unit | undefined][] = [];
  private readonly settled = new Set<Variable>();

  /** With `twins`, it starts from those functions and not from the top level. */
  constructor(
    donor: NormalForm,
    candidate: NormalForm,
    links: Links,
    twins?: readonly [Term, Term][],
  ) {
    this.links = links;
    this.refused = donor.refused;
    this.texts = { donor: donor.text, candidate: candidate.text };
    links.pairRoutines(donor.top, candidate.top);
    if (twins) {
      this.runFrom(twins);
      return;
    }
    this.entered.push([donor.top, candidate.top, undefined]);
    const statements = this.pairKids(donor.body, candidate.body);
    let added = 0;
    for (const [before, now] of statements) {
      this.queue('top-level', 'top level', before, now).rank = isAbsent(before) ? added : undefined;
      added = isAbsent(before) ? added + 1 : 0;
    }
    this.run();
  }

  /** Code of another shape is left out, since it would bind variables by chance. */
  private runFrom(twins: readonly [Term, Term][]): void {
    const met = new Set<Term>();
    let next = 0;
    for (const [donor, candidate] of twins) {
      if (!met.has(donor) && !met.has(candidate)) this.queueFunction(donor, candidate);
      for (; next < this.alike.length; next++) {
        const unit = this.alike[next] as Unit;
        met.add(unit.donor).add(unit.candidate);
        this.compare(unit);
      }
    }
    for (const unit of this.unlike) this.part(unit, unit.donor, unit.candidate);
  }

  private run(): void {
    const next = { alike: 0, unlike: 0, wreckage: 0, entered: 0 };
    for (;;) {
      if (next.alike < this.alike.length) this.compare(this.alike[next.alike++] as Unit);
      else if (next.unlike < this.unlike.length) this.compare(this.unlike[next.unlike++] as Unit);
      else if (next.wreckage < this.wreckage.length) this.salvage(next.wreckage++);
      else if (next.entered < this.entered.length) this.pairUnnamed(next.entered++);
      else return;
    }
  }

  private queue(
    kind: Unit['kind'],
    name: string,
    donor: Term,
    candidate: Term,
    isOnlyCalled = false,
  ): Unit {
    const unit = { kind, name, donor, candidate, isOnlyCalled, changed: [] };
    this.units.push(unit);
    (hashOf(donor) === hashOf(candidate) ? this.alike : this.unlike).push(unit);
    return unit;
  }

  private queueFunction(donor: Term, candidate: Term, isOnlyCalled = false): void {
    const { label = '' } = candidate.detail?.routine ?? donor.detail?.routine ?? {};
    this.queue('function', label, donor, candidate, isOnlyCalled);
  }

  private queueDefinition(name: string, donor: Term, candidate: Term, isOnlyCalled = false): void {
    const [before, now] = [withoutWrapping(donor), withoutWrapping(candidate)];
    const areFunctions = [before, now].every((side) => side.detail?.routine ?? isAbsent(side));
    if (areFunctions) this.queueFunction(before, now, isOnlyCalled);
    else this.queue('top-level', name, before, now);
  }

  private part(unit: Unit, donor: Span, candidate: Span, why?: string): void {
    unit.parting ??= { donor, candidate, why };
    unit.changed.push(candidate);
  }

  private compare(unit: Unit): void {
    const { donor, candidate } = unit;
    if (unit.kind === 'top-level') return this.step(unit, donor, candidate, 'value');
    const [before, now] = [donor.detail?.routine, candidate.detail?.routine];
    this.entered.push([before, now, unit]);
    if (!before || !now) {
      this.part(unit, donor, candidate);
      const inside = (side: Term): Term => term('list', side, side.kids);
      return void this.wreckage.push([inside(donor), inside(candidate)]);
    }
    this.links.pairRoutines(before, now);
    this.stepKids(unit, ...inOneShape(donor, candidate));
    this.stepSpellings(unit, donor, candidate);
    const why = this.objectionToHeader(unit);
    if (why) this.part(unit, donor, candidate, why);
  }

  private objectionToHeader(unit: Unit): string | undefined {
    const { donor, candidate, isOnlyCalled } = unit;
    if (donor.op !== candidate.op) {
      return `It is a “${candidate.op}”, and the donor’s is a “${donor.op}”.`;
    }
    const canConstruct = candidate.detail?.routine?.isConstructor;
    // Through `arguments`, a function can hand itself on.
    const canEscape = !isOnlyCalled || donor.op.includes('own-this');
    if (canEscape && donor.detail?.routine?.isConstructor !== canConstruct) {
      if (!canConstruct && isPlainlyUsed(donor))
        this.assume(unit, 'not-constructed', donor, candidate);
      else
        return `Only ${canConstruct ? 'this' : 'the donor’s'} function has a prototype and works with \`new\`.`;
    }
    return this.objectionToLooks(donor, candidate);
  }

  private objectionToLooks(donor: Term, candidate: Term): string | undefined {
    this.spelled.push(...spellingsThatShow(donor, candidate));
    return objectionToAppearance(donor, candidate, this.texts);
  }

  private step(unit: Unit, donor: Term, candidate: Term, role: Role): void {
    if (donor.variable && candidate.variable) return this.stepNames(unit, donor, candidate);
    if (isHeld(donor) && isHeld(candidate) && (donor.op === 'held' || candidate.op === 'held'))
      return;
    if (donor.variable || candidate.variable) {
      const [before, now] = [this.sunk(donor), this.sunk(candidate)];
      if (before !== donor || now !== candidate) return this.step(unit, before, now, role);
    }
    if (role !== 'callee' && (donor.op === 'method' || candidate.op === 'method')) {
      return this.step(unit, withoutWrapping(donor), withoutWrapping(candidate), role);
    }
    if (donor.detail?.routine && candidate.detail?.routine) {
      return this.queueFunction(donor, candidate, role === 'callee');
    }
    if (donor.op !== candidate.op || donor.detail?.routine) {
      this.part(unit, donor, candidate);
      const hasOneFrame =
        donor.kids.length === candidate.kids.length && haveOneShape(donor.kids, candidate.kids);
      const isFunction = donor.detail?.routine ?? candidate.detail?.routine;
      if (isFunction || !hasOneFrame) return void this.wreckage.push([donor, candidate]);
    }
    if (donor.detail || candidate.detail) this.stepDetails(unit, donor, candidate);
    if (donor.kids.length + candidate.kids.length > 0) this.stepKids(unit, donor, candidate);
  }

  /** The definition that a reference alone stands for, or else the term itself. */
  private sunk(found: Term): Term {
    const definition = soleDefinitionOf(found);
    if (!definition || !found.variable || this.settled.has(found.variable)) return found;
    this.settled.add(found.variable);
    return withoutWrapping(definition);
  }

  private stepDetails(unit: Unit, donor: Term, candidate: Term): void {
    const why = this.objectionToLooks(donor, candidate);
    if (why) this.part(unit, donor, candidate, why);
    this.stepSpellings(unit, donor, candidate);
  }

  private stepSpellings(unit: Unit, donor: Term, candidate: Term): void {
    this.stepRaised(unit, donor, candidate);
    const [before, now] = [donor.detail?.spelling, candidate.detail?.spelling];
    if (before?.assumption === now?.assumption && before?.form === now?.form) return;
    for (const spelling of [before, now]) {
      if (spelling) this.assume(unit, spelling.assumption, donor, candidate);
    }
  }

  private stepRaised(unit: Unit, donor: Term, candidate: Term): void {
    const [before, now] = [donor.detail?.raised, candidate.detail?.raised];
    if (before?.form === now?.form) return;
    unit.isLifted = true;
    if (donor.detail?.isUsedAsFunction || candidate.detail?.isUsedAsFunction) {
      const why =
        'The app calls this without `new` or lists its methods, and only one side is a class.';
      this.part(unit, donor, candidate, why);
    }
    for (const assumption of [before, now].flatMap((one) => one?.assumptions ?? [])) {
      this.assume(unit, assumption, donor, candidate);
    }
  }

  private assume(unit: Unit, assumption: Assumption, donor: Span, candidate: Span): void {
    if (!this.refused.includes(assumption)) this.assumptions.add(assumption);
    else this.part(unit, donor, candidate, needsRefused(assumption));
  }

  private stepKids(unit: Unit, donor: Term, candidate: Term): void {
    const { op, kids } = donor;
    const isCall = op === 'call' || op === '?.call' || (op[0] === 't' && op.startsWith('tagged '));
    const first: Role = isCall ? 'callee' : 'value';
    if (op !== 'list' && kids.length === candidate.kids.length) {
      for (let index = 0; index < kids.length; index++) {
        this.step(unit, kidOf(donor, index), kidOf(candidate, index), index ? 'value' : first);
      }
      return;
    }
    if (!SEQUENCES.test(donor.op)) this.part(unit, donor, candidate);
    this.pairKids(donor, candidate).forEach(([before, now], index) => {
      if (!isAbsent(before) && !isAbsent(now))
        return this.step(unit, before, now, index ? 'value' : first);
      this.part(unit, before, now);
      this.wreckage.push([before, now]);
    });
  }

  private pairKids(donor: Term, candidate: Term): [Term, Term][] {
    const [before, now] = [liveKids(donor), liveKids(candidate)];
    if (haveOneShape(before, now) || (before.length === 1 && now.length === 1)) {
      return before.map((one, index) => [one, now[index] as Term]);
    }
    const gapIn = (parent: Term, kids: Term[], index: number): Term =>
      nothingAt(kids[index]?.start ?? kids.at(-1)?.end ?? Math.max(parent.start, parent.end - 1));
    return align(before, now, this.links).map(({ lacking, ...at }) => [
      lacking === 'donor' ? gapIn(donor, before, at.donor) : (before[at.donor] as Term),
      lacking === 'candidate' ? gapIn(candidate, now, at.candidate) : (now[at.candidate] as Term),
    ]);
  }

  private stepNames(unit: Unit, donor: Term, candidate: Term): void {
    const [before, now] = [donor.variable as Variable, candidate.variable as Variable];
    const link = this.links.meet(before, now);
    if (!link) {
      const expected = this.links.of(before)?.candidate.name;
      const why =
        expected && `It uses ${now.name}, where the donor uses the counterpart of ${expected}.`;
      return this.part(
        unit,
        donor,
        candidate,
        why ?? `It uses ${now.name}, where the donor uses another variable.`,
      );
    }
    if (donor.declares !== candidate.declares && behaviourOf(now) !== 'var') {
      this.part(
        unit,
        donor,
        candidate,
        `${now.name} is declared at another place than in the donor.`,
      );
    }
    if (link.votes === 1) this.checkLink(unit, link, donor, candidate);
  }

  private checkLink(
    unit: Unit,
    { donor, candidate }: Link,
    donorAt: Span,
    candidateAt: Span,
  ): void {
    if (donor.isNameSeen || candidate.isNameSeen) this.spelled.push(candidate);
    const why = this.links.objectionTo(donor, candidate);
    if (why) this.part(unit, donorAt, candidateAt, why);
    if (!donor.definition || !candidate.definition) return;
    this.settled.add(donor).add(candidate);
    const isOnlyCalled = [donor, candidate].every(({ calls, uses }) => calls === uses);
    this.queueDefinition(candidate.name, donor.definition, candidate.definition, isOnlyCalled);
  }

  private salvage(index: number): void {
    const [donor, candidate] = this.wreckage[index] as [Term, Term];
    for (const [before, now] of pairLoosely(
      functionsIn(donor),
      functionsIn(candidate),
      (one) => one,
    )) {
      this.queueFunction(before ?? nothingAt(donor.start), now ?? nothingAt(candidate.start));
    }
  }

  /** The definitions that no compared code names. One that only the donor has can be left out. */
  private pairUnnamed(index: number): void {
    const [donor, candidate, unit] = this.entered[index] as LockStep['entered'][number];
    const unsettled = (routine: Routine | undefined): Variable[] =>
      routine?.defined.filter((one) => one.definition && !this.settled.has(one)) ?? [];
    const [before, now] = [unsettled(donor), unsettled(candidate)];
    if (now.length === 0) return;
    // Those that only others name are bound where they are named.
    const isRoot = ({ uses }: Variable): boolean => uses === 0;
    const pairs = now.some(isRoot)
      ? pairLoosely(before.filter(isRoot), now.filter(isRoot), definitionOf)
      : pairLoosely(before, now, definitionOf);
    for (const [twin, variable] of pairs) {
      if (!variable) continue;
      this.settled.add(variable);
      if (twin) this.settled.add(twin);
      if (twin) this.links.meet(twin, variable);
      const counterpart = twin?.definition ?? nothingAt(unit?.donor.start ?? 0);
      this.queueDefinition(variable.name, counterpart, definitionOf(variable), isRoot(variable));
    }
    this.entered.push([donor, candidate, unit]);
  }
}

function definitionOf({ definition }: Variable): Term {
  return definition as Term;
}
