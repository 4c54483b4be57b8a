import { tryParseShared } from '../../code/parse-cache.ts';
import { assignedName } from '../../code/values.ts';
import type { Hotspot, MangledReason } from '../../protocol/cleanup.ts';
import type { ParseOutcome, ParsedSource } from '../../code/parse.ts';
import { type Variable, scopesOf } from '../../code/scope.ts';
import { type Node, isFunction, propertyNameOf, walk } from '../../code/walk.ts';
import type { Allowlist } from './allowlist.ts';
import { classifyName } from './classify.ts';

export interface Declaration {
  readonly name: string;
  /** The offset of the name where it is first declared. */
  readonly start: number;
  readonly variable: Variable;
  readonly reason: MangledReason | undefined;
  readonly isTopLevel: boolean;
}

/** As `tryParse`, but code that nests deeper than scope analysis can follow is a fault too. */
export function tryParseWithScopes(file: string, text: string): ParseOutcome {
  try {
    const outcome = tryParseShared(file, text);
    if (outcome.ok) scopesOf(outcome.source);
    return outcome;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return { ok: false, fault: { message: 'It nests too deeply to analyse.', offset: 0 } };
  }
}

/** Every binding of a file once, in source order. */
export function listDeclarations(source: ParsedSource, allowlist: Allowlist): Declaration[] {
  const { all, top } = scopesOf(source);
  const wrappers = wrapperFunctions(source);
  const reasons = new Map<string, MangledReason | undefined>();
  const byStart = new Map<number, Declaration>();
  for (const scope of all) {
    for (const variable of scope.variables) {
      const { name, defs } = variable;
      const definition = defs[0];
      // `<T>` is how people write, and a class's name is declared again inside the class.
      if (!definition || definition.node.type === 'TSTypeParameter') continue;
      const { start } = definition.name;
      if (byStart.has(start)) continue;
      if (!reasons.has(name)) reasons.set(name, classifyName(name, allowlist));
      const isTopLevel =
        scope === top || (wrappers.has(scope.block) && definition.type !== 'Parameter');
      byStart.set(start, { name, start, variable, reason: reasons.get(name), isTopLevel });
    }
  }
  return [...byStart.values()].sort((a, b) => a.start - b.start);
}

/** Functions that run as the file loads and stand for its top level: IIFEs and UMD factories. */
function wrapperFunctions({ program }: ParsedSource): Set<Node> {
  const wrappers = new Set<Node>();
  walk(program, (node) => {
    if (node.type !== 'CallExpression') return !isFunction(node) && node.type !== 'ClassBody';
    const callee = node.callee.type === 'MemberExpression' ? node.callee.object : node.callee;
    if (isFunction(callee)) {
      for (const part of [callee, ...node.arguments]) if (isFunction(part)) wrappers.add(part);
    }
    return false;
  });
  return wrappers;
}

export interface NamedScope {
  readonly name: string;
  readonly kind: Hotspot['kind'];
  readonly start: number;
  /** Past the scope's own name. */
  readonly innerStart: number;
  readonly end: number;
}

/** Functions, methods and classes that have a name or are given one, outermost first. */
export function listNamedScopes({ program }: ParsedSource): NamedScope[] {
  const found: NamedScope[] = [];
  walk(program, (node, ancestors) => {
    const isClass = node.type === 'ClassDeclaration' || node.type === 'ClassExpression';
    if (!isClass && !isFunction(node)) return;
    const parent = ancestors.at(-1) as Node;
    const member = memberName(parent, ancestors);
    const name = member ?? assignedName(parent) ?? node.id?.name;
    if (name === undefined) return;
    const kind = isClass ? 'class' : member === undefined ? 'function' : 'method';
    found.push({
      name,
      kind,
      start: node.start,
      innerStart: node.id?.end ?? node.start,
      end: node.end,
    });
  });
  return found;
}

function memberName(parent: Node, ancestors: readonly Node[]): string | undefined {
  if (parent.type === 'Property') return propertyNameOf(parent);
  if (parent.type !== 'MethodDefinition' && parent.type !== 'PropertyDefinition') return undefined;
  const key =
    parent.key.type === 'PrivateIdentifier' ? `#${parent.key.name}` : propertyNameOf(parent);
  const owner = ancestors.at(-3);
  const holder = ancestors.at(-4);
  const ownName =
    owner && 'id' in owner && owner.id?.type === 'Identifier' ? owner.id.name : undefined;
  const ownerName = (holder && assignedName(holder)) ?? ownName;
  return key !== undefined && ownerName ? `${ownerName}.${key}` : key;
}
