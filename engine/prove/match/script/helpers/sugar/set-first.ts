// Which variables of a function get their value on every path, before its code visibly reads them.
import { assignmentIn } from '../../normal/wrappers.ts';
import type { Routine, Term, Variable } from '../../term.ts';

export function variablesSetFirst(routine: Routine, body: Term): Set<Variable> {
  const [setFirst, named] = [new Set<Variable>(), new Set<Variable>()];
  const entered = new Set<Term>();
  const pending: Term[] = [];
  const run = (value: Term): void => {
    const callable = value.variable?.owner === routine ? value.variable.definition : value;
    if (!callable?.detail?.routine || entered.has(callable)) return;
    entered.add(callable);
    pending.push(...callable.kids);
  };
  for (const statement of body.kids) {
    const [target] = assignmentIn(statement) ?? [];
    if (target && !named.has(target)) setFirst.add(target);
    pending.push(statement);
    for (let next = pending.pop(); next; next = pending.pop()) {
      const { op, kids, variable, detail } = next;
      if (variable) named.add(variable);
      // A function runs nothing until it is called, or is given to a call.
      if (detail?.routine) continue;
      if (op === 'call' || op === 'new') kids.forEach(run);
      for (const kid of kids) pending.push(kid);
    }
  }
  return setFirst;
}
