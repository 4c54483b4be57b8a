import { type Binding, bindingOf } from '../../../code/bindings.ts';
import { parentOf } from '../../../code/parents.ts';
import { resolveValue } from '../../../code/values.ts';
import {
  type Node,
  type NodeOfType,
  STATEMENT_LISTS,
  propertyNameOf,
  stringValueOf,
} from '../../../code/walk.ts';
import type { Rewrite } from '../../../prove/match/script/sift-work.ts';
import type { LiftContext } from '../lift.ts';
import { removeDeclarators } from '../variables/variable.ts';
import { type NodeLift, type Piece, enclosed, respell } from './node-lift.ts';
import { comparedWith, isSteady, isUndefined, localOf } from './null-guards.ts';

/** A statement that declares one name, with a value. */
interface Step {
  readonly statement: NodeOfType<'VariableDeclaration'>;
  readonly binding: Binding;
  readonly value: Node;
}

function stepOf(statement: Node | undefined): Step | undefined {
  if (statement?.type !== 'VariableDeclaration') return undefined;
  const [only, ...more] = statement.declarations;
  const binding = localOf(only?.id);
  return binding && only?.init && more.length === 0
    ? { statement, binding, value: only.init }
    : undefined;
}

/** The statements from `statement` on. They are looked for only once a lift has a start. */
function statementsFrom(statement: Node): readonly Node[] {
  const parent = parentOf(statement);
  if (!parent || !STATEMENT_LISTS.has(parent.type)) return [];
  const all = (
    parent.type === 'SwitchCase' ? parent.consequent : (parent as NodeOfType<'Program'>).body
  ) as readonly Node[];
  const index = all.indexOf(statement);
  return all.slice(index, index + 100);
}

function declare(
  first: Node,
  steps: readonly Step[],
  last: Node,
  pattern: Piece[],
): Rewrite | undefined {
  const kinds = new Set(steps.map(({ statement }) => statement.kind));
  // A `var` that is left has uses that no block holds.
  if (kinds.has('var') || kinds.size === 0) return undefined;
  const whole = { start: first.start, end: last.end };
  return respell(whole, [kinds.has('let') ? 'let ' : 'const ', ...pattern, ';']);
}

/** `const t = slicedToArray(a, 2); const b = t[0]; const c = t[1]` → `const [b, c] = a`. */
export const arrayPattern: NodeLift = (node, _source, context) => {
  const { binding, value: call } = stepOf(node) ?? {};
  const kind = call?.type === 'CallExpression' ? context.helperOf(call.callee) : undefined;
  if (call?.type !== 'CallExpression' || (kind !== 'slicedToArray' && kind !== 'read'))
    return undefined;
  const [value, count] = call.arguments;
  const length = count?.type === 'Literal' ? Number(count.value) : 0;
  if (!value || !(length > 0 && length <= 100) || !context.grants('iterables')) return undefined;

  const names = Array.from({ length }, () => '');
  const [taken, steps]: [Node[], Step[]] = [[], []];
  for (const statement of statementsFrom(node).slice(1)) {
    const step = stepOf(statement);
    const read = statement.type === 'ExpressionStatement' ? statement.expression : step?.value;
    if (read?.type !== 'MemberExpression' || bindingOf(read.object) !== binding) break;
    if (read.property.type !== 'Literal') return undefined;
    taken.push(statement);
    if (step && steps.push(step)) names[Number(read.property.value)] = step.binding.name;
  }
  const last = taken.at(-1);
  if (!last || binding?.references.length !== taken.length + 1) return undefined;
  return declare(node, steps, last, [
    `[${names.join(', ')}${names.at(-1) ? '' : ','}] = `,
    ...enclosed(value),
  ]);
};

/** The name in `object.name`. */
function keyOf(read: Node | undefined, object: Binding): string | undefined {
  const isRead =
    read?.type === 'MemberExpression' && !read.computed && read.property.type === 'Identifier';
  return isRead && bindingOf(read.object) === object ? propertyNameOf(read) : undefined;
}

/** The fallback of `t === undefined ? fallback : t`, where that is all that `t` is for. */
function fallbackOf(value: Node | undefined, temporary: Binding): Node | undefined {
  if (value?.type !== 'ConditionalExpression' || temporary.references.length !== 3)
    return undefined;
  const tests = (operator: string): boolean =>
    bindingOf(comparedWith(value.test, operator, isUndefined)) === temporary;
  if (tests('===') && bindingOf(value.alternate) === temporary) return value.consequent;
  return tests('!==') && bindingOf(value.consequent) === temporary ? value.alternate : undefined;
}

function isRestOf(
  call: Node,
  object: Binding,
  keys: readonly string[],
  context: LiftContext,
): boolean {
  if (call.type !== 'CallExpression' || context.helperOf(call.callee) !== 'objectRest')
    return false;
  const [source, list] = call.arguments;
  const array =
    list && (bindingOf(list)?.references.length ?? 2) === 2 ? resolveValue(list) : undefined;
  const left =
    array?.type === 'ArrayExpression'
      ? array.elements.flatMap((key) => stringValueOf(key) ?? [])
      : [];
  return (
    bindingOf(source) === object &&
    String(left.sort()) === String(keys.toSorted()) &&
    context.grants('object-spread')
  );
}

interface Run {
  readonly steps: Step[];
  readonly rows: Piece[];
  /** It has a default or a rest, which people do not write out. */
  isCompiled: boolean;
}

/** The declarations at the start of `statements` that read one object's properties. */
function runOf(statements: readonly Node[], object: Binding, context: LiftContext): Run {
  const run: Run = { steps: [], rows: [], isCompiled: false };
  const keys: string[] = [];
  for (let at = 0, step; (step = stepOf(statements[at])) && step.binding !== object; at++) {
    const key = keyOf(step.value, object);
    if (key === undefined) {
      if (keys.length === 0 || !isRestOf(step.value, object, keys, context)) break;
      return {
        steps: [...run.steps, step],
        rows: [...run.rows, `...${step.binding.name}`],
        isCompiled: true,
      };
    }
    const next = stepOf(statements[at + 1]);
    const fallback = fallbackOf(next?.value, step.binding);
    const named = (fallback && next) || step;
    const { name } = named.binding;
    run.rows.push(
      name === key ? name : `${key}: ${name}`,
      ...(fallback ? [' = ', ...enclosed(fallback)] : []),
      ', ',
    );
    run.steps.push(named);
    keys.push(key);
    if (fallback) at++;
    run.isCompiled ||= !!fallback;
  }
  return run;
}

/** `const a = o.a; const b = o.b` → `const { a, b } = o`, also through a temporary, with defaults and a rest. */
export const objectPattern: NodeLift = (node, source, context) => {
  const first = stepOf(node);
  if (!first) return undefined;
  const { binding, value } = first;
  const reads = binding.references.filter((use) => !use.init);
  const isTemporary =
    value.type !== 'Identifier' &&
    reads.length > 1 &&
    reads.every(({ identifier }) => isTakenApart(identifier));
  const held = isTemporary ? runOf(statementsFrom(node).slice(1), binding, context) : undefined;
  const last = held?.steps.at(-1)?.statement;
  if (held && last && held.steps.length === reads.length && parentOf(node)?.type !== 'Program') {
    const rows = held.rows.map((row) => asText(row, source.text));
    return withoutKeyList(
      declare(node, held.steps, last, ['{', ...rows, '} = ', ...enclosed(value)]),
      held,
    );
  }
  const object = value.type === 'MemberExpression' ? localOf(value.object) : undefined;
  if (!object || !isSteady(object)) return undefined;
  const run = runOf(statementsFrom(node), object, context);
  const { steps, rows, isCompiled } = run;
  const end = steps.at(-1)?.statement;
  // A build makes `var` of a top-level `const`, which an `eval` in any other file could change.
  const isWorthIt = steps.length > 1 && parentOf(node)?.type !== 'Program';
  return end && (isCompiled || isWorthIt)
    ? withoutKeyList(declare(node, steps, end, ['{', ...rows, `} = ${object.name}`]), run)
    : undefined;
};

/** Babel keeps the keys that a rest leaves out in a variable. */
function withoutKeyList(edits: Rewrite | undefined, { steps }: Run): Rewrite | undefined {
  const call = steps.at(-1)?.value;
  const list = call?.type === 'CallExpression' ? localOf(call.arguments[1]) : undefined;
  return edits && [...edits, ...removeDeclarators(list?.defs.map(({ node }) => node) ?? [])];
}

/** esbuild's `const { a } = o; const b = objRest(o, ["a"])` → `const { a, ...b } = o`. */
export const patternRest: NodeLift = (node, _source, context) => {
  const { id, init } =
    (node.type === 'VariableDeclaration' &&
      node.declarations.length === 1 &&
      node.declarations[0]) ||
    {};
  const object =
    id?.type === 'ObjectPattern' && context.hasHelpers ? localOf(init ?? undefined) : undefined;
  if (id?.type !== 'ObjectPattern' || !object || !isSteady(object)) return undefined;
  const rest = stepOf(statementsFrom(node)[1]);
  const keys = id.properties.map((property) => propertyNameOf(property) ?? '');
  const [first, last] = [id.properties[0], id.properties.at(-1)];
  if (!rest || !first || !last || !isRestOf(rest.value, object, keys, context)) return undefined;
  const steps = [{ ...rest, statement: node as Step['statement'] }, rest];
  const rows = { start: first.start, end: last.end };
  return declare(node, steps, rest.statement, [
    '{',
    rows,
    `, ...${rest.binding.name}} = ${object.name}`,
  ]);
};

/** The value stands before the defaults in the old text, so only one of them can stay in place. */
function asText(piece: Piece, text: string): string {
  return typeof piece === 'string' ? piece : text.slice(piece.start, piece.end);
}

function isTakenApart(use: Node): boolean {
  return parentOf(parentOf(use))?.type === 'VariableDeclarator';
}
