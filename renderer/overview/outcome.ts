// A restore's outcome in plain sentences. Each speaks only for the files as they are now.
import { formatShareRan } from '../../engine/protocol/coverage.ts';
import type { MatchSummary } from '../../engine/protocol/match.ts';
import type { LatestVerdict } from '../../engine/protocol/operations/workspace.ts';
import type { Verdict } from '../../engine/protocol/report.ts';
import type { SourceTree } from '../../engine/protocol/source.ts';
import { formatCount, formatNumber } from '../ui/format.ts';

export interface Claim {
  /** Absent where nothing was checked. */
  readonly verdict?: Verdict;
  readonly text: string;
}

export function describeFiles({ files }: SourceTree, mangled: number | undefined): string[] {
  const under = (folder: string): number =>
    files.filter(({ path }) => path.startsWith(folder)).length;
  const [libraries, assets] = [under('src/vendor/'), under('public/')];
  return [
    `A project with ${formatCount(under('src/'), 'source file')}` +
      (libraries > 0 ? `, ${formatNumber(libraries)} of them set apart as libraries.` : '.'),
    assets > 0 && `${formatCount(assets, 'other file')}, kept as deployed.`,
    mangled && `${formatCount(mangled, 'name is', 'names are')} still cryptic, like “e” or “t2”.`,
  ].filter((sentence) => typeof sentence === 'string');
}

export function claimOfMatch(match: (MatchSummary & { verdict: Verdict }) | null): Claim {
  if (!match)
    return { text: 'The files as they are now have not been compared with the original.' };
  const { verdict, functions, others } = match;
  if (verdict === 'red') return { verdict, text: 'The project does not build.' };
  const { total, matched, sourced, accepted } = functions;
  const unproved = functions.open + functions.tested + others.open + others.tested;
  const sentences = [
    total > 0 &&
      `${formatNumber(matched)} of ${formatCount(total, 'function has', 'functions have')} the same logic as in the original.`,
    sourced > 0 &&
      `${formatCount(sourced, 'comes', 'come')} from the authors’ or a library’s own source.`,
    accepted + others.accepted > 0 &&
      `${formatCount(accepted + others.accepted, 'difference was', 'differences were')} accepted.`,
    unproved > 0 &&
      `${formatCount(unproved, 'part differs, and is', 'parts differ, and are')} not proved.`,
  ];
  return {
    verdict,
    text: sentences.filter(Boolean).join(' ') || 'Its pages and styles are proved.',
  };
}

export function claimOfParity(parity: LatestVerdict | undefined): Claim {
  if (!parity || parity.stale)
    return { text: 'The files as they are now have not run in a browser.' };
  const { verdict, coverage } = parity;
  if (verdict === 'red')
    return { verdict, text: 'In a browser, it did not behave like the original.' };
  if (verdict === 'yellow')
    return { verdict, text: 'The run in a browser left a doubt. Parity says which.' };
  const reach = coverage?.totalFunctions
    ? ` That run reached ${formatShareRan(coverage)} of its functions.`
    : '';
  return { verdict, text: `In a browser, it looked and behaved like the original.${reach}` };
}
