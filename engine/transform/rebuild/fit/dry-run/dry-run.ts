// Tokens cannot say whether a function does what the deployed one does, so both are run, dry: on
// inputs that stand for any value, with each call and write noted and none made.
import { findAncestor } from '../../../../code/parents.ts';
import { ownerOf } from '../../../../code/values.ts';
import { type Node, isFunction, walk } from '../../../../code/walk.ts';
import type { MappedSource } from '../../bundles.ts';
import { isType } from '../leaves.ts';
import { isLive } from '../live.ts';
import type { Misfit, Pairing } from '../pairing.ts';
import { type Parting, type Unit, compareUnit } from './compare.ts';
import { Names } from './names.ts';
import type { Project } from './project.ts';
import type { Effect } from './run.ts';
import { unitAt } from './units.ts';
import { Terms } from './values.ts';

export interface DryRunReport {
  misfit?: Misfit & { readonly borrowed: readonly MappedSource[] };
  /** The functions that were run beside deployed code, of this source or put into it. */
  readonly followed: Set<Node>;
  /** Why each of the others could not be, on some ways or on all. */
  readonly doubts: Map<Node, string>;
  readonly borrowed: Set<MappedSource>;
}

const MIN_TOKENS = 8;
const MIN_PAIRED = 0.4;

const EFFECTS: Readonly<Record<string, string>> = {
  set: 'a write to a property',
  write: 'a write to a variable',
  return: 'a result',
  pause: 'an await or yield',
  new: 'a “new”',
};

function describe(effect: Effect | undefined): string {
  return effect ? (EFFECTS[effect.term.op] ?? `a ${effect.term.op}`) : 'nothing';
}

function misfitOf(
  names: Names,
  unit: Unit,
  { written, deployed, runs }: Parting,
): DryRunReport['misfit'] {
  const [has, needs] = [describe(written), describe(deployed)];
  const places = [written?.node, unit.written.node];
  const place = places.find((node) => node && names.pairingAt(node) === names.pairing);
  const borrowed: MappedSource[] = [];
  for (let run: (typeof runs)[0] | undefined = runs[0]; run; run = run.parent)
    borrowed.push(...run.borrowed);
  return {
    offset: place?.start ?? -1,
    message:
      has === needs
        ? `comes to ${has} that is not the deployed code’s`
        : `comes to ${has} where the deployed code comes to ${needs}`,
    borrowed,
  };
}

/** A function that could not be run is left to its tokens, so most of those must have been paired. */
function findUnjudged(
  pairing: Pairing,
  { followed, doubts }: DryRunReport,
): DryRunReport['misfit'] {
  const counts = new Map<Node, { all: number; paired: number }>();
  for (const { node, kind } of pairing.leaves) {
    const owner = kind === 'literal' ? undefined : findAncestor(node, isFunction);
    if (!owner || (followed.has(owner) && !doubts.has(owner) && !doubts.has(ownerOf(owner))))
      continue;
    if (!isLive(pairing, node)) continue;
    const count = counts.get(owner) ?? { all: 0, paired: 0 };
    counts.set(owner, count);
    count.all++;
    if (pairing.counterpartOf(node)) count.paired++;
  }
  const [vague] =
    [...counts].find(([, { all, paired }]) => all >= MIN_TOKENS && paired < all * MIN_PAIRED) ?? [];
  const message = 'has a function that cannot be followed, and that the map says too little about';
  return vague && { offset: vague.start, message, borrowed: [] };
}

export function dryRun(project: Project, source: MappedSource, pairing: Pairing): DryRunReport {
  const names = new Names(project, source, pairing);
  const report: DryRunReport = {
    followed: new Set(),
    doubts: new Map(),
    borrowed: new Set(),
  };
  const compared = new Set<Node>();

  const judge = (unit: Unit | undefined, terms = new Terms()): void => {
    if (!unit || compared.has(unit.written.node)) return;
    compared.add(unit.written.node);
    const { parting, doubt, inner, entered, borrowed } = compareUnit(unit, { terms, names });
    for (const binding of borrowed) report.borrowed.add(binding);
    if (parting) return void (report.misfit ??= misfitOf(names, unit, parting));
    if (doubt) report.doubts.set(unit.written.node, doubt);
    for (const node of entered) report.followed.add(node);
    for (const one of inner.values()) judge(one, terms);
  };

  walk(pairing.parsed.program, (node) => {
    if (report.misfit || isType(node)) return false;
    if (!compared.has(node) && !report.followed.has(node)) judge(unitAt(names, node));
    return true;
  });
  report.misfit ??= findUnjudged(pairing, report);
  return report;
}
