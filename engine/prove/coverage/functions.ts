import type { Analyse } from '../../code/analysis.ts';
import { lineIndexOf } from '../../code/positions.ts';
import { assignedName } from '../../code/values.ts';
import { type FunctionNode, type Node, isFunction, propertyNameOf, walk } from '../../code/walk.ts';
import { ShapeHash } from './shape.ts';

export interface FunctionFacts {
  readonly name: string;
  readonly start: number;
  readonly bodyStart: number;
  readonly end: number;
  readonly line: number;
  readonly column: number;
  /** The same for two functions that differ only in names, layout and the functions inside them. */
  readonly shape: string;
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
  const open: { shape: ShapeHash; facts: Omit<FunctionFacts, 'shape'> }[] = [];
  const enter = (node: Node, ancestors: readonly Node[]): void => {
    const parent = ancestors.at(-1);
    if (isFunction(node) && node.body) {
      const start = beginsWith(parent) ? parent.start : node.start;
      const place = {
        start,
        bodyStart: node.body.start,
        end: node.end,
        ...lines.positionAt(start),
      };
      open.at(-1)?.shape.add('function');
      open.push({ shape: new ShapeHash(), facts: { name: nameOf(node, parent), ...place } });
    }
    open.at(-1)?.shape.enter(node, parent);
  };
  walk(program, enter, (node) => {
    open.at(-1)?.shape.leave(node);
    const done = isFunction(node) && node.body ? open.pop() : undefined;
    if (done) functions.push({ ...done.facts, shape: done.shape.digest() });
  });
  return functions.sort((a, b) => a.start - b.start);
};
