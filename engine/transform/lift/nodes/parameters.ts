import { type Binding, bindingOf, scopeAt } from '../../../code/bindings.ts';
import { type TextEdit, sliceWith } from '../../../code/edit.ts';
import { parentOf } from '../../../code/parents.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import { type Scope, scopesOf } from '../../../code/scope.ts';
import { contains } from '../../../code/spans.ts';
import { type FunctionNode, type Node, isFunction, walk } from '../../../code/walk.ts';
import { type LiftContext, insertAt, replace } from '../lift.ts';
import { removeDeclarators } from '../variables/variable.ts';
import { fallbackOf, restLoopOf } from './argument-reads.ts';
import { repeatsParameter } from './methods.ts';
import type { NodeLift } from './node-lift.ts';
import { comparedWith, isUndefined, storeOf } from './null-guards.ts';
import { mayLeaveBefore } from './this-aliases.ts';

/** The statements of a body, with each declaration as its declarators. */
function stepsOf(statements: readonly Node[]): Node[] {
  return statements.flatMap((statement): readonly Node[] => {
    if (statement.type === 'FunctionDeclaration') return [];
    const head = statement.type === 'ForStatement' ? statement.init : statement;
    if (head?.type !== 'VariableDeclaration') return [statement];
    const declarators = head.declarations.filter(({ init }) => init);
    return head === statement ? declarators : [...declarators, statement];
  });
}

class Head {
  readonly edits: TextEdit[] = [];
  /** The declarators and statements that go. */
  readonly taken: Node[] = [];
  readonly added: string[] = [];
  private readonly bindings: (Binding | undefined)[];
  private lastDefault: number;
  private readonly node: FunctionNode;
  private readonly text: string;

  constructor(node: FunctionNode, { text }: ParsedSource) {
    this.node = node;
    this.text = text;
    this.bindings = node.params.map((one) =>
      bindingOf(one.type === 'AssignmentPattern' ? one.left : one),
    );
    this.lastDefault = node.params.findLastIndex(({ type }) => type !== 'Identifier');
  }

  get count(): number {
    return this.bindings.length;
  }

  /** A default sees only the parameters before it. */
  private canBeDefault(value: Node, index: number): boolean {
    if (this.node.generator) return value.type === 'Literal' && !('regex' in value);
    const earlier = this.bindings.slice(0, index);
    let isFit = true;
    walk(value, (inner) => {
      const binding = bindingOf(inner);
      const isOwn = binding?.scope.variableScope.block === this.node;
      const isBarred = inner.type === 'Identifier' && /^(arguments|eval)$/.test(inner.name);
      isFit &&=
        !isBarred && inner.type !== 'AwaitExpression' && (!isOwn || earlier.includes(binding));
    });
    return isFit;
  }

  /** `if (a === undefined) a = 1` */
  takeTested(step: Node, context: LiftContext): boolean {
    if (step.type !== 'IfStatement' || step.alternate) return false;
    const [only, ...more] =
      step.consequent.type === 'BlockStatement' ? step.consequent.body : [step.consequent];
    const [binding, value] =
      (only?.type === 'ExpressionStatement' && storeOf(only.expression)) || [];
    const index = this.bindings.indexOf(binding);
    const param = this.node.params[index];
    if (!value || !param || more.length > 0 || index <= this.lastDefault) return false;
    if (bindingOf(comparedWith(step.test, '===', isUndefined)) !== binding) return false;
    if (!this.canBeDefault(value, index) || !context.grants('function-length')) return false;
    this.edits.push(insertAt(param.end, ` = (${sliceWith(this.text, value)})`));
    this.lastDefault = index;
    return !!this.taken.push(step);
  }

  takeFromArguments(step: Node): boolean {
    if (step.type !== 'VariableDeclarator' || !step.init) return false;
    const binding = bindingOf(step.id);
    const fallback = fallbackOf(step.init, this.count);
    if (binding?.defs.length !== 1 || fallback === undefined) return false;
    const isBare = typeof fallback !== 'boolean' && isUndefined(fallback);
    if (isBare && this.lastDefault < 0) return false;
    if (typeof fallback === 'boolean') this.added.push(`${binding.name} = ${fallback}`);
    else if (isBare) this.added.push(binding.name);
    else if (!this.canBeDefault(fallback, this.count)) return false;
    else this.added.push(`${binding.name} = (${sliceWith(this.text, fallback)})`);
    this.lastDefault = this.bindings.push(binding) - 1;
    return !!this.taken.push(step);
  }
}

/** A function with a directive, and an accessor, may have only plain parameters. */
function canHaveDefaults(node: FunctionNode, statements: readonly Node[]): boolean {
  const parent = parentOf(node);
  const isAccessor =
    !!parent && 'kind' in parent && (parent.kind === 'get' || parent.kind === 'set');
  const [first] = statements;
  const hasDirective = !!first && 'directive' in first && !!first.directive;
  const isRedeclared = node.params.some((param) => (bindingOf(param)?.defs.length ?? 1) > 1);
  const hasRest = node.params.at(-1)?.type === 'RestElement';
  return !isAccessor && !hasDirective && !isRedeclared && !hasRest && !repeatsParameter(node);
}

function argumentUsesOutside(scope: Scope, taken: readonly Node[]): number {
  const uses = scope.set.get('arguments')?.references ?? [];
  return uses.filter(({ identifier }) => !taken.some((one) => contains(one, identifier))).length;
}

/** Default and rest parameters, from the statements that test and copy `arguments`. */
export const parameters: NodeLift = (node, source, context) => {
  if (!isFunction(node) || node.body?.type !== 'BlockStatement') return undefined;
  const statements = node.body.body;
  if (!canHaveDefaults(node, statements)) return undefined;
  const head = new Head(node, source);
  const steps = stepsOf(statements);
  for (const step of steps) {
    const isAlias = step.type === 'VariableDeclarator' && step.init?.type === 'ThisExpression';
    if (!isAlias && !head.takeTested(step, context) && !head.takeFromArguments(step)) break;
  }
  const loop = steps.find(({ type }) => type === 'ForStatement');
  const rest = loop && restLoopOf(steps.slice(0, steps.indexOf(loop) + 1), head.count);
  if (!rest && head.taken.length === 0) return undefined;

  const scope = scopeAt(scopesOf(source).global, node.body.start).variableScope;
  const { edits, taken, added } = head;
  const all = [...taken, ...(rest?.steps ?? [])];
  if (rest && loop && argumentUsesOutside(scope, all) === 0 && !mayLeaveBefore(loop, statements)) {
    taken.push(...rest.steps);
    added.push(`...${rest.array.name}`);
  }
  if (taken.length === 0 || (!scope.isStrict && argumentUsesOutside(scope, taken) > 0))
    return undefined;

  const last = node.params.at(-1);
  const end = last?.end ?? source.text.lastIndexOf(')', node.body.start);
  if (added.length > 0) edits.push(insertAt(end, [...(last ? [''] : []), ...added].join(', ')));
  // An arrow's only parameter may lack its parentheses.
  if (last?.start === node.start) return undefined;
  return [...edits, ...removalOf(taken, source)];
};

function removalOf(taken: readonly Node[], { text }: ParsedSource): TextEdit[] {
  const statements = taken.filter(({ type }) => type !== 'VariableDeclarator');
  const isInside = (node: Node): boolean => statements.some((one) => contains(one, node));
  const withoutTaken = (statement: Node): string => {
    const head = statement.type === 'ForStatement' ? statement.init : undefined;
    if (head?.type !== 'VariableDeclaration') return '';
    // A minifier moves the declarations before a loop into its head.
    const others = head.declarations.filter((one) => !taken.includes(one));
    return others.map((one) => `${head.kind} ${sliceWith(text, one)};`).join('');
  };
  return [
    ...statements.map((statement) => replace(statement, withoutTaken(statement))),
    ...removeDeclarators(taken.filter((one) => !isInside(one))),
  ];
}
