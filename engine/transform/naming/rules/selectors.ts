import { bindingOf } from '../../../code/bindings.ts';
import { findAncestor, parentOf } from '../../../code/parents.ts';
import { returnedBy, targetOf } from '../../../code/values.ts';
import { type Node, isFunction } from '../../../code/walk.ts';
import { isComponent } from '../components.ts';
import { type Rule, clue, derive } from '../rule.ts';
import { argumentPlace, calledName } from '../shapes.ts';

/** A store's hook: `const cart = useStore((state) => state.cart)`, as in Redux and zustand. */
export const selectors: Rule = {
  id: 'selector',
  ofValue(value, known) {
    const selected = selectedBy(value);
    return selected && derive(known.describe(selected), 0.95);
  },
  ofUse(use, parent) {
    const isHook = parent.type === 'CallExpression' && parent.callee === use && selectedBy(parent);
    return isHook ? clue('useStore', 0.6) : undefined;
  },
  ofBinding({ parameter }, known) {
    const call = parameter && argumentPlace(parameter.owner)?.call;
    if (!call) return undefined;
    if (selectedBy(call)) return clue('state', 0.8);
    const makesStore =
      returnedBy(parameter.owner)?.type === 'ObjectExpression' &&
      /^use\w*Store$/.test(known.nameOf(targetOf(call))?.name ?? '');
    return makesStore ? clue(['set', 'get'][parameter.index], 0.75) : undefined;
  },
};

function selectedBy(call: Node): Node | undefined {
  if (call.type !== 'CallExpression' || call.arguments.length !== 1) return undefined;
  const [selector] = call.arguments;
  if (selector?.type !== 'ArrowFunctionExpression' || selector.params.length !== 1) return;
  const selected = returnedBy(selector);
  const state = bindingOf(selector.params[0]);
  if (!selected || !state || bindingOf(rootOf(selected)) !== state) return undefined;
  if (/^use\w*(Selector|Store)$/.test(calledName(call) ?? '')) return selected;
  if (call.callee.type !== 'Identifier' || parentOf(call)?.type !== 'VariableDeclarator') return;
  const owner = findAncestor(call, isFunction);
  return owner && isComponent(owner) ? selected : undefined;
}

/** `a` in `a.b.c()`. */
function rootOf(node: Node): Node {
  if (node.type === 'MemberExpression') return rootOf(node.object);
  return node.type === 'CallExpression' ? rootOf(node.callee) : node;
}
