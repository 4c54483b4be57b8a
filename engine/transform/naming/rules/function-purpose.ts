import { bindingOf } from '../../../code/bindings.ts';
import { isClass, returnedBy } from '../../../code/values.ts';
import { type Node, isFunction, stringValueOf } from '../../../code/walk.ts';
import { type Clue, type Knowledge, type Rule, clue, derive } from '../rule.ts';
import { calledName, isReturned, memberName, returnsOf } from '../shapes.ts';
import type { Subject } from '../subject.ts';
import { camelCase } from '../words.ts';

/** Small functions that test, get or create one thing, and the variable that a function builds. */
export const functionPurpose: Rule = {
  id: 'function-purpose',
  ofBinding(subject, known) {
    const { callable } = subject;
    if (!callable) return isBuiltAndReturned(subject) ? clue('result', 0.56) : undefined;
    if (isClass(callable) || !isFunction(callable) || subject.isConstructor) return undefined;
    const only = returnedBy(callable);
    const small = only && (ofTest(only, known) ?? ofGetter(only));
    if (small) return small;
    const [returned, ...others] = returnsOf(callable);
    if (returned?.type !== 'NewExpression' || others.length > 0) return undefined;
    return derive(known.describe(returned), 0.85, (name) =>
      name === 'promise' ? undefined : camelCase('create', name),
    );
  },
};

function isBuiltAndReturned({ binding, uses, values, isOutermost }: Subject): boolean {
  const isLocal = binding.kind !== 'param' && binding.kind !== 'import' && !isOutermost;
  const home = binding.scope.variableScope;
  const returnsIt = binding.references.some(
    ({ identifier, from }) => from.variableScope === home && isReturned(identifier),
  );
  return isLocal && returnsIt && uses.length > 1 && (!values[0] || isEmptyStart(values[0]));
}

function isEmptyStart(value: Node): boolean {
  if (value.type === 'ArrayExpression') return value.elements.length === 0;
  if (value.type === 'ObjectExpression') return value.properties.length === 0;
  return value.type === 'NewExpression' && (calledName(value) ?? '').endsWith('Array');
}

function ofTest(test: Node, known: Knowledge): Clue | undefined {
  if (test.type !== 'BinaryExpression') return undefined;
  if (test.operator === 'instanceof') {
    return derive(known.describe(test.right), 0.95, (name) => camelCase('is', name));
  }
  if (test.operator !== '===' && test.operator !== '==') return undefined;
  const sides: Node[] = [test.left, test.right];
  const label = sides.map(stringValueOf).find((text) => text !== undefined);
  const isKindTest = sides.some(
    (side) => side.type === 'UnaryExpression' || /^(kind|type|tag)$/.test(memberName(side) ?? ''),
  );
  return label && label.length < 30 && isKindTest ? clue(camelCase('is', label), 0.78) : undefined;
}

function ofGetter(value: Node): Clue | undefined {
  const key = memberName(value);
  if (value.type !== 'MemberExpression' || !key || key.length < 3) return undefined;
  return bindingOf(value.object)?.kind === 'param' ? clue(camelCase('get', key), 0.7) : undefined;
}
