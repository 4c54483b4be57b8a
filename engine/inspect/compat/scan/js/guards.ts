import { bindingOf } from '../../../../code/bindings.ts';
import { holdersOf, isCallable } from '../../../../code/values.ts';
import { parentOf } from '../../../../code/parents.ts';
import { type Node, type NodeOfType, isFunction, propertyNameOf } from '../../../../code/walk.ts';
import { comesWith, parentKey, shareTag } from '../../data/catalog.ts';
import { keyProvidedBy } from '../../data/types.ts';
import type { Guard } from '../rule.ts';
import type { Site } from './meaning.ts';
import {
  type Fact,
  Tests,
  isStoredAndTested,
  isTestPosition,
  isTypeofOperand,
  wholeValueOf,
} from './tests.ts';

/** A longer `try` is there for errors at large, and says nothing of one feature. */
const MAX_TRIED_STATEMENTS = 4;
const MAX_CALLERS = 6;
const MAX_CALL_DEPTH = 3;

/** True when a browser that has `tested` has `key`, and the one is a fair test for the other. */
export function vouchesFor(tested: string, key: string): boolean {
  if (tested === key) return true;
  const provided = keyProvidedBy(tested);
  const owner = parentKey(tested);
  const isRelated =
    key.startsWith(`${tested}.`) ||
    (provided !== undefined && `${key}.`.startsWith(`${provided}.`)) ||
    (/\.[A-Z]/.test(owner) && owner !== 'api.Window' && key === owner) ||
    shareTag(tested, key);
  return isRelated && comesWith(key, tested);
}

function covers(facts: Iterable<Fact>, { key, node }: Site): boolean {
  const name = node.type === 'Identifier' ? node.name : propertyNameOf(node);
  for (const fact of facts) {
    if (fact.startsWith('.') ? fact === `.${name}` : vouchesFor(fact, key)) return true;
  }
  return false;
}

function statementsIn(node: Node): readonly Node[] | undefined {
  if (node.type === 'BlockStatement' || node.type === 'Program') return node.body;
  return node.type === 'SwitchCase' ? node.consequent : undefined;
}

function leaves(statement: Node | null | undefined): boolean {
  if (statement?.type === 'BlockStatement') return leaves(statement.body.at(-1));
  return /^(Return|Throw|Break|Continue)Statement$/.test(statement?.type ?? '');
}

/** A short `try` whose `catch` carries on without looking at the error. */
function triesFeature({ block, handler }: NodeOfType<'TryStatement'>): boolean {
  if (!handler || block.body.length > MAX_TRIED_STATEMENTS) return false;
  const isErrorUsed = (bindingOf(handler.param)?.references.length ?? 0) > 0;
  return !isErrorUsed && handler.body.body.at(-1)?.type !== 'ThrowStatement';
}

/** Decides for one file whether a use can run in a browser that lacks the feature. */
export class Guards {
  readonly tests = new Tests();
  readonly #testedProperties = new Set<string>();
  /** For each block: from which offset on an early exit has shown each fact. */
  readonly #exits = new Map<Node, Map<Fact, number>>();

  /** Hears of every node, before any question is asked. */
  note(node: Node): void {
    if (node.type === 'MemberExpression') {
      if (isTestPosition(node)) this.#testedProperties.add(propertyNameOf(node) ?? '');
    } else if (node.type === 'AssignmentExpression' || node.type === 'Property') {
      const [target, value] =
        node.type === 'Property' ? [node, node.value] : [node.left, node.right];
      const name = propertyNameOf(target);
      if (name) this.tests.noteFlag(name, value);
    }
  }

  guardOf(site: Site, origin?: Site): Guard | undefined {
    if (this.#isProbe(site)) return 'feature-test';
    const guard = this.#guardAround(site.node, site, 0);
    if (guard || !origin || origin.node === site.node) return guard;
    const isAsOld = comesWith(site.key, origin.key) || origin.isNullable;
    return isAsOld && this.guardOf(origin) ? 'behind-feature-test' : undefined;
  }

  #isProbe({ node, isNullable }: Site): boolean {
    // To read an undeclared name throws, and so does a call of something missing.
    if (node.type === 'Identifier') return isTypeofOperand(node);
    if (node.type === 'Property')
      return node.value.type === 'AssignmentPattern' || isStoredAndTested(node);
    if (node.type !== 'MemberExpression' && !isNullable) return false;
    if (isTestPosition(node) || isStoredAndTested(node)) return true;
    const holder = parentOf(wholeValueOf(node));
    const target = holder?.type === 'AssignmentExpression' ? holder.left : holder;
    const name =
      target && target !== node && target.type !== 'Identifier' && propertyNameOf(target);
    const isStored = holder?.type === 'AssignmentExpression' || holder?.type === 'Property';
    return isStored && !!name && this.#testedProperties.has(name);
  }

  #guardAround(start: Node, site: Site, callDepth: number): Guard | undefined {
    let runsInPlace = true;
    for (let child = start, node = parentOf(child); node; child = node, node = parentOf(node)) {
      if (covers(this.#factsFor(child, node), site)) return 'behind-feature-test';
      if (runsInPlace && node.type === 'TryStatement' && node.block === child) {
        if (triesFeature(node)) return 'try-catch';
      }
      if (isFunction(node)) runsInPlace = false;
      if (callDepth < MAX_CALL_DEPTH && this.#isOnlyReachedGuarded(node, site, callDepth)) {
        return 'behind-feature-test';
      }
    }
    return undefined;
  }

  #isOnlyReachedGuarded(node: Node, site: Site, callDepth: number): boolean {
    if (!isCallable(node) || isExported(node)) return false;
    const holders = holdersOf(node);
    if (holders.some(({ references }) => references.length > MAX_CALLERS * 2)) return false;
    const callers = holders
      .flatMap(({ references }) => references)
      .filter((reference) => reference.isRead())
      .map(({ identifier }) => identifier)
      .filter(({ start }) => start < node.start || start >= node.end);
    return (
      callers.length > 0 &&
      callers.length <= MAX_CALLERS &&
      callers.every((caller) => this.#guardAround(caller, site, callDepth + 1))
    );
  }

  /** What is known to exist whenever `child` of `parent` runs. */
  #factsFor(child: Node, parent: Node): readonly Fact[] {
    if (parent.type === 'IfStatement' || parent.type === 'ConditionalExpression') {
      if (child === parent.test) return [];
      return this.tests.factsOf(parent.test, child === parent.consequent);
    }
    if (parent.type === 'LogicalExpression') {
      return child === parent.right
        ? this.tests.factsOf(parent.left, parent.operator === '&&')
        : [];
    }
    const statements = statementsIn(parent);
    if (!statements) return [];
    const exits = [...this.#exitsOf(parent, statements)];
    return exits.filter(([, from]) => from <= child.start).map(([fact]) => fact);
  }

  #exitsOf(block: Node, statements: readonly Node[]): Map<Fact, number> {
    let exits = this.#exits.get(block);
    if (!exits) {
      exits = new Map();
      this.#exits.set(block, exits);
      for (const statement of statements) {
        if (statement.type !== 'IfStatement') continue;
        const goesOn = leaves(statement.alternate);
        if (!goesOn && !leaves(statement.consequent)) continue;
        for (const fact of this.tests.factsOf(statement.test, goesOn)) {
          if (!exits.has(fact)) exits.set(fact, statement.end);
        }
      }
    }
    return exits;
  }
}

function isExported(callable: Node): boolean {
  const parent = parentOf(callable);
  const statement = parent?.type === 'VariableDeclarator' ? parentOf(parentOf(parent)) : parent;
  return statement?.type.startsWith('Export') ?? false;
}
