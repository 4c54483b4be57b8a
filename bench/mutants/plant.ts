import type { TextEdit } from '../../engine/code/edit.ts';
import type { ParsedSource } from '../../engine/code/parse.ts';
import { type Node, walk } from '../../engine/code/walk.ts';

export const FAULT_KINDS = ['constant', 'operator', 'swapped arguments', 'dropped call'] as const;

export interface Fault extends TextEdit {
  readonly kind: (typeof FAULT_KINDS)[number];
}

const OTHER_OPERATOR: Record<string, string> = {
  '+': '-',
  '-': '+',
  '*': '/',
  '/': '*',
  '<': '>=',
  '>': '<=',
  '<=': '>',
  '>=': '<',
  '===': '!==',
  '!==': '===',
  '==': '!=',
  '!=': '==',
  '&&': '||',
  '||': '&&',
};

function faultAt(node: Node, parent: Node | undefined, text: string): Fault | undefined {
  const { start, end } = node;
  const source = (part: Node): string => `(${text.slice(part.start, part.end)})`;
  if (node.type === 'Literal' && !(parent && 'key' in parent && parent.key === node)) {
    if (typeof node.value === 'number')
      return { kind: 'constant', start, end, text: `${node.value * 2 + 1}` };
    if (typeof node.value === 'boolean')
      return { kind: 'constant', start, end, text: `${!node.value}` };
  }
  if (node.type === 'BinaryExpression' || node.type === 'LogicalExpression') {
    const other = OTHER_OPERATOR[node.operator];
    if (other)
      return {
        kind: 'operator',
        start,
        end,
        text: `(${source(node.left)} ${other} ${source(node.right)})`,
      };
  }
  if (node.type === 'ExpressionStatement' && node.expression.type === 'CallExpression') {
    return { kind: 'dropped call', start, end, text: ';' };
  }
  if (node.type !== 'CallExpression' && node.type !== 'NewExpression') return undefined;
  const [first, second] = node.arguments;
  if (!first || !second || [first, second].some(({ type }) => type === 'SpreadElement'))
    return undefined;
  if (source(first) === source(second) || text.slice(first.end, second.start).trim() !== ',')
    return undefined;
  return {
    kind: 'swapped arguments',
    start: first.start,
    end: second.end,
    text: `${source(second)}, ${source(first)}`,
  };
}

/** Every fault that could be planted at a place that `hasRun`. */
export function listFaults(
  { program, text }: ParsedSource,
  hasRun: (offset: number) => boolean,
): Fault[] {
  const faults: Fault[] = [];
  walk(program, (node, ancestors) => {
    const fault = hasRun(node.start) ? faultAt(node, ancestors.at(-1), text) : undefined;
    if (fault) faults.push(fault);
  });
  return faults;
}
