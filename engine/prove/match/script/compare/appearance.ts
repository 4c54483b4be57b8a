import type { Span } from '../../../../code/edit.ts';
import type { Appearance, Term } from '../term.ts';

export interface Texts {
  readonly donor: string;
  readonly candidate: string;
}

function doesNameCount(before: Appearance, now: Appearance): boolean {
  return before.isNameRead || before.isNameKept || now.isNameRead;
}

function isLookedAt({ textUse, answers }: Appearance): boolean {
  return textUse === 'exact' || answers !== undefined;
}

/** The candidate's code in which `objectionToAppearance` depends on the spelling of a name. */
export function spellingsThatShow(donor: Term, candidate: Term): Span[] {
  const [before, now] = [donor.detail?.appearance, candidate.detail?.appearance];
  if (!before || !now) return [];
  const name = now.namedAt && doesNameCount(before, now) ? [now.namedAt] : [];
  return isLookedAt(before) || isLookedAt(now) ? [...name, now.at, candidate] : name;
}

/** What code can tell apart in two functions or classes without calling them. */
export function objectionToAppearance(
  donor: Term,
  candidate: Term,
  texts: Texts,
): string | undefined {
  const [before, now] = [donor.detail?.appearance, candidate.detail?.appearance];
  if (!before || !now) return undefined;
  if (doesNameCount(before, now) && before.name !== now.name) {
    return `The app reads the name ${now.name}, which is ${before.name} in the donor.`;
  }
  if (before.answers !== now.answers) {
    return 'The app tests the text of this function with a pattern, and gets another answer.';
  }
  if (before.textUse === 'exact' || now.textUse === 'exact') {
    const text = texts.candidate.slice(candidate.start, candidate.end);
    const isSame = texts.donor.slice(donor.start, donor.end) === text;
    return isSame ? undefined : 'The app looks at the text of this function, and the text differs.';
  }
  if ((before.textUse || now.textUse) && before.form !== now.form) {
    return 'The app runs the text of this function, and it is written in another form.';
  }
  return undefined;
}
