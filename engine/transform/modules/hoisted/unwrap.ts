// Opens the IIFEs and the UMD factory around a bundle, so that its code stands at the top level.
import { type Binding, bindingOf, bindingsOf } from '../../../code/bindings.ts';
import { hazardsOf } from '../../../code/hazards.ts';
import { editsForRename } from '../../codemod/rename/spelling.ts';
import { type Span, type TextEdit, applyTextEdits, sliceWith } from '../../../code/edit.ts';
import { parentOf } from '../../../code/parents.ts';
import { type ParsedSource, parse } from '../../../code/parse.ts';
import { type Scope, scopesOf } from '../../../code/scope.ts';
import { type FunctionNode, type Node, isFunction, walk } from '../../../code/walk.ts';
import { checkedModule, outerThisIn, refuse } from '../../vendor/rewrite/module-edits.ts';
import { contains } from '../../../code/spans.ts';
import type { Bundle } from '../bundle.ts';
import { editsForModule, isUseStrict, sloppyNeedOf } from '../classic.ts';
import { marginsOf } from '../slices.ts';

/** A wrapper is worth opening when it holds this much of the file. */
const BULK = 0.5;
/** A UMD header is smaller than this, and means the same in strict mode. */
const HEADER_SIZE = 1500;

interface Wrapper {
  /** The statement, or the arrow's body, that runs it. */
  readonly holder: Node;
  readonly closure: FunctionNode;
  /** What its result takes the place of: its call, or for UMD the factory. */
  readonly replaced: Node;
}

export interface Flat {
  readonly source: ParsedSource;
  /** Whether a classic script's build must be strict. */
  readonly isStrict: boolean;
  /** The earlier name of each binding that had to give way. */
  readonly formerNames: ReadonlyMap<string, string>;
}

const sizeOf = ({ start, end }: Span): number => end - start;

function statementsOf(container: Node): readonly Node[] {
  const body = isFunction(container) ? container.body : container;
  if (body?.type === 'Program' || body?.type === 'BlockStatement') return body.body;
  return body ? [body] : [];
}

/** The expression that a statement evaluates before all else. */
function firstEvaluated(node: Node | null | undefined): Node | undefined {
  switch (node?.type) {
    case 'ExpressionStatement':
      return firstEvaluated(node.expression);
    case 'ReturnStatement':
    case 'UnaryExpression':
      return firstEvaluated(node.argument);
    case 'VariableDeclaration':
      return firstEvaluated(node.declarations[0]?.init);
    default:
      return node ?? undefined;
  }
}

function returnsEarly(closure: FunctionNode): boolean {
  const last = statementsOf(closure).at(-1);
  let found = false;
  walk(closure, (node) => {
    found ||= node.type === 'ReturnStatement' && node !== last;
    return node === closure || !isFunction(node);
  });
  return found;
}

function canOpen(closure: FunctionNode, scope: Scope): boolean {
  if (closure.async || closure.generator || closure.params.length > 0) return false;
  if (bindingOf(closure.id)?.references.length || returnsEarly(closure)) return false;
  if (closure.type === 'ArrowFunctionExpression') return true;
  const usesThis = !!closure.body && outerThisIn(closure.body).length > 0;
  return !usesThis && !scope.set.get('arguments')?.references.length;
}

function wrapperIn(container: Node, { source, mayHaveAmd }: Bundle): Wrapper | undefined {
  const holder = statementsOf(container).find((node) => sizeOf(node) > BULK * sizeOf(container));
  const call = firstEvaluated(holder);
  if (!holder || call?.type !== 'CallExpression' || !isFunction(call.callee)) return undefined;
  const { callee } = call;
  const factory = call.arguments.at(-1);
  if (!factory) return { holder, closure: callee, replaced: call };
  const isUmd =
    sizeOf(call) - sizeOf(factory) < HEADER_SIZE &&
    source.text.slice(callee.start, callee.end).includes('define.amd');
  return isUmd && !mayHaveAmd && isFunction(factory)
    ? { holder, closure: factory, replaced: factory }
    : undefined;
}

/** Sloppy code around a strict wrapper becomes strict with it, so there must be next to none. */
function isOnlyHeader(source: ParsedSource, closure: Node): boolean {
  let usesThis = false;
  walk(source.program, (node) => {
    if (node !== closure && node.type === 'FunctionExpression' && node.body) {
      usesThis ||= outerThisIn(node.body).length > 0;
    }
    return node !== closure;
  });
  return (
    source.sourceType === 'script' &&
    sizeOf(source.program) - sizeOf(closure) < HEADER_SIZE &&
    !usesThis &&
    !sloppyNeedOf(scopesOf(source).global)
  );
}

/** New names for the bindings that would clash once their scopes are one. Outer ones keep theirs. */
function resolveClashes(source: ParsedSource, scopes: ReadonlySet<Scope>): Map<Binding, string> {
  const { all } = bindingsOf(source);
  const taken = new Set(scopesOf(source).global.through.map(({ identifier }) => identifier.name));
  const used = new Set([...taken, ...all.map(({ name }) => name)]);
  const renamed = new Map<Binding, string>();
  for (const binding of all.filter(({ scope }) => scopes.has(scope))) {
    let { name } = binding;
    if (taken.has(name)) {
      const hazard = hazardsOf(source).get(binding);
      if (hazard) refuse(`The name ${name} means two things, and neither can be renamed.`);
      for (let copy = 2; used.has(name); copy++) name = `${binding.name}$${copy}`;
      used.add(name);
      renamed.set(binding, name);
    }
    taken.add(name);
  }
  return renamed;
}

interface Opened {
  readonly statements: string;
  readonly result?: string;
}

/** The text of a container, with `wrappers`, each inside the one before, opened in place. */
function open(
  text: string,
  container: Node,
  wrappers: readonly Wrapper[],
  edits: readonly TextEdit[],
): Opened {
  const [wrapper, ...deeper] = wrappers;
  const lines: string[] = [];
  let result: string | undefined;
  let reached: number | undefined;
  for (const node of statementsOf(container)) {
    // Only comments lie between statements, and some of them are licences.
    const comments = text.slice(reached ?? node.start, node.start).trim();
    if (comments) lines.push(comments);
    reached = node.end;
    if (isUseStrict(node)) continue;
    const isResult =
      node.type === 'ReturnStatement' || parentOf(node)?.type === 'ArrowFunctionExpression';
    const span = node.type === 'ReturnStatement' ? node.argument : node;
    if (!span) continue;
    let applied = edits;
    if (node === wrapper?.holder) {
      const { closure, replaced } = wrapper;
      const inner = open(text, closure, deeper, edits);
      lines.push(inner.statements);
      if (inner.result === undefined && node.type === 'ExpressionStatement' && replaced !== closure)
        continue;
      const value = `${replaced === closure ? '() => ' : ''}(${inner.result ?? 'undefined'})`;
      const outside = edits.filter((edit) => !contains(replaced, edit));
      applied = [...outside, { start: replaced.start, end: replaced.end, text: value }];
    }
    const code = sliceWith(text, span, applied);
    if (isResult) result = code;
    else
      lines.push(
        code.endsWith(';') || /^(Function|Class)Declaration$/.test(node.type) ? code : `${code};`,
      );
  }
  return { statements: lines.join('\n'), result };
}

/** The bundle as one flat module. */
export function unwrap(bundle: Bundle): Flat {
  const { source, isClassic } = bundle;
  bindingsOf(source);
  const { all, top } = scopesOf(source);
  let isStrict = !isClassic || source.program.body.some(isUseStrict);
  const wrappers: Wrapper[] = [];
  const scopes = new Set([top]);
  for (let next = wrapperIn(source.program, bundle); next; next = wrapperIn(next.closure, bundle)) {
    const { closure } = next;
    const scope = all.findLast(({ block }) => block === closure);
    if (!scope || !canOpen(closure, scope)) break;
    if (!isStrict && statementsOf(closure).some(isUseStrict)) {
      if (!isOnlyHeader(source, closure)) break;
      isStrict = true;
    }
    wrappers.push(next);
    scopes.add(scope);
  }
  const edits = editsForModule(source);
  if (wrappers.length === 0 && source.sourceType === 'module') {
    return { source, isStrict, formerNames: new Map() };
  }
  const renamed = resolveClashes(source, scopes);
  edits.push(
    ...[...renamed].flatMap(([binding, name]) => editsForRename(source.text, binding, name)),
  );
  const { banner, trailer } = marginsOf(source);
  const text =
    wrappers.length > 0
      ? banner + open(source.text, source.program, wrappers, edits).statements + trailer
      : applyTextEdits(source.text, edits);
  return {
    source: parse(source.file, checkedModule(source.file, text), { sourceType: 'module' }),
    isStrict,
    formerNames: new Map([...renamed].map(([binding, name]) => [name, binding.name])),
  };
}
