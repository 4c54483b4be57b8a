import globals from 'globals';
import { type Node, isPropertyName } from '../../code/walk.ts';

/** No minifier renames these, so one in place of another is a change. */
const BUILT_INS = new Set([...Object.keys(globals.builtin), 'setTimeout', 'setInterval', 'fetch']);

/** A formatter drops empty statements and regroups `a && (b && c)`, so neither leaves a mark. */
function isLayout(node: Node): boolean {
  return node.type === 'EmptyStatement' || node.type === 'LogicalExpression';
}

/** Hashes the nodes of one function, with each variable known only by when it first appears. */
export class ShapeHash {
  private low = 0x811c9dc5;
  private high = 0x1b873593;
  private readonly variables = new Map<string, number>();

  add(text: string): void {
    for (let index = 0; index <= text.length; index++) {
      const code = text.charCodeAt(index) || 0;
      this.low = Math.imul(this.low ^ code, 0x01000193);
      this.high = Math.imul(this.high ^ code, 0x5bd1e995) ^ (this.high >>> 15);
    }
  }

  enter(node: Node, parent: Node | undefined): void {
    if (isLayout(node)) return;
    if (parent?.type === 'LogicalExpression') this.add(parent.operator);
    this.add(node.type);
    if (node.type === 'Identifier')
      this.add(
        isPropertyName(node, parent) || BUILT_INS.has(node.name)
          ? node.name
          : this.numberOf(node.name),
      );
    else if (node.type === 'Literal') this.add(`${typeof node.value} ${String(node.value)}`);
    else if (node.type === 'TemplateElement') this.add(node.value.raw);
    else if ('operator' in node) this.add(node.operator);
    else if ('async' in node) this.add(String(node.async));
  }

  leave(node: Node): void {
    if (!isLayout(node)) this.add('');
  }

  private numberOf(name: string): string {
    if (!this.variables.has(name)) this.variables.set(name, this.variables.size);
    return String(this.variables.get(name));
  }

  digest(): string {
    return `${(this.low >>> 0).toString(36)}.${(this.high >>> 0).toString(36)}`;
  }
}
