// What compilers make of array patterns, and of the rest of an object pattern.
import { objectRest } from '../../lower/patterns.ts';
import { type Term, kidOf, stringOf, term } from '../../term.ts';
import { helperCall, markRaised, numberOf, statementOf, workOf } from '../scene.ts';
import type { Site } from './site.ts';
import { raiseTo } from './spreads.ts';

const MAX_LENGTH = 100;

export function raiseObjectRest(site: Site, call: Term): boolean {
  const { scene, parts } = site;
  const [object, list, ...more] = helperCall(scene, call, 'objectRest') ?? [];
  // Babel keeps the list in a variable of its own.
  const isNamed =
    list?.variable && scene.mentionsOf(list.variable) === 2 && !list.variable.isNameSeen;
  const array = isNamed && list.variable ? scene.soleValueOf(list.variable) : list;
  const keys = array?.op === 'array' ? array.kids.flatMap((key) => stringOf(key) ?? []) : [];
  if (!object || more.length > 0 || keys.length !== array?.kids.length) return false;
  if (list?.variable) {
    if (array.end > call.start || !site.isSetFirst(list.variable)) return false;
    parts.add(list.variable);
  }
  raiseTo(call, objectRest(object, keys, call), 'rest', ['compiler-helpers', 'object-spread']);
  return true;
}

/** `t = slicedToArray(a, 2); b = t[0]; c = t[1]`, from the statement at `at` on. */
export function raiseArrayPattern(site: Site, statements: Term[], at: number): boolean {
  const store = workOf(statements[at]);
  const [temporary, call] = store?.op === '=' ? store.kids : [];
  if (!store || !temporary?.variable) return false;
  const [value, count, ...more] =
    helperCall(site.scene, call, 'slicedToArray') ?? helperCall(site.scene, call, 'read') ?? [];
  const length = numberOf(count) ?? 0;
  if (!value || more.length > 0 || !Number.isInteger(length) || length < 1 || length > MAX_LENGTH)
    return false;

  const targets = Array.from({ length }, () => term('none', store));
  let [end, reached] = [at + 1, -1];
  for (; ; end++) {
    const work = workOf(statements[end]);
    const [target, read] = work?.op === '=' ? work.kids : [undefined, work];
    if (read?.op !== '.' || kidOf(read, 0).variable !== temporary.variable) break;
    const index = targets.findIndex((_target, place) => String(place) === stringOf(kidOf(read, 1)));
    if (index <= reached || (target && !target.variable)) return false;
    if (target) targets[index] = target;
    reached = index;
  }
  if (!site.isPrivate(temporary, end - at)) return false;
  const made = term('=', store, [term('array-pattern', store, targets), value]);
  markRaised(made, 'array pattern', ['compiler-helpers', 'iterables']);
  statements.splice(at, end - at, statementOf(made));
  return true;
}
