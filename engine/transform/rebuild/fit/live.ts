// Which code of a source the build kept, and what that says about the flags that it tests.
import { bindingOf } from '../../../code/bindings.ts';
import { parentOf } from '../../../code/parents.ts';
import { type Node, isFunction } from '../../../code/walk.ts';
import { isWrapper } from './leaves.ts';
import type { Pairing } from './pairing.ts';

/** The code that runs if a test is true, and if it is false. */
function branchesOf(test: Node): [Node | null, Node | null] | undefined {
  const parent = parentOf(test);
  if (parent?.type === 'LogicalExpression' && parent.left === test)
    return parent.operator === '&&' ? [parent.right, null] : [null, parent.right];
  const isBranch = parent?.type === 'IfStatement' || parent?.type === 'ConditionalExpression';
  return isBranch && parent.test === test ? [parent.consequent, parent.alternate] : undefined;
}

/** False for code in a function, declaration or branch that the build dropped whole. */
export function isLive(pairing: Pairing, use: Node): boolean {
  // A flag is read wherever the condition that it is part of is.
  let start = use;
  while (/^(Logical|Unary)Expression$/.test(parentOf(start)?.type ?? ''))
    start = parentOf(start) as Node;
  for (
    let node = branchesOf(start) ? start : use, up = parentOf(node);
    up;
    node = up, up = parentOf(node)
  ) {
    const test = up.type === 'LogicalExpression' ? up.left : 'test' in up && up.test;
    const isBranch = test && test !== node && !pairing.firstAnchorIn(test);
    const isUnit =
      isFunction(node) || /^(VariableDeclarator|MethodDefinition|Class\w+)$/.test(node.type);
    const isTop = up.type === 'Program' && !branchesOf(use) && node.type !== 'IfStatement';
    // A constant that was put in place of its name leaves nothing of its declaration.
    const isInlined =
      node.type === 'VariableDeclarator' &&
      bindingOf(node.id)?.references.some(
        ({ identifier }) =>
          identifier !== node.id && pairing.landingsAt(identifier.start).length > 0,
      );
    if (isInlined && !isFunction(('init' in node && node.init) || node)) return true;
    if ((isBranch || isUnit || isTop) && !pairing.isDeployed(node)) return false;
  }
  return true;
}

/** How badly a value for a test fits what was deployed. Undefined if it decides nothing. */
function doubtOf(pairing: Pairing, use: Node, value: boolean): number | undefined {
  let doubt: number | undefined;
  let truth = value;
  for (let node = use, up = parentOf(node); up; node = up, up = parentOf(node)) {
    const branches = branchesOf(node);
    const [taken, skipped] = truth ? (branches ?? []) : (branches?.toReversed() ?? []);
    // Code that could not run is sure proof. Code that is gone may have gone for another reason.
    if (branches) doubt = (doubt ?? 0) + (skipped && pairing.firstAnchorIn(skipped) ? 1000 : 0);
    if (doubt !== undefined && taken && !pairing.isDeployed(taken)) doubt++;
    if (up.type === 'UnaryExpression' && up.operator === '!') truth = !truth;
    else if (up.type === 'LogicalExpression') {
      const other = up.left === node ? up.right : up.left;
      const decides = truth === (up.operator !== '&&');
      if (!decides && (up.left === node || pairing.firstAnchorIn(other))) return doubt ?? 0;
    } else if (!isWrapper(up)) break;
  }
  return doubt;
}

/** The value of a flag that left nothing in the bundle, told by the branches that are there. */
export function inferFlag(
  uses: readonly { pairing: Pairing; written: Node }[],
): boolean | undefined {
  let leaning = 0;
  for (const { pairing, written } of uses) {
    const [ifTrue, ifFalse] = [true, false].map((value) => doubtOf(pairing, written, value));
    if (ifTrue === undefined && ifFalse === undefined) return undefined;
    leaning += (ifFalse ?? 0) - (ifTrue ?? 0);
  }
  return leaning > 0;
}
