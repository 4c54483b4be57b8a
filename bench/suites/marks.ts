// Counts what gives the compiler away in the own code of restored workspaces.
// Usage: marks <workspace…>

import { type Binding, bindingOf, bindingsOf } from '../../engine/code/bindings.ts';
import type { ParsedSource } from '../../engine/code/parse.ts';
import {
  type Node,
  isFunction,
  propertyNameOf,
  stringValueOf,
  walk,
} from '../../engine/code/walk.ts';
import { formatTable } from '../../engine/support/text.ts';
import { type Project, loadProject } from '../../engine/transform/codemod/project/load.ts';
import { moduleGraphOf } from '../../engine/transform/codemod/project/module-graph.ts';
import { isVendorFile } from '../../engine/transform/vendor/change.ts';
import { holdsHelper, readsLikeHelper } from '../support/helper-traits.ts';

const MARKS = ['require', '(0, f)()', 'element', 'helper', 'var'] as const;

type Mark = (typeof MARKS)[number];
type Call = Node & { type: 'CallExpression' };

const FACTORY = /^_?(createElement|jsxs?|jsxDEV)$/;
const HELPER =
  /^(__[a-z]\w+|_(asyncToGenerator|classCallCheck|createClass|defineProperty|extends|inherits|interopRequire\w+|objectSpread\d?|objectWithoutProperties\w*|slicedToArray|toConsumableArray|typeof))$/;
const COMMON_TAG = /^(a|button|div|h[1-6]|img|input|label|li|p|path|span|svg|td|tr|ul)$/;

export async function run(workspaces: string[]): Promise<void> {
  if (workspaces.length === 0) throw new Error('Usage: npm run bench -- marks <workspace…>');
  const rows = [['Workspace', ...MARKS, 'All', 'Unread files']];
  for (const root of workspaces) {
    const { counts, all, unread } = await countMarks(root);
    rows.push([root, ...[...counts.values(), all, unread].map(String)]);
  }
  console.log(formatTable(rows));
}

export async function countMarks(
  root: string,
): Promise<{ counts: Map<Mark, number>; all: number; unread: number }> {
  const counts = new Map<Mark, number>(MARKS.map((mark) => [mark, 0]));
  const project = await loadProject({ candidateRoot: root });
  const unread = [...(project.unparsed?.keys() ?? [])].filter((file) => !isVendorFile(file)).length;
  const isHelper = helperTestFor(project);
  for (const [file, { source }] of project.files) {
    if (isVendorFile(file)) continue;
    for (const mark of marksIn(source, isHelper)) counts.set(mark, (counts.get(mark) ?? 0) + 1);
  }
  const all = [...counts.values()].reduce((sum, count) => sum + count);
  return { counts, all, unread };
}

type HelperTest = (source: ParsedSource, callee: Node) => boolean;

/** A helper may be imported, or stand in the place of its one call. */
function helperTestFor(project: Project): HelperTest {
  const known = new Map<Binding, boolean>();
  return (source, callee) => {
    const binding = bindingOf(callee);
    if (!binding)
      return isFunction(callee) && callee.params.length > 1 && readsLikeHelper(source.text, callee);
    if (!known.has(binding)) {
      const origin =
        binding.kind === 'import' ? moduleGraphOf(project).originOf(binding) : undefined;
      const { text } = (origin && project.files.get(origin.file)?.source) ?? source;
      known.set(binding, holdsHelper(text, origin?.binding ?? binding));
    }
    return !!known.get(binding);
  };
}

function calleeOf({ callee }: Call): Node {
  return callee.type === 'SequenceExpression' ? (callee.expressions.at(-1) as Node) : callee;
}

/** A tag and its props. The DOM's own `createElement` takes a tag alone. */
function hasElementShape({ arguments: [, props] }: Call): boolean {
  return props?.type === 'ObjectExpression' || (props?.type === 'Literal' && props.value === null);
}

/** `require`, or the third parameter of a module in a table, called with one id. */
function isRequire(callee: Node, { arguments: [id, ...more] }: Call): boolean {
  if (callee.type !== 'Identifier' || id?.type !== 'Literal' || more.length > 0) return false;
  if (/^(__webpack_)?require(__)?$/.test(callee.name)) return true;
  const { type, node, name } = bindingOf(callee)?.defs[0] ?? {};
  const params: readonly Node[] =
    type === 'Parameter' && node && 'params' in node && Array.isArray(node.params)
      ? node.params
      : [];
  return params.length === 3 && params[2] === name;
}

/** One for each `var` declarator and for each kind that a call is of. */
function marksIn(source: ParsedSource, isHelper: HelperTest): Mark[] {
  bindingsOf(source);
  const marks: Mark[] = [];
  const calls: Call[] = [];
  walk(source.program, (node) => {
    if (node.type === 'CallExpression') calls.push(node);
    if (node.type === 'VariableDeclaration' && node.kind === 'var')
      marks.push(...node.declarations.map(() => 'var' as const));
  });
  // A factory with a mangled name is known by being called with a tag of HTML.
  const factories = new Set(
    calls
      .filter(
        (call) => hasElementShape(call) && COMMON_TAG.test(stringValueOf(call.arguments[0]) ?? ''),
      )
      .map((call) => bindingOf(calleeOf(call))),
  );
  factories.delete(undefined);
  for (const call of calls) {
    const callee = calleeOf(call);
    const name = (callee.type === 'Identifier' ? callee.name : propertyNameOf(callee)) ?? '';
    const isNamedFactory = FACTORY.test(name) && call.arguments.length > 1;
    if (callee !== call.callee) marks.push('(0, f)()');
    if (isRequire(callee, call)) marks.push('require');
    else if (isNamedFactory || factories.has(bindingOf(callee))) marks.push('element');
    else if (HELPER.test(name) || isHelper(source, callee)) marks.push('helper');
  }
  return marks;
}
