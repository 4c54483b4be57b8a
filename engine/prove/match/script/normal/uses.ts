// Follows a script in the order in which its code can first run, to learn how each variable is used.
import { type Routine, type Term, type Variable, homeOf, kidOf } from '../term.ts';
import { dormantPartsOf } from './dormant.ts';

export interface Uses {
  /** The object literals with an integer key or a spread, which may be tables of modules. */
  readonly tables: Term[];
  /** Each `let x;` and `catch (x)`, which may turn out to mean nothing. */
  readonly bare: Term[];
}

/**
 * A function's code counts as running where the function is made, or for one that is hoisted or
 * only stored, where its variable is first named. That is never later than it really runs.
 */
export function followUses(roots: readonly Term[], code: Term, top: Routine): Uses {
  const uses: Uses = { tables: [], bare: [] };
  const reached = new Set<Variable>();
  const hoisted: Variable[] = [];
  const pending: Term[] = [];
  const onceFlags: boolean[] = [];
  const push = (next: Term, isOnce: boolean): void => {
    pending.push(next);
    onceFlags.push(isOnce);
  };
  /** The stores that stand directly in the body of a function or script. */
  const homes = new Map<Term | undefined, Routine>();
  const dormant = new Map<Variable, Term[]>();
  const asleep = new Set<Term>();
  const noteBody = (body: Term | undefined, routine: Routine): void => {
    for (const { op, kids } of body?.kids ?? [])
      if (op === 'do' && kids[0]?.op === '=') homes.set(kids[0], routine);
  };
  const putToSleep = (store: Term): void => {
    const { variable } = kidOf(store, 0);
    if (!variable || variable.uses > 0 || variable.writes !== 1 || variable.isNameSeen) return;
    if (homes.get(store) !== homeOf(variable.owner) || !/^(var|let|const)$/.test(variable.kind))
      return;
    const parts = dormantPartsOf(kidOf(store, 1));
    if (parts.length === 0) return;
    dormant.set(variable, parts);
    hoisted.push(variable);
    for (const part of parts) asleep.add(part);
  };
  const wake = (variable: Variable): void => {
    for (const part of dormant.get(variable)?.toReversed() ?? []) {
      asleep.delete(part);
      push(part, false);
    }
    dormant.delete(variable);
  };
  const reach = (variable: Variable): void => {
    wake(variable);
    if (reached.has(variable)) return;
    reached.add(variable);
    if (variable.definition) push(variable.definition, false);
  };

  const visit = (found: Term, isOnce: boolean): void => {
    const { op, kids, variable, detail } = found;
    if (variable) {
      if (variable.uses++ === 0) variable.firstUse = found;
      variable.isUsedOnce = isOnce;
      if (variable.definition) reach(variable);
      if (variable.uses > 1) wake(variable);
      return;
    }
    const first = kids[0];
    if (!first || asleep.has(found)) return;
    if (op === '=') putToSleep(found);
    if (detail?.routine) noteBody(kids[2], detail.routine);
    if (op === 'call') noteCall(first, isOnce);
    else if (op === 'object' && kids.some(isTableRow)) uses.tables.push(found);
    else if (op === 'catch' || (op === 'do' && first.op === '=' && isBare(first)))
      uses.bare.push(found);
    if (detail?.routine) for (const defined of detail.routine.defined) hoisted.push(defined);
    const isRepeated = op === 'class' || op.startsWith('loop') || op.startsWith('share');
    const kidsOnce = isOnce && !isRepeated && (detail?.routine?.runsOnce ?? true);
    // A value is worked out before it is stored, but making a function runs none of it.
    const isValueFirst = (op === '=' && !kidOf(found, 1).detail?.routine) || op === 'default';
    if (isValueFirst) for (const kid of kids) push(kid, kidsOnce);
    else for (let index = kids.length - 1; index >= 0; index--) push(kidOf(found, index), kidsOnce);
  };

  const drain = (): void => {
    for (let next = pending.pop(); next; next = pending.pop()) visit(next, !!onceFlags.pop());
  };
  noteBody(code, top);
  for (const root of roots) {
    push(root, true);
    drain();
  }
  for (const variable of hoisted) {
    reach(variable);
    drain();
  }
  return uses;
}

function isTableRow({ op, kids }: Term): boolean {
  return op === '...' || /^#string \d+$/.test(kids[0]?.op ?? '');
}

function isBare({ kids }: Term): boolean {
  return !!kids[0]?.declares && kids[1]?.op === '#undefined undefined';
}

function noteCall(callee: Term, isOnce: boolean): void {
  if (callee.variable) callee.variable.calls++;
  const isBorrowed = callee.op === '.' && kidOf(callee, 1).op === '#string call';
  const called = isBorrowed ? kidOf(callee, 0) : callee;
  const routine = called.detail?.routine;
  // With a name of its own, or `arguments.callee`, it could be called again.
  if (!routine || kidOf(called, 0).op !== 'none') return;
  routine.runsOnce = isOnce && !(called.op.includes('own-this') && mentionsCallee(called));
}

function mentionsCallee({ op, kids }: Term): boolean {
  return op === '#string callee' || kids.some(mentionsCallee);
}
