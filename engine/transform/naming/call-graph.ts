import { type Binding, bindingOf } from '../../code/bindings.ts';
import type { Project } from '../codemod/project/load.ts';
import {
  type CallNode,
  type ClassNode,
  isCall,
  isCallable,
  isClass,
  soleValueOf,
} from '../../code/values.ts';
import { findAncestor, linkParents } from '../../code/parents.ts';
import {
  type FunctionNode,
  type Node,
  type NodeOfType,
  isFunction,
  propertyNameOf,
} from '../../code/walk.ts';
import { memoize } from '../../support/memo.ts';
import { calleeIn, keyOf, memberName } from './shapes.ts';

const BUILT_IN_METHODS = new Set(
  [Object, Array, String, Map, Set, Promise, Function, RegExp, DataView, EventTarget].flatMap(
    (type) => [...Object.getOwnPropertyNames(type), ...Object.getOwnPropertyNames(type.prototype)],
  ),
);
const MAX_ALIASES = 6;

/**
 * Which function each call runs, as far as names tell. It guides naming only, so it may guess:
 * a method whose name only one function in the project has is taken to be that function.
 */
export class CallGraph {
  readonly #callees = new Map<Node, FunctionNode>();
  readonly #callers = new Map<FunctionNode, (readonly Node[])[]>();
  /** Null where several functions share the key. */
  readonly #methods = new Map<string, FunctionNode | null>();
  readonly #originOf: (binding: Binding) => Binding;

  constructor(project: Project, originOf: (binding: Binding) => Binding) {
    this.#originOf = originOf;
    const calls: CallNode[] = [];
    for (const { source } of project.files.values()) {
      linkParents(source.program, (node) => {
        if (isCall(node)) calls.push(node);
        else if (node.type === 'AssignmentExpression') this.#noteMethod(node.right);
        else if ('key' in node && 'value' in node && node.value) this.#noteMethod(node.value);
      });
    }
    for (const call of calls.reverse()) {
      const callee = this.#resolve(calleeIn(call));
      if (!callee || call.arguments.some(({ type }) => type === 'SpreadElement')) continue;
      this.#callees.set(call, callee);
      if (!this.#callers.get(callee)?.push(call.arguments))
        this.#callers.set(callee, [call.arguments]);
    }
  }

  calleeOf(call: Node): FunctionNode | undefined {
    return this.#callees.get(call);
  }

  callersOf(callee: FunctionNode): readonly (readonly Node[])[] {
    return this.#callers.get(callee) ?? [];
  }

  #noteMethod(value: Node): void {
    const method =
      isCallable(value) || value.type === 'Identifier' ? this.#resolve(value) : undefined;
    const key = method && keyOf(value);
    if (!method || !key || BUILT_IN_METHODS.has(key)) return;
    this.#methods.set(
      key,
      (this.#methods.get(key) ?? method) === method && this.#methods.get(key) !== null
        ? method
        : null,
    );
  }

  #resolve(callee: Node, depth = 0): FunctionNode | undefined {
    if (isFunction(callee)) return callee;
    if (depth > MAX_ALIASES) return undefined;
    if (isClass(callee)) {
      return (
        methodOf(callee, 'constructor') ??
        (callee.superClass ? this.#resolve(callee.superClass, depth + 1) : undefined)
      );
    }
    if (callee.type === 'Super') {
      const parent = findAncestor(callee, isClass)?.superClass;
      return parent ? this.#resolve(parent, depth + 1) : undefined;
    }
    if (callee.type === 'MemberExpression') {
      const key = memberName(callee) ?? '';
      return (
        this.#methodOf(this.#classOf(callee.object), key) ?? this.#methods.get(key) ?? undefined
      );
    }
    const value = this.#valueOf(callee);
    return value && this.#resolve(value, depth + 1);
  }

  /** The class of `this`, of a variable that holds a `new`, or of a field that starts as one. */
  #classOf(object: Node): Node | undefined {
    if (object.type === 'ThisExpression') return findAncestor(object, isClass);
    const made = object.type === 'MemberExpression' ? startOfField(object) : this.#valueOf(object);
    return made?.type === 'NewExpression' ? this.#valueOf(made.callee) : undefined;
  }

  #methodOf(owner: Node | undefined, key: string, depth = 0): FunctionNode | undefined {
    if (!isClass(owner) || depth > MAX_ALIASES) return undefined;
    const parent = owner.superClass ? this.#valueOf(owner.superClass) : undefined;
    return methodOf(owner, key) ?? this.#methodOf(parent, key, depth + 1);
  }

  #valueOf(node: Node): Node | undefined {
    const binding = bindingOf(node);
    return binding && soleValueOf(this.#originOf(binding));
  }
}

const membersOf = memoize(
  ({ body }: ClassNode) => new Map(body.body.toReversed().map((one) => [propertyNameOf(one), one])),
);

function startOfField(read: NodeOfType<'MemberExpression'>): Node | undefined {
  const owner = read.object.type === 'ThisExpression' ? findAncestor(read, isClass) : undefined;
  const field = owner && membersOf(owner).get(propertyNameOf(read) ?? '');
  return (field?.type === 'PropertyDefinition' && field.value) || undefined;
}

function methodOf(owner: ClassNode, key: string): FunctionNode | undefined {
  const method = membersOf(owner).get(key);
  return method?.type === 'MethodDefinition' && isFunction(method.value) ? method.value : undefined;
}
