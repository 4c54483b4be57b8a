import { type Node, type NodeOfType, stringValueOf } from '../../../../code/walk.ts';
import { type Constant, type Term, constant, refTo, term } from '../term.ts';
import { type Lowering, inPlainestForm, unknownSyntax } from './context.ts';
import { spellOutAssignment, spellOutChain } from './shorthands.ts';
import { variableOf } from './variables.ts';

const GLOBAL_CONSTANTS = new Map<string, Constant>([
  ['undefined', undefined],
  ['NaN', Number.NaN],
  ['Infinity', Number.POSITIVE_INFINITY],
]);

const UNARY_OPS: Readonly<Record<string, string>> = { '-': 'minus', '+': 'plus' };

export function lowerExpression(lowering: Lowering, node: Node): Term {
  const lowered = lowerAsWritten(lowering, node);
  return lowered.kids.length === 0 ? lowered : inPlainestForm(lowering, lowered);
}

function lowerAsWritten(lowering: Lowering, node: Node): Term {
  const of = (op: string, ...kids: (Node | null)[]): Term => termOf(lowering, op, node, kids);
  switch (node.type) {
    case 'Identifier':
      return lowerName(lowering, node);
    case 'Literal':
      if (!('regex' in node)) return constant(node.value, node);
      return term(`regexp /${node.regex.pattern}/${[...node.regex.flags].sort().join('')}`, node);
    case 'TemplateLiteral':
      return lowerTemplate(lowering, node);
    case 'TaggedTemplateExpression': {
      const raw = JSON.stringify(node.quasi.quasis.map(({ value }) => value.raw));
      return termOf(lowering, `tagged ${raw}`, node, [node.tag, ...node.quasi.expressions]);
    }
    case 'ThisExpression':
      return lowerContext(lowering, 'this', node);
    case 'Super':
      return lowerContext(lowering, 'super', node);
    case 'MetaProperty':
      if (node.meta.name === 'import') return term('import.meta', node);
      return lowerContext(lowering, 'new.target', node);
    case 'MemberExpression': {
      const key = lowerKey(lowering, node.property, node.computed);
      return term(node.optional ? '?.' : '.', node, [lowering.expression(node.object), key]);
    }
    case 'ChainExpression':
      return (
        spellOutChain(lowering, node, ({ property, computed }) =>
          lowerKey(lowering, property, computed),
        ) ?? of('chain', node.expression)
      );
    case 'CallExpression':
      return lowerCall(lowering, node);
    case 'NewExpression':
      return termOf(lowering, 'new', node, [node.callee, ...node.arguments]);
    case 'ImportExpression': {
      const specifier = stringValueOf(node.source);
      const lowered = of(`import ${node.phase ?? ''}`, node.source, node.options);
      if (specifier) lowered.kids[0] = constant(lowering.resolve(specifier), node.source);
      return lowered;
    }
    case 'ArrayExpression':
      return termOf(lowering, 'array', node, node.elements);
    case 'ObjectExpression':
      return termOf(lowering, 'object', node, node.properties);
    case 'Property':
      return lowerProperty(lowering, node);
    case 'SpreadElement':
      return of('...', node.argument);
    case 'SequenceExpression':
      return termOf(lowering, ',', node, node.expressions);
    case 'UnaryExpression':
      return lowerUnary(lowering, node);
    case 'PrivateIdentifier':
      return term(`private ${node.name}`, node);
    case 'BinaryExpression':
    case 'LogicalExpression':
      return of(node.operator, node.left, node.right);
    case 'ConditionalExpression':
      return of('?:', node.test, node.consequent, node.alternate);
    case 'AssignmentExpression':
      return (
        spellOutAssignment(lowering, node) ??
        write(lowering, node.operator, node, node.left, [lowering.expression(node.right)])
      );
    case 'UpdateExpression':
      return write(
        lowering,
        `${node.prefix ? 'pre' : 'post'}${node.operator}`,
        node,
        node.argument,
      );
    case 'AwaitExpression':
      return of('await', node.argument);
    case 'YieldExpression':
      return of(node.delegate ? 'yield*' : 'yield', node.argument);
    case 'FunctionExpression':
    case 'ArrowFunctionExpression':
    case 'ClassExpression':
      return lowering.callable(node);
    default:
      return unknownSyntax(node);
  }
}

function termOf(lowering: Lowering, op: string, node: Node, kids: readonly (Node | null)[]): Term {
  const lowered = kids.map((kid) => (kid ? lowering.expression(kid) : term('none', node)));
  return term(op, node, lowered);
}

function lowerName(lowering: Lowering, node: NodeOfType<'Identifier'>): Term {
  const { name } = node;
  const { isInWith, binder } = lowering.place;
  const variable = variableOf(node);
  if (name === 'arguments' && binder) {
    const implicit = lowerContext(lowering, name, node);
    if (!variable) return implicit;
  }
  if (!variable) {
    const isConstant = GLOBAL_CONSTANTS.has(name) && !isInWith;
    return isConstant ? constant(GLOBAL_CONSTANTS.get(name), node) : term(`global ${name}`, node);
  }
  const imported = lowering.variables.imported.get(variable);
  return imported ? term(imported, node) : refTo(variable, node);
}

/** `this` and its kin are known by how many arrows lie between them and their function. */
function lowerContext({ place, isModule }: Lowering, word: string, node: Node): Term {
  const { binder } = place;
  if (!binder) return isModule ? constant(undefined, node) : term('global globalThis', node);
  if (binder.routine) binder.routine.usesContext = true;
  return term(`${word} ${binder.arrows}`, node);
}

function lowerTemplate(lowering: Lowering, node: NodeOfType<'TemplateLiteral'>): Term {
  const strings = node.quasis.map(({ value }) => value.cooked ?? '');
  if (node.expressions.length === 0) return constant(strings[0], node);
  return termOf(lowering, `template ${JSON.stringify(strings)}`, node, node.expressions);
}

export function lowerKey(lowering: Lowering, key: Node, isComputed: boolean): Term {
  if (key.type === 'Identifier' && !isComputed) return constant(key.name, key);
  const isPlain = key.type === 'Literal' && !('regex' in key);
  return isPlain ? constant(String(key.value), key) : lowering.expression(key);
}

function lowerProperty(lowering: Lowering, node: NodeOfType<'Property'>): Term {
  const key = lowerKey(lowering, node.key, node.computed);
  const isPlain = node.kind === 'init' && !node.computed && !node.shorthand && !node.method;
  const op = isPlain && key.op === '#string __proto__' ? 'prototype' : node.kind;
  return term(op, node, [key, lowering.expression(node.value)]);
}

function lowerUnary(lowering: Lowering, node: NodeOfType<'UnaryExpression'>): Term {
  const { operator, argument } = node;
  if (operator !== 'delete') {
    return term(UNARY_OPS[operator] ?? operator, node, [lowering.expression(argument)]);
  }
  const op = `delete ${argument.type}${modeOf(lowering)}`;
  return term(op, node, [lowering.expression(argument)]);
}

function lowerCall(lowering: Lowering, node: NodeOfType<'CallExpression'>): Term {
  const { callee } = node;
  const call = termOf(lowering, node.optional ? '?.call' : 'call', node, [
    callee,
    ...node.arguments,
  ]);
  if (callee.type === 'Identifier' && callee.name === 'eval' && !node.optional) {
    // In sloppy code it can declare a variable, which is a global outside every function.
    const mode = modeOf(lowering) || (lowering.place.routine === lowering.top ? ' global' : '');
    return term(`eval${mode}`, node, [call, ...reachOfEval(lowering, node)]);
  }
  // `(0, f)()` is `f()`, unless `f` could be a property of a `with` object, or a direct eval.
  const [zero, name, ...more] = callee.type === 'SequenceExpression' ? callee.expressions : [];
  const isBare = zero?.type === 'Literal' && name?.type === 'Identifier' && more.length === 0;
  if (isBare && name.name !== 'eval' && !lowering.place.isInWith) {
    call.kids[0] = lowering.expression(name);
  }
  return call;
}

/** A direct eval uses all that it can name. Code that is written out can name only its own words. */
function reachOfEval(lowering: Lowering, call: NodeOfType<'CallExpression'>): Term[] {
  const code = knownText(call.arguments[0]);
  const words =
    code === undefined || /eval|\\/.test(code) ? undefined : code.match(/[\p{ID_Continue}$]+/gu);
  const isNamed = (name: string): boolean => words === undefined || !!words?.includes(name);
  if (!lowering.place.isStrict && ['var', 'function'].some(isNamed)) {
    lowering.place.routine.growsScope = true;
  }
  const reached = [...lowering.variables.visibleTo(call.callee)]
    .filter(([name]) => isNamed(name))
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, variable]) => {
      variable.isNameSeen = true;
      variable.isSeenOnlyInText = false;
      // The code may write it, and may keep it in a closure.
      variable.writes++;
      variable.isCaptured = true;
      const imported = lowering.variables.imported.get(variable);
      return imported ? term(`${name} ${imported}`, call) : refTo(variable, call);
    });
  const usesContext = ['this', 'arguments', 'super', 'target'].some(isNamed);
  return usesContext ? [...reached, lowerContext(lowering, 'this', call)] : reached;
}

/** A string, also in the form `"quire".replace(/^/, "re")` that hides a word from bundlers. */
function knownText(node: Node | undefined): string | undefined {
  if (node?.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') {
    return stringValueOf(node);
  }
  const { object, property, computed } = node.callee;
  const [pattern, replacement] = node.arguments;
  const [start, rest] = [stringValueOf(replacement), stringValueOf(object)];
  const isReplace = !computed && property.type === 'Identifier' && property.name === 'replace';
  const isAtStart = pattern?.type === 'Literal' && pattern.raw === '/^/';
  const isKnown = isReplace && isAtStart && rest !== undefined && /^\w+$/.test(start ?? '');
  return isKnown ? `${start}${rest}` : undefined;
}

/** A write that fails is silent in sloppy code, and throws in strict code. */
export function modeOf({ place }: Lowering): string {
  return place.isStrict ? ' strict' : '';
}

function write(lowering: Lowering, op: string, node: Node, left: Node, values: Term[] = []): Term {
  const target = lowerTarget(lowering, left, 'assign');
  const isLocal = target.variable && !target.variable.kind.startsWith('global-');
  return term(isLocal ? op : op + modeOf(lowering), node, [target, ...values]);
}

/** `declare` initialises a `let`, `const` or class. `bind` is for a `var` or a parameter. */
export type TargetRole = 'assign' | 'declare' | 'bind';

export function lowerTarget(lowering: Lowering, node: Node, role: TargetRole): Term {
  const inner = (part: Node | null): Term =>
    part ? lowerTarget(lowering, part, role) : term('none', node);
  switch (node.type) {
    case 'Identifier': {
      const variable = variableOf(node);
      if (!variable) return term(`global ${node.name}`, node);
      if (role !== 'assign') claim(lowering, node);
      const target = lowerName(lowering, node);
      target.declares = role === 'declare';
      variable.writes++;
      return target;
    }
    case 'ArrayPattern':
      return term('array-pattern', node, node.elements.map(inner));
    case 'ObjectPattern':
      return term('object-pattern', node, node.properties.map(inner));
    case 'Property':
      return term('take', node, [lowerKey(lowering, node.key, node.computed), inner(node.value)]);
    case 'RestElement':
      return term('rest', node, [inner(node.argument)]);
    case 'AssignmentPattern':
      return term('default', node, [inner(node.left), lowering.expression(node.right)]);
    default:
      return lowering.expression(node);
  }
}

/** Notes where a variable is declared. */
export function claim({ place }: Lowering, identifier: Node): void {
  const variable = variableOf(identifier);
  if (!variable || variable.owner) return;
  variable.owner = place.routine;
  variable.isInLoop = place.isInLoop;
}
