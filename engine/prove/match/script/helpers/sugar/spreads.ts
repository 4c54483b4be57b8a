// What compilers make of `...` in arrays, objects and calls.
import type { Assumption } from '../../../../../protocol/match.ts';
import {
  type Term,
  UNDEFINED,
  constant,
  isConstant,
  kidOf,
  stringOf,
  term,
  visitTerms,
} from '../../term.ts';
import { type Scene, become, helperCall, markRaised, methodCall } from '../scene.ts';
import type { Site } from './site.ts';

const QUIET =
  /^(ref|held|\.|init|object|array|!|\?:|&&|\|\||all|===|typeof|this \d+|(global|imported) .*)$/;

/** It calls and assigns nothing, so what an earlier operand holds cannot change while it is worked out. */
function isQuiet(value: Term): boolean {
  return (
    isConstant(value) ||
    !!value.detail?.routine ||
    (QUIET.test(value.op) && value.kids.every(isQuiet))
  );
}

function spreadOf(value: Term): Term {
  return term('...', value, [value]);
}

/** Puts `made` in the place of a call, with the marks of the operands that it has swallowed. */
export function raiseTo(
  call: Term,
  made: Term,
  form: string,
  assumptions: readonly Assumption[],
): void {
  const operands = [...call.kids.slice(1), ...kidOf(call, 0).kids.slice(0, 1)];
  become(call, made);
  for (const { detail } of operands) {
    if (detail?.raised && !detail.routine)
      markRaised(call, detail.raised.form, detail.raised.assumptions);
  }
  markRaised(call, form, assumptions);
}

function literalElements({ op, kids }: Term): Term[] | undefined {
  return op === 'array' && kids.every((kid) => kid.op !== 'none') ? kids : undefined;
}

/** The elements of what is known to be an array. */
function elementsOf({ restParameters }: Site, value: Term): Term[] | undefined {
  return restParameters.has(value.variable) ? [spreadOf(value)] : literalElements(value);
}

/** Joins operands that are all worked out before any is copied. */
function joined(
  operands: readonly Term[],
  partsOf: (operand: Term) => Term[] | undefined,
): Term[] | undefined {
  const all: Term[] = [];
  let isCopiedLate = false;
  for (const operand of operands) {
    const parts = partsOf(operand);
    if (!parts || (isCopiedLate && !isQuiet(operand))) return undefined;
    isCopiedLate ||= parts !== operand.kids;
    for (const part of parts) all.push(part);
  }
  return all;
}

function arrayMadeBy(site: Site, call: Term): Term[] | undefined {
  const { scene } = site;
  const anyElements = (value: Term): Term[] => literalElements(value) ?? [spreadOf(value)];
  const [iterable, ...more] =
    helperCall(scene, call, 'toConsumableArray') ?? helperCall(scene, call, 'read') ?? [];
  if (iterable) return more.length === 0 ? [spreadOf(iterable)] : undefined;
  const [to, from, ...flags] = helperCall(scene, call, 'spreadArray') ?? [];
  if (to && from && flags.every(isConstant) && literalElements(to))
    return joined([to, from], anyElements);
  const arrays = helperCall(scene, call, 'spreadArrays');
  if (arrays) return joined(arrays, anyElements);
  const operands = methodCall(call, 'concat');
  const elements = operands && joined(operands, (operand) => elementsOf(site, operand));
  return elements?.some(({ op }) => op === '...') ? elements : undefined;
}

export function raiseArraySpread(site: Site, call: Term): boolean {
  const elements = arrayMadeBy(site, call);
  if (!elements) return false;
  const kind = site.scene.kindOf(kidOf(call, 0));
  raiseTo(
    call,
    term('array', call, elements),
    kind ?? 'concat',
    kind ? ['compiler-helpers', 'iterables'] : ['iterables'],
  );
  return true;
}

/** The callee that hands a function the `this` which `apply` is given. */
function calleeFor(site: Site, target: Term, receiver: Term): Term | undefined {
  if (receiver.op === UNDEFINED) {
    if (target.op === '.') return term(',', target, [constant(0, target), target]);
    // Inside `with`, a name may be called as a method.
    const isPlain = target.variable
      ? !target.variable.isNameSeen
      : /^(imported |call$)/.test(target.op);
    return isPlain ? target : undefined;
  }
  if (target.op !== '.' || kidOf(target, 1).kids.length > 0) return undefined;
  const [object, key] = target.kids as [Term, Term];
  if (object.op === '=' && receiver.variable && kidOf(object, 0).variable === receiver.variable) {
    return site.isPrivate(kidOf(object, 0), 2)
      ? term('.', target, [kidOf(object, 1), key])
      : undefined;
  }
  const isName = /^(ref|this \d+|(global|imported) .*)$/.test(object.op);
  return isName && object.op === receiver.op && object.variable === receiver.variable
    ? target
    : undefined;
}

/** `f.apply(undefined, [...a])` is `f(...a)`. With anything but a known array, it is not. */
export function raiseCallSpread(site: Site, call: Term): boolean {
  const [target, receiver, list, ...more] = methodCall(call, 'apply') ?? [];
  const given = list && more.length === 0 ? elementsOf(site, list) : undefined;
  const callee =
    target &&
    receiver &&
    given?.some(({ op }) => op === '...') &&
    calleeFor(site, target, receiver);
  if (!callee || !given) return false;
  raiseTo(call, term('call', call, [callee, ...given]), 'apply', ['call-and-apply', 'iterables']);
  return true;
}

/** The rows of a literal that can be copied into another, as it has no accessor, prototype or `super`. */
function literalRows({ op, kids }: Term): Term[] | undefined {
  let isPlain = op === 'object' && kids.every((row) => row.op === 'init' || row.op === '...');
  for (const row of isPlain ? kids : []) {
    isPlain &&= stringOf(kidOf(row, 0)) !== '__proto__';
    if (row.kids[1]?.detail?.routine?.usesContext) {
      visitTerms(kidOf(row, 1), (inner) => void (isPlain &&= !/^(super|eval)/.test(inner.op)));
    }
  }
  return isPlain ? kids : undefined;
}

/** esbuild's helper names its one source, and passes over any more. */
function takesOneSource(scene: Scene, callee: Term): boolean {
  const helper = callee.variable ? scene.soleValueOf(callee.variable) : callee;
  return !!helper?.detail?.routine && kidOf(helper, 1).kids.length > 1;
}

function objectMadeBy({ scene }: Site, call: Term): Term[] | undefined {
  const anyRows = (value: Term): Term[] | undefined =>
    value.op === '...' ? undefined : (literalRows(value) ?? [spreadOf(value)]);
  const [owner, ...assigned] = methodCall(call, 'assign') ?? [];
  const kind = owner?.op === 'global Object' ? 'assign' : scene.kindOf(kidOf(call, 0));
  const operands = owner ? assigned : call.kids.slice(1);
  const [first, second, third] = operands;
  if (!first || !second || !literalRows(first)) return undefined;
  switch (kind) {
    case 'assign':
      return joined(operands, anyRows);
    case 'objectSpread':
      if (third && takesOneSource(scene, kidOf(call, 0))) return undefined;
      // Babel copies every second operand with its descriptors.
      return operands.every((one, at) => at % 2 === 1 || literalRows(one))
        ? joined(operands, anyRows)
        : undefined;
    case 'spreadProps':
      return operands.length === 2 ? joined(operands, literalRows) : undefined;
    case 'defineField': {
      const isPlain = operands.length === 3 && operands.every(({ op }) => op !== '...');
      return third && isPlain
        ? [...first.kids, term('init', second, [keyOf(second), third])]
        : undefined;
    }
    default:
      return undefined;
  }
}

function keyOf(key: Term): Term {
  const [, text] = /^#(?:number|boolean|object) (.*)$/.exec(key.op) ?? [];
  return text === undefined ? key : constant(text, key);
}

export function raiseObjectSpread(site: Site, call: Term): boolean {
  const rows = objectMadeBy(site, call);
  if (!rows) return false;
  const kind = site.scene.kindOf(kidOf(call, 0));
  const form = `${kind ?? 'Object.assign'} ${call.kids.map(({ kids }) => kids.length)}`;
  raiseTo(
    call,
    term('object', call, rows),
    form,
    kind ? ['compiler-helpers', 'object-spread'] : ['object-spread'],
  );
  return true;
}
