// Reads the modules of one script.
import { type TextEdit, applyTextEdits } from '../../../code/edit.ts';
import { loadsOf } from '../../../code/modules/syntax.ts';
import { parentOf } from '../../../code/parents.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import { type Scope, scopesOf } from '../../../code/scope.ts';
import { contains, overlapLength, totalLength } from '../../../code/spans.ts';
import { type FunctionNode, type Node, isFunction } from '../../../code/walk.ts';
import { librariesIn } from '../../../packages/identify/scan.ts';
import { PLACEHOLDER } from '../../../workspace/build/module-map.ts';
import { wholeScriptGlobals } from '../../vendor/move/assign.ts';
import type { Bundle } from '../bundle.ts';
import { sloppyNeedOf } from '../classic.ts';
import type { Origins } from '../origins.ts';
import { originFinder } from './attribute.ts';
import { type InlineEntries, codeOfEntry, editsForEntry, inlineEntriesOf } from './entry.ts';
import { bodyOf, expressionOf, outerNameIn } from './extract.ts';
import { type ModuleTable, type TableEntry, findStrayTables, findTables } from './find.ts';
import { linksIn, requestsOf } from './links.ts';
import { type TableModule, lower } from './model.ts';
import { readNamed } from './named.ts';

export interface Table {
  /** Tables with one channel share their ids. */
  readonly channel?: string;
  readonly modules: readonly TableModule[];
}

export interface Script {
  readonly file: string;
  readonly text: string;
  readonly tables: readonly Table[];
  /** Set where all but its modules is the bundler's code, and the file can move. */
  readonly bundler?: string;
  /** Its text with a placeholder for each module that has a file. */
  print(fileOf: (module: TableModule) => string | undefined): string;
}

/** More code than this beside a table is not a loader's alone. */
const LARGEST_WRAPPER = 3000;

/** A library's own build, which is better swapped or moved as a whole. */
function isLibraryBuild(
  source: ParsedSource,
  { node, channel }: ModuleTable,
  mapped?: Origins,
): boolean {
  if (channel) return false;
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

function placeholderFor(file: string): string {
  return `${PLACEHOLDER}(${JSON.stringify(file)})`;
}

function editFor({ text }: ParsedSource, factory: FunctionNode, file: string): TextEdit {
  const holder = parentOf(factory);
  if (holder?.type !== 'Property' || !holder.method) {
    return { start: factory.start, end: factory.end, text: placeholderFor(file) };
  }
  const key = text.slice(holder.key.start, holder.key.end);
  return { start: holder.start, end: holder.end, text: `${key}: ${placeholderFor(file)}` };
}

function withoutCovered(edits: readonly TextEdit[], outer: readonly TextEdit[]): TextEdit[] {
  return edits.filter((edit) => !outer.some((one) => contains(one, edit)));
}

type Draft = Pick<TableModule, 'ids' | 'expression' | 'inStrictCode' | 'origin' | 'mapped'>;

function moduleOf(
  script: string,
  table: ModuleTable,
  draft: Draft,
  entry?: TableEntry,
): TableModule {
  const { bundler, isOpaque } = table;
  const read = isOpaque
    ? 'it deals with its loader in a way that no import or export can say'
    : bodyOf(draft.expression, bundler, draft.inStrictCode);
  const body = typeof read === 'string' ? undefined : read;
  const requests = entry ? requestsOf(entry) : new Map<string, string>();
  const named = [...requests].filter(([specifier]) => typeof specifier === 'string');
  return {
    ...draft,
    script,
    bundler,
    body,
    links: body ? linksIn(body.source, bundler, requests) : [],
    specifiers: new Map(named.map(([specifier, id]) => [String(id), String(specifier)])),
    neighbours: new Map(),
    level: body ? 'split' : 'exported',
    reason: typeof read === 'string' ? read : undefined,
  };
}

/** With `isMild`, only the tables' own factories are taken. */
export async function collect(bundle: Bundle, isMild: boolean): Promise<Script | undefined> {
  const { source, leftIn, isClassic } = bundle;
  const { file, text } = source;
  const found = findTables(source);
  for (const { start } of findStrayTables(source, found)) {
    const name = `the table at line ${text.slice(0, start).split('\n').length} of ${file}`;
    leftIn.push({ name, reason: 'It stays, as no loader of a known bundler was found for it.' });
  }
  const mapped = found.length > 0 ? await bundle.origins() : undefined;
  const wanted = found.filter((table) => !isLibraryBuild(source, table, mapped));
  if (wanted.length < found.length) {
    leftIn.push({
      name: `a table of ${file}`,
      reason: 'It is a library’s own build, which moves as a whole.',
    });
  }
  if (wanted.length === 0) return undefined;

  // A named function expression has two scopes, and the inner one comes last.
  const scopes = new Map<Node, Scope>(scopesOf(source).all.map((scope) => [scope.block, scope]));
  const originOf = originFinder(source, mapped, bundle.signatures);
  const factories = new Map<TableModule, FunctionNode>();
  const entries = new Map<TableModule, InlineEntries>();
  const renames: TextEdit[] = [];
  const take = (
    table: ModuleTable,
    factory: FunctionNode,
    given: readonly TextEdit[],
    entry?: TableEntry,
  ): TableModule => {
    const scope = scopes.get(factory) as Scope;
    const draft = {
      ids: entry?.ids ?? [],
      expression: expressionOf(source, factory, given),
      inStrictCode: !!scope.upper?.isStrict,
      origin: entry ? originOf(entry) : {},
      mapped,
    };
    const module = moduleOf(file, table, draft, entry);
    const outer = outerNameIn(scope, given);
    if (outer) lower(module, 'stays', `it uses ${outer} of the code around it`);
    const staysMethod = !module.body || module.body.header.form === 'method';
    if (
      staysMethod &&
      draft.expression.endsWith('.factory') &&
      /\bsuper\b/.test(draft.expression)
    ) {
      lower(module, 'stays', 'it is a method, and may reach its table through `super`');
    }
    if (entry && table.isOpaque && !outer && !isMild && !sloppyNeedOf(scope)) {
      module.named = readNamed(source, entry, table.channel === 'register');
    }
    factories.set(module, factory);
    return module;
  };

  let otherCode = text.length - totalLength(wanted.map(({ node }) => node));
  const tables = wanted.map((table): Table => {
    const modules = table.entries.map((entry) => take(table, entry.factory, [], entry));
    const inline = isMild ? undefined : inlineEntriesOf(source, table);
    if (inline && wanted.length === 1) otherCode = inline.otherCode;
    renames.push(...(inline?.renames ?? []));
    for (const wrapper of inline?.wrapped ?? [])
      modules.push(take(table, wrapper, inline?.renames ?? []));
    if (inline && inline.bare.length > 0) {
      const expression = `(() => {\n${codeOfEntry(source, inline)}\n})`;
      const inStrictCode = !!scopes.get(table.loader as Node)?.upper?.isStrict;
      const module = moduleOf(file, table, {
        ids: [],
        expression,
        inStrictCode,
        origin: {},
        mapped,
      });
      entries.set(module, inline);
      modules.push(module);
    }
    return { channel: table.channel, modules };
  });

  const hasEntryCode = wanted.some(({ loader }) => loader) && otherCode > LARGEST_WRAPPER / 3;
  const canMove =
    isClassic &&
    otherCode < LARGEST_WRAPPER &&
    !hasEntryCode &&
    !loadsOf(source).some(({ kind }) => kind === 'dynamic');
  const print: Script['print'] = (fileOf) => {
    const moved = [...factories].flatMap(([module, factory]) => {
      const target = fileOf(module);
      if (!target) return [];
      const edit = editFor(source, factory, target);
      // Its dependencies are those that its file imports.
      return module.named ? { ...edit, start: edit.end - module.named.donor.length } : edit;
    });
    let edits = [...moved, ...withoutCovered(renames, moved)];
    for (const [module, inline] of entries) {
      const target = fileOf(module);
      const outer = target
        ? editsForEntry(source, inline, `${placeholderFor(target)}()`, edits)
        : [];
      edits = [...outer, ...withoutCovered(edits, outer)];
    }
    return applyTextEdits(text, edits);
  };
  return { file, text, tables, bundler: canMove ? wanted[0]?.bundler : undefined, print };
}
