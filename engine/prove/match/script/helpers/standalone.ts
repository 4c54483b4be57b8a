// Cuts a helper out of its script, with all that it names, as a module that exports it.
import { type Binding, bindingOf } from '../../../../code/bindings.ts';
import { findAncestor, parentOf } from '../../../../code/parents.ts';
import { contains } from '../../../../code/spans.ts';
import { valueWrittenTo } from '../../../../code/values.ts';
import { type Node, propertyNameOf, walk } from '../../../../code/walk.ts';

export interface Standalone {
  readonly text: string;
  /** The helper's variable, and those that it needs. */
  readonly parts: readonly Binding[];
}

const MAX_PARTS = 24;
const MAX_LENGTH = 50_000;

function isPage(node: Node): boolean {
  if (node.type === 'UnaryExpression') return node.argument.type === 'Literal';
  const isGlobal = node.type === 'Identifier' && !bindingOf(node);
  return node.type === 'ThisExpression' || (isGlobal && /^(undefined|globalThis)$/.test(node.name));
}

/** TypeScript writes `this && this.__name || helper`, so that a page can bring its own. */
function withoutOverride(value: Node): Node {
  if (value.type !== 'LogicalExpression' || value.operator !== '||') return value;
  const { left, right } = value;
  if (left.type !== 'LogicalExpression' || left.operator !== '&&') return value;
  const isOverride =
    left.right.type === 'MemberExpression' &&
    /^__[a-z]/.test(propertyNameOf(left.right) ?? '') &&
    [left.left, left.right.object].every(isPage);
  return isOverride ? right : value;
}

/** The function that declares a variable, or the value that its own scope first gives it. */
export function firstValueOf({ kind, defs, references, scope }: Binding): Node | undefined {
  if (defs.length !== 1) return undefined;
  if (kind === 'function')
    return defs[0]?.node.type === 'FunctionDeclaration' ? defs[0].node : undefined;
  if (defs[0]?.type !== 'Variable') return undefined;
  const write = references.find(({ identifier, from, init }) => {
    const isStatement = parentOf(parentOf(identifier))?.type === 'ExpressionStatement';
    return from === scope && (init || isStatement) && valueWrittenTo(identifier);
  });
  const value = write && valueWrittenTo(write.identifier);
  return value && withoutOverride(value);
}

/** Whether a part gets its value on every path, and before the place of a use. */
function isReadyFor(use: Node, { scope }: Binding, value: Node | undefined): boolean {
  if (!value || value.type === 'FunctionDeclaration') return true;
  const statement = findAncestor(value, (node): node is Node =>
    /(Statement|VariableDeclaration)$/.test(node.type),
  );
  const holder = parentOf(statement);
  const list = /^(ExportNamedDeclaration|ForStatement)$/.test(holder?.type ?? '')
    ? parentOf(holder)
    : holder;
  if (list !== scope.block && !(list?.type === 'BlockStatement' && parentOf(list) === scope.block))
    return false;
  const isHoisted = (node: Node): node is Node =>
    node.type === 'FunctionDeclaration' && !contains(node, value);
  return use.start >= value.end || !!findAncestor(use, isHoisted);
}

/** Undefined if anything outside those parts can write one of them, or visibly comes before it. */
export function standaloneOf(text: string, helper: Binding | Node): Standalone | undefined {
  const values = new Map<Binding, Node | undefined>();
  const lines: string[] = [];
  const textOf = ({ start, end }: Node): string => text.slice(start, end);
  let length = 0;
  const takeNamesIn = (value: Node): void => {
    length += value.end - value.start;
    if (length > MAX_LENGTH) return;
    walk(value, (node) => {
      const binding = bindingOf(node);
      if (binding && !contains(value, binding.defs[0]?.name ?? value)) take(binding);
    });
  };
  const take = (binding: Binding): void => {
    if (values.has(binding) || values.size > MAX_PARTS) return;
    const value = firstValueOf(binding);
    values.set(binding, value);
    if (value) takeNamesIn(value);
    if (value?.type === 'FunctionDeclaration') lines.push(textOf(value));
    else lines.push(`var ${binding.name}${value ? ` = (${textOf(value)})` : ''};`);
  };
  if ('defs' in helper) take(helper);
  else takeNamesIn(helper);
  if (values.size > MAX_PARTS || length > MAX_LENGTH) return undefined;

  const spans = [...values.values(), 'defs' in helper ? undefined : helper];
  const isClosed = ([{ kind, defs, references }, value]: [Binding, Node | undefined]): boolean => {
    const outside = references.filter(
      (use) => use.isWrite() && !spans.some((span) => span && contains(span, use.identifier)),
    );
    if (kind === 'const' && references.filter((use) => use.isWrite()).length > 1) return false;
    const isFunction = value?.type === 'FunctionDeclaration';
    if (!isFunction && defs.some(({ type }) => type !== 'Variable')) return false;
    return outside.length === Number(!!value && !isFunction);
  };
  const parts = [...values.keys()];
  if (![...values].every(isClosed) || new Set(parts.map(({ name }) => name)).size < parts.length) {
    return undefined;
  }
  const uses =
    'defs' in helper
      ? helper.references.filter((use) => use.isRead()).map((use) => use.identifier)
      : [helper];
  const outer = uses.filter(
    (use) => use === helper || !spans.some((span) => span && contains(span, use)),
  );
  if (![...values].every(([part, value]) => outer.every((use) => isReadyFor(use, part, value))))
    return undefined;
  if (!('defs' in helper)) lines.push(`var $helper$ = (${textOf(helper)});`);
  lines.push(`export { ${'defs' in helper ? helper.name : '$helper$'} as helper };`);
  return { text: lines.join('\n'), parts };
}
