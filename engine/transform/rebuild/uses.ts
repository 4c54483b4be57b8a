// What became of each use of an import in the deployed code. That tells what a lost file gave.
import { type Binding, bindingOf } from '../../code/bindings.ts';
import { findAncestor, parentOf } from '../../code/parents.ts';
import { type Node, isFunction, propertyNameOf } from '../../code/walk.ts';
import type { MappedSource } from './bundles.ts';
import { isType, isWrapper, leafOf } from './fit/leaves.ts';
import type { Pairing } from './fit/pairing.ts';

export interface Use {
  readonly importer: MappedSource;
  readonly pairing: Pairing;
  /** The import with the members in `path`. */
  readonly written: Node;
  /** The members that the bundler read for it: all of them, where nothing was deployed. */
  readonly path: readonly string[];
  readonly deployed?: Node;
}

/** `a`, `a.b`, `a.b.c`. */
function chainOf(root: Node): Node[] {
  const chain = [root];
  for (let up = parentOf(root); up?.type === 'MemberExpression'; up = parentOf(up)) {
    if (up.object !== chain.at(-1) || propertyNameOf(up) === undefined) break;
    chain.push(up);
  }
  return chain;
}

function namesOf(chain: readonly Node[]): string[] {
  return chain.slice(1).map((member) => propertyNameOf(member) ?? '');
}

/** Whether a literal that maps to `node` may be the value of more than it. */
function mayBeFolded(pairing: Pairing, node: Node): boolean {
  const parent = parentOf(node);
  if (parent?.type === 'UnaryExpression' || parent?.type === 'TemplateLiteral') return true;
  if (parent?.type !== 'BinaryExpression') return false;
  const other = parent.left === node ? parent.right : parent.left;
  return !pairing.firstAnchorIn(other) && !(parent.left === node && pairing.isDeployed(other));
}

export function useAt(importer: MappedSource, pairing: Pairing, reference: Node): Use {
  const chain = chainOf(reference);
  const names = namesOf(chain);
  const upTo = (length: number, deployed?: Node): Use => {
    const written = chain[length] ?? reference;
    return { importer, pairing, written, path: names.slice(0, length), deployed };
  };
  const starts = chain.map((node) => ('property' in node ? node.property.start : node.start));
  const leaves = starts.flatMap((start) => pairing.landingsAt(start)).map(({ leaf }) => leaf);
  // A bundler's helper may be mapped here too, ahead of the variable.
  const variable =
    pairing.counterpartOf(reference) ?? leaves.findLast(({ kind }) => kind === 'variable')?.node;
  if (variable) {
    const kept = namesOf(chainOf(variable));
    const length = names.findIndex((_, at) => names.slice(at).every((name, i) => name === kept[i]));
    return upTo(length < 0 ? names.length : length, variable);
  }
  const last = chain.at(-1) ?? reference;
  const around = parentOf(last);
  const length = names.length - Number(names.length > 0 && !!around && 'callee' in around && around.callee === last);
  const literal = leaves.find(({ kind }) => kind === 'literal')?.node;
  if (!literal || mayBeFolded(pairing, last)) return upTo(names.length);
  const sign = parentOf(literal);
  return upTo(length, sign?.type === 'UnaryExpression' && sign.operator === '-' ? sign : literal);
}

export function usesOf(importer: MappedSource, pairing: Pairing, binding: Binding): Use[] {
  return binding.references
    .filter(({ identifier, isValueReference }) => {
      const isExport = parentOf(identifier)?.type === 'ExportSpecifier';
      return isValueReference !== false && !isExport && !findAncestor(identifier, (up): up is Node => isType(up));
    })
    .map(({ identifier }) => useAt(importer, pairing, identifier));
}

export function isLiteral(node: Node): boolean {
  return leafOf(node.type === 'UnaryExpression' && !leafOf(node) ? node.argument : node)?.kind === 'literal';
}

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
  for (let node = use, up = parentOf(node); up; node = up, up = parentOf(node)) {
    const test = up.type === 'LogicalExpression' ? up.left : 'test' in up && up.test;
    const isBranch = test && test !== node && !pairing.firstAnchorIn(test);
    const isUnit = isFunction(node) || /^(VariableDeclarator|MethodDefinition|Class\w+)$/.test(node.type);
    const isTop = up.type === 'Program' && !branchesOf(use) && node.type !== 'IfStatement';
    // A constant that was put in place of its name leaves nothing of its declaration.
    const isInlined =
      node.type === 'VariableDeclarator' &&
      bindingOf(node.id)?.references.some(
        ({ identifier }) => identifier !== node.id && pairing.landingsAt(identifier.start).length > 0,
      );
    if (isInlined && !isFunction(node.init ?? node)) return true;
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
export function inferFlag(uses: readonly Pick<Use, 'pairing' | 'written'>[]): boolean | undefined {
  let leaning = 0;
  for (const { pairing, written } of uses) {
    const [ifTrue, ifFalse] = [true, false].map((value) => doubtOf(pairing, written, value));
    if (ifTrue === undefined && ifFalse === undefined) return undefined;
    leaning += (ifFalse ?? 0) - (ifTrue ?? 0);
  }
  return leaning > 0;
}
