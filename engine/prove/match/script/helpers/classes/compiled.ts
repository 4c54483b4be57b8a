// A function that is called on the spot to set up a constructor is the class that it was made from.
import type { Assumption } from '../../../../../protocol/match.ts';
import { countMentions, visitLevels } from '../../normal/levels.ts';
import {
  type Routine,
  type Term,
  type Variable,
  constant,
  kidOf,
  refTo,
  term,
} from '../../term.ts';
import { ifReadable, insist } from '../machines/machine.ts';
import { CONTEXT, refreshHeader, routineOf } from '../nesting.ts';
import {
  type Scene,
  become,
  hasWord,
  helperCall,
  isPlainFunction,
  markRaised,
  setStatements,
  withKids,
} from '../scene.ts';
import { baseConstruction, derivedConstruction } from './constructors.ts';
import { superUses } from './inheritance.ts';
import { Members } from './members.ts';
import { canBeStrict, makeStrict } from './strictness.ts';

/** Visits code as it will be once `changes` are made. */
function mentionedAfter(
  code: readonly Term[],
  changes: readonly [Term, Term][],
): Set<Variable | string> {
  const counts = countMentions(code);
  for (const [before, after] of changes) {
    for (const [key, count] of countMentions([before]))
      counts.set(key, (counts.get(key) ?? 0) - count);
    for (const [key, count] of countMentions([after]))
      counts.set(key, (counts.get(key) ?? 0) + count);
  }
  return new Set([...counts].flatMap(([key, count]) => (count > 0 ? key : [])));
}

/** A built-in gives a call and `super()` different objects. */
function isBuiltIn(scene: Scene, base: Term): boolean {
  const value = (base.variable && scene.soleValueOf(base.variable)) || base;
  const root = value.op === '.' ? kidOf(value, 0) : value;
  return /^global (window|self|globalThis)$/.test(root.op) || /^(global |#)/.test(value.op);
}

/** Gives the step that makes the class. Nothing is changed until then. */
function planClass(scene: Scene, call: Term, own: Variable, outer: Routine): () => void {
  const [wrapper, parent, ...more] = call.kids as [Term, ...Term[]];
  const routine = routineOf(wrapper);
  const parameters = kidOf(wrapper, 1).kids;
  const base = parameters[0]?.variable;
  const written = own.definition;
  insist(isPlainFunction(written) && own.writes === 0 && !own.isNameSeen && !routine.growsScope);
  insist(
    more.length === 0 && parameters.length === Number(!!parent) && kidOf(wrapper, 0).op === 'none',
  );
  insist(!parent || (base?.writes === 1 && parent.op !== '...' && !isBuiltIn(scene, parent)));
  const members = new Members(scene, wrapper, own, base);
  const family = base && { scene, own, base, superCallers: members.superCallers };
  const { statements, isChecked, self } = family
    ? derivedConstruction(family, written)
    : baseConstruction(scene, written, own);
  insist(isChecked || base || members.all.some(({ op }) => op.startsWith('member')));

  const maker = withKids(written, written.kids.with(2, term('list', written, statements)));
  const constructor = term('member constructor', written, [
    constant('constructor', written),
    maker,
  ]);
  const code = [constructor, ...members.all];
  const changes = code.flatMap((member) =>
    family && !member.op.endsWith('field')
      ? superUses(family, kidOf(member, 1), member.op.startsWith('static'))
      : [],
  );
  const mentioned = mentionedAfter(code, changes);
  for (const one of mentioned)
    insist(typeof one === 'string' ? one !== 'eval' : one === own || one.owner !== routine);
  // A field has a `this` of its own, so only there does the wrapper's count as one level.
  const further: Term[] = [];
  for (const member of code) {
    const isField = member.op.endsWith('field');
    visitLevels([kidOf(member, 1)], [], (found, { between }) => {
      const depth = Number(CONTEXT.exec(found.op)?.[2] ?? -1);
      insist(depth !== between.length);
      if (depth > between.length && !isField) further.push(found);
    });
  }
  const isSloppy = !hasWord(wrapper, 'strict');
  insist(!isSloppy || canBeStrict(code));

  return () => {
    for (const found of further)
      found.op = found.op.replace(/\d+$/, (depth) => String(Number(depth) - 1));
    for (const [before, after] of changes.toReversed()) become(before, after);
    setStatements(written, statements);
    constructor.kids[1] = written;
    if (self) self.writes = 1;
    visitLevels(code, [], (found) => {
      const [checked] = helperCall(scene, found, 'assertThis') ?? [];
      if (checked && self && checked.variable === self) become(found, checked);
    });
    if (isSloppy) makeStrict(code);
    for (const member of code.filter(({ op }) => !op.endsWith('field'))) {
      routineOf(kidOf(member, 1)).isConstructor = false;
      refreshHeader(kidOf(member, 1));
    }
    Object.assign(own, { kind: 'own-name', definition: undefined });
    routine.openedInto = outer;
    const name = mentioned.has(own) ? refTo(own, written) : term('none', written);
    become(call, term('class', call, [name, parent ?? term('none', call), ...code]));
    call.detail = { appearance: written.detail?.appearance };
    written.detail = { routine: routineOf(written) };
    const assumptions: Assumption[] = ['compiler-helpers', 'class-calls'];
    if (members.isLoose) assumptions.push('class-members');
    if (isSloppy) assumptions.push('strict-classes');
    markRaised(call, `class ${isChecked} ${assumptions}`, assumptions);
  };
}

export function raiseClass(scene: Scene, call: Term, outer: Routine): void {
  const [wrapper] = call.kids;
  const [own, ...others] = isPlainFunction(wrapper) ? routineOf(wrapper).defined : [];
  if (own && others.length === 0) ifReadable(() => planClass(scene, call, own, outer))?.();
}
