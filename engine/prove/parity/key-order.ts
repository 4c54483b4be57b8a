import { type Node, parseTree } from 'jsonc-parser';

const MAX_LENGTH = 1_000_000;

/** Numbers keep their spelling and repeated keys their order, which `JSON.parse` would lose. */
function write(node: Node, text: string): string {
  const children = node.children ?? [];
  const writeAll = (nodes: readonly Node[]): string[] => nodes.map((inner) => write(inner, text));
  if (node.type === 'array') return `[${writeAll(children).join()}]`;
  if (node.type === 'property') return writeAll(children).join(':');
  if (node.type === 'object') {
    const keyOf = (property: Node): string => String(property.children?.[0]?.value);
    const sorted = children.toSorted(
      (a, b) => Number(keyOf(a) > keyOf(b)) - Number(keyOf(a) < keyOf(b)),
    );
    return `{${writeAll(sorted).join()}}`;
  }
  const inner =
    node.type === 'string' && node.parent?.type === 'array' && !node.parent.parent
      ? sortJson(String(node.value))
      : undefined;
  return inner ? JSON.stringify(inner) : text.slice(node.offset, node.offset + node.length);
}

function sortJson(text: string): string | undefined {
  if (text.length > MAX_LENGTH || !/^\s*[{[]/.test(text)) return undefined;
  try {
    JSON.parse(text);
    const tree = parseTree(text);
    return tree && write(tree, text);
  } catch {
    return undefined;
  }
}

/** Sorts the keys of the JSON that a line ends with, or that a call such as `setItem(…)` is given. */
export function withSortedKeys(line: string): string {
  const [, callee, given] = /^([^ (]+)\((.*)\)$/s.exec(line) ?? [];
  const sortedCall = given?.includes('{') && sortJson(`[${given}]`);
  if (sortedCall) return `${callee}(${sortedCall.slice(1, -1)})`;
  const start = line.search(/(?<= )[{[]/);
  const sorted = start < 0 ? undefined : sortJson(line.slice(start));
  return sorted ? line.slice(0, start) + sorted : line;
}
