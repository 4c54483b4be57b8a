// A helper that no code needs any more is left out, with the variables that only it needs.
import { assignmentIn } from '../normal/wrappers.ts';
import { type Routine, type Term, type Variable, visitTerms } from '../term.ts';
import { isStore } from './scene.ts';

/** Gives the functions that lost a statement. */
export function sweep(
  roots: readonly Term[],
  top: Routine,
  parts: ReadonlySet<Variable>,
): Set<Term> {
  const homes = new Map<Term, [Term, Term | undefined]>();
  const setups = new Map<Variable, Term[]>();
  const needed = new Set<Variable>();
  const pending = [...roots];
  /** For each pending term, the function that it is in. */
  const holders = roots.map((): Term | undefined => undefined);
  const push = (code: Term, holder: Term | undefined): void => {
    pending.push(code);
    holders.push(holder);
  };
  const define = ({ defined }: Routine, holder: Term | undefined): void => {
    for (const one of defined) if (one.definition && !parts.has(one)) push(one.definition, holder);
  };
  const follow = (): void => {
    for (let found = pending.pop(); found; found = pending.pop()) {
      const outer = holders.pop();
      const { variable, detail } = found;
      const holder = detail?.routine ? found : outer;
      if (detail?.routine) define(detail.routine, holder);
      if (variable && parts.has(variable)) need(variable, holder);
      for (const kid of found.kids) {
        const part = found.op === 'list' ? assignmentIn(kid)?.[0] : undefined;
        if (part && parts.has(part) && !needed.has(part)) {
          setups.set(part, [...(setups.get(part) ?? []), kid]);
          homes.set(kid, [found, holder]);
        } else if (kid.kids.length > 0) push(kid, holder);
        else if (kid.variable && parts.has(kid.variable)) need(kid.variable, holder);
      }
    }
  };
  const need = (variable: Variable, holder: Term | undefined): void => {
    if (needed.has(variable)) return;
    needed.add(variable);
    for (const code of [variable.definition ?? [], setups.get(variable) ?? []].flat())
      push(code, holder);
  };
  const writesNeeded = (statement: Term): boolean => {
    let writes = false;
    visitTerms(
      statement,
      (found) =>
        void (writes ||= isStore(found) && needed.has(found.kids[0]?.variable as Variable)),
    );
    return writes;
  };

  define(top, undefined);
  while (pending.length > 0) {
    follow();
    for (const [part, statements] of setups)
      if (statements.some(writesNeeded)) need(part, undefined);
  }

  const changed = new Set<Term>();
  for (const part of parts) {
    if (needed.has(part)) continue;
    part.definition = undefined;
    for (const statement of setups.get(part) ?? []) {
      const [list, holder] = homes.get(statement) as [Term, Term | undefined];
      list.kids.splice(list.kids.indexOf(statement), 1);
      if (holder) changed.add(holder);
    }
  }
  return changed;
}
