import { z } from 'zod';
import { DrydockError } from '../../../support/errors.ts';
import { describeSchemaError } from '../../../support/json.ts';
import { applyTextEdits } from '../../../code/edit.ts';
import { parentOf } from '../../../code/parents.ts';
import type { ParsedSource, SourceType } from '../../../code/parse.ts';
import { lineIndexOf } from '../../../code/positions.ts';
import type { Scope } from '../../../code/scope.ts';
import { type Node, isFunction, propertyNameOf, walk } from '../../../code/walk.ts';
import { type Binding, bindingsOf, identifiersOf } from '../../../code/bindings.ts';
import { parseGiven } from '../given-source.ts';
import { holdersOf, isCallable } from '../../../code/values.ts';
import { type RenameRequest, planRenames } from './batch.ts';

const renameSchema = z.looseObject({
  current: z.string(),
  proposed: z.string(),
  kind: z.string().optional(),
});

export const renameMapSchema = z.looseObject({
  schemaVersion: z.literal('ushman-rename-map/v1'),
  filePath: z.string().optional(),
  scopeConstraint: z.looseObject({
    kind: z.literal('callable-scope'),
    /** `name`, `Class.method` or `outer.inner`. */
    functionPath: z.string().optional(),
    /** From 1, both ends included. */
    lineRange: z.looseObject({ start: z.number(), end: z.number() }).optional(),
  }),
  renames: z.array(renameSchema).readonly(),
});

export type ScopedRenameMap = z.infer<typeof renameMapSchema>;
type ScopedRename = z.infer<typeof renameSchema>;

export interface ScopedRenameOptions {
  /** Accept a name that hides an outer one which the callable never uses. */
  readonly allowShadowing?: boolean;
  readonly sourceType?: SourceType;
}

export interface ScopedRenameResult<Content> {
  readonly applied: (ScopedRename & { readonly occurrences: number })[];
  readonly skipped: (ScopedRename & { readonly code: string; readonly reason: string })[];
  /** The size of `rewritten`. */
  readonly byteCount: number;
  /** A string for a string, and a Buffer for bytes. */
  readonly rewritten: Content;
}

interface Objection {
  readonly code: string;
  readonly reason: string;
}

/** Renames bindings inside one function or method. It never writes a file. */
export function applyScopedRenameMap<Given extends string | Uint8Array>(
  given: Given,
  renameMap: ScopedRenameMap,
  { allowShadowing = false, sourceType }: ScopedRenameOptions = {},
): ScopedRenameResult<Given extends string ? string : Buffer> {
  const { filePath, scopeConstraint, renames } = checkMap(renameMap);
  const { source, encode } = parseGiven({ source: given, filePath, sourceType });
  const callable = findCallable(source, scopeConstraint);
  const objections = new Map<ScopedRename, Objection>();
  const families = new Map<ScopedRename, Binding[]>();
  for (const rename of renames) {
    const family = 'code' in callable ? callable : findFamily(source, callable, rename);
    if (Array.isArray(family)) families.set(rename, family);
    else objections.set(rename, family);
  }

  // A family is renamed whole or not at all, and dropping one can take a free name from another.
  for (;;) {
    const requests: RenameRequest[] = [...families].flatMap(([{ proposed }, family]) =>
      family.map(({ offset }) => ({ offset, to: proposed })),
    );
    const { edits, skipped } = planRenames(source, requests, { allowShadowing });
    for (const { offset, to, code, reason } of skipped) {
      const [rename] =
        [...families].findLast(
          ([{ proposed }, family]) =>
            proposed === to && family.some((one) => one.offset === offset),
        ) ?? [];
      if (rename && families.delete(rename)) objections.set(rename, { code, reason });
    }
    if (skipped.length > 0) continue;
    const text = applyTextEdits(source.text, edits);
    const bytes = encode(text);
    return {
      applied: [...families].map(([rename, family]) => ({
        ...rename,
        occurrences: family.reduce((sum, binding) => sum + identifiersOf(binding).size, 0),
      })),
      skipped: [...objections].map(([rename, objection]) => ({ ...rename, ...objection })),
      byteCount: bytes.length,
      rewritten: (typeof given === 'string' ? text : bytes) as Given extends string
        ? string
        : Buffer,
    };
  }
}

function checkMap(renameMap: unknown): ScopedRenameMap {
  const { data, error } = renameMapSchema.safeParse(renameMap);
  if (data) return data;
  const cause = describeSchemaError(error);
  throw new DrydockError('bad-shape', `The rename map has the wrong shape (${cause}). Correct it.`);
}

function findCallable(
  source: ParsedSource,
  { functionPath, lineRange }: ScopedRenameMap['scopeConstraint'],
): Node | Objection {
  bindingsOf(source);
  const wanted = functionPath?.split(/\s*[./>#]\s*/).filter((part) => part !== 'prototype');
  const lines = lineIndexOf(source.text);
  const matches: { node: Node; distance: number }[] = [];
  walk(source.program, (node, ancestors) => {
    if (!isCallable(node) || (wanted && !hasPath(node, ancestors, wanted))) return;
    const first = lines.positionAt(node.start).line;
    const last = lines.positionAt(node.end).line;
    const { start = first, end = last } = lineRange ?? {};
    if (start > last || end < first) return;
    matches.push({ node, distance: Math.abs(start - first) + Math.abs(end - last) });
  });
  const [best, next] = matches.sort((a, b) => a.distance - b.distance);
  const where = lineRange ? ` in lines ${lineRange.start}–${lineRange.end}` : '';
  const what = `${functionPath ?? 'a function'}${where}`;
  if (!best) return { code: 'scope-not-found', reason: `${what} was not found` };
  if (next?.distance !== best.distance) return best.node;
  return {
    code: 'ambiguous-scope',
    reason: `${what} is ambiguous: give a longer path or its lines`,
  };
}

function hasPath(node: Node, ancestors: readonly Node[], wanted: readonly string[]): boolean {
  const ownNames = namesOf(node);
  if (wanted.length === 1) return ownNames.includes(wanted[0] as string);
  if (!ownNames.includes(wanted.at(-1) as string)) return false;
  const outerNames = [...ancestors.flatMap(namesOf), ...ownNames.slice(0, -1)];
  return wanted.slice(0, -1).every((part) => part === '' || outerNames.includes(part));
}

/** What a function, class or object literal is known as, with its owner first in `a.b = …`. */
function namesOf(node: Node): string[] {
  if (!isCallable(node) && node.type !== 'ObjectExpression') return [];
  const names = isCallable(node) ? holdersOf(node).map(({ name }) => name) : [];
  const parent = parentOf(node) as Node;
  let place: Node = parent;
  if (parent.type === 'AssignmentExpression') place = parent.left;
  if (parent.type === 'VariableDeclarator') place = parent.id;
  for (; place.type === 'MemberExpression'; place = place.object) {
    names.unshift(propertyNameOf(place) ?? '');
  }
  const key = 'key' in place ? place.key : place;
  if (key.type === 'Identifier' || key.type === 'PrivateIdentifier') names.unshift(key.name);
  return names;
}

/** The outermost bindings of that name. Nested functions count only if the callable has none. */
function findFamily(
  source: ParsedSource,
  callable: Node,
  { current, kind }: ScopedRename,
): Binding[] | Objection {
  const named = bindingsOf(source).all.filter(({ name, scope }) => {
    const isInside = scope.block.start >= callable.start && scope.block.end <= callable.end;
    return name === current && isInside && scope.block.type !== 'Program';
  });
  if (named.length === 0) {
    return { code: 'not-found', reason: `no binding "${current}" was found in that scope` };
  }
  const own = named.filter(({ scope }) => enclosingFunctionOf(scope) === callable);
  const pool = own.length > 0 ? own : named;
  const wantedKind = kind === 'parameter' ? 'param' : kind;
  const ofKind = pool.filter((binding) => (wantedKind ?? binding.kind) === binding.kind);
  if (ofKind.length === 0) {
    const reason = `kind mismatch: "${current}" is declared as ${pool[0]?.kind}, not as ${kind}`;
    return { code: 'kind-mismatch', reason };
  }
  const homes = new Set(ofKind.map(({ scope }) => scope));
  return ofKind.filter(({ scope }) => {
    for (let outer = scope.upper; outer; outer = outer.upper) if (homes.has(outer)) return false;
    return true;
  });
}

function enclosingFunctionOf(scope: Scope): Node {
  return isFunction(scope.block) ? scope.block : scope.variableScope.block;
}
