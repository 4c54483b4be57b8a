// What a `var` is used for, and when: all that decides whether a block can hold it.
import { type Binding, bindingsOf, identifiersOf } from '../../../code/bindings.ts';
import type { TextEdit } from '../../../code/edit.ts';
import { hazardsOf } from '../../../code/hazards.ts';
import { parentOf } from '../../../code/parents.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import type { Scope } from '../../../code/scope.ts';
import { soleValueOf } from '../../../code/values.ts';
import { type Node, type NodeOfType, STATEMENT_LISTS, isFunction } from '../../../code/walk.ts';
import { type LiftContext, insertAt, replace } from '../lift.ts';
import { holderOf, mentionsOf } from './holders.ts';

export type Declaration = NodeOfType<'VariableDeclaration'>;

export interface Use {
  readonly node: Node;
  /** The first offset at which it can run. A declared or stored function can run where it is first named. */
  readonly time: number;
}

export interface Var {
  readonly binding: Binding;
  readonly declarations: readonly Declaration[];
  /** Earliest first. `var a;` is no use. */
  readonly uses: readonly Use[];
  readonly isCaptured: boolean;
}

const BEFORE_ALL = -1;
const HARMLESS = new Set([undefined, 'function-name']);

/** The `var`s of a file that no other script, `eval` or parameter shares. */
export function varsOf(source: ParsedSource, context: LiftContext): Var[] {
  const { all } = bindingsOf(source);
  const hazards = hazardsOf(source);
  const timeOf = clockOf(all, context);
  return all
    .filter(({ scope, variables }) => scope.type !== 'global' && variables.length === 1)
    .filter(({ kind, defs }) => kind === 'var' && defs.every(({ type }) => type === 'Variable'))
    .filter((binding) => HARMLESS.has(hazards.get(binding)))
    .filter(({ name }) => name !== 'let' && name !== 'arguments')
    .map((binding) => {
      const { scope, references, defs } = binding;
      const nodes = [...new Set(references.map(({ identifier }) => identifier))];
      const uses: Use[] = nodes.map((node) => ({ node, time: timeOf(node, scope) }));
      if (context.isUsedEarly(binding)) uses.push({ node: scope.block, time: BEFORE_ALL });
      return {
        binding,
        declarations: [...new Set(defs.map(({ node }) => parentOf(node) as Declaration))],
        uses: uses.sort((a, b) => a.time - b.time || 0),
        isCaptured: references.some(({ from }) => from.variableScope !== scope),
      };
    });
}

function clockOf(
  all: readonly Binding[],
  context: LiftContext,
): (node: Node, scope: Scope) => number {
  const named = new Map<Binding, Binding[]>();
  const starts: { binding: Binding; time: number }[] = [];
  for (const binding of all.filter(mayHoldCode)) {
    const { scope, kind } = binding;
    if (kind === 'function' && scope !== scope.variableScope)
      starts.push({ binding, time: scope.block.start });
    if (context.isUsedEarly(binding)) starts.push({ binding, time: BEFORE_ALL });
    for (const { node, holder } of mentionsOf(binding)) {
      if (!holder) starts.push({ binding, time: node.start });
      else if (!named.get(holder)?.push(binding)) named.set(holder, [binding]);
    }
  }
  const firstRuns = new Map<Binding, number>();
  for (const { binding, time } of starts.sort((a, b) => a.time - b.time)) {
    const pending = [binding];
    for (let next = pending.pop(); next; next = pending.pop()) {
      if (firstRuns.has(next)) continue;
      firstRuns.set(next, time);
      pending.push(...(named.get(next) ?? []));
    }
  }
  return (node, scope) => {
    if (parentOf(node)?.type === 'ExportSpecifier') return Number.POSITIVE_INFINITY;
    const holder = holderOf(node, scope);
    if (!holder) return node.start;
    const time = firstRuns.get(holder) ?? Number.POSITIVE_INFINITY;
    return holder.defs.some(({ type }) => type === 'FunctionName')
      ? time
      : Math.max(time, node.start);
  };
}

function mayHoldCode(binding: Binding): boolean {
  const isDeclared = binding.defs.some(({ type }) => type === 'FunctionName');
  return isDeclared || /Function|Class|Object|Array/.test(soleValueOf(binding)?.type ?? '');
}

export function isWrittenOnce(binding: Binding): boolean {
  const writes = binding.references.filter((use) => use.isWrite());
  return new Set(writes.map(({ identifier }) => identifier)).size === 1;
}

export function isLoop({ type }: Node): boolean {
  return /^(For(In|Of)?|While|DoWhile)Statement$/.test(type);
}

/** Whether a node can run more than once in one call of its function. */
export function isInLoop(node: Node): boolean {
  for (let at: Node | undefined = node; at && !isFunction(at); at = parentOf(at)) {
    if (isLoop(at)) return true;
  }
  return false;
}

export function isBlock({ type }: Node): boolean {
  return type === 'BlockStatement' || type === 'Program' || type === 'StaticBlock';
}

/** `var` or `let`. */
export function keywordOf({ start }: Declaration): { start: number; end: number } {
  return { start, end: start + 'var'.length };
}

/** Edits that change nothing. They tell match which rewrite to blame for a fault at a use. */
export function anchorsOf({ binding }: Var): TextEdit[] {
  return [...identifiersOf(binding)].map(({ start }) => insertAt(start, ''));
}

/** Takes declarators out of their declarations, and a declaration away with its last. */
export function removeDeclarators(declarators: readonly Node[]): TextEdit[] {
  return [...Map.groupBy(declarators, parentOf)].flatMap(([parent, gone]) => {
    const declaration = parent as Declaration;
    const all: readonly Node[] = declaration.declarations;
    const last = all.findLastIndex((one) => !gone.includes(one));
    if (last < 0) {
      const holder = parentOf(declaration) as Node;
      const isHead = holder.type === 'ForStatement' && holder.init === declaration;
      return replace(declaration, isHead || STATEMENT_LISTS.has(holder.type) ? '' : ';');
    }
    return gone.map((one) => {
      const index = all.indexOf(one);
      const cut =
        index < last
          ? { start: one.start, end: (all[index + 1] as Node).start }
          : { start: (all[index - 1] as Node).end, end: one.end };
      return replace(cut, '');
    });
  });
}
