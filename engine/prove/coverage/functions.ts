import type { Analyse } from '../../code/analysis.ts';
import { lineIndexOf } from '../../code/positions.ts';
import { assignedName } from '../../code/values.ts';
import { type FunctionNode, type Node, isFunction, propertyNameOf, walk } from '../../code/walk.ts';

export interface FunctionFacts {
  readonly name: string;
  readonly start: number;
  readonly bodyStart: number;
  readonly end: number;
  readonly line: number;
  readonly column: number;
}

function nameOf(node: FunctionNode, parent: Node | undefined): string {
  return (
    node.id?.name ?? (parent && (assignedName(parent) ?? propertyNameOf(parent))) ?? '(anonymous)'
  );
}

/** A method begins at its key, and source maps put an exported function at its `export`. */
function beginsWith(parent: Node | undefined): parent is Node {
  if (parent?.type === 'Property') return parent.method || parent.kind !== 'init';
  return parent?.type === 'MethodDefinition' || Boolean(parent?.type.startsWith('Export'));
}

/** Every function of a file, in source order. */
export const analyse: Analyse<FunctionFacts[]> = ({ program, text }) => {
  const lines = lineIndexOf(text);
  const functions: FunctionFacts[] = [];
  walk(program, (node, ancestors) => {
    if (!isFunction(node) || !node.body) return;
    const parent = ancestors.at(-1);
    const start = beginsWith(parent) ? parent.start : node.start;
    const place = { start, bodyStart: node.body.start, end: node.end, ...lines.positionAt(start) };
    functions.push({ name: nameOf(node, parent), ...place });
  });
  return functions.sort((a, b) => a.start - b.start);
};
