// `var order = "1|0".split("|"), i = 0; while (true) { switch (order[i++]) { … } break; }`
import { bindingOf } from '../../code/bindings.ts';
import { parentOf } from '../../code/parents.ts';
import { type Node, isFunction, propertyNameOf, stringValueOf, walk } from '../../code/walk.ts';
import { declarationOf } from './declarations.ts';

export interface Flattened {
  /** In the order in which they run. */
  readonly statements: readonly Node[];
  readonly declarations: readonly Node[];
}

const LOOP = /^(For|ForIn|ForOf|While|DoWhile)Statement$/;

/** The value of a variable that is declared just for `loop`, and that nothing else names. */
function privateValue(name: Node, loop: Node): Node | undefined {
  const binding = bindingOf(name);
  const declarator = declarationOf(binding);
  if (declarator?.type !== 'VariableDeclarator' || binding?.references.length !== 2)
    return undefined;
  const comesFirst =
    parentOf(parentOf(declarator)) === parentOf(loop) && declarator.end <= loop.start;
  return comesFirst ? (declarator.init ?? undefined) : undefined;
}

function orderIn(call: Node | undefined): string[] | undefined {
  if (call?.type !== 'CallExpression' || call.callee.type !== 'MemberExpression') return undefined;
  const isSplit = propertyNameOf(call.callee) === 'split' && call.arguments.length === 1;
  if (!isSplit || stringValueOf(call.arguments[0]) !== '|') return undefined;
  return stringValueOf(call.callee.object)?.split('|');
}

/** Whether it would mean something else outside of the switch. */
function needsSwitch(statement: Node): boolean {
  if (statement.type === 'VariableDeclaration') return statement.kind !== 'var';
  let needs = statement.type.endsWith('Declaration');
  walk(statement, (node, ancestors) => {
    if ((node.type === 'BreakStatement' || node.type === 'ContinueStatement') && !node.label) {
      const isTarget = ({ type }: Node): boolean =>
        LOOP.test(type) || (type === 'SwitchStatement' && node.type === 'BreakStatement');
      needs ||= !ancestors.some(isTarget);
    }
    return !isFunction(node);
  });
  return needs;
}

function withoutEmpty(statements: readonly Node[]): Node[] {
  return statements.filter(({ type }) => type !== 'EmptyStatement');
}

function statementsOfCase(consequent: readonly Node[]): Node[] | undefined {
  const statements = withoutEmpty(consequent);
  const last = statements.at(-1);
  if (last?.type === 'ContinueStatement' && !last.label) statements.pop();
  else if (last?.type !== 'ReturnStatement' && last?.type !== 'ThrowStatement') return undefined;
  return statements.some(needsSwitch) ? undefined : statements;
}

export function readFlattened(loop: Node): Flattened | undefined {
  if (loop.type !== 'WhileStatement' || loop.body.type !== 'BlockStatement') return undefined;
  const [choice, exit, more] = withoutEmpty(loop.body.body);
  const isEndless = loop.test.type === 'Literal' && loop.test.value === true;
  if (!isEndless || choice?.type !== 'SwitchStatement' || more) return undefined;
  if (exit?.type !== 'BreakStatement' || exit.label) return undefined;
  const { discriminant: next, cases } = choice;
  if (next.type !== 'MemberExpression' || next.property.type !== 'UpdateExpression')
    return undefined;
  const { operator, prefix, argument: counter } = next.property;
  const start = privateValue(counter, loop);
  const order = orderIn(privateValue(next.object, loop));
  if (operator !== '++' || prefix || start?.type !== 'Literal' || start.value !== 0)
    return undefined;

  const byLabel = new Map(
    cases.map((one) => [stringValueOf(one.test), statementsOfCase(one.consequent)]),
  );
  const isEachOnce = new Set(order).size === cases.length && order?.length === cases.length;
  const parts = order?.map((label) => byLabel.get(label)) ?? [];
  if (!isEachOnce || parts.includes(undefined)) return undefined;
  return {
    statements: parts.flatMap((part) => part ?? []),
    declarations: [next.object, counter].flatMap((name) => declarationOf(bindingOf(name)) ?? []),
  };
}
