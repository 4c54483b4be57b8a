// The one reader of what a module imports, exports and loads.
import { memoize } from '../../support/memo.ts';
import type { Span } from '../edit.ts';
import type { ParsedSource } from '../parse.ts';
import type { Definition } from '../scope.ts';
import { type Node, propertyNameOf, stringValueOf, walk } from '../walk.ts';

/** One export of another module, or with the name `*` its whole namespace. */
export interface Imported {
  readonly specifier: string;
  readonly name: string;
}

/** One request for a module. The span is its string. */
export interface Load extends Span {
  readonly node: Node;
  readonly specifier: string;
  /** A `require` is any call by that name, which may be a function of the file's own. */
  readonly kind: 'static' | 'export-all' | 'dynamic' | 'require';
  /** The exports that it takes, or `*`, each with the clause that spells it. */
  readonly takes: readonly { readonly name: string; readonly node: Node }[];
  /** TypeScript drops it, so nothing is loaded. */
  readonly isType: boolean;
}

export interface Export {
  /** Its clause in a list, or else its statement. */
  readonly node: Node;
  /** The identifier of the file's own name for it, or else the expression that is the default. */
  readonly local?: Node;
  readonly from?: Imported;
}

/** The name in an import or export clause, which may be a string. */
export function clauseName(node: Node): string {
  return node.type === 'Identifier' ? node.name : (stringValueOf(node) ?? '');
}

export function isTypeOnly(node: Node): boolean {
  const kind = 'importKind' in node ? node.importKind : 'exportKind' in node && node.exportKind;
  return kind === 'type' || ('declare' in node && node.declare === true);
}

/** The identifiers that a declaration or a pattern declares. */
export function declaredBy(node: Node | null): Node[] {
  if (!node || node.type === 'Identifier') return node ? [node] : [];
  if (node.type === 'VariableDeclaration') return node.declarations.flatMap(declaredBy);
  if (node.type === 'ObjectPattern') return node.properties.flatMap(declaredBy);
  if (node.type === 'ArrayPattern') return node.elements.flatMap(declaredBy);
  if (node.type === 'Property') return declaredBy(node.value);
  if (node.type === 'AssignmentPattern') return declaredBy(node.left);
  if (node.type === 'RestElement') return declaredBy(node.argument);
  return 'id' in node ? declaredBy(node.id) : [];
}

function nameTakenBy(clause: Node): string {
  if (clause.type === 'ImportSpecifier') return clauseName(clause.imported);
  if (clause.type === 'ExportSpecifier') return clauseName(clause.local);
  return clause.type === 'ImportDefaultSpecifier' ? 'default' : '*';
}

function requestIn(node: Node): [Load['kind'], Node | null | undefined] | undefined {
  if (node.type === 'ImportExpression') return ['dynamic', node.source];
  if (node.type === 'TSExternalModuleReference') return ['require', node.expression];
  if (node.type === 'ExportAllDeclaration' && !node.exported) return ['export-all', node.source];
  if (node.type === 'CallExpression' && node.callee.type === 'Identifier')
    return node.callee.name === 'require' ? ['require', node.arguments[0]] : undefined;
  return 'source' in node ? ['static', node.source] : undefined;
}

/** Undefined where a node loads nothing, or computes what it loads. */
export function loadOf(node: Node): Load | undefined {
  const [kind, literal] = requestIn(node) ?? [];
  const specifier = stringValueOf(literal);
  if (!kind || !literal || specifier === undefined) return undefined;
  const whole = kind === 'export-all' ? [] : [node];
  const clauses: readonly Node[] = 'specifiers' in node ? node.specifiers : whole;
  const takes = clauses.map((clause) => ({ name: nameTakenBy(clause), node: clause }));
  const isType = isTypeOnly(node) || node.type === 'TSImportType';
  return { node, specifier, kind, takes, isType, start: literal.start, end: literal.end };
}

/** In source order. */
export function loadsOf({ program, text }: ParsedSource): Load[] {
  const loads: Load[] = [];
  const visit = (node: Node): void => {
    const load = loadOf(node);
    if (load) loads.push(load);
  };
  // Only a call can be nested, and most large bundles have none.
  if (/\b(import|require)\s*[(/.?]/.test(text)) walk(program, visit);
  else program.body.forEach(visit);
  return loads;
}

/** True for `import(name)` and `import.meta.glob(…)`, which may load any file. */
export function loadsAnything(node: Node): boolean {
  if (node.type === 'ImportExpression') return !loadOf(node);
  if (node.type !== 'CallExpression' || node.callee.type !== 'MemberExpression') return false;
  return node.callee.object.type === 'MetaProperty' && propertyNameOf(node.callee) === 'glob';
}

/** What a variable imports, if it is an import. */
export function importOf(variable: { readonly defs: readonly Definition[] }): Imported | undefined {
  const { node, parent } = variable.defs[0] ?? {};
  if (!node || parent?.type !== 'ImportDeclaration') return undefined;
  return { specifier: parent.source.value, name: nameTakenBy(node) };
}

function exportsIn(node: Node): [string, Export][] {
  const specifier = loadOf(node)?.specifier;
  const forward = (clause: Node): Export | undefined =>
    specifier === undefined
      ? undefined
      : { node: clause, from: { specifier, name: nameTakenBy(clause) } };
  if (node.type === 'ExportDefaultDeclaration') {
    const { declaration } = node;
    const [id] = declaration.type.endsWith('Declaration') ? declaredBy(declaration) : [];
    return [['default', { node, local: id ?? declaration }]];
  }
  if (node.type === 'ExportAllDeclaration' && node.exported)
    return [[clauseName(node.exported), forward(node) ?? { node }]];
  if (node.type !== 'ExportNamedDeclaration') return [];
  if (node.declaration)
    return declaredBy(node.declaration).map((local) => [clauseName(local), { node, local }]);
  return node.specifiers.map((clause) => [
    clauseName(clause.exported),
    forward(clause) ?? { node: clause, local: clause.local },
  ]);
}

interface Exports {
  readonly named: ReadonlyMap<string, Export>;
  /** The specifiers of its `export *`, which pass on every name but `default`. */
  readonly stars: readonly string[];
}

export const exportsOf = memoize((source: ParsedSource): Exports => {
  const statements: readonly Node[] = source.program.body;
  return {
    named: new Map(statements.flatMap(exportsIn)),
    stars: statements
      .map(loadOf)
      .flatMap((load) => (load?.kind === 'export-all' ? load.specifier : [])),
  };
});

/** Where a module gets an export from: a node of its own, or else the modules to ask in turn. */
export function sourceOfExport(source: ParsedSource, name: string): Node | Imported[] {
  const { named, stars } = exportsOf(source);
  const { local, from } = named.get(name) ?? {};
  if (from) return [from];
  return local ?? (name === 'default' ? [] : stars.map((specifier) => ({ specifier, name })));
}
