// A script's text with a number in the place of each variable. Two scripts with one skeleton are one
// program under two namings, since each name has been resolved in its own script.
import { createHash } from 'node:crypto';
import { type Binding, bindingsOf } from '../../../../code/bindings.ts';
import type { Span } from '../../../../code/edit.ts';
import { parentOf } from '../../../../code/parents.ts';
import type { ParsedSource } from '../../../../code/parse.ts';
import { type IdentifierNode, type Scope, scopesOf } from '../../../../code/scope.ts';
import { firstWhere } from '../../../../code/spans.ts';
import type { Node } from '../../../../code/walk.ts';

/** A place where a name was taken out. */
interface Gap extends Span {
  /** The name also served as a key, as in `{ a }`. */
  readonly isShorthand: boolean;
}

export interface Skeleton {
  readonly text: string;
  readonly hash: string;
  /** In the order of the text. */
  readonly gaps: readonly Gap[];
}

const NAMES_WITH_MEANING = ['eval', 'arguments', '__proto__'];
/** More than a script has identifiers, so that an offset and an index fit into one number. */
const INDEX_RANGE = 2 ** 26;

/** In sloppy code, a function in a block also acts on whatever else has its name. */
function namesOfBlockFunctions(scopes: readonly Scope[]): string[] {
  return scopes
    .filter((scope) => !scope.isStrict && scope !== scope.variableScope)
    .filter(({ type }) => type !== 'function-expression-name')
    .flatMap(({ variables }) => variables.filter(({ defs }) => defs[0]?.type === 'FunctionName'))
    .map(({ name }) => name);
}

/** The scopes that other scripts or an `eval` can look into. */
function openScopesOf(source: ParsedSource): Set<Scope> {
  const { global } = scopesOf(source);
  const shadows = bindingsOf(source).all.filter(({ name }) => name === 'eval');
  const uses = [...global.through, ...shadows.flatMap(({ references }) => references)];
  const open = new Set([global]);
  for (const { identifier, from } of uses) if (identifier.name === 'eval') open.add(from);
  for (const { upper } of open) if (upper) open.add(upper);
  return open;
}

function isExported({ defs }: Binding): boolean {
  return defs.some(({ type, node, parent }) => {
    const statement = type === 'Variable' ? parent : type !== 'Parameter' ? node : undefined;
    return parentOf(statement)?.type === 'ExportNamedDeclaration';
  });
}

/** The bindings whose names mean nothing to the language. */
function renameableIn(source: ParsedSource): Binding[] {
  const kept = new Set([...NAMES_WITH_MEANING, ...namesOfBlockFunctions(scopesOf(source).all)]);
  const open = openScopesOf(source);
  return bindingsOf(source).all.filter(
    (binding) =>
      !kept.has(binding.name) &&
      !binding.variables.some(({ scope }) => open.has(scope)) &&
      !(binding.scope.type === 'module' && isExported(binding)),
  );
}

/** The long way to write a shorthand, around `mark`. Undefined for any other identifier. */
function spelledOut(name: IdentifierNode, mark: string): string | undefined {
  const parent = parentOf(name) as Node;
  if (parent.start !== name.start) return undefined;
  if (parent.type === 'ImportSpecifier') return `${name.name} as ${mark}`;
  if (parent.type === 'ExportSpecifier')
    return parent.end === name.end ? `${mark} as ${name.name}` : undefined;
  const row = parent.type === 'AssignmentPattern' ? parentOf(parent) : parent;
  return row?.type === 'Property' && row.shorthand ? `${name.name}: ${mark}` : undefined;
}

export function skeletonOf(source: ParsedSource): Skeleton {
  const { text } = source;
  const names: IdentifierNode[] = [];
  const marks: string[] = [];
  renameableIn(source).forEach(({ name, kind, defs, references }, number) => {
    // An import with a capital is taken for a constructor. No code can hold a NUL outside a literal.
    const mark = `\0${number}${kind === 'import' && /^[A-Z]/.test(name) ? 'A' : ''}\0`;
    for (const def of defs) names.push(def.name);
    for (const { identifier } of references) names.push(identifier);
    while (marks.length < names.length) marks.push(mark);
  });
  const order = Float64Array.from(names, ({ start }, index) => start * INDEX_RANGE + index).sort();

  const pieces: string[] = [];
  const gaps: Gap[] = [];
  let done = 0;
  for (const key of order) {
    const name = names[key % INDEX_RANGE] as IdentifierNode;
    const mark = marks[key % INDEX_RANGE] as string;
    const { start, end } = name;
    if (start < done) continue;
    const long = spelledOut(name, mark);
    pieces.push(text.slice(done, start), long ?? mark);
    gaps.push({ start, end, isShorthand: long !== undefined });
    done = end;
  }
  pieces.push(text.slice(done));
  const hash = createHash('sha256').update(pieces.join(''), 'utf16le').digest('hex');
  return { text, hash, gaps };
}

/** The numbers of the gaps that start in any of the spans. */
export function gapsIn({ gaps }: Skeleton, spans: Iterable<Span>): number[] {
  const found = new Set<number>();
  for (const { start, end } of spans) {
    let index = firstWhere(gaps, (gap) => gap.start >= start);
    while ((gaps[index]?.start ?? end) < end) found.add(index++);
  }
  return [...found];
}

/** How the script fills some of its gaps. */
export function spellingOf({ text, gaps }: Skeleton, numbers: readonly number[]): string {
  const words = numbers.map((number) => {
    const { start, end, isShorthand } = gaps[number] as Gap;
    return isShorthand ? `{${text.slice(start, end)}}` : text.slice(start, end);
  });
  return words.join();
}
