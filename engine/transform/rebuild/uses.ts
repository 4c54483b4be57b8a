// What became of each use of an import in the deployed code. That tells what a lost file gave.
import { type Binding } from '../../code/bindings.ts';
import { findAncestor, parentOf } from '../../code/parents.ts';
import { type Node, propertyNameOf } from '../../code/walk.ts';
import type { MappedSource } from './bundles.ts';
import { literalInPlaceOf } from './fit/in-place.ts';
import { isType, leafOf } from './fit/leaves.ts';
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

/** Of `{ name }`, only the key is mapped. */
function shorthandValueOf(pairing: Pairing, reference: Node): Node | undefined {
  const property = parentOf(reference);
  if (property?.type !== 'Property' || !property.shorthand) return undefined;
  const deployed = parentOf(pairing.counterpartOf(property.key));
  const value = deployed?.type === 'Property' ? deployed.value : undefined;
  return value && (value.type === 'MemberExpression' || leafOf(value)) ? value : undefined;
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
    pairing.counterpartOf(reference) ??
    shorthandValueOf(pairing, reference) ??
    leaves.findLast(({ kind }) => kind === 'variable')?.node;
  if (variable) {
    const kept = namesOf(chainOf(variable));
    const length = names.findIndex((_, at) => names.slice(at).every((name, i) => name === kept[i]));
    return upTo(length < 0 ? names.length : length, variable);
  }
  const last = chain.at(-1) ?? reference;
  const around = parentOf(last);
  const length =
    names.length -
    Number(names.length > 0 && !!around && 'callee' in around && around.callee === last);
  const literal = leaves.find(({ kind }) => kind === 'literal')?.node;
  // A lowered template keeps its parts apart: `"v".concat("1.0")`.
  const call = parentOf(literal);
  const isPart = call?.type === 'CallExpression' && propertyNameOf(call.callee) === 'concat';
  if (!literal || (mayBeFolded(pairing, last) && !isPart))
    return upTo(names.length, literalInPlaceOf(pairing, last));
  const sign = parentOf(literal);
  return upTo(length, sign?.type === 'UnaryExpression' && sign.operator === '-' ? sign : literal);
}

export function usesOf(importer: MappedSource, pairing: Pairing, binding: Binding): Use[] {
  // JSX uses `React` without naming it.
  const made =
    binding.name === 'React' && pairing.landings.find(({ leaf }) => leaf.value === 'createElement');
  const member = made ? parentOf(made.leaf.node) : undefined;
  const written = binding.defs[0]?.name;
  if (binding.references.length === 0 && member?.type === 'MemberExpression' && written)
    return [{ importer, pairing, written, path: [], deployed: member.object }];
  return binding.references
    .filter(({ identifier, isValueReference }) => {
      const isExport = parentOf(identifier)?.type === 'ExportSpecifier';
      return (
        isValueReference !== false &&
        !isExport &&
        !findAncestor(identifier, (up): up is Node => isType(up))
      );
    })
    .map(({ identifier }) => useAt(importer, pairing, identifier));
}

export function isLiteral(node: Node): boolean {
  return (
    leafOf(node.type === 'UnaryExpression' && !leafOf(node) ? node.argument : node)?.kind ===
    'literal'
  );
}
