// A script's top level, with what it shares: its imports and exports, or its globals.
import type { Span } from '../../../../code/edit.ts';
import { clauseName, declaredBy } from '../../../../code/modules/syntax.ts';
import type { ParsedSource } from '../../../../code/parse.ts';
import { type Node, type NodeOfType, isFunction } from '../../../../code/walk.ts';
import { type Term, refTo, term } from '../term.ts';
import type { Lowering } from './context.ts';
import { declaration, hoist, lowerBody } from './statements.ts';
import { newVariable, variableOf } from './variables.ts';

export interface Program {
  /** The modules that run before it, in order. */
  readonly requests: Term[];
  readonly statements: Term[];
  /** Its exports or globals. Their order means nothing. */
  readonly shared: Term[];
  readonly imports: Map<string, Span>;
}

type Link = NodeOfType<'ImportDeclaration' | 'ExportNamedDeclaration' | 'ExportAllDeclaration'>;

function requestOf(lowering: Lowering, node: Link): string {
  const attributes = (node.attributes ?? []).map(({ key, value }) => [
    clauseName(key),
    value.value,
  ]);
  const phase = 'phase' in node ? node.phase : null;
  return JSON.stringify([lowering.resolve(node.source?.value ?? ''), phase ?? '', ...attributes]);
}

export function lowerProgram(lowering: Lowering, { program }: ParsedSource): Program {
  const result: Program = { requests: [], statements: [], shared: [], imports: new Map() };
  const requested = new Set<string>();
  for (const node of program.body) {
    if (!('source' in node) || !node.source) continue;
    const request = requestOf(lowering, node);
    if (!requested.has(request)) result.requests.push(term(`request ${request}`, node));
    requested.add(request);
    lowerLink(lowering, node, request, result);
  }
  for (const node of program.body) {
    if ('source' in node && node.source) continue;
    if (node.type === 'ExportDefaultDeclaration') lowerDefault(lowering, node, result);
    else if (node.type === 'ExportNamedDeclaration') lowerExport(lowering, node, result);
    else lowerBody(lowering, [node], result.statements);
  }
  for (const variable of lowering.variables.globals) {
    result.shared.push(term(`share ${variable.name}`, variable, [refTo(variable, variable)]));
  }
  return result;
}

function lowerLink(lowering: Lowering, node: Link, request: string, result: Program): void {
  const take = (name: string | undefined, at: Node): string => {
    if (name === undefined) return `namespace ${request}`;
    result.imports.set(`${request} ${name}`, { start: at.start, end: at.end });
    return `imported ${request} ${name}`;
  };
  const share = (name: Node, op: string, at: Node): void => {
    result.shared.push(term(`share ${clauseName(name)}`, at, [term(op, at)]));
  };
  if (node.type === 'ExportAllDeclaration') {
    if (node.exported) share(node.exported, take(undefined, node), node);
    else result.shared.push(term(`share-all ${request}`, node));
    return;
  }
  for (const specifier of node.specifiers) {
    if (specifier.type === 'ExportSpecifier') {
      share(specifier.exported, take(clauseName(specifier.local), specifier), specifier);
      continue;
    }
    const variable = variableOf(specifier.local);
    const fixed = specifier.type === 'ImportDefaultSpecifier' ? 'default' : undefined;
    const name = specifier.type === 'ImportSpecifier' ? clauseName(specifier.imported) : fixed;
    if (variable) lowering.variables.imported.set(variable, take(name, specifier));
  }
}

function lowerExport(
  lowering: Lowering,
  node: NodeOfType<'ExportNamedDeclaration'>,
  { statements, shared }: Program,
): void {
  const share = (name: Node, local: Node): void => {
    shared.push(term(`share ${clauseName(name)}`, local, [lowering.expression(local)]));
  };
  for (const { exported, local } of node.specifiers) share(exported, local);
  const declared = node.declaration;
  if (!declared) return;
  lowerBody(lowering, [declared], statements);
  for (const id of declaredBy(declared)) share(id, id);
}

function lowerDefault(
  lowering: Lowering,
  node: NodeOfType<'ExportDefaultDeclaration'>,
  { statements, shared }: Program,
): void {
  const value: Node = node.declaration;
  const isDeclaration = value.type === 'FunctionDeclaration' || value.type === 'ClassDeclaration';
  const named = isDeclaration ? variableOf(value.id) : undefined;
  const variable =
    named ?? newVariable('default', node, isFunction(value) && isDeclaration ? 'var' : 'let');
  if (named) {
    lowerBody(lowering, [value], statements);
  } else if (value.type === 'FunctionDeclaration') {
    hoist(lowering, variable, value);
  } else {
    variable.owner = lowering.place.routine;
    variable.writes = 1;
    const target = refTo(variable, node);
    target.declares = true;
    const lowered = isDeclaration ? lowering.callable(value) : lowering.expression(value);
    statements.push(declaration(node, target, lowered));
  }
  shared.push(term('share default', node, [refTo(variable, node)]));
}
