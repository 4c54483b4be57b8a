import { isDeepStrictEqual } from 'node:util';
import {
  type Evidence,
  type RequirementInput,
  type Selector,
  selectorSchema,
} from '../../../protocol/compat.ts';
import { DrydockError } from '../../../support/errors.ts';
import { isGuess, isScanned } from './certain.ts';

export type BcdRequirement = {
  kind: 'bcd';
  ref: string;
  key: string;
  selector: Selector;
  evidence: Evidence[];
};

export type ManualRequirement = Extract<RequirementInput, { kind: 'manual' }> & {
  ref: string;
  id: string;
};
export type Requirement = BcdRequirement | ManualRequirement;

export const DEFAULT_SELECTOR: Selector = selectorSchema.parse({});

/** The part of a ref that tells two selectors of one key apart, such as `?prefix=-webkit-`. */
export function selectorSuffix(selector: Selector): string {
  const fields = Object.entries(selector).filter(([, value]) => value);
  const query = new URLSearchParams(fields.map(([name, value]) => [name, String(value)]));
  return fields.length > 0 ? `?${query}` : '';
}

function selectorFromSuffix(suffix: string): Selector {
  const query = new URLSearchParams(suffix);
  return {
    prefix: query.get('prefix'),
    alternative_name: query.get('alternative_name'),
    allow_flags: query.get('allow_flags') === 'true',
    allow_partial_implementation: query.get('allow_partial_implementation') === 'true',
  };
}

function normalise(input: RequirementInput): Requirement {
  if (input.kind === 'manual') {
    const id = input.id ?? input.ref?.slice('manual:'.length) ?? '';
    return { ...input, id, ref: `manual:${id}` };
  }
  const [named = '', suffix = ''] = input.ref?.slice('bcd:'.length).split('?') ?? [];
  const { kind, ref, key = named, selector = selectorFromSuffix(suffix), ...rest } = input;
  return { kind, ref: ref ?? `bcd:${key}`, key, selector, ...rest };
}

function identityOf(requirement: Requirement): string {
  if (requirement.kind === 'manual') return requirement.ref;
  return `bcd:${requirement.key}${selectorSuffix(requirement.selector)}`;
}

function mergeRepeats(requirements: readonly Requirement[]): Requirement[] {
  const merged = new Map<string, Requirement>();
  for (const requirement of requirements) {
    const earlier = merged.get(identityOf(requirement));
    const next = { ...requirement, ...earlier };
    if (next.kind === 'bcd' && earlier?.kind === 'bcd' && requirement.kind === 'bcd') {
      const all = [...earlier.evidence, ...requirement.evidence];
      next.evidence = [...new Map(all.map((item) => [JSON.stringify(item), item])).values()];
    }
    if (next.kind === 'manual' && requirement.kind === 'manual') {
      next.source = [...new Set([...next.source, ...requirement.source])];
    }
    // What a person states as well is no longer the scanner's guess.
    if (!isScanned(requirement) || (earlier && !isScanned(earlier))) {
      Reflect.deleteProperty(next, 'certainty');
    } else if (!isGuess(requirement)) Object.assign(next, { certainty: 'certain' });
    merged.set(identityOf(requirement), next);
  }
  return [...merged.values()];
}

function refuseDifferingManuals(requirements: readonly Requirement[]): void {
  const seen = new Map<string, ManualRequirement>();
  for (const requirement of requirements) {
    if (requirement.kind !== 'manual') continue;
    const earlier = seen.get(requirement.id) ?? requirement;
    const field = (['support', 'title', 'reason'] as const).find(
      (name) => !isDeepStrictEqual(earlier[name], requirement[name]),
    );
    if (field) {
      throw new DrydockError(
        'conflicting-requirement',
        `The manual requirement ${requirement.id} has conflicting definitions: they differ in ` +
          `"${field}". Keep one definition, or give them different ids.`,
      );
    }
    seen.set(requirement.id, earlier);
  }
}

/** Gives each requirement its full form, once, sorted by a ref that no other one has. */
export function normaliseRequirements(
  floorInputs: readonly RequirementInput[],
  appInputs: readonly RequirementInput[],
): { floor: Requirement[]; app: Requirement[] } {
  const floor = floorInputs.map(normalise);
  const app = appInputs.map(normalise);
  refuseDifferingManuals([...floor, ...app]);

  const identities = new Map<string, Set<string>>();
  for (const requirement of [...floor, ...app]) {
    const known = identities.get(requirement.ref) ?? new Set();
    identities.set(requirement.ref, known.add(identityOf(requirement)));
  }
  const withOwnRef = (requirement: Requirement): Requirement =>
    identities.get(requirement.ref)?.size === 1
      ? requirement
      : { ...requirement, ref: identityOf(requirement) };
  const finish = (requirements: Requirement[]): Requirement[] =>
    mergeRepeats(requirements).map(withOwnRef).sort(byRef);
  return { floor: finish(floor), app: finish(app) };
}

/** By code units, so that a lock is the same on every machine. */
export function byRef(first: { ref: string }, second: { ref: string }): number {
  return Number(first.ref > second.ref) - Number(first.ref < second.ref);
}
