import { sha256 } from '../../../support/hash.ts';
import { type Node, propertyNameOf, stringValueOf } from '../../../code/walk.ts';

/** Finds strings stored under a name that ends in `B64`, and keeps those that are not base64. */
export class BlobCollector {
  count = 0;
  readonly bad: { name: string; start: number; hash: string }[] = [];

  visit(node: Node): void {
    switch (node.type) {
      case 'VariableDeclarator':
        return this.check(node.id, node.init);
      case 'AssignmentExpression':
      case 'AssignmentPattern':
        return this.check(node.left, node.right);
      case 'Property':
      case 'PropertyDefinition':
        return this.check(node, node.value);
    }
  }

  private check(target: Node, value: Node | null): void {
    const name = target.type === 'Identifier' ? target.name : propertyNameOf(target);
    if (!value || !name?.endsWith('B64')) return;
    const text = constantText(value);
    if (text === undefined) return;
    this.count++;
    if (!isBase64(text)) this.bad.push({ name, start: value.start, hash: sha256(text) });
  }
}

/** Long blobs are often written as a sum of strings, or with `as const`. */
function constantText(root: Node): string | undefined {
  let text = '';
  const pending = [root];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.type === 'BinaryExpression' && node.operator === '+') {
      pending.push(node.right, node.left);
    } else if (node.type === 'TSAsExpression' || node.type === 'TSSatisfiesExpression') {
      pending.push(node.expression);
    } else {
      const part = stringValueOf(node);
      if (part === undefined) return undefined;
      text += part;
    }
  }
  return text;
}

/** What `atob` accepts, alone or as the payload of a data URL. */
function isBase64(text: string): boolean {
  try {
    atob(text.replace(/^data:[^,]*;base64,/, ''));
    return true;
  } catch {
    return false;
  }
}
