// JSX, and the calls that it is compiled to.
import { bindingOf } from '../../../../code/bindings.ts';
import type { Node, NodeOfType } from '../../../../code/walk.ts';
import { leafOf } from '../leaves.ts';
import { entriesOf, read } from './members.ts';
import type { Run } from './run.ts';
import { type Value, isTerm } from './values.ts';
import { readVariable, untraced } from './variables.ts';

type Element = NodeOfType<'JSXElement' | 'JSXFragment'>;

export const FACTORY = /^(createElement|jsxs?|jsxDEV)$/;

/** A compiler moves the key after the children, and so reads it later. */
function timeless(run: Run, value: Value): Value {
  if (!isTerm(value) || value.binding || value.op === 'result') return value;
  const isRead = value.op === '.' || value.op === 'value';
  const operands = isRead ? value.operands.slice(0, -1) : value.operands;
  return run.term(
    value.op,
    operands.map((one) => timeless(run, one)),
    value.type,
  );
}

function elementOf(
  run: Run,
  type: Value,
  entries: readonly Value[],
  given: readonly Value[],
): Value {
  const props: Value[] = [];
  let [key, children]: [Value, readonly Value[]] = [undefined, given];
  for (let at = 0; at < entries.length; at += 2) {
    const [name, value] = [entries[at], entries[at + 1]];
    if (name === 'key') key = timeless(run, value);
    else if (name !== 'children') props.push(name, value);
    else if (given.length === 0) children = [value];
  }
  const list = (children.length === 1 && run.itemsOf(children[0], 'array')) || children;
  const isFragment = isTerm(type) && type.binding?.name.endsWith('Fragment');
  return run.make('element', [
    isFragment ? untraced(run) : type,
    key,
    list.length,
    ...list,
    ...props,
  ]);
}

export function callFactory(
  run: Run,
  name: string,
  [type, props, ...rest]: readonly Value[],
): Value {
  const entries = entriesOf(run, props);
  return name.startsWith('jsx')
    ? elementOf(run, type, ['key', rest[0], ...entries], [])
    : elementOf(run, type, entries, rest);
}

function tagOf(run: Run, name: Node, isWhole: boolean): Value {
  if (name.type === 'JSXMemberExpression') {
    const { names } = run.setting;
    const holder = bindingOf(name.object);
    const exported = holder && names.exportOf(holder, name.property.name);
    if (exported) return readVariable(run, exported, name);
    return read(run, tagOf(run, name.object, false), name.property.name);
  }
  const text = textOf(name);
  if (isWhole && /^[a-z]|[-:]/.test(text)) return text;
  if (text === 'this') return run.evaluate({ ...name, type: 'ThisExpression' } as Node);
  const binding = bindingOf(name);
  return binding ? readVariable(run, binding, name) : run.term('global', [text]);
}

function textOf(name: Node): string {
  if (name.type === 'JSXNamespacedName') return `${name.namespace.name}:${name.name.name}`;
  return name.type === 'JSXIdentifier' ? name.name : '';
}

function valuesOf(run: Run, node: Node): Value[] {
  if (node.type === 'JSXExpressionContainer' || node.type === 'JSXSpreadChild')
    return node.expression.type === 'JSXEmptyExpression' ? [] : [run.evaluate(node.expression)];
  if (node.type !== 'JSXText' && node.type !== 'Literal') return [run.evaluate(node)];
  const text = String(leafOf(node)?.value);
  // Compilers differ in what they make of a line break in an attribute.
  if (node.type === 'Literal' && text.includes('\n')) run.mistrust('a line break in an attribute');
  return text === '' && node.type === 'JSXText' ? [] : [text];
}

export function evaluateElement(run: Run, node: Element): Value {
  const opening = node.type === 'JSXElement' ? node.openingElement : undefined;
  const type = opening ? tagOf(run, opening.name, true) : untraced(run);
  const entries = (opening?.attributes ?? []).flatMap((attribute) =>
    attribute.type === 'JSXSpreadAttribute'
      ? entriesOf(run, run.evaluate(attribute.argument))
      : [textOf(attribute.name), attribute.value ? valuesOf(run, attribute.value)[0] : true],
  );
  const children = node.children.flatMap((child) => valuesOf(run, child));
  return elementOf(run, type, entries, children);
}
