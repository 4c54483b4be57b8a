import { bindingOf, bindingsOf } from '../../code/bindings.ts';
import type { Span } from '../../code/edit.ts';
import { findFreeNames } from '../../code/free-names.ts';
import {
  type Load,
  clauseName,
  exportsOf,
  isTypeOnly,
  loadsAnything,
  loadsOf,
} from '../../code/modules/syntax.ts';
import { type ParsedSource, isScriptFile, tryParse } from '../../code/parse.ts';
import { type Reference, scopesOf } from '../../code/scope.ts';
import { type Node, propertyNameOf } from '../../code/walk.ts';
import { findAncestor } from '../../code/parents.ts';
import { isType } from './fit/leaves.ts';
import { stripFlowTypes } from './flow.ts';

/** One import, re-export or `require`. The span is its string. */
export interface Request extends Span {
  readonly specifier: string;
  readonly node: Node;
  /** The offsets in `parsed` that a bundler's own call for it may map to. */
  readonly places: readonly number[];
  /** What it takes as more than a type: export names, `default`, or `*` for all. */
  readonly values: Load['takes'];
  readonly types: readonly string[];
  /** False if TypeScript drops it. */
  readonly runs: boolean;
  readonly isStatic: boolean;
  /** A `require` may stand in a branch that the bundler dropped. */
  readonly isRequire: boolean;
}

/** A use of a name that the file does not declare. `process.env.X` counts as one name. */
export interface FreeUse extends Span {
  readonly name: string;
}

export interface ModuleFacts {
  /** What the spans refer to: the map's text, less any Flow types. */
  readonly text: string;
  /** Its offsets are those of the map's text. */
  readonly parsed: ParsedSource;
  /** Why it cannot be built as it is. */
  readonly obstacle?: string;
  readonly isModule: boolean;
  readonly hasJsx: boolean;
  readonly requests: readonly Request[];
  /** Names that it declares and exports. Re-exports are in `forwarded`. */
  readonly exported: readonly string[];
  readonly forwarded: readonly string[];
  readonly free: readonly FreeUse[];
  /** Where the first statement that is no directive starts. */
  readonly bodyStart: number;
}

/** The top-level names of a TypeScript file that no running code refers to. */
function typesOf(source: ParsedSource): Set<string> {
  if (!source.language.startsWith('ts')) return new Set();
  const isValue = ({ identifier, isValueReference }: Reference): boolean =>
    isValueReference !== false && !findAncestor(identifier, (up): up is Node => isType(up));
  const { variables } = scopesOf(source).top;
  const unused = variables.filter((v) => !v.references.some(isValue)).map(({ name }) => name);
  // JSX may use these without naming them.
  return new Set(unused.filter((name) => source.language !== 'tsx' || !/^(React|h)$/.test(name)));
}

function requestOf(load: Load, types: ReadonlySet<string>, { start, end }: Span): Request {
  const { specifier, kind, takes, isType, node: whole } = load;
  const isValue = ({ node }: Load['takes'][number]): boolean =>
    !isType &&
    !isTypeOnly(node) &&
    !(node.type.startsWith('Import') && 'local' in node && types.has(clauseName(node.local)));
  const values = takes.filter(isValue);
  return {
    specifier,
    start,
    end,
    node: whole,
    places: [whole.start, load.start],
    values,
    types: takes.filter((take) => !isValue(take)).map(({ name }) => name),
    runs: !isType && (takes.length === 0 || values.length > 0),
    isStatic: kind === 'static' || kind === 'export-all',
    isRequire: kind === 'require',
  };
}

function environmentUseOf(node: Node): FreeUse | undefined {
  if (node.type !== 'MemberExpression' || node.object.type !== 'MemberExpression') return undefined;
  const name = propertyNameOf(node);
  if (
    !name ||
    clauseName(node.object.object) !== 'process' ||
    propertyNameOf(node.object) !== 'env'
  )
    return undefined;
  return { name: `process.env.${name}`, start: node.start, end: node.end };
}

/** `import.meta.glob`, `require.context` and `import(`./${name}`)`, whose files may not all be mapped. */
function findsFiles(node: Node): boolean {
  if (node.type === 'ImportExpression')
    return node.source.type === 'TemplateLiteral' && loadsAnything(node);
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return false;
  const isContext =
    clauseName(node.callee.object) === 'require' && propertyNameOf(node.callee) === 'context';
  return isContext || loadsAnything(node);
}

/** Undefined for a file that is no script, or that does not parse. */
export function readModuleFacts(file: string, original: string): ModuleFacts | undefined {
  if (!isScriptFile(file)) return undefined;
  let outcome = tryParse(file, original);
  if (!outcome.ok) outcome = tryParse(file, stripFlowTypes(original) ?? original);
  if (!outcome.ok) return undefined;

  const { text, program } = outcome.source;
  const inPlace =
    text === original ? outcome : tryParse(file, stripFlowTypes(original, true) ?? '');
  if (!inPlace.ok) return undefined;
  bindingsOf(inPlace.source);
  const environment = new Map<number, FreeUse>();
  const types = typesOf(inPlace.source);
  const isFree = ({ node }: Load): boolean =>
    node.type !== 'CallExpression' || !bindingOf(node.callee);
  const spans = loadsOf(outcome.source);
  const requests = loadsOf(inPlace.source).flatMap((load, at) =>
    isFree(load) ? requestOf(load, types, spans[at] ?? load) : [],
  );
  const computed: Node[] = [];
  let hasJsx = false;
  const { references } = findFreeNames(outcome.source, (node) => {
    hasJsx ||= node.type === 'JSXElement' || node.type === 'JSXFragment';
    if (findsFiles(node)) computed.push(node);
    const use = environmentUseOf(node);
    if (use) environment.set(use.start, use);
  });
  const statements: readonly Node[] = program.body;
  const { named, stars } = exportsOf(outcome.source);
  const isOwn = (name: string): boolean => !named.get(name)?.from;
  return {
    text,
    parsed: inPlace.source,
    obstacle: computed.length > 0 ? 'It leaves it to the bundler to find files' : undefined,
    hasJsx,
    requests,
    isModule: statements.some(({ type }) => /^(Import|Export)/.test(type)),
    exported: [...named.keys()].filter(isOwn),
    forwarded: [...named.keys(), ...stars.map(() => '*')].filter(
      (name) => name === '*' || !isOwn(name),
    ),
    free: references.map(({ name, start, end }) => environment.get(start) ?? { name, start, end }),
    bodyStart: statements.find((node) => !('directive' in node && node.directive))?.start ?? 0,
  };
}
