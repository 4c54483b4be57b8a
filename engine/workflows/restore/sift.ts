import type { Proposal } from '../../prove/gate/gated-change.ts';
import type { GateReport } from '../../protocol/change.ts';
import { type Issue, formatIssue } from '../../protocol/report.ts';

/** A piece of a step that can be kept or left out by itself. No two touch the same file. */
export interface Part extends Proposal {
  readonly name: string;
  /** A milder version, to try when this one fails. */
  readonly fallback?: () => Promise<Part | undefined>;
}

export interface Sifted {
  readonly kept: Part[];
  readonly leftOut: { name: string; reason: string }[];
  /** The gate's report on just the kept parts. */
  readonly gate?: GateReport;
}

/** Gives the report, and the reason if the proposal may not stay. */
export type Trial = (proposal: Proposal) => Promise<{ gate: GateReport; objection?: string }>;

/** Each trial runs the whole gate, so the search for faulty parts is bounded. */
const MAX_TRIALS = 24;

export function joinParts(parts: readonly Proposal[]): Proposal {
  return {
    edits: new Map(parts.flatMap(({ edits }) => [...edits])),
    renames: parts.flatMap(({ renames = [] }) => renames),
    removedSymbols: parts.flatMap(({ removedSymbols = [] }) => removedSymbols),
    sourceFiles: parts.some(({ sourceFiles }) => sourceFiles)
      ? parts.flatMap(({ sourceFiles = [] }) => sourceFiles)
      : undefined,
  };
}

/** Keeps as many parts as pass together, by halving any group that fails. */
export async function sift(
  parts: readonly Part[],
  trial: Trial,
  maxTrials = MAX_TRIALS,
): Promise<Sifted> {
  const kept: Part[] = [];
  const leftOut: Sifted['leftOut'] = [];
  let passed: GateReport | undefined;
  const groups = [[...parts]];
  const failed: { tried: ReadonlySet<Part>; gate: GateReport; objection: string }[] = [];
  let trials = 0;
  for (let group = groups.shift(); group; group = groups.shift()) {
    const whole = [...kept, ...group];
    // When one half of a failed group has passed, the other makes that same group again.
    const known = failed.find(({ tried }) => isSameSet(tried, whole));
    if (!known && trials++ >= maxTrials) {
      const reason = `Not tried: the step had used its ${maxTrials} runs of the gate.`;
      leftOut.push(...group.map(({ name }) => ({ name, reason })));
      continue;
    }
    const { gate, objection } = known ?? (await trial(joinParts(whole)));
    if (objection !== undefined) failed.push({ tried: new Set(whole), gate, objection });
    if (objection === undefined) {
      kept.push(...group);
      passed = gate;
    } else if (group.length === 1 || group.every((part) => partsAt(part, gate))) {
      leftOut.push(
        ...group.map((part) => ({ name: part.name, reason: reasonFor(part, objection, gate) })),
      );
      const milder: Part[] = [];
      for (const { fallback } of group) {
        const part = await fallback?.();
        if (part) milder.push(part);
      }
      if (milder.length > 0) groups.unshift(milder);
    } else {
      groups.unshift(...split(group, objection, gate));
    }
  }
  return { kept, leftOut, gate: passed };
}

function isSameSet(set: ReadonlySet<Part>, parts: readonly Part[]): boolean {
  return set.size === parts.length && parts.every((part) => set.has(part));
}

/** The first difference that match found in one of a part's own files. */
function partsAt({ edits }: Part, { checks }: GateReport): Issue | undefined {
  const unmatched = checks.find(({ stage }) => stage === 'match')?.issues ?? [];
  return unmatched.find(({ file = '' }) => edits.has(file));
}

function reasonFor(part: Part, objection: string, gate: GateReport): string {
  const own = gate.verdict === 'red' ? undefined : partsAt(part, gate);
  return own ? `Match: ${formatIssue(own)}` : objection;
}

/** A static check names the file at fault, which saves the search. */
function split(group: Part[], objection: string, gate: GateReport): Part[][] {
  const isNamed = (part: Part): boolean =>
    !!partsAt(part, gate) || [...part.edits.keys()].some((file) => objection.includes(`${file}:`));
  const named = group.filter(isNamed);
  if (named.length > 0 && named.length < group.length)
    return [group.filter((part) => !isNamed(part)), named];
  const half = Math.ceil(group.length / 2);
  return [group.slice(0, half), group.slice(half)];
}
