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
  const pending = [...roots];
  const levels = roots.map((): Level => ({ between: [], isHoisted: false }));
  const pushDefinitions = (variables: readonly Variable[], { between }: Level): void => {
    for (const { definition } of variables) {
      if (definition && pending.push(definition)) levels.push({ between, isHoisted: true });
    }
  };
  pushDefinitions(defined, { between: [], isHoisted: true });
  for (let found = pending.pop(); found; found = pending.pop()) {
    const level = levels.pop() as Level;
    visit(found, level);
    const { op, kids, detail } = found;
    const routine = detail?.routine;
    const isField = op === 'member field' || op === 'static field';
    const inner = routine || isField ? { ...level, between: [...level.between, routine] } : level;
    for (let index = 0; index < kids.length; index++) {
      pending.push(kids[index] as Term);
      levels.push(isField && index === 0 ? level : inner);
    }
    if (routine) pushDefinitions(routine.defined, inner);
  }
}

const CONTEXT_WORD = /^(this|super|arguments|new\.target) (\d+)$/;

function contextWordOf({ op, kids }: Term, { between }: Level): string | undefined {
  if (op[0] === '#') return undefined;
  if (op.startsWith('eval')) return 'eval';
  const found = kids.length === 0 ? CONTEXT_WORD.exec(op) : null;
  return found && Number(found[2]) === between.length ? found[1] : undefined;
}

/** How often some code names each variable, and the `this` or `arguments` of its own function. */
export function countMentions(
  roots: readonly Term[],
  defined: readonly Variable[] = [],
): Map<Variable | string, number> {
  const counts = new Map<Variable | string, number>();
  visitLevels(roots, defined, (found, level) => {
    const key = found.variable ?? contextWordOf(found, level);
    if (key) counts.set(key, (counts.get(key) ?? 0) + 1);
  });
  return counts;
}
