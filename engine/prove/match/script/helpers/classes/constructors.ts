// The body of a compiled constructor, as a class would have it.
import { leaves } from '../../normal/flow.ts';
import { countMentions } from '../../normal/levels.ts';
import { assignmentIn } from '../../normal/wrappers.ts';
import { type Term, UNDEFINED, type Variable, constant, kidOf, refTo, term } from '../../term.ts';
import { replaceFirstStep } from '../first-step.ts';
import { insist, mapOwnCode } from '../machines/machine.ts';
import { routineOf } from '../nesting.ts';
import { type Scene, helperCall, statementOf, statementsOf, workOf } from '../scene.ts';
import { type Family, superArguments } from './inheritance.ts';

export interface Construction {
  readonly statements: Term[];
  /** It throws when it is called without `new`. */
  readonly isChecked: boolean;
  /** The variable that holds the new object. */
  readonly self?: Variable;
}

function withoutCheck(scene: Scene, callable: Term, own: Variable): Construction {
  const written = statementsOf(callable);
  const statements = written.filter((statement) => {
    const [self, subject, ...more] = helperCall(scene, workOf(statement), 'classCallCheck') ?? [];
    return !(self?.op === 'this 0' && subject?.variable === own && more.length === 0);
  });
  return { statements, isChecked: statements.length < written.length };
}

/** One that returns a value may be meant to work without `new`. */
export function baseConstruction(scene: Scene, callable: Term, own: Variable): Construction {
  const construction = withoutCheck(scene, callable, own);
  for (const statement of construction.statements) {
    mapOwnCode(
      statement,
      ({ op, kids }) => void insist(op !== 'return' || kids[0]?.op === UNDEFINED),
    );
  }
  return construction;
}

export function derivedConstruction(family: Family, callable: Term): Construction {
  const { scene, own } = family;
  const routine = routineOf(callable);
  const { statements, isChecked } = withoutCheck(scene, callable, own);
  const last = kidOf(callable, 1).kids.at(-1);
  const restVariable = last?.op === 'rest' ? last.kids[0]?.variable : undefined;
  const rest = restVariable?.writes === 1 ? restVariable : undefined;
  let self: Variable | undefined;
  let given: Term[] | undefined;
  const MADE = 'made';
  const replace = (found: Term): Term | undefined => {
    const target = found.op === '=' ? kidOf(found, 0).variable : undefined;
    given = superArguments(family, target ? kidOf(found, 1) : found, rest);
    self = target;
    return given && term(MADE, found);
  };
  const isQuiet = (read: Term): boolean => !!scene.kindOf(read);
  const index = statements.findIndex((one) => replaceFirstStep(one, { replace, isQuiet }));
  const first = replaceFirstStep(statements[index], { replace, isQuiet });
  insist(first && given && leaves(statements.at(-1)));
  insist(
    !self ||
      (self.owner === routine && scene.soleValueOf(self) && /^(var|let|const)$/.test(self.kind)),
  );

  const isMade = (found: Term): boolean => found.op === MADE || (!!self && found.variable === self);
  const plain = (part: Term): Term | undefined => {
    const [checked] = helperCall(scene, part, 'assertThis') ?? [];
    if (checked && part.kids.length === 2 && isMade(checked)) return term('this 0', part);
    if (part.op !== 'return') return isMade(part) ? term('this 0', part) : undefined;
    insist(mapOwnCode(kidOf(part, 0), plain).op === 'this 0');
    return term('return', part, [constant(undefined, part)]);
  };
  const before = statements
    .slice(0, index)
    .filter((one) => !self || assignmentIn(one)?.[0] !== self);
  const after = [first, ...statements.slice(index + 1)].filter((one) => workOf(one)?.op !== MADE);
  // The `this` that it was called with is not the new object.
  const early = countMentions([kidOf(callable, 1), ...before, ...given], routine.defined);
  insist(!early.has('this') && !(self && early.has(self)) && !countMentions(after).has('this'));
  for (const one of before) mapOwnCode(one, ({ op }) => void insist(op !== 'return'));

  const call = statementOf(term('call', first, [term('super 0', first), ...given]));
  const alias = self
    ? [statementOf(term('=', first, [refTo(self, first), term('this 0', first)]))]
    : [];
  const rested = after.map((one) => mapOwnCode(one, plain));
  if (rested.at(-1)?.op === 'return') rested.pop();
  return { statements: [...before, call, ...alias, ...rested], isChecked, self };
}
