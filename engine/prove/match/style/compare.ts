import { stylesNestTooDeeply } from '../../../code/style-nesting.ts';
import type { Assumption } from '../../../protocol/match.ts';
import type { Comparison, Difference, Side } from '../comparison.ts';
import { pairUp } from '../pair-up.ts';
import { type Rule, readRules } from './rules.ts';

const MAX_NAME_LENGTH = 120;

/** Compares two decoded style sheets, rule by rule and in order. */
export function compareStyles(donor: string, candidate: string): Comparison {
  if (stylesNestTooDeeply(donor) || stylesNestTooDeeply(candidate)) {
    return compareWhole(donor, candidate);
  }
  const [before, after] = withoutCharset(readRules(donor), readRules(candidate));
  const pairings = pairUp(before, after, [
    ({ key }) => key,
    ({ name }) => name.replaceAll(' ', ''),
  ]);
  const keys = {
    donor: new Set(before.map(({ key }) => key)),
    candidate: new Set(after.map(({ key }) => key)),
  };
  const assumptions = new Set<Assumption>(donor === candidate ? [] : ['style-text']);
  const differences: Difference[] = [];
  for (const pairing of pairings) {
    const old = pairing.lacking === 'donor' ? undefined : before[pairing.donor];
    const now = pairing.lacking === 'candidate' ? undefined : after[pairing.candidate];
    if (old && old.key === now?.key) {
      const isRespelled = old.atoms.some(
        ({ spelling }, at) => spelling !== now.atoms[at]?.spelling,
      );
      if (isRespelled) assumptions.add('custom-property-spelling');
      continue;
    }
    const hasMoved = now ? keys.donor.has(now.key) : keys.candidate.has(old?.key ?? '');
    const parting = old?.atoms.findIndex(({ text }, at) => text !== now?.atoms[at]?.text) ?? 0;
    const sides = {
      donor: sideOf(old, now && parting, before[pairing.donor]?.start ?? donor.length),
      candidate: sideOf(now, old && parting, after[pairing.candidate]?.start ?? candidate.length),
    };
    differences.push({
      kind: 'style',
      name: (now ?? old)?.name.slice(0, MAX_NAME_LENGTH) ?? '',
      message: describe(old, now, hasMoved, sides.candidate),
      ...sides,
      // What a rule does depends on the at-rules around it, and on its place in the order.
      context: [after[pairing.candidate - 1]?.key, now?.key, old?.key].join('\n'),
    });
  }
  return { functions: 0, others: pairings.length, differences, assumptions: [...assumptions] };
}

function describe(
  old: Rule | undefined,
  now: Rule | undefined,
  hasMoved: boolean,
  side: Side,
): string {
  if (!now)
    return hasMoved
      ? 'This rule is no longer at this place in the order.'
      : 'This rule was removed.';
  if (hasMoved) return 'The donor has this rule at another place in the order.';
  if (!old) return 'This rule was added.';
  return side.start < now.start ? 'The at-rules around this rule differ.' : 'This rule differs.';
}

function sideOf(rule: Rule | undefined, parting: number | undefined, place: number): Side {
  if (!rule) return { start: place, end: place, at: place };
  const at = parting === undefined ? rule.start : (rule.atoms[parting]?.at ?? rule.start);
  return { start: at < rule.start ? rule.outerStart : rule.start, end: rule.end, at };
}

/** The texts are decoded, and a project is saved as UTF-8. Any other claim of the candidate counts. */
function withoutCharset(donor: Rule[], candidate: Rule[]): [Rule[], Rule[]] {
  const declares = ([first]: Rule[]): boolean => first?.atoms[0]?.text === '@charset';
  if (declares(candidate) && !/["']utf-?8["']$/i.test(candidate[0]?.name ?? '')) {
    return [donor, candidate];
  }
  return [donor.slice(declares(donor) ? 1 : 0), candidate.slice(declares(candidate) ? 1 : 0)];
}

function compareWhole(donor: string, candidate: string): Comparison {
  const difference: Difference = {
    kind: 'style',
    name: 'style sheet',
    message: 'The text differs, and it nests too deeply to be compared rule by rule.',
    donor: { start: 0, end: donor.length, at: 0 },
    candidate: { start: 0, end: candidate.length, at: 0 },
  };
  const differences = donor === candidate ? [] : [difference];
  return { functions: 0, others: 1, differences, assumptions: [] };
}
