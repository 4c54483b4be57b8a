import { bindingOf } from '../../../code/bindings.ts';
import { holdersOf, isClass } from '../../../code/values.ts';
import { parentOf } from '../../../code/parents.ts';
import { type Node, isFunction, propertyNameOf, stringValueOf, walk } from '../../../code/walk.ts';
import { type Clue, type Rule, clue, derive } from '../rule.ts';
import { argumentPlace, calledName, memberName } from '../shapes.ts';
import { pascalCase } from '../words.ts';

/** What a function or class calls itself: `displayName`, `this.name`, `this.type`. */
export const ownName: Rule = {
  id: 'own-name',
  ofUse(use, parent) {
    const write = parentOf(parent);
    if (memberName(parent) === 'displayName' && write?.type === 'AssignmentExpression') {
      return clue(asTypeName(write.right), 0.98);
    }
    const place = argumentPlace(use);
    const isElement = place?.index === 1 && calledName(place.call) === 'define';
    const tag = isElement ? stringValueOf(place.call.arguments[0]) : undefined;
    return tag?.includes('-') ? clue(pascalCase(tag), 0.9) : undefined;
  },
  ofBinding({ callable, binding, isConstructor }, known) {
    if (!callable) return undefined;
    const twin = holdersOf(callable).find((holder) => holder !== binding);
    const clues = [derive(known.nameOf(twin), 0.99)];
    if (!isConstructor) return clues;
    for (const member of isClass(callable) ? callable.body.body : []) {
      if (member.type === 'PropertyDefinition')
        clues.push(fromField(propertyNameOf(member), member.value));
      const isSetUp = member.type === 'MethodDefinition' && member.kind === 'constructor';
      if (isSetUp) clues.push(...fromConstructor(member.value.body));
      if (member.type === 'StaticBlock') clues.push(...fromConstructor(member));
    }
    return isFunction(callable) ? [...clues, ...fromConstructor(callable.body)] : clues;
  },
};

function asTypeName(value: Node | null): string | undefined {
  const text = stringValueOf(value);
  return text && /^[A-Z][\w$]*$/.test(text) ? text : undefined;
}

function fromField(key: string | undefined, value: Node | null): Clue | undefined {
  if (key === 'displayName' || key === 'name') return clue(asTypeName(value), 0.93);
  if (key === 'type' || key === 'className') return clue(asTypeName(value), 0.8);
  return undefined;
}

function fromConstructor(body: Node | null): (Clue | undefined)[] {
  const clues: (Clue | undefined)[] = [];
  if (!body) return clues;
  walk(body, (node) => {
    if (node.type !== 'AssignmentExpression') return !isFunction(node);
    const object = node.left.type === 'MemberExpression' ? node.left.object : undefined;
    const key = memberName(node.left);
    if (object?.type === 'ThisExpression') clues.push(fromField(key, node.right));
    const isShared = memberName(object) === 'prototype' && !bindingOf(node.right);
    if (isShared && key && /^is[A-Z]/.test(key)) clues.push(clue(key.slice(2), 0.85));
    return false;
  });
  return clues;
}
