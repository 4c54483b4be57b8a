// Reads a call as an element, where JSX can say exactly the same, and prints it.
import { type Span, sliceWith } from '../../../code/edit.ts';
import { firstWhere } from '../../../code/spans.ts';
import { type Node, propertyNameOf, stringValueOf } from '../../../code/walk.ts';
import { type ElementCall, propOf } from './factories.ts';

export interface Element extends Span {
  readonly call: ElementCall;
  readonly tag: string;
  /** Without a name, a value is spread. */
  readonly attributes: readonly { readonly name?: string; readonly value: Node }[];
  readonly children: readonly Node[];
}

const ATTRIBUTE_NAME = /^(?!__)[a-z_$][\w$-]*$/i;
/** What JSX and the formatter both leave as it is. */
const PLAIN_TEXT = /^[^\s{}<>&\p{C}]+( [^\s{}<>&\p{C}]+)*$/u;
const PLAIN_VALUE = /^( |[^\s"&\p{C}])*$/u;

function memberPathOf(node: Node): string | undefined {
  if (node.type === 'ThisExpression') return 'this';
  if (node.type === 'Identifier') return node.name;
  if (node.type !== 'MemberExpression' || node.computed || node.property.type !== 'Identifier')
    return undefined;
  const object = memberPathOf(node.object);
  return object && `${object}.${node.property.name}`;
}

function tagOf(node: Node): string | undefined {
  const text = stringValueOf(node);
  if (text !== undefined) return /^(?!this$)[a-z][\w-]*$/.test(text) ? text : undefined;
  const path = memberPathOf(node);
  // JSX reads a lower-case name as a string.
  return path?.includes('.') || /^[A-Z_$]/.test(path ?? '') ? path : undefined;
}

function attributesOf(properties: readonly Node[]): Element['attributes'] | undefined {
  const attributes = properties.flatMap((one): Element['attributes'] => {
    if (one.type === 'SpreadElement')
      return one.argument.type === 'ObjectExpression' ? [] : [{ value: one.argument }];
    if (one.type !== 'Property' || one.kind !== 'init' || one.method || one.computed) return [];
    const name = propertyNameOf(one) ?? '';
    return ATTRIBUTE_NAME.test(name) ? [{ name, value: one.value }] : [];
  });
  return attributes.length === properties.length ? attributes : undefined;
}

type Content = Pick<Element, 'attributes' | 'children'>;

function classicContent(props: Node, children: readonly Node[]): Content | undefined {
  if (props.type === 'Literal')
    return props.raw === 'null' ? { attributes: [], children } : undefined;
  if (props.type !== 'ObjectExpression') return { attributes: [{ value: props }], children };
  const attributes = attributesOf(props.properties);
  // No attributes compile to `null`, and one spread to the spread value itself.
  const isExact = attributes && (attributes.length > 1 || attributes[0]?.name !== undefined);
  return isExact ? { attributes, children } : undefined;
}

function automaticContent(
  { role }: ElementCall,
  props: Node,
  [key, ...more]: readonly Node[],
): Content | undefined {
  if (props.type !== 'ObjectExpression' || more.length > 0 || propOf(props, 'key'))
    return undefined;
  const all = attributesOf(props.properties);
  if (!all) return undefined;
  const child = all.at(-1)?.name === 'children' ? all.at(-1)?.value : undefined;
  const attributes = [
    ...(key ? [{ name: 'key', value: key }] : []),
    ...(child ? all.slice(0, -1) : all),
  ];
  if (role === 'jsx') return { attributes, children: child ? [child] : [] };
  const items = child?.type === 'ArrayExpression' ? child.elements : [];
  const children = items.flatMap((item) => (item && item.type !== 'SpreadElement' ? item : []));
  return children.length > 1 && children.length === items.length
    ? { attributes, children }
    : undefined;
}

export function elementOf(call: ElementCall): Element | undefined {
  const { start, end, arguments: given } = call.node;
  const [type, props, ...rest] = given;
  const tag = type && tagOf(type);
  if (!tag || !props || given.some((one) => one.type === 'SpreadElement')) return undefined;
  const content =
    call.role === 'classic' ? classicContent(props, rest) : automaticContent(call, props, rest);
  return content && { start, end, call, tag, ...content };
}

export class ElementPrinter {
  readonly #text: string;
  /** In source order, outer ones first. */
  readonly #elements: readonly Element[];
  readonly #byNode: ReadonlyMap<Node, Element>;

  constructor(text: string, elements: readonly Element[]) {
    this.#text = text;
    this.#elements = elements.toSorted((a, b) => a.start - b.start || b.end - a.end);
    this.#byNode = new Map(elements.map((element) => [element.call.node, element]));
  }

  /** The outermost elements in a span. */
  treesIn(span: Span): Element[] {
    const trees: Element[] = [];
    const from = (offset: number): Element | undefined =>
      this.#elements[firstWhere(this.#elements, ({ start }) => start >= offset)];
    for (let tree = from(span.start); tree && tree.end <= span.end; tree = from(tree.end))
      trees.push(tree);
    return trees;
  }

  print({ tag, attributes, children }: Element): string {
    const opening = [tag, ...attributes.map((one) => this.#attribute(one))].join(' ');
    if (children.length === 0) return `<${opening} />`;
    const inner = children.map((child, index) =>
      this.#child(child, [children[index - 1], children[index + 1]]),
    );
    return `<${opening}>${inner.join('')}</${tag}>`;
  }

  #code(node: Node): string {
    const edits = this.treesIn(node).map((tree) => ({ ...tree, text: `(${this.print(tree)})` }));
    return `(${sliceWith(this.#text, node, edits)})`;
  }

  #attribute({ name, value }: Element['attributes'][number]): string {
    if (name === undefined) return `{...${this.#code(value)}}`;
    if (value.type === 'Literal' && value.value === true) return name;
    const text = stringValueOf(value);
    return text !== undefined && PLAIN_VALUE.test(text)
      ? `${name}="${text}"`
      : `${name}={${this.#code(value)}}`;
  }

  #child(node: Node, neighbours: readonly (Node | undefined)[]): string {
    const element = this.#byNode.get(node);
    if (element) return this.print(element);
    const text = stringValueOf(node);
    if (text === undefined) return `{${this.#code(node)}}`;
    // Texts side by side would run into one, and the formatter takes {" "} for text.
    const isBesideText = neighbours.some((one) => stringValueOf(one) !== undefined);
    if (text === ' ' && isBesideText) return '{` `}';
    return PLAIN_TEXT.test(text) && !isBesideText ? text : `{${this.#code(node)}}`;
  }
}
