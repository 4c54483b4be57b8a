// The floor that holds whichever way the scanner's guesses fall.
import type { LockedRequirement, Support } from '../../../protocol/compat.ts';

/** Only Drydock's scanner says how sure it is. What a person or another scanner states is certain. */
export function isScanned(requirement: object): boolean {
  return 'certainty' in requirement;
}

export function isGuess(requirement: object): boolean {
  return 'certainty' in requirement && requirement.certainty === 'possible';
}

/** The code does not show whether it needs the part that a release lacks, so a part may do. */
export function leastSupport(support: Support): Support {
  const { state, partial } = support;
  if (!partial) return support;
  return { ...support, from: partial.from, state: state === 'unknown' ? 'exact' : state };
}

export function certainOf(requirements: readonly LockedRequirement[]): LockedRequirement[] {
  return requirements
    .filter((requirement) => !isGuess(requirement))
    .map((requirement) => {
      const entries = Object.entries(requirement.resolved);
      const resolved = entries.map(([browser, support]) => [browser, leastSupport(support)]);
      return { ...requirement, resolved: Object.fromEntries(resolved) };
    });
}
