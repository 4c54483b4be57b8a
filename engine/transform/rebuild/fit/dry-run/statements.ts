import { bindingOf, isGlobalNamed } from '../../../../code/bindings.ts';
import { parentOf } from '../../../../code/parents.ts';
import type { Node, NodeOfType } from '../../../../code/walk.ts';
import { isType } from '../leaves.ts';
import { contextOf } from './calls.ts';
import { isTrue } from './expressions.ts';
import { itemsFrom, iterate } from './members.ts';
import { binary } from './operators.ts';
import { store } from './patterns.ts';
import { type Run, THROWN } from './run.ts';
import type { Value } from './values.ts';
import { readVariable, writeVariable } from './variables.ts';

/** How a statement ends, unless the next one follows. */
type Exit = { readonly type: string; readonly label?: string; readonly value?: Value } | undefined;

function executeAll(run: Run, statements: readonly Node[]): Exit {
  for (const statement of statements) {
    const id = statement.type === 'FunctionDeclaration' ? statement.id : undefined;
    const binding = bindingOf(id);
    if (id && binding) writeVariable(run, binding, run.evaluate(statement));
  }
  for (const statement of statements) {
    const exit = execute(run, statement);
    if (exit) return exit;
  }
  return undefined;
}

function labelsOf(loop: Node): string[] {
  const parent = parentOf(loop);
  return parent?.type === 'LabeledStatement' ? [parent.label.name, ...labelsOf(parent)] : [];
}

function repeat(
  run: Run,
  loop: Node & { body: Node },
  goesOn: (isFirst: boolean) => boolean,
): Exit {
  for (let isFirst = true; goesOn(isFirst); isFirst = false) {
    const exit = execute(run, loop.body);
    if (exit?.type === 'break' && !exit.label) break;
    const isOwn = exit?.type === 'continue' && (!exit.label || labelsOf(loop).includes(exit.label));
    if (exit && !isOwn) return exit;
  }
  return undefined;
}

/** A rest parameter is lowered to `for (…; i < n; i++) list[i - 1] = arguments[i]`. */
function copiesArguments(run: Run, { body }: NodeOfType<'ForStatement'>): boolean {
  const [only, second] = body.type === 'BlockStatement' ? body.body : [body];
  const copy = only?.type === 'ExpressionStatement' && !second ? only.expression : undefined;
  if (copy?.type !== 'AssignmentExpression' || copy.left.type !== 'MemberExpression') return false;
  const { right } = copy;
  if (right.type !== 'MemberExpression' || !isGlobalNamed(right.object, 'arguments')) return false;
  const [list, index] = [bindingOf(copy.left.object), bindingOf(right.property)];
  const first = index && readVariable(run, index, right.property);
  if (!list || typeof first !== 'number') return false;
  writeVariable(run, list, itemsFrom(run, contextOf(run)?.args ?? [], first));
  return true;
}

function executeEach(run: Run, node: NodeOfType<'ForInStatement' | 'ForOfStatement'>): Exit {
  const value = run.evaluate(node.right);
  if (node.type === 'ForOfStatement' && node.await) run.mistrust('for await');
  const next = iterate(run, node.type === 'ForOfStatement' ? value : run.term('keys', [value]));
  const { left } = node;
  const target = left.type === 'VariableDeclaration' ? (left.declarations[0]?.id as Node) : left;
  return repeat(run, node, () => {
    run.node = node;
    const item = next();
    if (item) store(run, target, item.value);
    return item !== undefined;
  });
}

function executeSwitch(run: Run, { discriminant, cases }: NodeOfType<'SwitchStatement'>): Exit {
  const value = run.evaluate(discriminant);
  let first = cases.findIndex(({ test }) => {
    const other = test && run.evaluate(test);
    run.node = test ?? run.node;
    return test !== null && binary(run, '===', value, other);
  });
  if (first < 0) first = cases.findIndex(({ test }) => !test);
  for (const { consequent } of first < 0 ? [] : cases.slice(first)) {
    const exit = executeAll(run, consequent);
    if (exit) return exit.type === 'break' && !exit.label ? undefined : exit;
  }
  return undefined;
}

function guarded(run: Run, work: () => Exit): Exit {
  const { guards } = run;
  run.guards++;
  try {
    return work();
  } catch (error) {
    if (error !== THROWN) throw error;
    return { type: 'throw', value: run.thrown };
  } finally {
    run.guards = guards;
  }
}

function executeTry(run: Run, { block, handler, finalizer }: NodeOfType<'TryStatement'>): Exit {
  const { time } = run;
  let exit = guarded(run, () => execute(run, block));
  if (handler && run.time === time && exit?.type !== 'throw') {
    // Without a call, only a read can throw. A compiler's own `try` is not asked.
    const throws = run.term('throws', [time]);
    run.node = block;
    if (run.isDeployed ? run.setting.choices.peek(throws) : run.ask(throws))
      exit = { type: 'throw', value: run.term('error', [time]) };
  }
  if (exit?.type === 'throw' && handler) {
    if (handler.param) store(run, handler.param, exit.value);
    exit = finalizer ? guarded(run, () => execute(run, handler.body)) : execute(run, handler.body);
  }
  exit = (finalizer && execute(run, finalizer)) || exit;
  return exit?.type === 'throw' ? run.throw(exit.value) : exit;
}

function declare(run: Run, { declarations, kind }: NodeOfType<'VariableDeclaration'>): void {
  for (const declarator of declarations) {
    const { id, init } = declarator;
    const value = init ? run.evaluate(init) : undefined;
    run.node = declarator;
    if (init || kind !== 'var') store(run, id, value);
  }
}

function execute(run: Run, node: Node): Exit {
  run.step();
  switch (node.type) {
    case 'ExpressionStatement':
      return void run.evaluate(node.expression);
    case 'VariableDeclaration':
      return void declare(run, node);
    case 'BlockStatement':
      return executeAll(run, node.body);
    case 'IfStatement': {
      const branch = isTrue(run, node.test) ? node.consequent : node.alternate;
      return branch ? execute(run, branch) : undefined;
    }
    case 'ReturnStatement':
    case 'ThrowStatement': {
      const value = node.argument ? run.evaluate(node.argument) : undefined;
      run.node = node;
      return node.type === 'ThrowStatement' ? run.throw(value) : { type: 'return', value };
    }
    case 'BreakStatement':
      return { type: 'break', label: node.label?.name };
    case 'ContinueStatement':
      return { type: 'continue', label: node.label?.name };
    case 'LabeledStatement': {
      const exit = execute(run, node.body);
      return exit?.type === 'break' && exit.label === node.label.name ? undefined : exit;
    }
    case 'ForStatement':
      if (node.init?.type === 'VariableDeclaration') declare(run, node.init);
      else if (node.init) run.evaluate(node.init);
      if (copiesArguments(run, node)) return undefined;
      return repeat(run, node, (isFirst) => {
        if (!isFirst && node.update) run.evaluate(node.update);
        return !node.test || isTrue(run, node.test);
      });
    case 'WhileStatement':
      return repeat(run, node, () => isTrue(run, node.test));
    case 'DoWhileStatement':
      return repeat(run, node, (isFirst) => isFirst || isTrue(run, node.test));
    case 'ForInStatement':
    case 'ForOfStatement':
      return executeEach(run, node);
    case 'SwitchStatement':
      return executeSwitch(run, node);
    case 'TryStatement':
      return executeTry(run, node);
    case 'ClassDeclaration':
      return void (node.id && store(run, node.id, run.evaluate(node)));
    default:
      if (!isType(node) && !/^(Empty|Debugger|FunctionDecl)/.test(node.type))
        run.mistrust('a statement that is not followed');
      return undefined;
  }
}

export function runBody(run: Run, body: Node): Value {
  return /(Statement|Declaration)$/.test(body.type)
    ? execute(run, body)?.value
    : run.evaluate(body);
}
