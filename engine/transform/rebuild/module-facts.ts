import type { Span } from '../../code/edit.ts';
import { findFreeNames } from '../../code/free-names.ts';
import { type Load, clauseName, exportsOf, isTypeOnly, loadOf } from '../../code/modules/syntax.ts';
import { type ParsedSource, isScriptFile, tryParse } from '../../code/parse.ts';
import { type Reference, scopesOf } from '../../code/scope.ts';
import { type Node, propertyNameOf } from '../../code/walk.ts';
import { stripFlowTypes } from './flow.ts';

/** One import, re-export or `require`. The span is its string. */
export interface Request extends Span {
  readonly specifier: string;
  /** What it takes: export names, `default`, or `*` for all. */
  readonly names: readonly string[];
  /** Those of `names` that are used as more than types. */
  readonly values: readonly string[];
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
  const isValue = (reference: Reference): boolean =>
    !('isValueReference' in reference) || reference.isValueReference === true;
  const { variables } = scopesOf(source).top;
  return new Set(variables.filter((v) => !v.references.some(isValue)).map(({ name }) => name));
}

function requestOf(load: Load, types: ReadonlySet<string>): Request {
  const { specifier, start, end, kind, takes, isType } = load;
  const isValue = ({ node }: Load['takes'][number]): boolean =>
    !isType &&
    !isTypeOnly(node) &&
    !(node.type.startsWith('Import') && 'local' in node && types.has(clauseName(node.local)));
  const names = takes.map(({ name }) => name);
  const values = takes.filter(isValue).map(({ name }) => name);
  return { specifier, start, end, names, values, isRequire: kind === 'require' };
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

/** Undefined for a file that is no script, or that does not parse. */
export function readModuleFacts(file: string, original: string): ModuleFacts | undefined {
  if (!isScriptFile(file)) return undefined;
  let outcome = tryParse(file, original);
  if (!outcome.ok) outcome = tryParse(file, stripFlowTypes(original) ?? original);
  if (!outcome.ok) return undefined;

  const { text, program } = outcome.source;
  const requests: Request[] = [];
  const environment = new Map<number, FreeUse>();
  const types = typesOf(outcome.source);
  let hasJsx = false;
  const { references } = findFreeNames(outcome.source, (node) => {
    hasJsx ||= node.type === 'JSXElement' || node.type === 'JSXFragment';
    const load = loadOf(node);
    if (load) requests.push(requestOf(load, types));
    const use = environmentUseOf(node);
    if (use) environment.set(use.start, use);
  });
  const statements: readonly Node[] = program.body;
  const { named, stars } = exportsOf(outcome.source);
  const isOwn = (name: string): boolean => !named.get(name)?.from;
  return {
    text,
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
