import type { Analyse } from '../../../code/analysis.ts';
import { findFreeNames } from '../../../code/free-names.ts';
import { type LineIndex, lineIndexOf } from '../../../code/positions.ts';
import type { IdentifierNode } from '../../../code/scope.ts';
import type { Node } from '../../../code/walk.ts';
import { BlobCollector } from './blobs.ts';
import { BridgeCollector } from './bridge.ts';
import { GlobalWriteCollector } from './global-writes.ts';
import { GuardCollector } from './guards.ts';
import type { FreeName, SourceFacts } from './types.ts';

const MINIFIED_LINE_LENGTH = 500;
const MINIFIED_MIN_LENGTH = 5_000;

export const analyse: Analyse<SourceFacts> = (source) => {
  const lines = lineIndexOf(source.text);
  const blobs = new BlobCollector();
  const bridge = new BridgeCollector();
  const guards = new GuardCollector();
  const writes = new GlobalWriteCollector();
  const ambient: IdentifierNode[] = [];
  const { references, topLevel } = findFreeNames(source, (node, ancestors) => {
    if (node.type === 'Identifier' || node.type === 'Literal') return;
    blobs.visit(node);
    bridge.visit(node, ancestors);
    guards.visit(node, ancestors);
    writes.visit(node, ancestors);
    if (source.language.startsWith('ts')) ambient.push(...ambientNames(node, ancestors));
  });

  const { length } = source.text;
  const published = bridge.result();
  return {
    isModule: source.sourceType === 'module',
    length,
    isMinified: length > MINIFIED_MIN_LENGTH && length / lines.lineCount > MINIFIED_LINE_LENGTH,
    free: groupByName(references, guards, lines),
    topLevel: source.sourceType === 'module' ? [] : topLevel,
    published: [...writes.names, ...(published?.names ?? [])],
    bridge: published && {
      names: published.names,
      unclear: published.unclear.map((offset) => lines.positionAt(offset)),
    },
    ambient: ambient.map(({ name, start }) => ({ name, ...lines.positionAt(start) })),
    blobCount: blobs.count,
    badBlobs: blobs.bad.map(({ start, ...blob }) => ({ ...blob, ...lines.positionAt(start) })),
  };
};

function groupByName(
  references: readonly IdentifierNode[],
  guards: GuardCollector,
  lines: LineIndex,
): FreeName[] {
  const names = new Map<string, FreeName>();
  for (const { name, start } of references) {
    const known = names.get(name) ?? { name, uses: 0, ...lines.positionAt(start) };
    const unguarded =
      known.unguarded ?? (guards.covers(name, start) ? undefined : lines.positionAt(start));
    names.set(name, { ...known, uses: known.uses + 1, unguarded });
  }
  return [...names.values()];
}

/** Values that TypeScript is told exist, and that nothing in the file creates. */
function ambientNames(node: Node, ancestors: readonly Node[]): IdentifierNode[] {
  const owner = ancestors.at(-2);
  const isInGlobalBlock = owner?.type === 'TSModuleDeclaration' && owner.kind === 'global';
  if (!isInGlobalBlock && !('declare' in node && node.declare)) return [];
  if (node.type === 'VariableDeclaration') {
    return node.declarations.flatMap(({ id }) => (id.type === 'Identifier' ? [id] : []));
  }
  const isNamedValue = node.type === 'TSDeclareFunction' || node.type === 'ClassDeclaration';
  return isNamedValue && node.id ? [node.id] : [];
}
