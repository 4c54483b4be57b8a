// Reads the statements that can be imports: `var a = require(1)`, with any interop around it.
import { type Binding, bindingOf } from '../../../code/bindings.ts';
import { parentOf } from '../../../code/parents.ts';
import { contains } from '../../../code/spans.ts';
import { type Node, isFunction, propertyNameOf, walk } from '../../../code/walk.ts';
import type { Graph, Unit } from '../hoisted/graph.ts';
import { type Link, loaderMember } from './links.ts';
import { type TableModule, sourceOf } from './model.ts';

export interface Require {
  readonly link: Link;
  /** The units that the import replaces. None where the call stands at its only use. */
  readonly units: readonly Unit[];
  /** The variable that holds the module. */
  readonly object?: Binding;
  /** webpack's `require.n(module)`, a function that gives the default export. */
  readonly getter?: Binding;
  /** `object` has been through an interop helper. */
  readonly isWrapped?: boolean;
}

const LARGEST_HELPER = 2000;

function constantOf({ node }: Unit): { binding: Binding; init: Node } | undefined {
  const binding = node.type === 'VariableDeclarator' ? bindingOf(node.id) : undefined;
  const writes = binding?.references.filter((use) => use.isWrite());
  const init = node.type === 'VariableDeclarator' ? node.init : undefined;
  return binding && init && writes?.length === 1 && binding.defs.length === 1
    ? { binding, init }
    : undefined;
}

/** Whether every use of `require.n(…)` is `get()` or `get.a`, and passes no `this`. */
function onlyGivesDefault({ references }: Binding): boolean {
  return references.every(({ identifier, init }) => {
    const parent = parentOf(identifier);
    if (init) return true;
    if (parent?.type === 'CallExpression')
      return parent.callee === identifier && parent.arguments.length === 0;
    const call = parentOf(parent);
    const isCalled = call?.type === 'CallExpression' && call.callee === parent;
    return !!parent && propertyNameOf(parent) === 'a' && !isCalled;
  });
}

function getterOver(
  unit: Unit | undefined,
  module: TableModule,
): { getter: Binding; over: Node } | undefined {
  const { binding, init } = (unit && constantOf(unit)) ?? {};
  if (!binding || init?.type !== 'CallExpression' || module.bundler !== 'webpack') return undefined;
  const [over] = init.arguments;
  return over && loaderMember(init.callee) === 'n' && onlyGivesDefault(binding)
    ? { getter: binding, over }
    : undefined;
}

function isInteropCode(code: string): boolean {
  return code.length < LARGEST_HELPER && code.includes('__esModule') && code.includes('default');
}

/** `helper(require(1))`, or that helper written out around the call. */
function isInterop(module: TableModule, { homeOf }: Graph, init: Node, link: Link): boolean {
  const { text } = sourceOf(module);
  if (init.type !== 'CallExpression' || init.arguments[0] !== link.node) {
    const code = text.slice(init.start, init.end).replaceAll(/\s/g, '');
    return /^\(([\w$]+)=.+\)&&\1\.__esModule\?\1:\{default:\1,?\}$/.test(code);
  }
  const { callee } = init;
  if (isFunction(callee)) return isInteropCode(text.slice(callee.start, callee.end));
  const helper = bindingOf(callee.type === 'MemberExpression' ? callee.object : callee);
  const home = helper && homeOf.get(helper);
  if (!home) return false;
  const imported = module.links.find(({ node }) => contains(home, node));
  if (!imported) return isInteropCode(text.slice(home.start, home.end));
  const target = module.neighbours.get(String(imported.id));
  const code = target?.body?.source.text ?? '';
  const isNamed = /^__import(Default|Star)$/.test(propertyNameOf(callee) ?? '');
  return isNamed || (isInteropCode(code) && !/defineProperty\(exports|require\.[rds]\(/.test(code));
}

/** Whether a call is the first thing with an effect that its statement does, and is always made. */
function comesFirst({ node: root }: Unit, call: Node): boolean {
  if (!/^(ExpressionStatement|VariableDeclarator)$/.test(root.type)) return false;
  for (let inner = call; inner !== root; inner = parentOf(inner) as Node) {
    if (
      !/^((Member|Call|New|Sequence|Assignment)Expression|ExpressionStatement|VariableDeclarator)$/.test(
        parentOf(inner)?.type ?? '',
      )
    )
      return false;
  }
  let isFirst = true;
  walk(root, (node) => {
    isFirst &&= node.end > call.start || /^(Identifier|Literal|MemberExpression)$/.test(node.type);
    return node.start < call.start;
  });
  return isFirst;
}

/** The import that starts at a unit, if one can. */
export function requireAt(
  module: TableModule,
  graph: Graph,
  index: number,
  links: readonly Link[],
): Require | undefined {
  const unit = graph.units[index] as Unit;
  const [link] = links;
  if (!link || link.kind === 'lazy') return undefined;
  const units = [unit];
  if (unit.node.type === 'ExpressionStatement' && unit.node.expression === link.node)
    return { link, units };
  const { binding: object, init } = constantOf(unit) ?? {};
  if (init === link.node) {
    const next = graph.units[index + 1];
    const { getter, over } = getterOver(next, module) ?? {};
    const hasGetter = next && getter && bindingOf(over) === object;
    return hasGetter ? { link, units: [unit, next], object, getter } : { link, units, object };
  }
  const { getter, over } = getterOver(unit, module) ?? {};
  if (getter && over === link.node) return { link, units, getter };
  if (init && links.length === 1 && isInterop(module, graph, init, link))
    return { link, units, object, isWrapped: true };
  const isRead = parentOf(link.node)?.type === 'MemberExpression';
  return isRead && comesFirst(unit, link.node) ? { link, units: [] } : undefined;
}
