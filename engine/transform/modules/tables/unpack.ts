// Moves each factory to a file. The loader stays, and with it laziness, order, cycles and `this`.
import { bindingOf } from '../../../code/bindings.ts';
import { planRenames } from '../../codemod/rename/batch.ts';
import { camelCase, stemOf } from '../../naming/words.ts';
import { type TextEdit, applyTextEdits, sliceWith } from '../../../code/edit.ts';
import { parentOf } from '../../../code/parents.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import { type Scope, scopesOf } from '../../../code/scope.ts';
import { type Node, isFunction, walk } from '../../../code/walk.ts';
import { librariesIn } from '../../../packages/identify/scan.ts';
import { wholeScriptGlobals } from '../../vendor/move/assign.ts';
import { checkedModule, outerThisIn } from '../../vendor/rewrite/module-edits.ts';
import { overlapLength, spanAt } from '../../../code/spans.ts';
import type { Bundle, Pieces } from '../bundle.ts';
import { editsForModule, isUseStrict, moduleMarker, sloppyNeedOf } from '../classic.ts';
import type { Origin } from '../file-namer.ts';
import type { Origins } from '../origins.ts';
import { editsForMove } from '../slices.ts';
import { topicsOf } from '../topics.ts';
import { attribute } from './attribute.ts';
import { type ModuleTable, type TableEntry, findTables } from './find.ts';
import { defaultImport, headerEdit, localNamer } from './imports.ts';

interface Unpacked extends TableEntry {
  readonly table: ModuleTable;
  readonly isLibrary: boolean;
  readonly file: string;
  /** What the table calls it. */
  readonly local: string;
}

/** A library's own build, which is better swapped or moved as a whole. */
function isLibraryBuild(source: ParsedSource, { node }: ModuleTable, mapped?: Origins): boolean {
  let isDeferred = false;
  for (let outer = parentOf(node); outer; outer = parentOf(outer)) {
    const holder = parentOf(outer);
    const isStored = holder?.type === 'CallExpression' && holder.callee.type === 'Identifier';
    isDeferred ||= outer.type === 'FunctionDeclaration' || (isFunction(outer) && isStored);
  }
  if (isDeferred && mapped) return !!mapped.finderFor(source)(node)?.packageName;
  if (!isDeferred && !source.text.slice(0, node.start).includes('.amd')) return false;
  return librariesIn(source).some((library) =>
    isDeferred
      ? overlapLength(node, library.spans) > (node.end - node.start) / 2
      : wholeScriptGlobals(source, library).length > 0,
  );
}

function reasonToStay(scope: Scope, isStrictFile: boolean): string | undefined {
  const { block, through, upper } = scope;
  const outer = through.find(
    ({ identifier }) => bindingOf(identifier) || identifier.name === 'arguments',
  );
  if (outer) return `it uses ${outer.identifier.name} of the code around it`;
  if (block.type === 'ArrowFunctionExpression' && outerThisIn(block).length > 0) {
    return 'it uses the `this` of the code around it';
  }
  const body = isFunction(block) && block.body?.type === 'BlockStatement' ? block.body.body : [];
  if (upper?.isStrict && !isStrictFile && !body.some(isUseStrict)) {
    return 'it is strict only through the function around it';
  }
  return sloppyNeedOf(scope);
}

function movable({ source, leftIn }: Bundle, entries: readonly TableEntry[]): TableEntry[] {
  const { all, top } = scopesOf(source);
  // A named function expression has two scopes, and the outer one comes first.
  const scopes = new Map<Node, Scope>(all.toReversed().map((scope) => [scope.block, scope]));
  return entries.filter(({ id, factory }) => {
    const reason = reasonToStay(scopes.get(factory) as Scope, top.isStrict);
    if (reason)
      leftIn.push({ name: `module ${id} of ${source.file}`, reason: `It stays, as ${reason}.` });
    return !reason;
  });
}

/** A `function` would have a prototype, which a method lacks. So does an arrow. */
function methodByItself(
  { text }: ParsedSource,
  factory: TableEntry['factory'],
  edits: readonly TextEdit[],
): string {
  const { start, end, body, async, generator } = factory;
  const code = sliceWith(text, factory, edits);
  let usesContext = outerThisIn(body ?? factory).length > 0;
  walk(factory, (node) => {
    if (node !== factory && isFunction(node) && node.type !== 'ArrowFunctionExpression')
      return false;
    usesContext ||=
      node.type === 'MetaProperty' ||
      (node.type === 'Identifier' && /^(arguments|eval)$/.test(node.name));
    return true;
  });
  const prefix = async ? 'async ' : '';
  if (usesContext || generator || !body)
    return `{ ${prefix}${generator ? '*' : ''}factory${code} }.factory`;
  const parameters = sliceWith(text, { start, end: body.start }, edits).trim();
  return `${prefix}${parameters} => ${sliceWith(text, { start: body.start, end }, edits)}`;
}

function factoryFile(source: ParsedSource, module: Unpacked, renames: readonly TextEdit[]): string {
  const { id, holder, factory, file } = module;
  const edits = [...renames, ...editsForMove(factory, source.file, file)];
  const code = sliceWith(source.text, factory, edits);
  const isMethod = holder.type === 'Property' && holder.method;
  // The parentheses keep a named function an expression.
  const plain = factory.id ? `(${code})` : code;
  const value = isMethod ? methodByItself(source, factory, edits) : plain;
  const label = id.replaceAll(/[^ -~]/g, '?');
  return checkedModule(file, `// Module ${label}.\nexport default ${value};\n`);
}

function referenceTo({ id, holder, factory, local }: Unpacked): TextEdit {
  const isMethod = holder.type === 'Property' && holder.method;
  const { start, end } = isMethod ? holder : factory;
  return { start, end, text: isMethod ? `${JSON.stringify(id)}: ${local}` : local };
}

/** Integer keys have one order however they are written, so such a table can be made in parts. */
function canBeSpread({ node, entries }: ModuleTable): boolean {
  const ids = new Set(entries.map(({ id }) => id));
  return (
    node.type === 'ObjectExpression' &&
    ids.size === entries.length &&
    [...ids].every((id) => /^(0|[1-9]\d{0,8})$/.test(id))
  );
}

function parameterRenames(source: ParsedSource, modules: readonly Unpacked[]): TextEdit[] {
  const requests = modules.flatMap(({ factory, table, isLibrary }) =>
    table.parameters.flatMap((to, index) => {
      const binding = isLibrary ? undefined : bindingOf(factory.params[index]);
      return binding ? [{ offset: binding.offset, to }] : [];
    }),
  );
  return requests.length > 0 ? planRenames(source, requests).edits : [];
}

function writePieces(
  bundle: Bundle,
  modules: readonly Unpacked[],
  nameLocal: (wanted: string) => string,
): Map<string, string> {
  const { source, namer } = bundle;
  const { text } = source;
  const renames = parameterRenames(source, modules);
  const files = new Map(modules.map((one) => [one.file, factoryFile(source, one, renames)]));
  const edits = editsForModule(source);
  const imports: string[] = [];
  for (const table of new Set(modules.map((one) => one.table))) {
    const inTable = modules.filter((one) => one.table === table);
    const listed = canBeSpread(table) ? inTable.filter(({ isLibrary }) => isLibrary) : [];
    const direct = inTable.filter((one) => listed.length === 0 || !one.isLibrary);
    imports.push(...direct.map((one) => defaultImport(source.file, one)));
    const references = direct.map(referenceTo);
    if (listed.length === 0) {
      edits.push(...references);
      continue;
    }
    const [file = ''] = namer.claim([{ packageName: '.', path: `${namer.stem}-modules` }]);
    const local = nameLocal('libraryModules');
    const rows = listed.map((one) => `  ${sliceWith(text, one.holder, [referenceTo(one)])},`);
    const lines = listed.map((one) => defaultImport(file, one));
    files.set(file, [...lines, '', 'export default {', ...rows, '};', ''].join('\n'));
    imports.push(defaultImport(source.file, { local, file }));
    const gone = new Set(listed.map(({ holder }) => holder));
    const kept = table.entries.map(({ holder }) => holder).filter((holder) => !gone.has(holder));
    const inKept = edits.filter(({ start }) => spanAt(kept, start));
    const keptRows = kept.map((holder) => sliceWith(text, holder, [...references, ...inKept]));
    for (const edit of inKept) edits.splice(edits.indexOf(edit), 1);
    const { start, end } = table.node;
    edits.push({ start, end, text: `{\n${[`...${local}`, ...keptRows].join(',\n')}\n}` });
  }
  edits.push(headerEdit(source, imports));
  const entry = applyTextEdits(text, edits) + moduleMarker(source);
  return files.set(source.file, checkedModule(source.file, entry));
}

export async function unpackTables(bundle: Bundle): Promise<Pieces | undefined> {
  const { source, namer, librariesOnly } = bundle;
  const found = findTables(source);
  const mapped = found.length > 0 ? await bundle.origins() : undefined;
  const tables = found.filter((table) => !isLibraryBuild(source, table, mapped));
  if (tables.length === 0) return undefined;
  const origins = attribute(source, tables, mapped);
  const wanted = [...origins].filter(([, origin]) => origin.packageName || !librariesOnly);
  const entries = movable(
    bundle,
    wanted.map(([entry]) => entry),
  );
  if (entries.length === 0) return undefined;

  const topics = topicsOf(
    entries.map((entry) => (origins.get(entry)?.path ? [] : [entry.factory])),
  );
  const files = namer.claim(
    entries.map((entry, index): Origin => {
      const { packageName, path = topics[index] } = origins.get(entry) ?? {};
      return { packageName, path: path ?? `module-${entry.id.replaceAll(/\W/g, '-')}` };
    }),
  );
  const nameLocal = localNamer(source);
  const tableOf = new Map(tables.flatMap((table) => table.entries.map((entry) => [entry, table])));
  const modules = entries.map((entry, index): Unpacked => {
    const file = files[index] ?? '';
    const local = nameLocal(camelCase(stemOf(file), 'module'));
    const isLibrary = !!origins.get(entry)?.packageName;
    return { ...entry, table: tableOf.get(entry) as ModuleTable, isLibrary, file, local };
  });
  return { files: writePieces(bundle, modules, nameLocal), renames: [] };
}
