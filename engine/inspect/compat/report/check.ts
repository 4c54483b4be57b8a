import { z } from 'zod';
import {
  type CompatCheck,
  type CompatLock,
  FINDINGS_FORMAT,
  type LockedRequirement,
  type ScanFindings,
  type Support,
  type TargetCheck,
  findingsSchema,
  lockSchema,
} from '../../../protocol/compat.ts';
import { type Verdict, worstVerdict } from '../../../protocol/report.ts';
import { DrydockError } from '../../../support/errors.ts';
import { statIfExists } from '../../../support/files.ts';
import { readJson } from '../../../support/json.ts';
import { installedBcd } from '../data/bcd.ts';
import { compareVersions, newestVersion } from '../data/versions.ts';
import { isGuess, leastSupport } from '../lock/certain.ts';
import { type Findings, type RequirementFiles, buildLock, generateLock } from '../lock/generate.ts';
import { allRequirements, recordedSupport, withCertainFloor } from '../lock/summary.ts';
import { isSupportedAt } from '../lock/support.ts';
import { kindOfFile } from '../scan/file.ts';
import { type ScanOptions, scanCompat } from '../scan/scan.ts';
import { describeFeature } from './features.ts';
import { resolveTargets } from './targets.ts';

export interface CheckOptions extends RequirementFiles, Omit<ScanOptions, 'folder'> {
  /** A folder, a workspace, a findings file or a lock. */
  readonly source: string;
  /** A browserslist query. */
  readonly targets: string;
}

type Problem = TargetCheck['problems'][number];

/** What Drydock's scanner adds to findings. A lock keeps `skipped`. */
const extrasSchema = z.object({
  unsettled: findingsSchema.shape.findings.catch([]),
  skipped: z.array(z.object({ path: z.string(), reason: z.string() })).catch([]),
});

async function readSource(options: CheckOptions): Promise<ScanFindings | Findings | CompatLock> {
  const { source } = options;
  const isDocument = !kindOfFile(source) && (await statIfExists(source))?.isFile();
  if (!isDocument) return scanCompat({ ...options, folder: source });
  return readJson(source, z.discriminatedUnion('format', [findingsSchema, lockSchema]));
}

function lockOf(source: Findings | CompatLock, files: RequirementFiles): Promise<CompatLock> {
  if (source.format === FINDINGS_FORMAT) return generateLock({ ...files, findings: source });
  if (files.floorRequirements?.length || files.additionalRequirements?.length) {
    throw new DrydockError(
      'bad-input',
      'A lock already holds its requirements. Pass the requirement files to `drydock compat lock`.',
    );
  }
  return Promise.resolve(source);
}

function explain(support: Support, version: string): Pick<Problem, 'verdict' | 'why'> {
  const { state, from, removed_in: removed, reason } = support;
  if (from && compareVersions(version, from) < 0) return { verdict: 'red', why: `needs ${from}` };
  if (from) return { verdict: 'red', why: removed ? `removed in ${removed}` : 'removed' };
  if (state === 'unsupported') return { verdict: 'red', why: 'not supported' };
  // The data knows these well enough: no release has the feature in a form that the app can use.
  if (reason === 'preview') return { verdict: 'red', why: 'only in preview releases' };
  if (reason === 'no-matching-statement') {
    return { verdict: 'red', why: 'only behind a flag, under another name or in part' };
  }
  return { verdict: 'yellow', why: 'support is not known' };
}

/** Why one release may not do for a requirement. Only what is certain is red. */
function problemAt(requirement: LockedRequirement, support: Support, version: string): Problem {
  const feature = describeFeature(requirement);
  const { from, partial } = support;
  const isInPart = partial && isSupportedAt(leastSupport(support), version);
  const whole = from ? `whole from ${from}` : 'never whole';
  const { verdict, why } = isInPart
    ? { verdict: 'yellow' as const, why: `supported in part, ${whole}. ${partial.note}` }
    : explain(leastSupport(support), version);
  if (!isGuess(requirement) || isInPart) return { ...feature, verdict, why };
  return { ...feature, verdict: 'yellow', why: `${why}, if it is really used` };
}

function checkBrowser(
  browser: string,
  versions: readonly string[],
  required: readonly LockedRequirement[],
  doubted: readonly LockedRequirement[],
): TargetCheck {
  const failing = new Set<string>();
  const problemsOf = (requirement: LockedRequirement): Problem[] => {
    const support = recordedSupport(requirement, browser);
    const lacks = (need: Support): string | undefined =>
      versions.find((candidate) => !isSupportedAt(need, candidate));
    const version = lacks(leastSupport(support)) ?? lacks(support);
    if (version === undefined) return [];
    failing.add(version);
    return [problemAt(requirement, support, version)];
  };
  const needOf = (requirement: LockedRequirement): string =>
    recordedSupport(requirement, browser).from ?? '9999';
  const problems = [
    ...required.toSorted((a, b) => compareVersions(needOf(b), needOf(a))),
    ...doubted,
  ]
    .flatMap(problemsOf)
    .sort((a, b) => Number(b.verdict === 'red') - Number(a.verdict === 'red'));
  const { known_floor, certain_floor = known_floor } = withCertainFloor(required, browser);
  return {
    browser,
    target: versions.find((version) => failing.has(version)) ?? versions[0] ?? '',
    verdict: worstVerdict(['green', ...problems.map(({ verdict }) => verdict)]),
    floor: certain_floor,
    possibleFloor: newestVersion([certain_floor, known_floor]),
    problems,
  };
}

/** Red when a targeted browser lacks something that the app is certain to need. */
export async function checkCompat(options: CheckOptions): Promise<CompatCheck> {
  const { releases, unchecked } = resolveTargets(options.targets);
  const source = await readSource(options);
  const required = allRequirements(await lockOf(source, options));
  const { unsettled, skipped } = extrasSchema.parse(source);
  const doubted = buildLock(installedBcd(), {
    format: FINDINGS_FORMAT,
    findings: unsettled.map((finding) => ({ ...finding, certainty: 'possible' })),
  }).requirements.filter(({ ref }) => !required.some((requirement) => requirement.ref === ref));
  const targets = [...releases].map(([browser, versions]) =>
    checkBrowser(browser, versions, required, doubted),
  );
  const gaps: Verdict[] = unchecked.length + skipped.length > 0 ? ['yellow'] : [];
  const verdict = worstVerdict([...targets.map((target) => target.verdict), ...gaps]);
  return { verdict, query: options.targets, targets, unchecked, skipped };
}
