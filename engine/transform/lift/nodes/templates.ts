import { type Node, propertyNameOf } from '../../../code/walk.ts';
import { type NodeLift, type Piece, enclosed, respell } from './node-lift.ts';

/** What stands between the quotes of a string. */
function rawTextOf(node: Node): string | undefined {
  const isString = node.type === 'Literal' && typeof node.value === 'string';
  return isString ? node.raw?.slice(1, -1) : undefined;
}

function inTemplate(raw: string): string {
  return raw.replace(/\\[^]|`|\$\{/g, (found) => {
    if (found[0] !== '\\') return `\\${found}`;
    return /["']/.test(found) ? found.slice(1) : found;
  });
}

/** `"a".concat(b, "c")` → `` `a${b}c` ``. */
export const templates: NodeLift = (node) => {
  const parts: Node[] = [];
  let start = node;
  while (start.type === 'CallExpression' && start.callee.type === 'MemberExpression') {
    const { callee, arguments: given, optional } = start;
    if (optional || callee.optional || propertyNameOf(callee) !== 'concat') return undefined;
    const values = given.filter((one) => rawTextOf(one) === undefined);
    if (values.length > 1 || values[0]?.type === 'SpreadElement') return undefined;
    parts.unshift(...given);
    start = callee.object;
  }
  let raw = start === node ? undefined : rawTextOf(start);
  // A template has no octal escapes.
  if (raw === undefined || [start, ...parts].some((one) => /\\\d/.test(rawTextOf(one) ?? '')))
    return undefined;
  const pieces: Piece[] = [];
  for (const part of parts) {
    const text = rawTextOf(part);
    if (text === undefined) pieces.push(inTemplate(raw), '${', ...enclosed(part), '}');
    raw = text === undefined ? '' : raw + text;
  }
  return pieces.length > 0
    ? respell(node, enclosed('`', ...pieces, inTemplate(raw), '`'))
    : undefined;
};
