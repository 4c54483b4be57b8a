// Walks the code of one function, with the functions inside it.
import type { Routine, Term, Variable } from '../term.ts';

/** Where a term stands below the root of a walk. */
export interface Level {
  /** The functions that lie between, outermost first. A class field counts as one, with no routine. */
  readonly between: readonly (Routine | undefined)[];
  /** It is in a function declaration, which may run at any time. */
  readonly isHoisted: boolean;
}

export function visitLevels(
  roots: readonly Term[],
  defined: readonly Variable[],
  visit: (found: Term, level: Level) => void,
): void {
  const pending = roots.map((root): [Term, Level] => [root, { between: [], isHoisted: false }]);
  const pushDefinitions = (variables: readonly Variable[], { between }: Level): void => {
    for (const { definition } of variables) {
      if (definition) pending.push([definition, { between, isHoisted: true }]);
    }
  };
  pushDefinitions(defined, { between: [], isHoisted: true });
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [found, level] = next;
    visit(found, level);
    const routine = found.detail?.routine;
    const isField = /^(static|member) field$/.test(found.op);
    const inner = routine || isField ? { ...level, between: [...level.between, routine] } : level;
    found.kids.forEach((kid, index) => pending.push([kid, isField && index === 0 ? level : inner]));
    if (routine) pushDefinitions(routine.defined, inner);
  }
}

/** How often some code names each variable, and the `this` or `arguments` of its own function. */
export function countMentions(
  roots: readonly Term[],
  defined: readonly Variable[] = [],
): Map<Variable | string, number> {
  const counts = new Map<Variable | string, number>();
  visitLevels(roots, defined, ({ op, variable }, { between }) => {
    const [, word, depth] = /^(this|super|arguments|new\.target) (\d+)$/.exec(op) ?? [];
    const isEval = op.startsWith('eval');
    const key = variable ?? (isEval ? 'eval' : Number(depth) === between.length && word);
    if (key) counts.set(key, (counts.get(key) ?? 0) + 1);
  });
  return counts;
}
