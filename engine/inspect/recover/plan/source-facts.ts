import { isTypeOnly, loadOf } from '../../../code/modules/syntax.ts';
import type { RiskKind } from '../../../protocol/recover.ts';
import type { Analyse } from '../../../code/analysis.ts';
import { lineIndexOf } from '../../../code/positions.ts';
import { type Node, stringValueOf, walk } from '../../../code/walk.ts';
import { isAssetUrl } from './asset-names.ts';
import { riskOf } from './risks.ts';

export interface RecoveredFacts {
  readonly imports: readonly { specifier: string; line: number; typeOnly: boolean }[];
  readonly assets: readonly string[];
  readonly risks: readonly { kind: RiskKind; line: number; count: number }[];
}

export const analyse: Analyse<RecoveredFacts> = ({ program, text, language }) => {
  const lines = lineIndexOf(text);
  const imports: RecoveredFacts['imports'][number][] = [];
  const assets = new Set<string>();
  const risks = new Map<RiskKind, RecoveredFacts['risks'][number]>();
  walk(program, (node, ancestors) => {
    const load = loadOf(node);
    if (load) {
      const { specifier, takes, isType } = load;
      const typeOnly = isType || (takes.length > 0 && takes.every((one) => isTypeOnly(one.node)));
      imports.push({ specifier, line: lines.positionAt(node.start).line, typeOnly });
    }
    const value = stringValueOf(node);
    const isImported = value !== undefined && imports.at(-1)?.specifier === value;
    if (value !== undefined && !isImported && isAssetUrl(value) && !isPartOfSum(ancestors))
      assets.add(value);

    const kind = language.startsWith('js') ? riskOf(node, ancestors, language) : undefined;
    if (!kind) return;
    const known = risks.get(kind) ?? { kind, line: lines.positionAt(node.start).line, count: 0 };
    risks.set(kind, { ...known, count: known.count + 1 });
  });
  return { imports, assets: [...assets], risks: [...risks.values()] };
};

/** In `base + "_small.png"` the string is no address by itself. */
function isPartOfSum(ancestors: readonly Node[]): boolean {
  return ancestors.at(-1)?.type === 'BinaryExpression';
}
