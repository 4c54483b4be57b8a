import { type TextEdit, applyTextEdits, sliceWith } from '../../../code/edit.ts';
import { formatSource } from '../../../code/format.ts';
import { loadOf } from '../../../code/modules/syntax.ts';
import { type ParsedSource, parse } from '../../../code/parse.ts';
import { type Node, walk } from '../../../code/walk.ts';
import { keepMatching } from '../../../prove/match/keep-matching.ts';
import { insertAt, replace } from '../lift.ts';
import { type Element, ElementPrinter, elementOf } from './elements.ts';
import type { ElementCall, Role } from './factories.ts';

const STAND_IN = '__drydock_jsx';
const TREE = '__drydock_tree_';

/** The file with JSX for each tree of calls that it compiles back to. Undefined if there is none. */
export async function liftToJsx(
  source: ParsedSource,
  calls: readonly ElementCall[],
  signal?: AbortSignal,
): Promise<string | undefined> {
  const { text, program } = source;
  const elements = calls.flatMap((call) => elementOf(call) ?? []);
  const printer = new ElementPrinter(text, elements);
  const trees = printer.treesIn({ start: 0, end: text.length });
  if (trees.length === 0) return undefined;
  const callees = new Map(elements.map(({ call }) => [call.role, call.callee]));

  const marked = trees.map((tree, index) =>
    replace(tree, `${TREE}${index}(${printer.print(tree)})`),
  );
  const compiled = await compileTrees(
    await formatSource('a.jsx', applyTextEdits(text, marked)),
    callees,
  );
  const rewrites = compiled.map((code, index) => [
    replace(trees[index] as Element, `/*${TREE}${index}*/${code}`),
  ]);
  const isModule = source.sourceType === 'module';
  const matching = await keepMatching(text, { isModule, rewrites }, signal);
  const marks = new Set(matching.match(new RegExp(`${TREE}\\d+`, 'g')));
  const kept = trees.filter((_tree, index) => marks.has(`${TREE}${index}`));
  if (kept.length === 0) return undefined;

  const top = program.hashbang ? text.indexOf('\n') + 1 : 0;
  const edits = kept.map((tree) => replace(tree, `(${printer.print(tree)})`));
  return formatSource(
    'a.jsx',
    applyTextEdits(text, [insertAt(top, pragmasFor(callees)), ...edits]),
  );
}

/** Every compiler knows `@jsx`. The project's `vite.site-jsx.js` reads the others. */
function pragmasFor(callees: ReadonlyMap<Role, string>): string {
  const lines = [...callees].sort().map(([role, callee]) => {
    if (role !== 'classic') return `@${role}Call ${callee}`;
    return callee.includes('(') ? `@jsxCall ${callee}` : `@jsx ${callee}`;
  });
  const runtime = `@jsxRuntime ${callees.has('classic') ? 'classic' : 'automatic'}`;
  return [runtime, ...lines].map((line) => `/** ${line} */\n`).join('');
}

/** What the build's compiler makes of each marked tree, in order. */
async function compileTrees(text: string, callees: ReadonlyMap<Role, string>): Promise<string[]> {
  const { transformSync } = await import('rolldown/utils');
  const runtime = callees.has('classic')
    ? ({ runtime: 'classic', pragma: STAND_IN } as const)
    : ({ runtime: 'automatic', importSource: STAND_IN } as const);
  const { code, errors } = transformSync('a.jsx', text, {
    jsx: { ...runtime, pure: false },
    sourceType: 'module',
    tsconfig: false,
  });
  if (errors[0]) throw errors[0];
  const { program } = parse('a.js', code, { sourceType: 'module' });
  const spellings = new Map([[STAND_IN, callees.get('classic')]]);
  for (const load of program.body.map(loadOf)) {
    if (!load?.specifier.startsWith(STAND_IN)) continue;
    for (const { name, node } of load.takes) {
      if (node.type === 'ImportSpecifier')
        spellings.set(node.local.name, callees.get(name as Role));
    }
  }
  const trees: { node: Node; edits: TextEdit[] }[] = [];
  walk(program, (node) => {
    if (node.type !== 'CallExpression' || node.callee.type !== 'Identifier') return;
    const spelling = spellings.get(node.callee.name);
    if (spelling) trees.at(-1)?.edits.push(replace(node.callee, spelling));
    if (node.callee.name.startsWith(TREE))
      trees.push({ node: node.arguments[0] as Node, edits: [] });
  });
  return trees.map(({ node, edits }) => sliceWith(code, node, edits));
}
