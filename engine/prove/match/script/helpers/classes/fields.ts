// One form for a class, whether it was written or compiled: its fields, and the order of its members.
import { countMentions, visitLevels } from '../../normal/levels.ts';
import { resolveThisAliases } from '../../normal/this-alias.ts';
import { assignmentIn } from '../../normal/wrappers.ts';
import {
  type Term,
  type Variable,
  constant,
  homeOf,
  isConstant,
  kidOf,
  stringOf,
  term,
} from '../../term.ts';
import { CONTEXT, refreshHeader, routineOf } from '../nesting.ts';
import {
  type Scene,
  helperCall,
  markRaised,
  setStatements,
  statementsOf,
  workOf,
} from '../scene.ts';
import { isFixedKey } from './members.ts';

const ORDER = [
  /^member field/,
  /^member constructor/,
  /^member /,
  /^static (method|get|set)/,
  /^static/,
];

const rankOf = ({ op }: Term): number => ORDER.findIndex((kind) => kind.test(op));

function isSuperCall(statement: Term): boolean {
  const work = workOf(statement);
  return work?.op === 'call' && kidOf(work, 0).op === 'super 0';
}

/** `defineField(this, "name", value)`, where the value needs nothing of the constructor. */
function fieldOf(scene: Scene, statement: Term | undefined, maker: Term): Term | undefined {
  const [self, key, written, ...more] = helperCall(scene, workOf(statement), 'defineField') ?? [];
  const name = key && stringOf(key);
  if (!statement || self?.op !== 'this 0' || !key || !name || more.length > 0) return undefined;
  const value = written ?? constant(undefined, statement);
  const isFree = [...countMentions([value]).keys()].every((one) =>
    typeof one === 'string' ? one === 'this' : homeOf(one.owner) !== routineOf(maker),
  );
  if (!isFree || name === '__proto__') return undefined;
  const field = term('member field', statement, [key, value]);
  markRaised(field, 'field', ['compiler-helpers']);
  return field;
}

/** It does what a class does that has no constructor. */
function isImplied(maker: Term, isDerived: boolean): boolean {
  const [parameters, [first, ...more]] = [kidOf(maker, 1).kids, statementsOf(maker)];
  if (!isDerived) return !first && parameters.length === 0;
  const [, given, ...others] = first && isSuperCall(first) ? kidOf(first, 0).kids : [];
  if (given?.op !== '...' || others.length + more.length > 0) return false;
  const [only] = parameters;
  if (!only) return kidOf(given, 0).op === 'arguments 0';
  const rest = only.op === 'rest' ? kidOf(only, 0).variable : undefined;
  return !!rest && kidOf(given, 0).variable === rest;
}

export function settleClass(scene: Scene, found: Term): void {
  const [name, parent, ...members] = found.kids as [Term, Term, ...Term[]];
  const isDerived = parent.op !== 'none';
  const constructor = members.find(({ op }) => op === 'member constructor');
  if (constructor) {
    const maker = kidOf(constructor, 1);
    const parameters = kidOf(maker, 1).kids;
    const statements = statementsOf(maker);
    const start = isDerived ? statements.findIndex(isSuperCall) + 1 : 0;
    const [before, after] = [statements.slice(0, start), statements.slice(start)];
    if (start > 0) resolveThisAliases(routineOf(maker), [...parameters, ...before], after);
    // The fields of a base class are set before its parameters get their defaults.
    const isPlain = (one: Term): boolean =>
      !!one.variable ||
      (one.op === 'default' && one.kids.every((kid) => kid.variable ?? isConstant(kid)));
    const isOnlySuper = isDerived && start > 0 && countSuperCalls(maker) === 1;
    const canHaveFields = isDerived ? isOnlySuper : parameters.every(isPlain);
    for (let field; canHaveFields && (field = fieldOf(scene, after[0], maker)); after.shift())
      members.push(field);
    if (after.length + start < statements.length) {
      setStatements(maker, [...before, ...after]);
      refreshHeader(maker);
    }
    if (isImplied(maker, isDerived)) members.splice(members.indexOf(constructor), 1);
  }
  const isFixed = ({ op, kids: [key] }: Term): boolean =>
    op === 'static-block' || (!!key && (isFixedKey(key) || key.op.startsWith('private ')));
  if (members.every(isFixed)) members.sort((a, b) => rankOf(a) - rankOf(b));
  found.kids = [name, parent, ...members];
}

function countSuperCalls(maker: Term): number {
  let count = 0;
  visitLevels(maker.kids, [], ({ op, kids }) => {
    if (op === 'call' && kids[0]?.op.startsWith('super ')) count++;
  });
  return count;
}

/** Whether working a value out runs none of the app's functions, and needs no `this`. */
function isData(value: Term, holder: Variable): boolean {
  let isPlain = true;
  visitLevels([value], [], ({ op, variable }, { between }) => {
    const isCall =
      between.length === 0 && /call|^(new|await|yield|tagged|class|eval)/.test(op) && op[0] !== '#';
    isPlain &&=
      variable !== holder && !isCall && Number(CONTEXT.exec(op)?.[2] ?? -1) < between.length;
  });
  return isPlain;
}

/** `A = class {}; defineField(A, "name", value)` has a static field. */
export function takeStaticFields(scene: Scene, statements: Term[]): void {
  for (let index = 0; index < statements.length - 1; index++) {
    const [holder, made] = assignmentIn(statements[index]) ?? [];
    if (!holder || made?.op !== 'class') continue;
    const next = statements[index + 1] as Term;
    const [subject, key, value, ...more] = helperCall(scene, workOf(next), 'defineField') ?? [];
    const name = subject?.variable === holder && key && stringOf(key);
    if (
      !name ||
      !value ||
      more.length > 0 ||
      /^(prototype|__proto__)$/.test(name) ||
      !isData(value, holder)
    )
      continue;
    const field = term('static field', next, [key, value]);
    markRaised(field, 'field', ['compiler-helpers', 'class-calls']);
    made.kids.push(field);
    statements.splice(index-- + 1, 1);
  }
}
