// webpack 5 writes the entry module right after its loader, outside the table.
import { type Binding, bindingOf } from '../../../code/bindings.ts';
import { type TextEdit, sliceWith } from '../../../code/edit.ts';
import { findAncestor, parentOf } from '../../../code/parents.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import { contains, totalLength } from '../../../code/spans.ts';
import { type FunctionNode, type Node, isFunction, propertyNameOf } from '../../../code/walk.ts';
import { planRenames } from '../../codemod/rename/batch.ts';
import { type Unit, graphOf, isBareVar } from '../hoisted/graph.ts';
import { statementOf } from '../hoisted/print.ts';
import { type ModuleTable, idOf, receiverOf } from './find.ts';

export interface InlineEntries {
  /** They call the loader `require`, and the entry's exports `exports`. */
  readonly renames: readonly TextEdit[];
  /** Entries in a function of their own. */
  readonly wrapped: readonly FunctionNode[];
  /** An entry whose statements stand among the loader's. */
  readonly bare: readonly Unit[];
  /** The size of the code that is neither the bundler's nor an entry. */
  readonly otherCode: number;
}

/** The members of `require` that only the bundler's own code reads, and those that an app may set. */
const INTERNAL = /^[mcfoO]$/;
const SETTING = /^(p|nc|b|s)$/;

/** With hot reloading in it, webpack's own code is about half as long as this. */
const LARGEST_RUNTIME = 40_000;

/** The uses of `require.name` in a unit. */
function membersIn(unit: Unit, loader: Binding): Node[] {
  return loader.references.flatMap(({ identifier }) => {
    const member = contains(unit, identifier) ? parentOf(identifier) : undefined;
    return member?.type === 'MemberExpression' && member.object === identifier ? member : [];
  });
}

function isAssigned(node: Node): boolean {
  const parent = parentOf(node);
  return parent?.type === 'AssignmentExpression' && parent.left === node;
}

/** The variable that `require.r` or `require.d` is given. */
function exportsIn(units: readonly Unit[], loader: Binding): Binding | undefined {
  for (const member of units.flatMap((unit) => membersIn(unit, loader))) {
    const call = parentOf(member);
    if (!/^[rd]$/.test(propertyNameOf(member) ?? '') || call?.type !== 'CallExpression') continue;
    const given = bindingOf(call.arguments[0]);
    if (given?.scope === loader.scope) return given;
  }
  return undefined;
}

/** The index of the first unit after the bundler's own. */
function endOfRuntime(units: readonly Unit[], own: Set<Binding>, loader: Binding): number {
  let end = 0;
  units.forEach((unit, index) => {
    const members = membersIn(unit, loader);
    const isInternal = (member: Node): boolean => {
      const name = propertyNameOf(member) ?? '';
      const follows = units.slice(end, index).every(isBareVar);
      const isRead = INTERNAL.test(name) && totalLength([unit]) < LARGEST_RUNTIME / 4;
      return isRead || (isAssigned(member) && (follows || !SETTING.test(name)));
    };
    const touchesOwn = [...unit.uses].some((one) => own.has(one));
    if (isBareVar(unit) || !(unit.declares.has(loader) || touchesOwn || members.some(isInternal)))
      return;
    for (const binding of unit.uses) if (binding !== loader) own.add(binding);
    end = index + 1;
  });
  return end;
}

/** The function of `(() => { … })()`. */
function wrapperIn({ node }: Unit): FunctionNode | undefined {
  let call = node.type === 'ExpressionStatement' ? node.expression : undefined;
  if (call?.type === 'UnaryExpression') call = call.argument;
  if (call?.type !== 'CallExpression' || call.arguments.length > 0) return undefined;
  return isFunction(call.callee) && call.callee.params.length === 0 ? call.callee : undefined;
}

/** `require(12)`, or `var result = require(12)`. */
function onlyStarts({ node }: Unit): boolean {
  const value =
    node.type === 'VariableDeclarator' ? node.init : 'expression' in node && node.expression;
  const call = typeof value === 'object' && value?.type === 'CallExpression' ? value : undefined;
  const [given] = call?.arguments ?? [];
  return idOf(given?.type === 'AssignmentExpression' ? given.right : given) !== undefined;
}

export function inlineEntriesOf(
  source: ParsedSource,
  table: ModuleTable,
): InlineEntries | undefined {
  const loader = table.loader && (bindingOf(table.loader.id) ?? receiverOf(table.loader));
  const holder = receiverOf(table.node);
  if (!loader || !holder || loader.scope !== holder.scope || loader.scope.type === 'global')
    return undefined;
  const { block } = loader.scope;
  const { units } = graphOf(source, loader.scope);
  const isEnding = ({ node }: Unit): boolean => node.type === 'ReturnStatement';
  const body = units.filter((unit) => !isEnding(unit));
  const runtime = body.slice(0, endOfRuntime(body, new Set([holder]), loader));
  let rest = body.slice(runtime.length);
  const exported = exportsIn(rest, loader);
  const isOfLoader = (unit: Unit): boolean => !!exported && unit.declares.has(exported);
  rest = rest.slice(rest.findIndex(isOfLoader) + 1);
  const passesOn = (unit: Unit): boolean =>
    !!exported && unit.uses.has(exported) && !exportsIn([unit], loader) && !wrapperIn(unit);
  if (rest.some(passesOn)) rest = rest.slice(0, rest.findIndex(passesOn));

  const inRest = new Set(rest);
  const unclaimed = units.filter((unit) => !inRest.has(unit) && !runtime.includes(unit));
  const runtimeSize = totalLength(runtime) - totalLength([table.node]);
  const outside =
    source.text.length -
    totalLength([block]) +
    totalLength(unclaimed) +
    Math.max(0, runtimeSize - LARGEST_RUNTIME);
  const work = rest.filter((unit) => !onlyStarts(unit) && !isBareVar(unit));
  const none = { renames: [], wrapped: [], bare: [], otherCode: outside + totalLength(work) };
  const wanted = [{ offset: loader.offset, to: 'require' }];
  if (exported) wanted.push({ offset: exported.offset, to: 'exports' });
  const { edits: renames, skipped } =
    work.length > 0 ? planRenames(source, wanted) : { edits: [], skipped: [] };
  if (work.length === 0 || skipped.some(({ code }) => code !== 'unchanged')) return none;
  const wrapped = work.map(wrapperIn);
  if (wrapped.every((one) => one !== undefined))
    return { ...none, renames, wrapped, otherCode: outside };

  const declared = new Set(rest.flatMap(({ declares }) => [...declares]));
  const isOwn = (one: Binding): boolean => declared.has(one) || one === loader || one === exported;
  const isTied = units.some((unit) =>
    [...unit.uses].some((one) => (inRest.has(unit) ? !isOwn(one) : declared.has(one))),
  );
  // Match opens only the functions that wrap a whole script.
  const outer = isFunction(block) ? findAncestor(block, isFunction) : undefined;
  const isNested = !!outer && !!findAncestor(outer, isFunction);
  return isTied || isNested ? none : { ...none, renames, bare: rest, otherCode: outside };
}

/** The code of a bare entry. */
export function codeOfEntry(source: ParsedSource, { bare, renames }: InlineEntries): string {
  return bare.map((unit) => statementOf(source, unit, source.file, renames)).join('\n');
}

/** Puts `call` in the place of a bare entry. They cover the renames within them. */
export function editsForEntry(
  { text }: ParsedSource,
  { bare }: InlineEntries,
  call: string,
  inner: readonly TextEdit[],
): TextEdit[] {
  const gone = new Set(bare.map(({ node }) => node));
  const wholeOf = (node: Node): Node =>
    node.type === 'VariableDeclarator' ? (parentOf(node) as Node) : node;
  const first = bare.find((unit) => !isBareVar(unit))?.node as Node;
  return [...new Set([...gone].map(wholeOf))].map((statement) => {
    const isDeclaration = statement.type === 'VariableDeclaration';
    const kept = isDeclaration ? statement.declarations.filter((one) => !gone.has(one)) : [];
    const left = kept.map(
      (one) => `${isDeclaration && statement.kind} ${sliceWith(text, one, inner)};`,
    );
    if (statement === wholeOf(first)) left.push(`${call};`);
    return { start: statement.start, end: statement.end, text: left.join('\n') };
  });
}
