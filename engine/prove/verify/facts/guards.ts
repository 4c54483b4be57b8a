import type { Span } from '../../../code/edit.ts';
import {
  type Node,
  type NodeOfType,
  isFunction,
  propertyNameOf,
  stringValueOf,
} from '../../../code/walk.ts';
import { isGlobalObject } from './global-writes.ts';

const TESTING_PARENTS = new Set<string | undefined>([
  'LogicalExpression',
  'ConditionalExpression',
  'IfStatement',
  'UnaryExpression',
]);

/** Finds where code asks whether a global exists. The answer holds to the end of that function. */
export class GuardCollector {
  private readonly spans = new Map<string, Span[]>();
  /** The last branch of a UMD wrapper names globals that exist only where no loader does. */
  private readonly loaderFallbacks: Span[] = [];

  visit(node: Node, ancestors: readonly Node[]): void {
    const name = testedName(node, ancestors);
    if (name === undefined) return;
    const choice = name === 'define' ? ancestors.findLast(isChoice) : undefined;
    if (choice?.alternate && node.end <= choice.test.end)
      this.loaderFallbacks.push(choice.alternate);
    const owner = ancestors.findLast(isFunction) ?? (ancestors[0] as Node);
    const spans = this.spans.get(name) ?? [];
    this.spans.set(name, spans);
    spans.push({ start: node.start, end: owner.end });
  }

  covers(name: string, offset: number): boolean {
    const holds = ({ start, end }: Span): boolean => start <= offset && offset < end;
    return this.spans.get(name)?.some(holds) || this.loaderFallbacks.some(holds);
  }
}

function isChoice(node: Node): node is NodeOfType<'IfStatement' | 'ConditionalExpression'> {
  return node.type === 'IfStatement' || node.type === 'ConditionalExpression';
}

/** The name in `typeof name`, `"name" in window` or `if (window.name)`. */
function testedName(node: Node, ancestors: readonly Node[]): string | undefined {
  switch (node.type) {
    case 'UnaryExpression':
      return node.operator === 'typeof' && node.argument.type === 'Identifier'
        ? node.argument.name
        : undefined;
    case 'BinaryExpression':
      return node.operator === 'in' && isGlobalObject(node.right)
        ? stringValueOf(node.left)
        : undefined;
    case 'MemberExpression':
      return isGlobalObject(node.object) && TESTING_PARENTS.has(ancestors.at(-1)?.type)
        ? propertyNameOf(node)
        : undefined;
    default:
      return undefined;
  }
}
