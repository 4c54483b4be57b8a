// Finds the calls that make elements, by how each function is called in the whole project.
import { type Binding, bindingOf, bindingsOf } from '../../../code/bindings.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import {
  type Node,
  type NodeOfType,
  propertyNameOf,
  stringValueOf,
  walk,
} from '../../../code/walk.ts';
import type { Project } from '../../codemod/project/load.ts';
import { moduleGraphOf } from '../../codemod/project/module-graph.ts';

export type Call = NodeOfType<'CallExpression'>;

/** `classic` takes children as arguments. `jsx` and `jsxs` take them as a prop. */
export type Role = 'classic' | 'jsx' | 'jsxs';

export interface ElementCall {
  readonly node: Call;
  readonly role: Role;
  /** As a pragma spells it. */
  readonly callee: string;
}

const HAS_CALLS = /\(\s*"(div|span|a|p|button|li|svg)"|createElement|jsx/;
const MARKUP_PROP = /^(className|class|style|on[A-Z]\w+)$/;
const COMMON_TAG = /^(div|span|a|p|button|li|svg)$/;

function pathOf(node: Node): string | undefined {
  if (node.type === 'Identifier') return /^[\w$]+$/.test(node.name) ? node.name : undefined;
  if (node.type === 'CallExpression' && node.arguments.length === 0 && !node.optional)
    return node.callee.type === 'Identifier' ? `${node.callee.name}()` : undefined;
  if (node.type !== 'MemberExpression' || node.optional) return undefined;
  const [object, key] = [pathOf(node.object), propertyNameOf(node)];
  return object && key && /^[a-z_$][\w$]*$/i.test(key) ? `${object}.${key}` : undefined;
}

function spellingOf(callee: Node): string | undefined {
  if (callee.type !== 'SequenceExpression') return pathOf(callee);
  const [zero, target, ...more] = callee.expressions;
  const isIndirect = zero?.type === 'Literal' && zero.value === 0 && more.length === 0;
  const path = isIndirect && target ? pathOf(target) : undefined;
  return path && `(0, ${path})`;
}

/** The value that an object literal gives a property. */
export function propOf(props: Node | undefined, name: string): Node | undefined {
  const properties = props?.type === 'ObjectExpression' ? props.properties : [];
  const found = properties.find((one) => propertyNameOf(one) === name);
  return found?.type === 'Property' ? found.value : undefined;
}

/** The DOM's own `createElement` takes a tag, and at most `{ is }`. */
function roleByName(name: string, calls: readonly Call[]): Role | undefined {
  if (name === 'jsx' || name === 'jsxs') return name;
  const takesProps = ({ arguments: [, props, child] }: Call): boolean =>
    !!child ||
    (props?.type === 'Literal' && props.value === null) ||
    (props?.type === 'ObjectExpression' && !propOf(props, 'is'));
  return /^(createElement|h)$/.test(name) && calls.some(takesProps) ? 'classic' : undefined;
}

/** For a mangled name: it must be seen to make markup, with one element inside another. */
function roleByUse(calls: readonly Call[]): Role | undefined {
  const makesMarkup = calls.some(
    ({ arguments: [tag, props] }) =>
      COMMON_TAG.test(stringValueOf(tag) ?? '') &&
      props?.type === 'ObjectExpression' &&
      props.properties.some((one) => MARKUP_PROP.test(propertyNameOf(one) ?? '')),
  );
  if (!makesMarkup) return undefined;
  const children = calls.flatMap((call) => propOf(call.arguments[1], 'children') ?? []);
  const takesObjects = calls.every(
    ({ arguments: given }) => given.length <= 3 && given[1]?.type !== 'Literal',
  );
  if (children.length > 0 && takesObjects)
    return children.every(({ type }) => type === 'ArrayExpression') ? 'jsxs' : 'jsx';
  const all = new Set<Node>(calls);
  const nests = calls.some((call) => call.arguments.slice(2).some((child) => all.has(child)));
  // Vue's compiler passes a list of children and then flags, which JSX would show as children.
  const hasFlags = calls.some(
    ({ arguments: [, , , flags] }) => flags?.type === 'Literal' && typeof flags.value === 'number',
  );
  return nests && !hasFlags ? 'classic' : undefined;
}

/** One pragma names one function, or one pair of them. The most used wins. */
function ofOnePragma(calls: readonly ElementCall[]): ElementCall[] {
  const mostUsed = (wanted: Role): ElementCall[] => {
    const groups = Map.groupBy(
      calls.filter(({ role }) => role === wanted),
      ({ callee }) => callee,
    );
    return [...groups.values()].sort((a, b) => b.length - a.length)[0] ?? [];
  };
  const [classic, automatic] = [mostUsed('classic'), [...mostUsed('jsx'), ...mostUsed('jsxs')]];
  return classic.length > automatic.length ? classic : automatic;
}

function callsIn(source: ParsedSource): Omit<ElementCall, 'role'>[] {
  const calls: Omit<ElementCall, 'role'>[] = [];
  bindingsOf(source);
  walk(source.program, (node) => {
    if (node.type !== 'CallExpression' || node.optional || node.arguments.length < 2) return;
    const callee = spellingOf(node.callee);
    if (callee) calls.push({ node, callee });
  });
  return calls;
}

/** By file, the calls that one pragma can stand for. */
export function findElementCalls(
  project: Project,
  files: readonly string[],
): Map<string, ElementCall[]> {
  const sources = files.flatMap((file) => project.files.get(file)?.source ?? []);
  if (!sources.some(({ text }) => HAS_CALLS.test(text))) return new Map();
  const all = sources.flatMap((source) =>
    callsIn(source).map((call) => ({ ...call, file: source.file })),
  );
  const byFunction = Map.groupBy(all, ({ node, file, callee }): Binding | string => {
    const binding = bindingOf(node.callee);
    if (!binding) return `${file} ${callee}`;
    return moduleGraphOf(project).originOf(binding)?.binding ?? binding;
  });
  const found = [...byFunction.values()].flatMap((calls) => {
    const nodes = calls.map(({ node }) => node);
    const name = /([\w$]+)\)?$/.exec(calls[0]?.callee ?? '')?.[1] ?? '';
    const isMangled = name.length === 1 && !calls[0]?.callee.includes('.');
    const role = (isMangled ? undefined : roleByName(name, nodes)) ?? roleByUse(nodes);
    return role ? calls.map((call) => ({ ...call, role })) : [];
  });
  const byFile = Map.groupBy(found, ({ file }) => file);
  return new Map([...byFile].map(([file, calls]) => [file, ofOnePragma(calls)]));
}
