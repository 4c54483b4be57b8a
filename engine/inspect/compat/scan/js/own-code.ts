// What the app's own objects, classes and functions hold, take and give back.
import { type Binding, bindingOf } from '../../../../code/bindings.ts';
import { parentOf } from '../../../../code/parents.ts';
import {
  callsOf,
  holdersOf,
  isClass,
  ownerOf,
  parameterOf,
  resolveValue,
} from '../../../../code/values.ts';
import {
  type FunctionNode,
  type Node,
  isFunction,
  propertyNameOf,
  walk,
} from '../../../../code/walk.ts';
import { memoize } from '../../../../support/memo.ts';

const MAX_CALLS = 6;
const MAX_BASE_CLASSES = 8;

/** An object literal, a function or a class, or an instance of that class. */
export interface OwnValue {
  readonly definition: Node;
  readonly isInstance?: boolean;
}

type Members = Map<string, Node[]>;

const membersOf = memoize(listMembers);

export function memberNameOf(node: Node): string | undefined {
  const key = node.type === 'MemberExpression' ? node.property : 'key' in node && node.key;
  return key && key.type === 'PrivateIdentifier' ? `#${key.name}` : propertyNameOf(node);
}

function hasOwnThis(node: Node): boolean {
  return isClass(node) || (isFunction(node) && node.type !== 'ArrowFunctionExpression');
}

function listMembers(definition: Node): Members {
  const members: Members = new Map();
  const add = (place: Node, isStatic: boolean, holder: Node): void => {
    const name = `${isStatic ? 'static ' : ''}${memberNameOf(place)}`;
    if (!members.get(name)?.push(holder)) members.set(name, [holder]);
  };
  if (definition.type === 'ObjectExpression') {
    for (const property of definition.properties) add(property, true, property);
  }
  for (const member of isClass(definition) ? definition.body.body : []) {
    if (!('value' in member)) continue;
    add(member, member.static, member);
    if (!member.value) continue;
    walk(member.value, (node) => {
      const target = node.type === 'AssignmentExpression' ? node.left : undefined;
      const isOnThis =
        target?.type === 'MemberExpression' && target.object.type === 'ThisExpression';
      if (isOnThis) add(target, member.static, node);
      return node === member.value || !hasOwnThis(node);
    });
  }
  return members;
}

/** The properties, methods, fields and assignments to `this` that give a member its value. */
export function declarationsOf({ definition, isInstance }: OwnValue, name: string): Node[] {
  let holder = definition;
  for (let step = 0; step < MAX_BASE_CLASSES; step++) {
    const found = membersOf(holder).get(isInstance ? name : `static ${name}`);
    if (found) return found;
    if (!isClass(holder) || !holder.superClass) break;
    holder = resolveValue(holder.superClass);
  }
  return [];
}

/** What `this` and `super` belong to, inside a class or an object's method. */
export function ownerAround(start: Node): OwnValue | undefined {
  for (let node = parentOf(start); node; node = parentOf(node)) {
    const parent = parentOf(node);
    if (parent?.type === 'ClassBody') {
      const isStatic = node.type === 'StaticBlock' || ('static' in node && node.static);
      return { definition: parentOf(parent) as Node, isInstance: !isStatic };
    }
    if (hasOwnThis(node) && parent?.type !== 'MethodDefinition') return undefined;
  }
  return undefined;
}

export function returnedValuesOf({ body }: FunctionNode): Node[] {
  if (body?.type !== 'BlockStatement') return body ? [body] : [];
  const values: Node[] = [];
  walk(body, (node) => {
    if (node.type === 'ReturnStatement' && node.argument) values.push(node.argument);
    return /(Statement|Case|Clause)$/.test(node.type);
  });
  return values;
}

/** What each call passes for a parameter, where the function is never handed on as a value. */
export function argumentsFor(binding: Binding): Node[] {
  const parameter = parameterOf(binding);
  if (!parameter) return [];
  const { owner, index } = parameter;
  const references = holdersOf(ownerOf(owner)).flatMap((holder) => holder.references);
  if (references.length > MAX_CALLS) return [];
  const calls = callsOf(owner);
  if (references.filter((reference) => reference.isRead()).length > calls.length) return [];
  const passed = calls.map((call) => call.arguments.slice(0, index + 1));
  if (passed.flat().some(({ type }) => type === 'SpreadElement')) return [];
  return passed.flatMap((list) => list[index] ?? []);
}

/** True for `import * as name`, whose members are a module's own exports. */
export function isModuleNamespace(node: Node): boolean {
  return bindingOf(node)?.defs[0]?.node.type === 'ImportNamespaceSpecifier';
}
