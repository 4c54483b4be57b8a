import type { ParsedSource } from '../../code/parse.ts';
import { scopesOf } from '../../code/scope.ts';
import { type Rule, SourcePrinter } from './printer.ts';
import { comparisons } from './rules/comparisons.ts';
import { constants } from './rules/constants.ts';
import { blocks, declarations, expressionFlow } from './rules/statements.ts';
import { dotAccess, plainTemplates } from './rules/strings.ts';

/** The first rule that applies to a node rewrites it. */
const RULES: readonly Rule[] = [
  constants,
  comparisons,
  plainTemplates,
  dotAccess,
  expressionFlow,
  blocks,
  declarations,
];

/**
 * Undoes a minifier's tricks with rewrites that keep meaning whether or not the code is ever run.
 * No binding is added, removed or renamed. The result is valid but not yet formatted.
 */
export function rewriteExactly(source: ParsedSource): string {
  const { all } = scopesOf(source);
  const answers = new Map<string, boolean>();
  const isShadowed = (name: string): boolean => {
    // Inside `with`, any name may mean a property.
    if (!answers.has(name))
      answers.set(
        name,
        all.some(({ type, set }) => type === 'with' || set.has(name)),
      );
    return answers.get(name) === true;
  };
  return new SourcePrinter(source, RULES, isShadowed).printFile();
}
