// `var self = this` lets an inner function do what an arrow does.
import { type Routine, type Term, term } from '../term.ts';
import { isPassedThrough } from './flow.ts';
import { type Level, countMentions, visitLevels } from './levels.ts';
import { assignmentIn } from './wrappers.ts';

/** Puts `this` in the place of each variable that holds nothing else, and drops the variable. */
export function resolveThisAliases(routine: Routine, parameters: Term[], body: Term[]): void {
  for (let index = 0; index < body.length && isPassedThrough(body[index] as Term); index++) {
    const [variable, value] = assignmentIn(body[index]) ?? [];
    if (value?.op !== 'this 0' || !variable || variable.writes !== 1) continue;
    if (variable.owner !== routine || variable.isNameSeen || variable.definition) continue;
    if (!/^(var|let|const)$/.test(variable.kind)) continue;
    if (countMentions([...parameters, ...body.slice(0, index)]).has(variable)) continue;

    const reads: [Term, Level][] = [];
    visitLevels(body.slice(index + 1), routine.defined, (found, level) => {
      if (found.variable === variable) reads.push([found, level]);
    });
    // A declaration may run too early, and may be compared at another depth than it stands at.
    if (reads.some(([, { isHoisted }]) => isHoisted)) continue;
    for (const [read, { between }] of reads) {
      Object.assign(read, term(`this ${between.length}`, read));
      for (const inner of between) if (inner) inner.readsOuterThis = true;
    }
    body.splice(index--, 1);
  }
}
