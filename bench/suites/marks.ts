// Counts what gives the compiler away in the own code of restored workspaces.
// Usage: marks <workspace…>
import path from 'node:path';
import { bindingOf, bindingsOf } from '../../engine/code/bindings.ts';
import { type ParsedSource, isScriptFile, tryParse } from '../../engine/code/parse.ts';
import { type Node, propertyNameOf, stringValueOf, walk } from '../../engine/code/walk.ts';
import { readText } from '../../engine/support/files.ts';
import { formatTable } from '../../engine/support/text.ts';
import { isVendorFile } from '../../engine/transform/vendor/change.ts';
import { listCandidateFiles } from '../../engine/workspace/tree.ts';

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
    const counts = new Map<Mark, number>(MARKS.map((mark) => [mark, 0]));
    let unread = 0;
    for (const file of await listCandidateFiles({ candidateRoot: root })) {
      if (!file.startsWith('src/') || !isScriptFile(file) || isVendorFile(file)) continue;
      const outcome = tryParse(file, await readText(path.join(root, file)));
      if (!outcome.ok) unread++;
      else
        for (const mark of marksIn(outcome.source)) counts.set(mark, (counts.get(mark) ?? 0) + 1);
    }
    const all = [...counts.values()].reduce((sum, count) => sum + count);
    rows.push([root, ...[...counts.values(), all, unread].map(String)]);
  }
  console.log(formatTable(rows));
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
function marksIn(source: ParsedSource): Mark[] {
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
    else if (HELPER.test(name)) marks.push('helper');
  }
  return marks;
}
