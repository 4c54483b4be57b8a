import { parentOf } from '../../../../code/parents.ts';
import {
  type Node,
  type NodeOfType,
  propertyNameOf,
  stringValueOf,
} from '../../../../code/walk.ts';
import { globalNamed, instanceOf, isMemberName, memberOf } from '../../data/types.ts';
import { meaningOf } from '../js/meaning.ts';
import { type Fact, Tests } from '../js/tests.ts';
import type { ScriptFacts, Rule, ScriptContext } from '../rule.ts';

function define(name: string | undefined, { defines }: ScriptFacts): void {
  if (name && isMemberName(name)) defines.add(name);
}

function ownMember(node: Node, { facts }: ScriptContext): void {
  const value = 'value' in node ? (node.value as Node | null) : null;
  const isData = value?.type === 'Literal' || parentOf(node)?.type === 'ObjectPattern';
  if (!isData) define(propertyNameOf(node), facts);
}

/** Notes `name` as installed on a constructor, a prototype or the global object. */
function install(object: Node, name: string | undefined, place: Node, facts: ScriptFacts): void {
  define(name, facts);
  const { type } = meaningOf(object);
  if (!type || name === undefined) return;
  const isShared = instanceOf(type) || propertyNameOf(object) === 'prototype';
  if (!isShared && type !== 'Window') return;
  const { key } = memberOf(type, name);
  if (key && isConditional(place)) facts.provides.add(key);
}

/** A polyfill looks before it installs. Code that does not is wrapping the real thing. */
function isConditional(place: Node): boolean {
  if (place.type === 'AssignmentExpression') {
    if (place.operator !== '=' || place.right.type === 'LogicalExpression') return true;
  }
  let child = place;
  let node = parentOf(place);
  while (node && /^(ExpressionStatement|BlockStatement|SequenceExpression)$/.test(node.type)) {
    if (node.type === 'BlockStatement' && returnsIfPresent(node.body[0])) return true;
    child = node;
    node = parentOf(node);
  }
  if (node?.type === 'LogicalExpression') return node.operator !== '&&' || isNegative(node.left);
  if (node?.type !== 'IfStatement' && node?.type !== 'ConditionalExpression') return false;
  if (child === node.consequent) return isNegative(node.test);
  return new Tests().factsOf(node.test, true).some(isStandard);
}

/** `if (Array.prototype.at) return;` */
function returnsIfPresent(statement: Node | undefined): boolean {
  if (statement?.type !== 'IfStatement' || isNegative(statement.test)) return false;
  const { test, consequent } = statement;
  const exit = consequent.type === 'BlockStatement' ? consequent.body[0] : consequent;
  return exit?.type === 'ReturnStatement' && new Tests().factsOf(test, true).some(isStandard);
}

function isStandard(fact: Fact): boolean {
  return !fact.startsWith('.');
}

function isNegative(test: Node): boolean {
  if (test.type === 'LogicalExpression') return isNegative(test.right) || isNegative(test.left);
  if (test.type === 'UnaryExpression') return test.operator === '!';
  if (test.type !== 'BinaryExpression') return false;
  const isFunctionTest = [test.left, test.right].some((side) => stringValueOf(side) === 'function');
  return test.operator.startsWith('!') === isFunctionTest && test.operator !== 'in';
}

/** core-js installs with `$({ target: "Array", proto: true }, { at() {} })`. */
function coreJs(call: NodeOfType<'CallExpression'>, facts: ScriptFacts): void {
  const [options, methods] = call.arguments;
  if (options?.type !== 'ObjectExpression' || methods?.type !== 'ObjectExpression') return;
  const names = options.properties.map(propertyNameOf);
  const target = options.properties[names.indexOf('target')];
  const owner = target?.type === 'Property' ? stringValueOf(target.value) : undefined;
  const type = names.includes('global')
    ? 'Window'
    : owner && names.includes('stat')
      ? `typeof ${owner}`
      : names.includes('proto') && owner;
  for (const method of type ? methods.properties : []) {
    const { key } = memberOf(type as string, propertyNameOf(method) ?? '');
    if (key) facts.provides.add(key);
  }
}

/** Reports nothing itself. It notes the app's own methods and polyfills, which explain other uses. */
export const jsDefinitions: Rule = {
  id: 'js/definition',
  script: {
    Property: ownMember,
    MethodDefinition: ownMember,
    PropertyDefinition: ownMember,
    ExportSpecifier({ exported }, { facts }) {
      if (exported.type === 'Identifier') define(exported.name, facts);
    },
    FunctionDeclaration(node, { facts }) {
      if (parentOf(node)?.type === 'ExportNamedDeclaration') define(node.id?.name, facts);
    },
    AssignmentExpression(node, { facts, isGlobal }) {
      const { left } = node;
      if (left.type === 'MemberExpression') install(left.object, propertyNameOf(left), node, facts);
      const key = left.type === 'Identifier' && isGlobal(left) && globalNamed(left.name).key;
      if (key && isConditional(node)) facts.provides.add(key);
    },
    CallExpression(node, { facts }) {
      coreJs(node, facts);
      // `Object.defineProperty(o, "name", …)`, and the helpers of bundlers that have its shape.
      const [object, name, value] = node.arguments;
      if (object && value) install(object, stringValueOf(name), node, facts);
    },
    ObjectExpression({ properties: [first] }, { facts }) {
      // Babel lists a class's methods as `{ key: "name", value: function () {} }`.
      if (first?.type === 'Property' && propertyNameOf(first) === 'key') {
        define(stringValueOf(first.value), facts);
      }
    },
  },
};
