// The ways in which compilers spell `super`.
import { visitLevels } from '../../normal/levels.ts';
import { type Term, type Variable, kidOf, term } from '../../term.ts';
import { type Scene, helperCall, methodCall, numberOf, objectOf } from '../scene.ts';

export interface Family {
  readonly scene: Scene;
  readonly own: Variable;
  /** The wrapper's parameter. */
  readonly base: Variable;
  readonly superCallers: ReadonlySet<Variable | undefined>;
}

type Test = (found: Term | undefined) => boolean;

/** Whether a term gives the prototype of what `isSubject` knows. */
function isPrototypeOf({ scene }: Family, found: Term | undefined, isSubject: Test): boolean {
  const helped = helperCall(scene, found, 'getPrototypeOf');
  if (helped) return helped.length === 1 && isSubject(helped[0]);
  if (found?.op !== '||' || found.kids.length !== 2) return false;
  const [object, subject, ...more] = methodCall(found.kids[1], 'getPrototypeOf') ?? [];
  const isPlain = object?.op === 'global Object' && more.length === 0;
  return isPlain && isSubject(subject) && isSubject(objectOf(found.kids[0], '__proto__'));
}

/** The arguments that an array or `arguments` stands for. `rest` is a parameter that holds an array. */
function spread(list: Term | undefined, rest?: Variable): Term[] | undefined {
  if (!list) return [];
  if (list.op === 'array') return list.kids.some(({ op }) => op === 'none') ? undefined : list.kids;
  const [start, ...parts] = methodCall(list, 'concat') ?? [];
  const last = parts.length === 1 && rest && parts[0]?.variable === rest ? parts[0] : undefined;
  if (start?.op === 'array' && last) return spread(start)?.concat(term('...', last, [last]));
  const isList =
    list.op === 'arguments 0' || start?.op === 'array' || (rest && list.variable === rest);
  return isList ? [term('...', list, [list])] : undefined;
}

/** The function and the arguments of `f.call(this, …)` or `f.apply(this, …)`. */
function callOnThis(
  found: Term | undefined,
  isThis: Test,
  rest?: Variable,
): [Term, Term[]] | undefined {
  const applied = methodCall(found, 'apply');
  const [callee, self, ...given] = applied ?? methodCall(found, 'call') ?? [];
  if (!callee || !isThis(self) || (applied && given.length > 1)) return undefined;
  const values = applied ? spread(given[0], rest) : given;
  return values && [callee, values];
}

/** The arguments of a call of the base's constructor, whose value is the new object. */
export function superArguments(
  family: Family,
  found: Term,
  rest: Variable | undefined,
): Term[] | undefined {
  const { scene, own, base, superCallers } = family;
  const isThis: Test = (one) => one?.op === 'this 0';
  const isOwn: Test = (one) => one?.variable === own;
  const called = helperCall(scene, found, 'callSuper');
  if (called)
    return isThis(called[0]) && isOwn(called[1]) && called.length < 4
      ? spread(called[2], rest)
      : undefined;
  const [self, result, ...more] = helperCall(scene, found, 'constructorResult') ?? [];
  if (self) {
    const [callee, given] = callOnThis(result, isThis, rest) ?? [];
    const isBase = callee?.variable === base || isPrototypeOf(family, callee, isOwn);
    return isThis(self) && isBase && more.length === 0 ? given : undefined;
  }
  if (found.op !== '||') {
    const [callee, given] = callOnThis(found, isThis, rest) ?? [];
    return callee?.variable && superCallers.has(callee.variable) ? given : undefined;
  }
  const first = kidOf(found, 0);
  const [guard, guarded, ...others] = first.op === '&&' ? first.kids : [];
  const [subject, other] =
    guard?.op === '!' && guard.kids[0]?.op === '===' ? guard.kids[0].kids : [];
  const isGuarded =
    subject?.variable === base && other?.op === '#object null' && others.length === 0;
  const [callee, given] = callOnThis(isGuarded ? guarded : first, isThis, rest) ?? [];
  return callee?.variable === base && found.kids.length === 2 && isThis(found.kids[1])
    ? given
    : undefined;
}

/** Each use of a member of the base in a method, with what a class says in its place. Outer ones first. */
export function superUses(family: Family, method: Term, isStatic: boolean): [Term, Term][] {
  const { scene, own, base } = family;
  const sideOf = (found: Term | undefined): Term | undefined =>
    isStatic ? found : objectOf(found, 'prototype');
  const uses: [Term, Term][] = [];
  const callees = new Set<Term>();
  visitLevels(method.kids.slice(1), method.detail?.routine?.defined ?? [], (found, { between }) => {
    if (found.op !== 'call' || callees.has(found)) return;
    const isThis: Test = (one) => {
      const inner = helperCall(scene, one, 'assertThis')?.[0] ?? one;
      return inner?.op === `this ${between.length}`;
    };
    const member = (key: Term): Term =>
      term('.', found, [term(`super ${between.length}`, found), key]);
    const keyRead = (read: Term | undefined): Term | undefined => {
      const [holder, key, receiver, ...more] = helperCall(scene, read, 'get') ?? [];
      const isBase = isPrototypeOf(family, holder, (one) => sideOf(one)?.variable === own);
      return isBase && isThis(receiver) && more.length === 0 ? key : undefined;
    };
    /** Babel's flags: 1 for the side of instances, and 2 for a call. */
    const keyFlagged = (read: Term | undefined, forCall: number): Term | undefined => {
      const [subject, key, receiver, flags, ...more] =
        helperCall(scene, read, 'superProperty') ?? [];
      const isFit =
        (flags ? numberOf(flags) : 0) === forCall + Number(!isStatic) && more.length === 0;
      return subject?.variable === own && isThis(receiver) && isFit ? key : undefined;
    };
    const [callee, given] = callOnThis(found, isThis) ?? [];
    const isDirect = callee?.op === '.' && sideOf(callee.kids[0])?.variable === base;
    const key = isDirect ? callee.kids[1] : keyRead(callee);
    const flagged = found.kids.length === 2 ? keyFlagged(found.kids[0], 2) : undefined;
    const values = key ? given : flagged && spread(found.kids[1]);
    const [called, read] = [key ?? flagged, keyRead(found) ?? keyFlagged(found, 0)];
    if (called && values) {
      uses.push([found, term('call', found, [member(called), ...values])]);
      if (callee) callees.add(callee);
    } else if (read) {
      uses.push([found, member(read)]);
    }
    // Called as it stands, what a helper reads would get no `this`.
    callees.add(kidOf(found, 0));
  });
  return uses;
}
