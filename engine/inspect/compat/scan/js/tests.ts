// Feature tests: where code asks whether something exists, and what the answer shows.
import { type Binding, bindingOf } from '../../../../code/bindings.ts';
import { resolveValue, returnedBy, targetOf } from '../../../../code/values.ts';
import { parentOf } from '../../../../code/parents.ts';
import {
  type Node,
  type NodeOfType,
  isFunction,
  propertyNameOf,
  stringValueOf,
  walk,
} from '../../../../code/walk.ts';
import { memoize } from '../../../../support/memo.ts';
import { innerOf, isNullish, valueOf } from './expressions.ts';
import { meaningOf, meaningOfMember } from './meaning.ts';
import { requestedBy } from './standard-calls.ts';

/** A key of the data, or `.name` for a property of any object. */
export type Fact = string;

const MAX_DEPTH = 24;
const MAX_HELPER_LENGTH = 500;
const EQUALITY = new Set(['==', '===', '!=', '!==']);
const VENDOR_NAME = /^(webkit|moz|ms|o)[A-Z]|^(WebKit|Moz|MS)[A-Z]/;

export function isTypeofOperand(node: Node): boolean {
  const parent = parentOf(node);
  return parent?.type === 'UnaryExpression' && parent.operator === 'typeof';
}

/** True where nothing is asked of a value but whether it is there. */
export function isTestPosition(start: Node): boolean {
  let node = start;
  for (let depth = 0, parent = parentOf(node); parent && depth < MAX_DEPTH; depth++) {
    const isBranch = parent.type === 'ConditionalExpression' && parent.test !== node;
    const passedOn = parent.type === 'LogicalExpression' ? parent.right : innerOf(parent);
    if (passedOn !== node && !isBranch) return asksOnlyPresence(parent, node);
    node = parent;
    parent = parentOf(node);
  }
  return false;
}

function asksOnlyPresence(parent: Node, child: Node): boolean {
  switch (parent.type) {
    case 'UnaryExpression':
      return parent.operator === 'typeof' || parent.operator === '!';
    case 'LogicalExpression':
      return true;
    case 'AssignmentExpression':
      return parent.left === child && (parent.operator === '||=' || parent.operator === '??=');
    case 'IfStatement':
    case 'ConditionalExpression':
      return parent.test === child;
    case 'BinaryExpression':
      return (
        EQUALITY.has(parent.operator) &&
        [parent.left, parent.right].some((side) => isNullish(side) || booleanOf(side) === true)
      );
    case 'MemberExpression':
      return parent.optional && parent.object === child;
    case 'CallExpression':
      if (parent.callee === child) return parent.optional;
      return parent.callee.type === 'Identifier' && parent.callee.name === 'Boolean';
    default:
      return false;
  }
}

/** The whole of `a || b` or `c ? a : b`, of which `node` is one outcome. */
export function wholeValueOf(node: Node): Node {
  const parent = parentOf(node);
  const isOutcome =
    parent?.type === 'LogicalExpression' ||
    parent?.type === 'ChainExpression' ||
    (parent?.type === 'ConditionalExpression' && parent.test !== node);
  return isOutcome ? parent : node;
}

const isTested = memoize(({ references }: Binding) =>
  references.some(({ identifier }) => isTestPosition(identifier)),
);

/** True for `var found = window.Thing`, where `found` is tested later. */
export function isStoredAndTested(node: Node): boolean {
  const binding = node.type === 'Property' ? bindingOf(node.value) : targetOf(wholeValueOf(node));
  return !!binding && isTested(binding);
}

/** Reads the tests of one file. */
export class Tests {
  /** The value of each property that is set in one place only, as in `support.share = …`. */
  readonly #flags = new Map<string, Node | null>();
  readonly #whenTrue = new Map<Node, Fact[]>();
  readonly #whenFalse = new Map<Node, Fact[]>();

  noteFlag(name: string, value: Node): void {
    // `false` and its minified form are what a flag holds until it is worked out.
    const literal = value.type === 'UnaryExpression' ? value.argument : value;
    if (literal.type !== 'Literal') this.#flags.set(name, this.#flags.has(name) ? null : value);
  }

  /** What must exist for `test` to come out as `outcome`. */
  factsOf(test: Node, outcome: boolean, depth = 0): Fact[] {
    const known = outcome ? this.#whenTrue : this.#whenFalse;
    if (!known.has(test) && depth <= MAX_DEPTH) {
      known.set(test, []);
      known.set(test, [...new Set(this.#derive(test, outcome, depth + 1))]);
    }
    return known.get(test) ?? [];
  }

  #derive(test: Node, outcome: boolean, depth: number): Fact[] {
    const inner = innerOf(test);
    if (inner) return this.factsOf(inner, outcome, depth);
    switch (test.type) {
      case 'UnaryExpression':
        return test.operator === '!' ? this.factsOf(test.argument, !outcome, depth) : [];
      case 'LogicalExpression':
        return this.#ofLogical(test, outcome, depth);
      case 'BinaryExpression':
        return this.#ofComparison(test, outcome, depth);
      case 'CallExpression':
        return this.#ofCall(test, outcome, depth);
      case 'ConditionalExpression':
        return outcome ? this.#ofConditional(test, depth) : [];
      case 'Identifier':
      case 'MemberExpression': {
        const value = this.#valueOf(test);
        const stored = value ? this.factsOf(value, outcome, depth) : [];
        return outcome ? [...presenceOf(test), ...stored] : stored;
      }
      default:
        return [];
    }
  }

  #valueOf(node: Node): Node | undefined {
    const binding = bindingOf(node);
    return binding
      ? valueOf(binding, isBlank)
      : (this.#flags.get(propertyNameOf(node) ?? '') ?? undefined);
  }

  #ofLogical(test: NodeOfType<'LogicalExpression'>, outcome: boolean, depth: number): Fact[] {
    const left = this.factsOf(test.left, outcome, depth);
    const right = this.factsOf(test.right, outcome, depth);
    if ((test.operator === '&&') === outcome) return [...left, ...right];
    const isPrefixedTwin = outcome && VENDOR_NAME.test(propertyNameOf(test.right) ?? '');
    return isPrefixedTwin ? left : left.filter((fact) => right.includes(fact));
  }

  /** `a == null ? void 0 : a.b` is how compilers write `a?.b`. */
  #ofConditional(node: NodeOfType<'ConditionalExpression'>, depth: number): Fact[] {
    const { test, consequent, alternate } = node;
    const passes = isBlank(alternate);
    if (!passes && !isBlank(consequent)) return [];
    const value = passes ? consequent : alternate;
    return [...this.factsOf(test, passes, depth), ...this.factsOf(value, true, depth)];
  }

  #ofComparison(test: NodeOfType<'BinaryExpression'>, outcome: boolean, depth: number): Fact[] {
    const { left, operator, right } = test;
    if (operator === 'instanceof') return outcome ? presenceOf(right) : [];
    if (operator === 'in') return outcome ? memberFacts(right, stringValueOf(left)) : [];
    const isConstantFirst = left.type === 'Literal' || isNullish(left) || isNegatedLiteral(left);
    const [subject, constant] = isConstantFirst ? [right, left] : [left, right];
    const isEqual = operator.startsWith('=') === outcome;
    if (subject.type === 'UnaryExpression' && subject.operator === 'typeof') {
      const text = stringValueOf(constant);
      // Minifiers write `typeof a != "undefined"` as `typeof a < "u"`.
      const isDefined = EQUALITY.has(operator)
        ? isEqual !== (text === 'undefined')
        : text === 'u' && (operator.startsWith('<') !== isConstantFirst) === outcome;
      return isDefined ? this.factsOf(subject.argument, true, depth) : [];
    }
    if (!EQUALITY.has(operator)) return [];
    if (isNullish(constant)) return isEqual ? [] : this.factsOf(subject, true, depth);
    const expected = booleanOf(constant);
    return expected === undefined ? [] : this.factsOf(subject, isEqual === expected, depth);
  }

  #ofCall(call: NodeOfType<'CallExpression'>, outcome: boolean, depth: number): Fact[] {
    const callee = resolveValue(call.callee);
    const [argument] = call.arguments;
    const isCast = callee.type === 'Identifier' && callee.name === 'Boolean';
    const answer = isFunction(callee) ? returnedBy(callee) : isCast ? argument : undefined;
    if (answer) return this.factsOf(answer, outcome, depth);
    if (!outcome) return [];
    if (isFunction(callee)) return probedIn(callee);
    if (callee.type === 'MemberExpression' && propertyNameOf(callee) === 'hasOwnProperty') {
      return memberFacts(callee.object, stringValueOf(argument));
    }
    const requested = requestedBy(call)?.key;
    return requested ? [requested] : presenceOf(call.callee);
  }
}

/** What a small helper tests for, or tries, on the way to its answer. */
function probedIn(helper: Node): Fact[] {
  const facts: Fact[] = [];
  if (helper.end - helper.start > MAX_HELPER_LENGTH) return facts;
  walk(helper, (node, ancestors) => {
    if (node.type !== 'Identifier' && node.type !== 'MemberExpression') return;
    if (isPropertyName(node)) return;
    const isTried = ancestors.some(({ type }) => type === 'TryStatement');
    if (isTried || isTestPosition(node)) facts.push(...presenceOf(node));
  });
  return facts.filter((fact) => !fact.startsWith('.'));
}

function isPropertyName(node: Node): boolean {
  const parent = parentOf(node);
  if (parent?.type === 'Property') return parent.key === node;
  return parent?.type === 'MemberExpression' && parent.property === node;
}

function isBlank(node: Node): boolean {
  return isNullish(node) || booleanOf(node) === false;
}

function isNegatedLiteral(node: Node): boolean {
  return node.type === 'UnaryExpression' && node.argument.type === 'Literal';
}

function booleanOf(node: Node): boolean | undefined {
  if (node.type === 'Literal') return typeof node.value === 'boolean' ? node.value : undefined;
  if (node.type !== 'UnaryExpression' || node.operator !== '!') return undefined;
  return node.argument.type === 'Literal' ? !node.argument.value : undefined;
}

function memberFacts(object: Node, name: string | undefined): Fact[] {
  if (name === undefined) return [];
  const { key, origin } = meaningOfMember(meaningOf(object), name, object);
  return [`.${name}`, key, origin?.key].filter((fact) => fact !== undefined);
}

function presenceOf(node: Node): Fact[] {
  if (node.type === 'MemberExpression') return memberFacts(node.object, propertyNameOf(node));
  const { key, origin } = meaningOf(node);
  return [key, origin?.key].filter((fact) => fact !== undefined);
}
