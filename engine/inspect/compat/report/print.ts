import type {
  BrowserChange,
  CompatCheck,
  CompatDiff,
  FeatureUse,
  FloorReport,
  SkippedFile,
} from '../../../protocol/compat.ts';
import { countOf, firstLines, formatTable } from '../../../support/text.ts';
import { MAIN_BROWSERS } from '../data/catalog.ts';

const MAX_LISTED = 6;
const MAX_POSSIBLE = 3;

function describeUse({ title, certainty, evidence: [first] }: FeatureUse): string {
  const point = first?.loc?.split('-')[0];
  const place = first ? ` at ${first.path}${point ? `:${point}` : ''}` : '';
  return `${title}${certainty === 'possible' ? ' (possible)' : ''}${place}`;
}

function firstFew(lines: readonly string[]): string[] {
  return firstLines(lines, MAX_LISTED).map((line) => `  ${line}`);
}

function printSkipped(skipped: readonly SkippedFile[]): string[] {
  if (skipped.length === 0) return [];
  const lines = skipped.map(({ path, reason }) => `${path}: ${reason}`);
  return ['', 'Not scanned, so the floors may be too low:', ...firstFew(lines)];
}

/** `98`, or `98, possibly 122` where guesses would raise it. */
function describeFloors(floor?: string | null, possible?: string | null): string {
  return `${floor ?? 'any'}${possible && possible !== floor ? `, possibly ${possible}` : ''}`;
}

/** For the main browsers, the first few uses that may raise the floor, with the data's notes. */
function printPossible({ browsers, features }: FloorReport): string[] {
  const lines = browsers
    .slice(0, MAIN_BROWSERS.length)
    .flatMap(({ name, possible }) =>
      possible
        .slice(0, MAX_POSSIBLE)
        .flatMap(({ ref, from, partlyFrom, note }) => [
          `  ${from ? `${name} ${from.version}` : `No ${name}`}: ${describeUse(features[ref] as FeatureUse)}`,
          ...(note ? [`    In part since ${partlyFrom}. ${note}`] : []),
        ]),
    );
  const heading = 'Possible floors count guesses, and features that a browser had only in part:';
  return lines.length > 0 ? ['', heading, ...lines] : [];
}

export function printFloors(report: FloorReport): string {
  const { features, scanned, guarded, unsettled } = report;
  const rows = report.browsers.map(({ name, floor, possibleFloor, state, leaders, blockers }) => {
    const [need] = blockers.length > 0 ? blockers : leaders;
    const feature = need && features[need.ref];
    const cause = feature ? describeUse(feature) : '';
    const more = blockers.length > 1 ? `, and ${blockers.length - 1} more` : '';
    const why =
      blockers.length > 0
        ? `${state === 'unsatisfied' ? 'lacks' : 'may lack'} ${cause}${more}`
        : cause;
    return [
      name,
      floor?.version ?? 'any',
      floor?.date ?? '',
      possibleFloor?.version ?? 'any',
      state,
      why,
    ];
  });
  return [
    formatTable([['Browser', 'Floor', 'Released', 'Possible', 'State', 'Because of'], ...rows]),
    ...printPossible(report),
    '',
    `${countOf(report.findings, 'feature')} in ${countOf(scanned.files, 'file')}. ` +
      `Not counted: ${guarded.length} guarded, ${unsettled.length} unsettled.`,
    ...printSkipped(report.skipped),
  ].join('\n');
}

function describeFloor({ floor, possibleFloor, state }: BrowserChange['donor']): string {
  const floors = describeFloors(floor?.version, possibleFloor?.version);
  return `${floors}${state === 'exact' ? '' : ` (${state})`}`;
}

export function printDiff({ verdict, browsers, unsettled, skipped }: CompatDiff): string {
  const rows = browsers.map(({ name, donor, candidate, change }) => {
    return [name, describeFloor(donor), describeFloor(candidate), change];
  });
  const causes = browsers.flatMap(({ causes: own }) => own.map(describeUse));
  const summary =
    verdict === 'red'
      ? [
          'red: the candidate needs a newer browser than the donor, for',
          ...firstFew([...new Set(causes)]),
        ]
      : [
          `${verdict}: the scanned code of the candidate ${verdict === 'green' ? 'needs no' : 'is not shown to need a'} newer browser than the donor`,
        ];
  const table = formatTable([['Browser', 'Donor', 'Candidate', 'Change'], ...rows]);
  if (unsettled.length > 0) {
    summary.push(
      'These may raise a floor. --runtime can show which of them are really called:',
      ...firstFew(unsettled.map(describeUse)),
    );
  }
  return [table, '', ...summary, ...printSkipped(skipped)].join('\n');
}

export function printCheck({ verdict, query, targets, unchecked, skipped }: CompatCheck): string {
  const lines = targets.flatMap(
    ({ browser, target, floor, possibleFloor, problems, verdict: own }) => [
      `${own}: ${browser} ${target} (the floor is ${describeFloors(floor, possibleFloor)})`,
      ...firstFew(problems.map((problem) => `${describeUse(problem)}: ${problem.why}`)),
    ],
  );
  if (unchecked.length > 0) lines.push(`yellow: no data for ${unchecked.join(', ')}`);
  const outcome = { green: 'meets', yellow: 'is not shown to meet', red: 'does not meet' }[verdict];
  return [...lines, ...printSkipped(skipped), '', `${verdict}: the app ${outcome} "${query}"`].join(
    '\n',
  );
}
