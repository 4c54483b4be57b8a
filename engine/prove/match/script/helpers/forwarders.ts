// Babel keeps an async function in a variable, and gives it out behind a function that forwards to it.
import { countMentions } from '../normal/levels.ts';
import { assignmentIn } from '../normal/wrappers.ts';
import { type Routine, type Term, type Variable, kidOf, term } from '../term.ts';
import { planMove, routineOf } from './nesting.ts';
import { type Scene, become, hasWord, isPlainFunction, methodCall, statementsOf } from './scene.ts';

function isRaisedAsync(found: Term | undefined): found is Term {
  return !!found?.detail?.raised && !!found.detail.routine && hasWord(found, 'async');
}

/** The `target` of `function (a) { …; return target.apply(this, arguments); }`, and the statements before. */
function forwardingOf(callable: Term | undefined): [Term, Term[]] | undefined {
  if (!isPlainFunction(callable) || kidOf(callable, 0).op !== 'none') return undefined;
  const statements = statementsOf(callable);
  const last = statements.pop();
  const [target, self, given, ...more] =
    (last?.op === 'return' && methodCall(last.kids[0], 'apply')) || [];
  const isPlain = kidOf(callable, 1).kids.every(({ variable }) => variable);
  const isWhole = self?.op === 'this 0' && given?.op === 'arguments 0' && more.length === 0;
  return target && isPlain && isWhole ? [target, statements] : undefined;
}

/** A sloppy forwarder would turn a missing `this` into the global object. */
function forwardsTo(callable: Term | undefined, variable: Variable, value: Term): boolean {
  const [target, before] = forwardingOf(callable) ?? [];
  const isAlike = !!callable && hasWord(callable, 'strict') === hasWord(value, 'strict');
  return target?.variable === variable && before?.length === 0 && isAlike && !variable.isNameSeen;
}

/** `(a = async, function () { return a.apply(this, arguments); })` */
export function raiseForwardingPair(scene: Scene, pair: Term): void {
  const [store, forwarder] = pair.kids as [Term, Term];
  const [variable, value] = assignmentIn(term('do', store, [store])) ?? [];
  if (pair.kids.length !== 2 || !variable || !isRaisedAsync(value)) return;
  if (
    scene.mentionsOf(variable) === 2 &&
    !variable.isInLoop &&
    forwardsTo(forwarder, variable, value)
  )
    become(pair, value);
}

/** The same in a function that is called on the spot. It may also only give a function its name. */
export function raiseForwardingWrapper(scene: Scene, call: Term, outer: Routine): void {
  const [wrapper, ...given] = call.kids;
  if (given.length > 0 || !isPlainFunction(wrapper) || kidOf(wrapper, 0).op !== 'none') return;
  const routine = routineOf(wrapper);
  const [store, last, ...more] = statementsOf(wrapper);
  const [variable, value] = assignmentIn(store) ?? [];
  if (!variable || !isRaisedAsync(value) || last?.op !== 'return' || more.length > 0) return;
  const named = kidOf(last, 0).variable;
  const isNamedOnce = named?.owner === routine && scene.mentionsOf(named) === 1;
  const forwarder = isNamedOnce ? named.definition : kidOf(last, 0);
  if (routine.defined.length !== Number(isNamedOnce) || kidOf(wrapper, 1).kids.length > 0) return;
  if (
    variable.owner !== routine ||
    scene.mentionsOf(variable) !== 2 ||
    !forwardsTo(forwarder, variable, value)
  )
    return;
  const move = planMove([value], { ...routine, defined: [] }, outer, {});
  if (!move) return;
  move();
  routine.openedInto = outer;
  become(call, value);
}

/** `function f() { return g.apply(…); }` and `function g() { return (g = async).apply(…); }` */
export function raiseForwardingDeclarations(scene: Scene, routine: Routine): void {
  for (const outer of routine.defined) {
    const lazy = forwardingOf(outer.definition)?.[0].variable;
    const [target, before = []] = forwardingOf(lazy?.definition) ?? [];
    if (!lazy?.definition || !target || lazy.owner !== outer.owner || before.length > 1) continue;
    const [stored, value] = assignmentIn(before[0] ?? term('do', target, [target])) ?? [];
    if (stored !== lazy || !isRaisedAsync(value) || (before[0] && target.variable !== lazy))
      continue;
    if (scene.mentionsOf(lazy) !== 2 + before.length || !forwardsTo(outer.definition, lazy, value))
      continue;
    const maker = routineOf(lazy.definition);
    const mentions = countMentions([value]);
    const isClosed = kidOf(lazy.definition, 1).kids.every(
      ({ variable }) => variable && !mentions.has(variable),
    );
    const move = isClosed && maker.defined.length === 0 && planMove([value], maker, routine, {});
    if (!move || hasWord(lazy.definition, 'strict') !== hasWord(value, 'strict')) continue;
    move();
    const { appearance } = outer.definition?.detail ?? {};
    outer.definition = { ...value, detail: { ...value.detail, appearance } };
    lazy.definition = undefined;
  }
}
