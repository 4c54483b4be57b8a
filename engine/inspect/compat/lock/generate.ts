import type { z } from 'zod';
import {
  type CompatLock,
  LOCK_FORMAT,
  type LockedRequirement,
  type RequirementInput,
  findingsSchema,
  requirementsSchema,
} from '../../../protocol/compat.ts';
import { VERSION } from '../../../support/installation.ts';
import { readJson } from '../../../support/json.ts';
import { type Bcd, featureAt, loadBcd } from '../data/bcd.ts';
import { type Requirement, normaliseRequirements } from './requirements.ts';
import { recordedSupport, replay, withCertainFloor } from './summary.ts';
import { isSupportedAt, supportOf } from './support.ts';

export type Findings = z.infer<typeof findingsSchema>;

export interface RequirementFiles {
  /** Paths of `compat-requirements/v1` files that set the baseline. */
  readonly floorRequirements?: readonly string[];
  /** Paths of `compat-requirements/v1` files with what no scanner finds. */
  readonly additionalRequirements?: readonly string[];
}

export interface LockOptions extends RequirementFiles {
  /** A `compat-findings/v1` document, or the path of one. */
  readonly findings: string | Findings;
  /** The path of browser-compat-data as JSON. The default is the installed data. */
  readonly bcd?: string;
}

/** Fields of a findings file that say nothing about a lock. Any other is carried over. */
const FINDINGS_ONLY = new Set(['$schema', 'findings', 'guarded', 'unsettled', 'scanned']);

export async function generateLock(options: LockOptions): Promise<CompatLock> {
  const findings =
    typeof options.findings === 'string'
      ? await readJson(options.findings, findingsSchema, 'Make one with `drydock compat scan`.')
      : findingsSchema.parse(options.findings);
  const floor = await readRequirements(options.floorRequirements);
  const additional = await readRequirements(options.additionalRequirements);
  return buildLock(await loadBcd(options.bcd), findings, floor, additional);
}

async function readRequirements(files: readonly string[] = []): Promise<RequirementInput[]> {
  const documents = await Promise.all(files.map((file) => readJson(file, requirementsSchema)));
  return documents.flatMap(({ requirements }) => requirements);
}

export function buildLock(
  bcd: Bcd,
  findings: Findings,
  floorInputs: readonly RequirementInput[] = [],
  additional: readonly RequirementInput[] = [],
): CompatLock {
  const { floor, app } = normaliseRequirements(floorInputs, [...findings.findings, ...additional]);
  const browsers = browsersOf(bcd, [...floor, ...app]);
  const baseline = floor.map((requirement) => lockRequirement(bcd, requirement, browsers));
  const floors = browsers.map((browser) => ({ browser, ...replay(baseline, browser) }));
  const isImplied = (requirement: LockedRequirement): boolean =>
    baseline.length > 0 &&
    floors.every(
      ({ browser, derived_floor: version }) =>
        version !== null && isSupportedAt(recordedSupport(requirement, browser), version),
    );
  const requirements = app
    .map((requirement) => lockRequirement(bcd, requirement, browsers))
    .filter((requirement) => !isImplied(requirement));
  const all = [...baseline, ...requirements];
  const { version = null, timestamp = null } = bcd.__meta ?? {};
  const generator = `drydock/${VERSION}`;
  return {
    ...Object.fromEntries(Object.entries(findings).filter(([name]) => !FINDINGS_ONLY.has(name))),
    format: LOCK_FORMAT,
    generated_at: new Date().toISOString(),
    tool: { ...findings.tool, generator, datasets: { bcd: { version, timestamp } } },
    floor_requirements: baseline,
    requirements,
    summary: {
      by_browser: Object.fromEntries(browsers.map((id) => [id, withCertainFloor(all, id)])),
    },
  };
}

/** A manual requirement may name a browser that the data lacks, such as a television's. */
export function browsersOf(bcd: Bcd, requirements: readonly Requirement[]): string[] {
  const named = requirements.flatMap((item) => (item.kind === 'manual' ? [item.support] : []));
  return [...new Set([bcd.browsers, ...named].flatMap(Object.keys))].sort();
}

function lockRequirement(
  bcd: Bcd,
  requirement: Requirement,
  browsers: readonly string[],
): LockedRequirement {
  const entries = browsers.map((id) => [id, supportOf(bcd, requirement, id)] as const);
  const spec = requirement.kind === 'bcd' ? featureAt(bcd, requirement.key)?.spec_url : undefined;
  return {
    ...requirement,
    resolved: Object.fromEntries(entries),
    ...(spec && { spec: [spec].flat().map(asUri) }),
  };
}

/** The data's links hold characters, such as `①` or a bare `%`, that a URI must escape. */
function asUri(link: string): string {
  return link.replace(/%(?![\da-f]{2})|[^\w%:/?#@!$&'()*+,;=.~-]/giu, encodeURIComponent);
}
