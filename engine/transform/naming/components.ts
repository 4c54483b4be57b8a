// Recognises the components of React, Preact, Vue, Svelte and Angular, and what they are called.
import { bindingOf } from '../../code/bindings.ts';
import { isClass, soleValueOf } from '../../code/values.ts';
import { type Node, isFunction, propertyNameOf, stringValueOf, walk } from '../../code/walk.ts';
import { calledName } from './shapes.ts';
import { pascalCase, wordsOf } from './words.ts';

const MAKES_ELEMENT = /^(jsxs?|jsxDEV)$/;
const HTML_TAG =
  /^(a|article|button|div|dl|footer|form|h[1-6]|header|input|label|li|main|nav|ol|p|section|span|svg|table|tr|ul)$/;
const WRAPS_COMPONENT = /^(memo|forwardRef|observer|defineComponent)$/;
/** Classes of CSS frameworks, which say how a thing looks and not what it is. */
const STYLE_WORD =
  /^(absolute|align|bg|block|border|btn|col|container|d|flex|font|gap|grid|h|hbox|hidden|inline|items|justify|m[trblxy]?|max|min|overflow|p[trblxy]?|relative|root|row|size|space|svelte|text|vbox|w|wrapper)$/;
const ROLE_OF_TAG = new Map([
  ['form', 'Form'],
  ['nav', 'Nav'],
  ['table', 'Table'],
  ['ul', 'List'],
  ['ol', 'List'],
  ['header', 'Header'],
  ['footer', 'Footer'],
  ['dialog', 'Dialog'],
]);

interface Markup {
  readonly tag?: string;
  readonly className?: string;
  readonly text?: string;
}

function valueAt(object: Node | undefined, key: RegExp): Node | undefined {
  const properties = object?.type === 'ObjectExpression' ? object.properties : [];
  const found = properties.find((one) => key.test(propertyNameOf(one) ?? ''));
  return found?.type === 'Property' ? found.value : undefined;
}

/** The first class in `"a b"`, `styles.a` or `clsx(styles.a, …)`. */
function firstClassIn(value: Node | null | undefined): string | undefined {
  if (value?.type === 'JSXExpressionContainer') return firstClassIn(value.expression);
  if (value?.type === 'CallExpression') return firstClassIn(value.arguments[0]);
  if (value?.type === 'MemberExpression') return propertyNameOf(value);
  return stringValueOf(value ?? undefined)?.split(' ')[0];
}

/** Svelte keeps each piece of markup as text, in a function that clones it. */
function markupOfTemplate(callee: Node): Markup | undefined {
  const made = soleValueOf(bindingOf(callee));
  const html = made?.type === 'CallExpression' ? stringValueOf(made.arguments[0]) : undefined;
  const [opening, tag] = /^(?:<!>|\s)*<([a-z]\w*)[^>]*/.exec(html ?? '') ?? [];
  return opening ? { tag, className: /\sclass="([\w-]+)/.exec(opening)?.[1] } : undefined;
}

function markupOf(node: Node): Markup | undefined {
  if (node.type === 'JSXFragment') return {};
  if (node.type === 'JSXElement') {
    const { name, attributes } = node.openingElement;
    const styled = attributes.find(
      (one) => one.type === 'JSXAttribute' && /^class(Name)?$/.test(String(one.name.name)),
    );
    const [child, another] = node.children;
    return {
      tag: name.type === 'JSXIdentifier' ? name.name : undefined,
      className: styled?.type === 'JSXAttribute' ? firstClassIn(styled.value) : undefined,
      text: child?.type === 'JSXText' && !another ? child.value.trim() : undefined,
    };
  }
  if (node.type !== 'CallExpression') return undefined;
  const [first, props, child] = node.arguments;
  if (!first) return markupOfTemplate(node.callee);
  const tag = stringValueOf(first);
  const hasProps =
    props?.type === 'ObjectExpression' || (props?.type === 'Literal' && props.value === null);
  const isMade = MAKES_ELEMENT.test(calledName(node) ?? '') || HTML_TAG.test(tag ?? '');
  if (!hasProps || !isMade) return undefined;
  return {
    tag,
    className: firstClassIn(valueAt(props, /^class(Name)?$/)),
    text: stringValueOf(valueAt(props, /^children$/) ?? child),
  };
}

/** Outer elements come before those inside them. */
function markupIn(root: Node, { nested = true } = {}): Markup[] {
  const found: Markup[] = [];
  walk(root, (node) => {
    const markup = markupOf(node);
    if (markup) found.push(markup);
    return nested || node === root || !isFunction(node);
  });
  return found;
}

function unwrapped(value: Node): Node {
  if (value.type !== 'CallExpression' || !value.arguments[0]) return value;
  const [inner] = value.arguments;
  const isWrapper = WRAPS_COMPONENT.test(calledName(value) ?? '') || isVueOptions(inner);
  return isWrapper ? unwrapped(inner) : value;
}

function isVueOptions(value: Node): boolean {
  return valueAt(value, /^(__name|setup)$/) !== undefined;
}

/** The tag that Angular's compiler gives a class in its `ɵcmp`. */
function selectorOf(value: Node): string | undefined {
  let selector: string | undefined;
  const isClassLike =
    isClass(value) || (value.type === 'CallExpression' && isFunction(value.callee));
  if (!isClassLike) return undefined;
  walk(value, (node) => {
    const list = valueAt(node, /^template$/) && valueAt(node, /^selectors$/);
    const first = list?.type === 'ArrayExpression' ? list.elements[0] : undefined;
    if (first?.type === 'ArrayExpression')
      selector ??= stringValueOf(first.elements[0] ?? undefined);
    return selector === undefined && node.type !== 'MethodDefinition';
  });
  return selector;
}

function methodOf(value: Node, name: string): Node | undefined {
  const members = isClass(value) ? value.body.body : [];
  const method = members.find((member) => propertyNameOf(member) === name);
  return method?.type === 'MethodDefinition' ? method.value : undefined;
}

export function isComponent(given: Node): boolean {
  const value = unwrapped(given);
  if (isVueOptions(value) || selectorOf(value)) return true;
  const renders = isFunction(value) ? value : methodOf(value, 'render');
  return !!renders && markupIn(renders, { nested: false }).length > 0;
}

/** The name that the compiler left in a component, which is the author's. */
export function compiledNameOf(given: Node): string | undefined {
  const value = unwrapped(given);
  const inOptions = isVueOptions(value) ? stringValueOf(valueAt(value, /^(__)?name$/)) : undefined;
  const name =
    inOptions ??
    selectorOf(value)
      ?.replace(/^app-root$/, 'app')
      .replace(/^app-/, '');
  return name && /^[a-z]/i.test(name) ? pascalCase(name) : undefined;
}

/** `recipe` in `({ recipe }) => …`. */
function onlyPropOf(value: Node): string | undefined {
  const [props] = isFunction(value) ? value.params : [];
  const [only, another] = props?.type === 'ObjectPattern' ? props.properties : [];
  const name = only && !another ? propertyNameOf(only) : undefined;
  return name === 'children' ? undefined : name;
}

/** The compiler's name for a component, or else a guess from its markup. */
export function componentNameOf(given: Node): string | undefined {
  const value = unwrapped(given);
  const compiled = compiledNameOf(value);
  if (compiled) return compiled;
  if (methodOf(value, 'getDerivedStateFromError')) return 'ErrorBoundary';
  const all = markupIn(methodOf(value, 'render') ?? value, { nested: false });
  const [root] = all;
  const words = wordsOf(root?.className ?? '');
  const [firstWord] = words;
  if (firstWord && !STYLE_WORD.test(firstWord) && !/\d/.test(words.join())) {
    return pascalCase(words.length > 1 ? '' : (onlyPropOf(value) ?? ''), ...words);
  }
  const heading = all.find(({ tag = '', text }) => /^h[1-3]$/.test(tag) && text)?.text ?? '';
  const topic = /^[a-z]+( [a-z]+){0,2}$/i.test(heading) ? heading : onlyPropOf(value);
  return topic && pascalCase(topic, ROLE_OF_TAG.get(root?.tag ?? '') ?? '');
}
