import { bindingOf } from '../../../code/bindings.ts';
import { type CallNode, isCall } from '../../../code/values.ts';
import { parentOf } from '../../../code/parents.ts';
import { type Node, stringValueOf, walk } from '../../../code/walk.ts';
import { type Clues, type Knowledge, type Rule, clue, derive } from '../rule.ts';
import { argumentPlace, attributeOf, calledName, memberName, returnsOf } from '../shapes.ts';
import type { Subject } from '../subject.ts';
import { afterVerb, camelCase, stemOf } from '../words.ts';

const MAKES_ELEMENT = /^(jsxs?|jsxDEV|createElement)$/;
const HTML_TAG = /^(div|span|button|section|ul|li|table|tr|form|label|nav|header|footer|svg)$/;

/** Hooks and components of React and Preact. */
export const react: Rule = {
  id: 'react',
  ofValue(value, known) {
    const hook = known.calledName(value);
    if (hook === 'lazy' || hook === 'defineAsyncComponent') return clue(lazyNameOf(value), 0.88);
    if (hook === 'useRef' || hook === 'createRef') return clue('ref', 0.62);
    if (hook !== 'useContext' || !isCall(value)) return undefined;
    return derive(known.describe(value.arguments[0]), 0.9, camelCase) ?? clue('context', 0.6);
  },
  ofBinding(subject, known) {
    const { parameter } = subject;
    if (subject.callable) return undefined;
    if (!parameter) return ofStatePair(subject, known);
    const { owner, index } = parameter;
    const wrapper = known.calledName(argumentPlace(owner)?.call);
    if (wrapper === 'forwardRef') return clue(['props', 'ref'][index], 0.9);
    if (wrapper === 'setState' && index === 0) return clue('state', 0.8);
    const method = parentOf(owner);
    const key =
      method?.type === 'MethodDefinition' && method.key.type === 'Identifier'
        ? method.key.name
        : '';
    if (key === 'componentDidUpdate') return clue(['prevProps', 'prevState'][index], 0.9);
    const isComponent =
      !wrapper && method?.type !== 'MethodDefinition' && owner.params.length === 1;
    const readsProps =
      subject.members.size > 0 ||
      subject.uses.some((use) => parentOf(use)?.type === 'VariableDeclarator');
    return isComponent && readsProps && returnsOf(owner).some(isElement)
      ? clue('props', 0.7)
      : undefined;
  },
  ofUse(use, parent, known) {
    if (isCall(parent) && parent.callee === use && joinsClasses(parent))
      return clue('classNames', 0.75);
    if (isCall(parent) && parent.arguments[0] === use && known.calledName(parent) === 'useState') {
      const declarator = parentOf(parent);
      const pair = declarator?.type === 'VariableDeclarator' ? declarator.id : undefined;
      const state = pair?.type === 'ArrayPattern' ? bindingOf(pair.elements[0]) : undefined;
      return derive(known.nameOf(state), 0.8, (name) => camelCase('initial', name));
    }
    const write = parentOf(parent);
    const isStored = memberName(parent) === 'current' && write?.type === 'AssignmentExpression';
    if (!isStored || write.left !== parent || use.type !== 'Identifier') return undefined;
    return derive(known.describe(write.right), 0.9, (name) => camelCase(name, 'ref'));
  },
};

/** `className={a("tab", isOpen && "open")}`. */
function joinsClasses(call: CallNode): boolean {
  if (attributeOf(call)?.name !== 'className') return false;
  return call.arguments.some((part) => part.type === 'LogicalExpression' && part.operator === '&&');
}

function isElement(node: Node): boolean {
  if (node.type === 'JSXElement' || node.type === 'JSXFragment') return true;
  if (!isCall(node) || node.arguments.length < 2) return false;
  return (
    MAKES_ELEMENT.test(calledName(node) ?? '') ||
    HTML_TAG.test(stringValueOf(node.arguments[0]) ?? '')
  );
}

/** Either half of `[count, setCount] = useState()` names the other. */
function ofStatePair({ binding }: Subject, known: Knowledge): Clues {
  const declarator = binding.defs[0]?.node;
  if (declarator?.type !== 'VariableDeclarator' || declarator.id.type !== 'ArrayPattern') return;
  const hook = known.calledName(declarator.init ?? undefined);
  const [state, setter] = declarator.id.elements.map((element) => bindingOf(element));
  if (hook === 'useReducer') return clue(binding === state ? 'state' : 'dispatch', 0.8);
  if (hook !== 'useState') return undefined;
  if (binding === setter) return derive(known.nameOf(state), 1, (name) => camelCase('set', name));
  const stored = (setter?.references ?? []).map(({ identifier }) => {
    const call = parentOf(identifier);
    if (!isCall(call) || call.callee !== identifier) return undefined;
    return derive(known.describe(call.arguments[0]), 0.8, (name) =>
      /^(value|result|data|item)$/.test(name) ? undefined : name,
    );
  });
  return [derive(known.nameOf(setter), 0.9, (name) => afterVerb(name, /^set$/)), ...stored];
}

/** `lazy(() => import("./Cart-Bx9k2LQa.js"))` is the `Cart`. */
function lazyNameOf(call: Node): string | undefined {
  let specifier: string | undefined;
  walk(call, (node) => {
    if (node.type === 'ImportExpression') specifier ??= stringValueOf(node.source);
  });
  return /^([A-Z][A-Za-z]+)([.-][\w-]{8})?$/.exec(stemOf(specifier ?? ''))?.[1];
}
