import { type Node, type NodeOfType, propertyNameOf, stringValueOf } from '../../../code/walk.ts';
import { isGlobalObject } from './global-writes.ts';

interface Publication {
  /** A property name, or an object whose keys are the names. */
  readonly value: Node;
  readonly isKey: boolean;
  /** The innermost `for…of` or `for…in` around the call. */
  readonly loop?: NodeOfType<'ForOfStatement' | 'ForInStatement'>;
}

/** Reads the names that `Object.assign(globalThis, …)` and its two relatives publish. */
export class BridgeCollector {
  private readonly publications: Publication[] = [];
  /** Null where two variables share the name, so that neither is taken for the other. */
  private readonly constants = new Map<string, Node | null>();

  visit(node: Node, ancestors: readonly Node[]): void {
    if (node.type === 'VariableDeclarator' && node.id.type === 'Identifier') {
      this.constants.set(node.id.name, this.constants.has(node.id.name) ? null : node.init);
    }
    if (node.type !== 'CallExpression' || !isGlobalObject(node.arguments[0])) return;
    const method = objectMethodOf(node);
    const [, first, ...rest] = node.arguments;
    if (!first) return;
    if (method === 'defineProperty') {
      this.publications.push({ value: first, isKey: true, loop: ancestors.findLast(isLoop) });
    } else if (method === 'assign' || method === 'defineProperties') {
      for (const value of [first, ...rest]) this.publications.push({ value, isKey: false });
    }
  }

  /** `unclear` holds the offsets of what publishes names that only a run would show. */
  result(): { names: string[]; unclear: number[] } | undefined {
    if (this.publications.length === 0) return undefined;
    const found = this.publications.flatMap(({ value, isKey, loop }) =>
      isKey ? this.namesOfKey(value, loop) : this.keysOf(value),
    );
    return {
      names: found.filter((item) => typeof item === 'string'),
      unclear: found.filter((item) => typeof item === 'number'),
    };
  }

  private valueOf(node: Node): Node {
    const value = (node.type === 'Identifier' && this.constants.get(node.name)) || node;
    const isCast = value.type === 'TSAsExpression' || value.type === 'TSSatisfiesExpression';
    return isCast ? value.expression : value;
  }

  private keysOf(node: Node, within: readonly Node[] = []): (string | number)[] {
    const object = this.valueOf(node);
    if (object.type !== 'ObjectExpression' || within.includes(object)) return [node.start];
    return object.properties.flatMap((property) =>
      property.type === 'SpreadElement'
        ? this.keysOf(property.argument, [...within, object])
        : (propertyNameOf(property) ?? property.start),
    );
  }

  private namesOfKey(key: Node, loop: Publication['loop']): (string | number)[] {
    const fixed = stringValueOf(this.valueOf(key));
    if (fixed !== undefined) return [fixed];
    if (!loop || key.type !== 'Identifier' || loopKeyOf(loop) !== key.name) return [key.start];
    if (loop.type === 'ForInStatement') return this.keysOf(loop.right);
    const list = this.valueOf(loop.right);
    if (list.type === 'ArrayExpression') {
      return list.elements.map((element) => stringValueOf(element) ?? key.start);
    }
    const lists =
      list.type === 'CallExpression' && /^(keys|entries)$/.test(objectMethodOf(list) ?? '');
    return lists && list.arguments[0] ? this.keysOf(list.arguments[0]) : [key.start];
  }
}

function isLoop(node: Node): node is NonNullable<Publication['loop']> {
  return node.type === 'ForOfStatement' || node.type === 'ForInStatement';
}

/** `key` in `for (const key of …)` and `for (const [key, value] of …)`. */
function loopKeyOf({ left }: NonNullable<Publication['loop']>): string | undefined {
  const pattern = left.type === 'VariableDeclaration' ? left.declarations[0]?.id : left;
  const key = pattern?.type === 'ArrayPattern' ? pattern.elements[0] : pattern;
  return key?.type === 'Identifier' ? key.name : undefined;
}

function objectMethodOf({ callee }: NodeOfType<'CallExpression'>): string | undefined {
  if (callee.type !== 'MemberExpression' || callee.object.type !== 'Identifier') return undefined;
  return callee.object.name === 'Object' ? propertyNameOf(callee) : undefined;
}
