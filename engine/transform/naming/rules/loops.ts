import { bindingOf } from '../../../code/bindings.ts';
import { parentOf } from '../../../code/parents.ts';
import type { Node, NodeOfType } from '../../../code/walk.ts';
import { type Clues, type Knowledge, type Rule, clue } from '../rule.ts';
import { memberName } from '../shapes.ts';
import type { Subject } from '../subject.ts';
import { camelCase, singularOf } from '../words.ts';
import { memberOf } from './callbacks.ts';

/** Counters, bounds and the variables of `for … in` and `for … of`. */
export const loops: Rule = {
  id: 'loop',
  ofBinding(subject, known) {
    const declarator = subject.binding.defs[0]?.node;
    const loop = parentOf(parentOf(declarator));
    const isHead = !!loop && 'left' in loop && loop.left === parentOf(declarator);
    if (isHead && declarator?.type === 'VariableDeclarator' && bindingOf(declarator.id)) {
      if (loop.type === 'ForInStatement') return clue('key', 0.8);
      if (loop.type === 'ForOfStatement') return memberOf(loop.right, known);
    }
    for (const use of subject.uses) {
      const test = parentOf(use);
      const counted = parentOf(test);
      if (test?.type !== 'BinaryExpression' || !/^[<>]=?$/.test(test.operator)) continue;
      if (counted?.type !== 'ForStatement' && counted?.type !== 'WhileStatement') continue;
      if (test.left === use && isStepped(subject)) return ofCounter(test, known);
      if (test.right === use && test.operator === '<' && startsAtZero(counted))
        return clue('count', 0.58);
    }
    return undefined;
  },
};

function isStepped({ uses }: Subject): boolean {
  return uses.some((use) => {
    if (use.type === 'AssignmentExpression') return use.operator === '+=';
    return parentOf(use)?.type === 'UpdateExpression';
  });
}

function startsAtZero(loop: Node): boolean {
  const start = loop.type === 'ForStatement' ? loop.init : undefined;
  const value = start?.type === 'VariableDeclaration' ? start.declarations[0]?.init : undefined;
  return value?.type === 'Literal' && value.value === 0;
}

function ofCounter({ right }: NodeOfType<'BinaryExpression'>, known: Knowledge): Clues {
  const list =
    right.type === 'MemberExpression' && memberName(right) === 'length' ? right.object : undefined;
  const bound = known.describe(list ?? right)?.name ?? '';
  const member = list ? singularOf(bound) : /^(.+)Count$/.exec(bound)?.[1];
  return clue('index', 0.8, member ? camelCase(member, 'index') : 'innerIndex');
}
