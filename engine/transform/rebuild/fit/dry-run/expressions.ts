import { bindingOf } from '../../../../code/bindings.ts';
import { findAncestor, parentOf } from '../../../../code/parents.ts';
import type { FunctionNode, Node, NodeOfType } from '../../../../code/walk.ts';
import { isPreloadHint } from '../../deployed/next.ts';
import { isPlatformGlobal } from '../../../../prove/verify/globals.ts';
import { isAmbient, isWrapper, unwrap } from '../leaves.ts';
import { SKIPPED, contextOf, evaluateCall, evaluateList } from './calls.ts';
import { evaluateElement } from './elements.ts';
import { pause } from './machines.ts';
import { entriesOf, globalNamed, itemsFrom, keyFor, read, write } from './members.ts';
import { binary, joined, unary, updated } from './operators.ts';
import { keyAt, store } from './patterns.ts';
import type { Run } from './run.ts';
import { BUILD_VALUE, type Value } from './values.ts';
import { readVariable } from './variables.ts';

const BUNDLER_NAMES = /^(process|module|exports|__\w+)$/;

function evaluateName(run: Run, node: NodeOfType<'Identifier'>): Value {
  const binding = bindingOf(node);
  if (binding && (run.isDeployed || !isAmbient(binding))) return readVariable(run, binding, node);
  const { name } = node;
  if (name === 'arguments') return itemsFrom(run, contextOf(run)?.args ?? [], 0);
  if (!run.isDeployed && (!isPlatformGlobal(name) || BUNDLER_NAMES.test(name))) {
    const parent = parentOf(node);
    const isCalled = parent && 'callee' in parent && parent.callee === node;
    const isKept = run.setting.names.pairingAt(node)?.counterpartOf(node);
    if (!isCalled && !isKept && name !== 'undefined') return run.term(BUILD_VALUE);
  }
  return globalNamed(run, name);
}

function evaluateMember(run: Run, node: NodeOfType<'MemberExpression'>): Value {
  const { names } = run.setting;
  const exported = names.exportAt(node, run.isDeployed);
  if (exported) return readVariable(run, exported, node);
  const constant = run.isDeployed ? undefined : names.project.constants.of(node);
  if (constant) return constant.value as Value;
  const object = run.evaluate(node.object);
  run.node = node;
  if (object === SKIPPED || (node.optional && run.isNullish(object))) return SKIPPED;
  return read(run, object, keyAt(run, node.property, node.computed));
}

function evaluateObject(run: Run, { properties }: NodeOfType<'ObjectExpression'>): Value {
  const entries: Value[] = [];
  for (const property of properties) {
    if (property.type === 'SpreadElement') {
      entries.push(...entriesOf(run, run.evaluate(property.argument)));
      continue;
    }
    if (run.isDeployed && isPreloadHint(property.key)) continue;
    const key = keyFor(keyAt(run, property.key, property.computed));
    const isPlain = property.kind === 'init';
    entries.push(isPlain ? key : run.term(property.kind, [key]), run.evaluate(property.value));
  }
  return run.make('object', entries);
}

/** Whether the left side of `&&`, `||` or `??` is the result. */
function decides(run: Run, operator: string, left: Value): boolean {
  return operator === '??' ? !run.isNullish(left) : run.isTruthy(left) === (operator === '||');
}

/** Gives a variable or property a value that may depend on the one it has. */
function change(run: Run, node: Node, written: Node, next: (now: () => Value) => Value): Value {
  const target = unwrap(written);
  if (target.type !== 'MemberExpression') {
    const value = next(() => run.evaluate(target));
    run.node = node;
    if (value !== SKIPPED) store(run, target, value);
    return value;
  }
  const object = run.evaluate(target.object);
  const key = keyAt(run, target.property, target.computed);
  const value = next(() => read(run, object, key));
  run.node = node;
  if (value !== SKIPPED) write(run, object, key, value);
  return value;
}

function evaluateAssignment(run: Run, node: NodeOfType<'AssignmentExpression'>): Value {
  let [operator, right]: [string, Node] = [node.operator.slice(0, -1), unwrap(node.right)];
  const variable = bindingOf(node.left);
  if (
    !operator &&
    right.type === 'BinaryExpression' &&
    variable &&
    variable === bindingOf(right.left)
  )
    [operator, right] = [right.operator, right.right];
  let before: Value;
  const value = change(run, node, node.left, (now) => {
    if (!operator) return run.evaluate(right);
    before = now();
    run.node = node;
    if (/^(&&|\|\||\?\?)$/.test(operator))
      return decides(run, operator, before) ? SKIPPED : run.evaluate(right);
    return (variable ? updated : binary)(run, operator, before, run.evaluate(right));
  });
  return value === SKIPPED ? before : value;
}

function evaluateUnary(run: Run, node: NodeOfType<'UnaryExpression'>): Value {
  const target = unwrap(node.argument);
  if (node.operator === 'delete' && target.type === 'MemberExpression') {
    const object = run.evaluate(target.object);
    if (object === SKIPPED || (target.optional && run.isNullish(object))) return true;
    return run.record('delete', [object, keyFor(keyAt(run, target.property, target.computed))]);
  }
  const value = run.evaluate(node.argument);
  run.node = node;
  return unary(run, node.operator, value);
}

function evaluateLiteral(run: Run, node: NodeOfType<'Literal'>): Value {
  if (!('regex' in node)) return node.value;
  const { pattern, flags } = node.regex;
  if (/\(\?<|\\[pu]|[^\0-~]/.test(pattern) || /[suv]/.test(flags))
    run.mistrust('a pattern that may be lowered');
  return run.make('RegExp', flags ? [pattern, [...flags].sort().join('')] : [pattern]);
}

function evaluateThis(run: Run, node: Node): Value {
  const context = contextOf(run);
  if (context) return context.self;
  const hasOwn = (up: Node): up is Node => /^(Function|Class)/.test(up.type);
  if (run.isDeployed || findAncestor(node, hasOwn)) return run.term('this', [], 'object');
  return run.term(BUILD_VALUE);
}

export function isTrue(run: Run, test: Node): boolean {
  const value = run.evaluate(test);
  run.node = test;
  return run.isTruthy(value);
}

export function evaluate(run: Run, node: Node): Value {
  run.step();
  switch (node.type) {
    case 'Identifier':
      return evaluateName(run, node);
    case 'Literal':
      return evaluateLiteral(run, node);
    case 'MemberExpression':
      return evaluateMember(run, node);
    case 'CallExpression':
    case 'NewExpression':
      return evaluateCall(run, node);
    case 'ThisExpression':
      return evaluateThis(run, node);
    case 'Super':
      return run.term('super', [], 'function');
    case 'BinaryExpression': {
      const left = node.left.type === 'PrivateIdentifier' ? '#' : run.evaluate(node.left);
      const right = run.evaluate(node.right);
      run.node = node;
      return binary(run, node.operator, left, right);
    }
    case 'LogicalExpression': {
      const left = run.evaluate(node.left);
      run.node = node.left;
      return decides(run, node.operator, left) ? left : run.evaluate(node.right);
    }
    case 'ConditionalExpression':
      return run.evaluate(isTrue(run, node.test) ? node.consequent : node.alternate);
    case 'AssignmentExpression':
      return evaluateAssignment(run, node);
    case 'UpdateExpression': {
      let before: Value;
      const step = bindingOf(node.argument) ? updated : binary;
      const after = change(run, node, node.argument, (now) =>
        step(run, node.operator.charAt(0), (before = now()), 1),
      );
      return node.prefix ? after : before;
    }
    case 'UnaryExpression':
      return evaluateUnary(run, node);
    case 'SequenceExpression':
      return evaluateList(run, node.expressions).at(-1);
    case 'ArrayExpression':
      return run.make('array', evaluateList(run, node.elements));
    case 'ObjectExpression':
      return evaluateObject(run, node);
    case 'TemplateLiteral': {
      const values = evaluateList(run, node.expressions);
      const texts = node.quasis.map(({ value }) => value.cooked ?? value.raw);
      return joined(
        run,
        texts.flatMap((text, at) => (at < values.length ? [text, values[at]] : [text])),
      );
    }
    case 'TaggedTemplateExpression':
      run.mistrust('a tagged template');
      return run.handOver('tag', [run.evaluate(node.tag), run.evaluate(node.quasi)]);
    case 'FunctionDeclaration':
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
      return { is: 'closure', node: node as FunctionNode, frame: run.frame };
    case 'ClassDeclaration':
    case 'ClassExpression':
      run.classes++;
      return run.make('class', node.superClass ? [run.evaluate(node.superClass)] : []);
    case 'AwaitExpression':
    case 'YieldExpression': {
      const value = node.argument ? run.evaluate(node.argument) : undefined;
      run.node = node;
      return pause(run, value, node.type === 'YieldExpression' && node.delegate);
    }
    case 'ImportExpression':
      return run.handOver('import', []);
    case 'ChainExpression': {
      const value = run.evaluate(node.expression);
      return value === SKIPPED ? undefined : value;
    }
    case 'JSXElement':
    case 'JSXFragment':
      return evaluateElement(run, node);
    default:
      if (isWrapper(node)) return run.evaluate(node.expression);
      return run.term(node.type === 'MetaProperty' && !run.isDeployed ? BUILD_VALUE : node.type);
  }
}
