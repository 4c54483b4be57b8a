// Turns the clues about one binding into its names, best first.
import { type Allowlist } from '../../inspect/progress/allowlist.ts';
import { isMangledName } from '../../inspect/progress/classify.ts';
import { isIdentifierName, isReservedName } from '../codemod/rename/identifier.ts';
import type { Clue } from './rule.ts';
import type { Subject } from './subject.ts';
import { camelCase, tableOf, upperFirst } from './words.ts';

export interface Finding extends Clue {
  readonly rule: string;
}

/** Below this, the short name is the more honest one. */
export const MIN_WEIGHT = 0.5;

const MAX_LENGTH = 40;
const AGREEMENT_BONUS = 0.04;
/** A rule that proposes this many names for one binding describes its users, not the binding. */
const MAX_NAMES_PER_RULE = 3;
const INSTEAD_OF_RESERVED = tableOf(`
  className: class; defaultValue: default; args: arguments; isStatic: static; isAsync: async
  packageName: package; callback: function`);

export function rank(
  subject: Subject,
  findings: readonly Finding[],
  allowlist: Allowlist,
): Finding[] {
  const byName = new Map<string, Finding[]>();
  const namesByRule = new Map<string, Map<string, number>>();
  for (const finding of findings) {
    const name = fit(finding.name, subject, allowlist);
    if (name === undefined) continue;
    if (!byName.get(name)?.push(finding)) byName.set(name, [finding]);
    const names = namesByRule.get(finding.rule) ?? new Map<string, number>();
    namesByRule.set(finding.rule, names.set(name, (names.get(name) ?? 0) + 1));
  }
  const ranked = [...byName].map(([name, agreeing]) => {
    const weighed = agreeing.map((finding) => {
      const weight =
        finding.weight * shareFactor(namesByRule.get(finding.rule), name, finding.rule);
      return { ...finding, weight };
    });
    const best = weighed.reduce((a, b) => (b.weight > a.weight ? b : a));
    const bonus = AGREEMENT_BONUS * (new Set(agreeing.map(({ rule }) => rule)).size - 1);
    const qualified = best.qualified && fit(best.qualified, subject, allowlist);
    return { name, rule: best.rule, qualified, weight: Math.min(0.99, best.weight + bonus) };
  });
  return ranked.filter(({ weight }) => weight >= MIN_WEIGHT).sort((a, b) => b.weight - a.weight);
}

function shareFactor(
  counts: ReadonlyMap<string, number> | undefined,
  name: string,
  rule: string,
): number {
  if (!counts || counts.size === 1 || rule === 'export-name') return 1;
  let total = 0;
  for (const count of counts.values()) total += count;
  const share = (counts.get(name) ?? 0) / total;
  if (share > 0.5) return 0.95;
  return counts.size >= MAX_NAMES_PER_RULE ? 0.5 : 0.78;
}

/** The spelling that suits this binding, or undefined where the name would be no gain. */
function fit(raw: string, subject: Subject, allowlist: Allowlist): string | undefined {
  let name = isIdentifierName(raw) ? raw.replace(/^[_$]+(?=[a-zA-Z])/, '') : camelCase(raw);
  if (subject.isConstructor) name = upperFirst(name);
  if (isReservedName(name)) name = INSTEAD_OF_RESERVED.get(name) ?? '';
  if (!isIdentifierName(name) || name.length > MAX_LENGTH) return undefined;
  if (name === 'value' && subject.members.has(name)) return undefined;
  // Build tools take these, at the top of a file, as signs of CommonJS.
  if (subject.binding.scope.block.type === 'Program' && /^(module|exports|require)$/.test(name))
    return undefined;
  return isMangledName(name, allowlist) ? undefined : name;
}
