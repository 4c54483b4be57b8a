// Turns what a comparison found into evidence for each unit, and a verdict.
import { lineIndexOf } from '../../code/positions.ts';
import {
  ASSUMPTION_NAMES,
  type EvidenceCounts,
  MAX_LISTED_UNITS,
  type MatchReport,
  type UnmatchedUnit,
} from '../../protocol/match.ts';
import { formatIssue } from '../../protocol/report.ts';
import { countOf } from '../../support/text.ts';
import type { BuildMatch, FileMatch, Finding } from './site/compare-build.ts';
import { donorExcerpt, excerptAt } from './site/excerpts.ts';

export type Judged = Omit<
  MatchReport,
  'schemaVersion' | 'createdAt' | 'candidateHash' | 'durationMs'
>;

/** Whether all that differs in a unit has run, with no difference seen. */
export type IsTested = (file: FileMatch, finding: Finding) => boolean;

interface Graded {
  readonly file: FileMatch;
  readonly finding: Finding;
  readonly evidence: UnmatchedUnit['evidence'];
}

type Counts = Record<keyof EvidenceCounts, number>;

const RANK = { open: 0, tested: 1, accepted: 2 };
const MAX_FORMATTED_UNITS = 50;

export function noEvidence(): Counts {
  return { total: 0, matched: 0, sourced: 0, accepted: 0, tested: 0, open: 0 };
}

function count(
  graded: readonly Graded[],
  files: readonly FileMatch[],
  group: 'functions' | 'others',
  refused: readonly string[],
): Counts {
  const counts = noEvidence();
  const unmatched = new Map<FileMatch, number>();
  for (const { file, finding, evidence } of graded) {
    const isFunction = finding.kind === 'function';
    const weight =
      group === 'others' ? Number(!isFunction) : (finding.functions ?? Number(isFunction));
    counts[evidence] += weight;
    unmatched.set(file, (unmatched.get(file) ?? 0) + weight);
  }
  for (const file of files) {
    const rest = Math.max(0, file[group] - (unmatched.get(file) ?? 0));
    const isVoid = file.sourced?.assumptions?.some((name) => refused.includes(name));
    const sourced = isVoid ? rest : Math.min(rest, file.sourced?.[group] ?? 0);
    counts.sourced += sourced;
    counts.matched += rest - sourced;
  }
  const { matched, sourced, accepted, tested, open } = counts;
  return { ...counts, total: matched + sourced + accepted + tested + open };
}

async function describe(
  graded: readonly Graded[],
  { places, accepted }: BuildMatch,
): Promise<UnmatchedUnit[]> {
  const donors = new Map<FileMatch, Parameters<typeof donorExcerpt>[1]>();
  const units: UnmatchedUnit[] = [];
  for (const { file, finding, evidence } of graded) {
    const { id, kind, name, message, donor, candidate } = finding;
    const place = finding.place ?? { file: places.sourceOf(file.url), line: 1, column: 1 };
    const source = donors.get(file) ?? {
      text: file.texts.donor,
      lines: lineIndexOf(file.texts.donor),
    };
    donors.set(file, source);
    const mayFormat = units.length < MAX_FORMATTED_UNITS;
    units.push({
      id,
      kind,
      name,
      url: file.url,
      evidence,
      message,
      ...place,
      donor:
        donor.end > donor.start
          ? await donorExcerpt(file.against, source, finding, mayFormat)
          : undefined,
      candidate:
        candidate.end > candidate.start
          ? excerptAt(place.file, await places.read(place.file), place)
          : undefined,
      acceptance: accepted.get(id),
    });
  }
  return units;
}

export async function judgeMatch(match: BuildMatch, isTested: IsTested): Promise<Judged> {
  const { files, accepted, refused } = match;
  const graded = files.flatMap((file) =>
    file.findings.map((finding): Graded => {
      if (accepted.has(finding.id)) return { file, finding, evidence: 'accepted' };
      return { file, finding, evidence: isTested(file, finding) ? 'tested' : 'open' };
    }),
  );
  graded.sort((a, b) => RANK[a.evidence] - RANK[b.evidence]);
  const unmatched = await describe(graded.slice(0, MAX_LISTED_UNITS), match);
  const unproved = graded.filter(({ evidence }) => evidence !== 'accepted').length;
  const needed = new Set(
    files.flatMap(({ assumptions, sourced }) => [...assumptions, ...(sourced?.assumptions ?? [])]),
  );
  const [first] = unmatched;
  const differ = `${countOf(unproved, 'unit differs', 'units differ')} from the donor`;
  return {
    verdict: unproved > 0 ? 'yellow' : 'green',
    reason: unproved > 0 && first ? `${differ}. ${formatIssue(first)}` : undefined,
    functions: count(graded, files, 'functions', refused),
    others: count(graded, files, 'others', refused),
    assumptions: ASSUMPTION_NAMES.filter((name) => needed.has(name) && !refused.includes(name)),
    ...(refused.length > 0 && { refused }),
    unmatched,
  };
}
