import type { Purity } from '../../../code/effects.ts';
import { type Node, isFunction, isPropertyName, stringValueOf, walk } from '../../../code/walk.ts';
import { type Graph, type Unit, firstRuns } from './graph.ts';

export interface Blob {
  readonly unit: Unit;
  /** `vertex`, `fragment`, `image` and so on. */
  readonly kind: string;
  readonly folder: 'shaders' | 'data';
}

const LEAST_SHADER = 200;
const LEAST_DATA = 2000;
const DATA = /^(Literal|Template(Literal|Element)|Property|(Array|Object|Unary)Expression)$/;
const SHADER =
  /\bvoid\s+main\s*\(|\bgl_[A-Z]|@(vertex|fragment|compute)\b|\buniform\s+(float|vec\d|mat\d|sampler)/;

/** True where a value is spelled out in full, with no variable, call or function in it. */
function isData(root: Node): boolean {
  let isPlain = true;
  walk(root, (node, ancestors) => {
    const parent = ancestors.at(-1);
    const isKey = parent?.type === 'Property' && !parent.shorthand && isPropertyName(node, parent);
    isPlain &&= DATA.test(node.type) || isKey;
    return isPlain;
  });
  return isPlain;
}

function blobOf(unit: Unit, purity: Purity): Blob | undefined {
  const { node } = unit;
  if (node.type !== 'VariableDeclarator' || !node.init || node.id.type !== 'Identifier')
    return undefined;
  const text = stringValueOf(node.init) ?? '';
  if (text.length >= LEAST_SHADER && SHADER.test(text)) {
    const stage = /gl_Position|@vertex/.test(text)
      ? 'vertex'
      : /\bmain\b/.test(text)
        ? 'fragment'
        : 'chunk';
    return { unit, kind: stage, folder: 'shaders' };
  }
  if (node.end - node.start < LEAST_DATA || !isData(node.init) || !purity.isPure(node.init))
    return undefined;
  return { unit, kind: /^data:([a-z]+)/.exec(text)?.[1] ?? 'data', folder: 'data' };
}

/** The units that nothing assigns to again, and that no earlier code can get to read. */
function settledUnits(graph: Graph): Unit[] {
  const { units, homeOf } = graph;
  const reassigned = new Set(
    units.flatMap((unit) => [...unit.writes].filter((binding) => homeOf.get(binding) !== unit)),
  );
  const runsAt = firstRuns(graph);
  return units.filter((unit, index) => {
    const isHoisted = unit.node.type === 'FunctionDeclaration';
    const isConstant = ![...unit.declares].some((binding) => reassigned.has(binding));
    return isConstant && (isHoisted || runsAt.get(unit) === index);
  });
}

/** The constants that can be set sooner than they are. */
export function findBlobs(graph: Graph, purity: Purity): Blob[] {
  return settledUnits(graph).flatMap(
    (unit) => (!unit.origin?.packageName && blobOf(unit, purity)) || [],
  );
}

/** Functions and plain values, whose place among the effects means nothing. */
export function findInertUnits(graph: Graph): Set<Unit> {
  const isInert = ({ node }: Unit): boolean =>
    node.type === 'VariableDeclarator'
      ? node.id.type === 'Identifier' && isInertValue(node.init)
      : node.type === 'FunctionDeclaration';
  return new Set(settledUnits(graph).filter(isInert));
}

function isInertValue(value: Node | null): boolean {
  if (!value) return false;
  if (value.type === 'ArrayExpression') return value.elements.every(isInertValue);
  if (value.type !== 'ObjectExpression') return value.type === 'Literal' || isFunction(value);
  return value.properties.every(
    (property) =>
      property.type === 'Property' && !property.computed && isInertValue(property.value),
  );
}
