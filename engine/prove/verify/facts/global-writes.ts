import { type Node, type NodeOfType, isFunction, propertyNameOf } from '../../../code/walk.ts';

const GLOBAL_OBJECTS = new Set(['globalThis', 'window', 'self', 'global']);

export function isGlobalObject(node: Node | undefined): boolean {
  if (node?.type === 'TSAsExpression' || node?.type === 'TSNonNullExpression') {
    return isGlobalObject(node.expression);
  }
  return node?.type === 'Identifier' && GLOBAL_OBJECTS.has(node.name);
}

/** Finds `window.name = …`, also where a UMD wrapper has passed the global object on. */
export class GlobalWriteCollector {
  readonly names = new Set<string>();
  /** For each function, its variables that may hold the global object. */
  private readonly aliases = new Map<Node, Set<string>>();

  visit(node: Node, ancestors: readonly Node[]): void {
    if (node.type === 'CallExpression') {
      this.noteArguments(node, ancestors);
    } else if (node.type === 'VariableDeclarator') {
      if (node.init && this.mayBeGlobal(node.init, ancestors)) {
        this.addAlias(ancestors.findLast(isFunction) ?? (ancestors[0] as Node), node.id);
      }
    } else if (node.type === 'AssignmentExpression' && node.left.type === 'MemberExpression') {
      const name = this.mayBeGlobal(node.left.object, ancestors) && propertyNameOf(node.left);
      if (name) this.names.add(name);
    }
  }

  private noteArguments(call: NodeOfType<'CallExpression'>, ancestors: readonly Node[]): void {
    const { callee } = call;
    if (!isFunction(callee)) return;
    call.arguments.forEach((argument, index) => {
      if (this.mayBeGlobal(argument, ancestors)) this.addAlias(callee, callee.params[index]);
    });
  }

  private addAlias(owner: Node, variable: Node | undefined): void {
    if (variable?.type !== 'Identifier') return;
    this.aliases.set(owner, (this.aliases.get(owner) ?? new Set<string>()).add(variable.name));
  }

  private mayBeGlobal(node: Node, ancestors: readonly Node[]): boolean {
    switch (node.type) {
      case 'ThisExpression':
        return !ancestors.some(bindsThis);
      case 'ConditionalExpression':
        return [node.consequent, node.alternate].some((side) => this.mayBeGlobal(side, ancestors));
      case 'LogicalExpression':
        return this.mayBeGlobal(node.right, ancestors) || this.mayBeGlobal(node.left, ancestors);
      case 'AssignmentExpression':
        return this.mayBeGlobal(node.right, ancestors);
      case 'Identifier':
        return isGlobalObject(node) || this.isAlias(node.name, ancestors);
      default:
        return isGlobalObject(node);
    }
  }

  private isAlias(name: string, ancestors: readonly Node[]): boolean {
    // Minifiers reuse short names in every function, so those count only where they are declared.
    const owners = name.length > 2 ? ancestors : [ancestors.findLast(isFunction) ?? ancestors[0]];
    return owners.some((owner) => owner && this.aliases.get(owner)?.has(name));
  }
}

function bindsThis({ type }: Node): boolean {
  return type === 'FunctionDeclaration' || type === 'FunctionExpression' || type === 'ClassBody';
}
