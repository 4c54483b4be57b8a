// An object pattern in a declaration is spelled out as the reads that it makes.
import type { Span } from '../../../../code/edit.ts';
import { type Term, constant, kidOf, refTo, stringOf, term, visitTerms } from '../term.ts';
import type { Lowering } from './context.ts';
import { newVariable } from './variables.ts';

/** The own properties of an object, but for those named. */
export function objectRest(object: Term, keys: readonly string[], at: Span): Term {
  return term(`object-rest ${JSON.stringify(keys.toSorted())}`, at, [object]);
}

function targetOf(row: Term): Term {
  const target = row.kids.at(-1) as Term;
  return target.op === 'default' ? kidOf(target, 0) : target;
}

/** It has a fixed key at least, and stores only in variables of its own script. */
function isPlain({ op, kids }: Term): boolean {
  const isPlainRow = (row: Term): boolean =>
    targetOf(row).variable?.isNameSeen === false &&
    (row.op === 'rest' || stringOf(kidOf(row, 0)) !== undefined);
  return op === 'object-pattern' && kids[0]?.op === 'take' && kids.every(isPlainRow);
}

/** The stores that declaring `target` comes to, each as its target and its value. */
export function storesOf(lowering: Lowering, target: Term, value: Term): [Term, Term][] {
  if (!isPlain(target)) return [[target, value]];
  const stores: [Term, Term][] = [];
  const keep = (kept: Term): ((at: Span) => Term) => {
    const variable = newVariable('a value that is taken apart', kept, 'var');
    variable.owner = lowering.place.routine;
    variable.writes = 1;
    stores.push([refTo(variable, kept), kept]);
    return (at) => refTo(variable, at);
  };
  const { variable } = value;
  // A target or a default that names the object may assign to it.
  let isSteady = lowering.variables.isSteady(variable);
  visitTerms(target, (part) => void (isSteady &&= part.variable !== variable));
  const object = isSteady && variable ? (at: Span) => refTo(variable, at) : keep(value);
  for (const row of target.kids) {
    if (row.op === 'rest') {
      const keys = target.kids.flatMap((one) =>
        one === row ? [] : (stringOf(kidOf(one, 0)) ?? []),
      );
      stores.push([targetOf(row), objectRest(object(row), keys, row)]);
      continue;
    }
    const read = term('.', row, [object(row), kidOf(row, 0)]);
    if (kidOf(row, 1).op !== 'default') {
      stores.push([targetOf(row), read]);
      continue;
    }
    const found = keep(read);
    const isLacking = term('===', row, [found(row), constant(undefined, row)]);
    stores.push([targetOf(row), term('?:', row, [isLacking, kidOf(kidOf(row, 1), 1), found(row)])]);
  }
  return stores;
}
