import { bindingOf } from '../../../code/bindings.ts';
import {
  isCall,
  isClass,
  parameterBinding,
  returnedBy,
  soleValueOf,
} from '../../../code/values.ts';
import { type FunctionNode, type Node, isFunction, stringValueOf } from '../../../code/walk.ts';
import { type Clue, type Knowledge, type Rule, clue, derive } from '../rule.ts';
import { calledName, isReturned, memberName, receiverOf, returnsOf } from '../shapes.ts';
import type { Subject } from '../subject.ts';
import { camelCase, wordsOf } from '../words.ts';

/** Small functions that test, get or create one thing, and the variable that a function builds. */
export const functionPurpose: Rule = {
  id: 'function-purpose',
  ofBinding(subject, known) {
    const { callable } = subject;
    if (!callable) return isBuiltAndReturned(subject) ? clue('result', 0.56) : undefined;
    if (isClass(callable) || !isFunction(callable) || subject.isConstructor) return undefined;
    const only = returnedBy(callable);
    const small = only && (ofTest(only, known) ?? ofGetter(only) ?? ofWrapper(callable, only));
    if (small) return small;
    const [returned, ...others] = returnsOf(callable);
    if (!returned || others.length > 0) return undefined;
    return ofFactory(callable, returned, known) ?? ofKnownJob(callable, returned, known);
  },
};

function ofFactory(owner: FunctionNode, returned: Node, known: Knowledge): Clue | undefined {
  const local = bindingOf(returned);
  const made = local?.scope.variableScope.block === owner ? soleValueOf(local) : returned;
  if (made?.type !== 'NewExpression') return undefined;
  // A function that fills a `Map` is about what it puts there.
  const isTelling = (name: string): boolean => !/^(promise|map|set|bytes)$/.test(name);
  return derive(known.describe(made), 0.85, (name) =>
    isTelling(name) ? camelCase('create', name) : undefined,
  );
}

/** `(id) => document.getElementById(id)` is that function. */
function ofWrapper({ params }: FunctionNode, call: Node): Clue | undefined {
  if (call.type !== 'CallExpression' || params.length === 0) return undefined;
  const receiver = receiverOf(call);
  const name = calledName(call) ?? '';
  const handsOn =
    call.arguments.length === params.length &&
    params.every(
      (param, at) => bindingOf(param) && bindingOf(param) === bindingOf(call.arguments[at]),
    );
  const isOfGlobal = receiver?.type === 'Identifier' && !bindingOf(receiver);
  return handsOn && isOfGlobal && wordsOf(name).length > 1 ? clue(name, 0.82) : undefined;
}

/** Functions that show what they are for by what they return. */
function ofKnownJob(owner: FunctionNode, returned: Node, known: Knowledge): Clue | undefined {
  if (
    calledName(returned) === 'json' &&
    known.describe(receiverOf(returned))?.name === 'response'
  ) {
    const takesUrl = known.nameOf(parameterBinding(owner.params[0]))?.name === 'url';
    return takesUrl ? clue('fetchJson', 0.7) : undefined;
  }
  const undo = isFunction(returned) ? returnedBy(returned) : undefined;
  if (isCall(undo) && calledName(undo) === 'removeEventListener') {
    const event = stringValueOf(undo.arguments[0]);
    return event ? clue(camelCase('subscribeTo', event), 0.7) : undefined;
  }
  if (owner.params.length !== 1 || !showsNumber(returned)) return undefined;
  const shown = known.nameOf(parameterBinding(owner.params[0]));
  return derive(shown, 0.9, (name) => camelCase('format', name));
}

function showsNumber(text: Node): boolean {
  if (text.type === 'ConditionalExpression')
    return [text.consequent, text.alternate].some(showsNumber);
  if (text.type === 'TemplateLiteral') return text.expressions.some(showsNumber);
  return /^(toFixed|toLocaleString|padStart)$/.test(calledName(text) ?? '');
}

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
