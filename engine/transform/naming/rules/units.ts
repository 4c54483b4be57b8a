import { bindingOf } from '../../../code/bindings.ts';
import { parentOf } from '../../../code/parents.ts';
import type { Node } from '../../../code/walk.ts';
import { type Clue, type Knowledge, type Rule, clue, derive } from '../rule.ts';
import { calledName, memberName } from '../shapes.ts';
import { camelCase, tableOf } from '../words.ts';

/** The unit of a quotient, by the last word of the dividend and the divisor. */
const QUOTIENTS = tableOf(`
  seconds: time/1000 now/1000 timestamp/1000 ms/1000 milliseconds/1000 duration/1000 elapsed/1000
  minutes: seconds/60; hours: minutes/60 seconds/3600; days: hours/24; kilobytes: bytes/1024`);

/** Changes of unit, and the value that a variable had the last time round. */
export const units: Rule = {
  id: 'unit',
  ofValue(value, known) {
    const inner = unrounded(value);
    if (inner.type !== 'BinaryExpression') return undefined;
    const { operator, left, right } = inner;
    if (operator === '%' && numberIn(right) === 360) return clue('degrees', 0.7);
    if (operator === '-') return ofDifference(left, right, known);
    if (operator !== '/' && operator !== '*') return undefined;
    if (operator === '*') {
      const isShare = numberIn(right) === 100 && left.type === 'BinaryExpression';
      return isShare && left.operator === '/' ? clue('percent', 0.7) : undefined;
    }
    const factor = left.type === 'BinaryExpression' && left.operator === '*' ? left.right : left;
    if (memberName(right) === 'PI' && numberIn(factor) === 180) return clue('degrees', 0.8);
    if (memberName(factor) === 'PI' && numberIn(right) === 180 && factor !== left) {
      return clue('radians', 0.75);
    }
    const divisor = numberIn(right);
    const word = divisor && /[A-Z]?[a-z]+$/.exec(known.describe(left)?.name ?? '')?.[0];
    return word ? clue(QUOTIENTS.get(`${word.toLowerCase()}/${divisor}`), 0.85) : undefined;
  },
  ofBinding({ values, uses, binding }, known) {
    const current = values.length === 1 ? bindingOf(values[0]) : undefined;
    // It outlives the variable that it copies, and is then taken from that variable's next value.
    if (!current || current.scope.variableScope === binding.scope.variableScope) return undefined;
    const isSubtracted = uses.some((use) => {
      const difference = parentOf(use);
      if (difference?.type !== 'BinaryExpression' || difference.operator !== '-') return false;
      return difference.right === use && bindingOf(difference.left) === current;
    });
    if (!isSubtracted) return undefined;
    return derive(known.nameOf(current), 1, (name) =>
      camelCase('previous', name === 'now' ? 'time' : name),
    );
  },
};

function ofDifference(left: Node, right: Node, known: Knowledge): Clue | undefined {
  if (calledName(left) === 'now') return clue('elapsed', 0.72);
  const earlier = known.nameOf(bindingOf(right));
  return derive(earlier, 0.9, (name) => {
    const quantity = /^(?:previous|prev|last)([A-Z]\w*)$/.exec(name)?.[1];
    return quantity && `delta${quantity}`;
  });
}

function unrounded(value: Node): Node {
  if (value.type !== 'CallExpression') return value;
  const isRounded = /^(round|floor|ceil|trunc)$/.test(calledName(value) ?? '');
  return (isRounded && value.arguments[0]) || value;
}

function numberIn(node: Node): number | undefined {
  return node.type === 'Literal' && typeof node.value === 'number' ? node.value : undefined;
}
