import { parentOf } from '../../../../code/parents.ts';
import {
  type Node,
  type NodeOfType,
  propertyNameOf,
  stringValueOf,
} from '../../../../code/walk.ts';
import { featureOf, isAncient, isEverywhere, isNowhere } from '../../data/catalog.ts';
import { instanceOf, leastMemberNamed, memberOf } from '../../data/types.ts';
import { OWN, meaningOf, meaningOfMember, meaningOfTarget } from '../js/meaning.ts';
import { declarationsOf } from '../js/own-code.ts';
import { isAssigned, isCalled, isForwarded, needsObject } from '../js/positions.ts';
import type { Rule, ScriptContext } from '../rule.ts';

const COMMON_OWNER =
  /\.(Array|String|Promise|Set|Document|Element|HTMLElement|CharacterData)\.\w+$/;
const SET_OPERATION = /\.Set\.(union|intersection|\w*[dD]ifference|is\w+)$/;

function member(node: NodeOfType<'MemberExpression'>, context: ScriptContext): void {
  const name = propertyNameOf(node);
  if (name === undefined) return;
  const owner = meaningOf(node.object);
  if (owner.own && declarationsOf(owner.own, name).length > 0) return;
  const { key } = meaningOfMember(owner, name, node);
  if (owner.isGuess && key?.includes('.Iterator.') && isCalled(node)) {
    const isSure = isEverywhere(key);
    context.use(key, node, { isPossible: true, doubt: isSure ? undefined : 'name-only' });
    return;
  }
  if (!key || owner.isGuess) {
    // An element of one type may well be of a narrower one.
    const isOpen =
      !owner.type || owner.isGuess || /(Element|Node|Event|EventTarget)$/.test(owner.type);
    if (isOpen && isCalled(node)) methodByName(node, name, context);
    return;
  }
  if (isNowhere(key) || (isAssigned(node) && isInstalled(node, owner.type))) return;
  // The language's own objects take any property, as in `error.cause = reason`.
  if (isAssigned(node) && key.startsWith('javascript.')) return;
  const isHarmless = isOwnSymbolKey(node, key) || isLegacyRead(node, key);
  const guard = isHarmless ? 'ignored-if-unknown' : undefined;
  const doubt = owner.origin && needsObject(owner.origin.key) ? 'needs-object' : undefined;
  context.use(key, node, { origin: owner.origin, guard, doubt, isPossible: isForwarded(node) });
}

/** True where an assignment supplies the member, rather than sets a value through it. */
function isInstalled(node: NodeOfType<'MemberExpression'>, ownerType: string | undefined): boolean {
  if (ownerType === 'Window' || instanceOf(ownerType)) return true;
  let { right: value } = parentOf(node) as { right: Node };
  while (value.type === 'LogicalExpression') value = value.left;
  return (
    propertyNameOf(node.object) === 'prototype' || propertyNameOf(value) === propertyNameOf(node)
  );
}

/** `[Symbol.dispose]() {}` does no harm where the symbol is missing. */
function isOwnSymbolKey(node: Node, key: string): boolean {
  const parent = parentOf(node);
  if (!parent || !key.startsWith('javascript.builtins.Symbol.')) return false;
  if (parent.type === 'MemberExpression') return parent.property === node && !isCalled(parent);
  return 'key' in parent && parent.key === node;
}

/** Libraries copy `window.event` and `document.all` for old browsers, and take what they get. */
function isLegacyRead(node: Node, key: string): boolean {
  const isUsedAtOnce =
    isCalled(node) || isAssigned(node) || parentOf(node)?.type === 'MemberExpression';
  return !isUsedAtOnce && featureOf(key)?.status?.deprecated === true;
}

/** False where the standard method could not take these, as in `_.union([1], [2])`. */
function fits(key: string, passed: readonly Node[]): boolean {
  if (key.endsWith('.at')) return passed.length <= 1;
  if (!SET_OPERATION.test(key)) return true;
  return passed.length === 1 && meaningOf(passed[0] as Node).type !== 'Array';
}

function methodByName(node: Node, name: string, { use }: ScriptContext): void {
  const key = leastMemberNamed(name);
  if (!key || isNowhere(key)) return;
  const passed = (parentOf(node) as Partial<NodeOfType<'CallExpression'>>).arguments ?? [];
  if (!fits(key, passed) || (key.startsWith('api.') && isAncient(key))) return;
  const [first] = passed;
  // Libraries have their own `at`, but only the standard one counts from the end.
  const isTelling = name === 'at' && first?.type === 'UnaryExpression' && first.operator === '-';
  const isOneWord = !/[A-Z]/.test(name);
  const isCommonOwner = COMMON_OWNER.test(key);
  // `log.info()` says nothing about `GPUAdapter.info`.
  if (isOneWord && !isCommonOwner && key.startsWith('api.')) return;
  const isWeak = key.startsWith('api.')
    ? isOneWord
    : !isCommonOwner && (isOneWord || name === 'toArray');
  use(key, node, {
    isPossible: true,
    unlessDefined: isTelling ? undefined : name,
    doubt: isWeak || !isEverywhere(key) ? 'name-only' : undefined,
  });
}

/** Properties and methods of built-ins and Web APIs. */
export const jsMembers: Rule = {
  id: 'js/member',
  script: {
    MemberExpression: member,
    ObjectPattern(pattern, { use }) {
      const owner = meaningOfTarget(pattern);
      for (const property of owner.type && !owner.isGuess ? pattern.properties : []) {
        const { key } = meaningOfMember(owner, propertyNameOf(property), property);
        if (key && !isNowhere(key)) use(key, property, { origin: owner.origin });
      }
    },
    BinaryExpression(node, { use }) {
      const name = node.operator === 'in' && stringValueOf(node.left);
      const type = name && meaningOf(node.right).type;
      if (type && type !== OWN) use(memberOf(type, name).key, node, { guard: 'feature-test' });
    },
  },
};
