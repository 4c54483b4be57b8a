import { bindingOf } from '../../../code/bindings.ts';
import { findAncestor, parentOf } from '../../../code/parents.ts';
import { fieldOf, holdersOf, soleValueOf } from '../../../code/values.ts';
import { type FunctionNode, type Node, isFunction, stringValueOf } from '../../../code/walk.ts';
import { type Clue, type Rule, clue, derive } from '../rule.ts';
import { argumentPlace, isReturned, keyOf, memberName } from '../shapes.ts';
import { camelCase, pascalCase } from '../words.ts';

const RENDER_PARAMETERS = ['ctx', 'cache', 'props', 'setupState', 'data', 'options'];
const MAKES_NODE = /^create(Element|Base)?(VNode|Block)$/;

/** What Vue's compiler writes: `setup`, render functions, hoisted props and resolved components. */
export const vue: Rule = {
  id: 'vue',
  ofValue(value, known) {
    if (value.type !== 'CallExpression') return undefined;
    const [first, second] = value.arguments;
    switch (known.calledName(value)) {
      case 'resolveComponent':
        return clue(pascalCase(stringValueOf(first) ?? ''), 0.92);
      case 'resolveDirective':
        return clue(camelCase(stringValueOf(first) ?? '', 'directive'), 0.9);
      case 'inject':
        return clue(stringValueOf(first), 0.85);
      case 'useModel':
      case 'toRef':
        return clue(stringValueOf(second), 0.9);
      case 'unref':
      case 'toRaw':
        return known.describe(first);
      case 'exportSfc':
        return derive(known.nameOf(bindingOf(first)), 0.95, (name) => `${name}Component`);
      default:
        return undefined;
    }
  },
  ofUse(use, parent, known) {
    if (memberName(parent) === '__vccOpts') return clue('component', 0.9);
    if (isRenderEntry(use)) return clue('render', 0.92);
    const place = argumentPlace(use);
    if (!place || !MAKES_NODE.test(known.calledName(place.call) ?? '')) return undefined;
    return ofHoisted(soleValueOf(bindingOf(use)), stringValueOf(place.call.arguments[0]));
  },
  ofBinding({ parameter, callable }) {
    if (callable && isFunction(callable) && readsOptionsOfClass(callable)) {
      return clue('exportSfc', 0.9);
    }
    if (!parameter) return undefined;
    const { owner, index } = parameter;
    if (isSetup(owner)) return clue(['props', 'context'][index], 0.9);
    return isRender(owner) ? clue(RENDER_PARAMETERS[index], 0.9) : undefined;
  },
};

function ofHoisted(value: Node | undefined, tag: string | undefined): Clue | undefined {
  if (!value || !tag) return undefined;
  const element = tag.length > 2 ? tag : '';
  if (value.type === 'ArrayExpression') {
    const isOfKeys = value.elements.every((key) => stringValueOf(key));
    return isOfKeys ? clue(camelCase(element, 'dynamicProps'), 0.7) : undefined;
  }
  if (value.type !== 'ObjectExpression') return undefined;
  const topic = stringValueOf(fieldOf(value, 'class'))?.split(' ')[0] ?? element;
  return topic ? clue(camelCase(topic, 'attrs'), 0.7) : undefined;
}

function readsOptionsOfClass({ params }: FunctionNode): boolean {
  const uses = params.length === 2 ? (bindingOf(params[0])?.references ?? []) : [];
  return uses.some(({ identifier }) => memberName(parentOf(identifier)) === '__vccOpts');
}

function isSetup(owner: FunctionNode): boolean {
  const options = keyOf(owner) === 'setup' ? parentOf(parentOf(owner)) : undefined;
  return !!options && ['__name', 'props', 'emits'].some((key) => fieldOf(options, key));
}

/** `a` in `["render", a]`. */
function isRenderEntry(node: Node): boolean {
  const pair = parentOf(node);
  if (pair?.type !== 'ArrayExpression' || pair.elements.length !== 2) return false;
  return stringValueOf(pair.elements[0]) === 'render';
}

function isRender(owner: FunctionNode): boolean {
  if (owner.params.length === 2 && isReturned(owner)) {
    const outer = findAncestor(parentOf(owner) as Node, isFunction);
    return !!outer && isSetup(outer);
  }
  if (owner.params.length !== RENDER_PARAMETERS.length) return false;
  const uses = holdersOf(owner).flatMap(({ references }) => references);
  return isRenderEntry(owner) || uses.some(({ identifier }) => isRenderEntry(identifier));
}
