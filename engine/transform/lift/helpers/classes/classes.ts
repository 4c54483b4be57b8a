// `class`, from the function that a compiler calls on the spot to set up a constructor.
import { bindingOf } from '../../../../code/bindings.ts';
import { functionUsesOf, isUsedAsFunction } from '../../../../code/function-uses.ts';
import { parentOf } from '../../../../code/parents.ts';
import type { ParsedSource } from '../../../../code/parse.ts';
import { contains } from '../../../../code/spans.ts';
import { type FunctionNode, type Node, isFunction, walk } from '../../../../code/walk.ts';
import { type LiftContext, replace } from '../../lift.ts';
import { type Built, Printer, build } from '../print.ts';
import {
  Copier,
  argumentsOf,
  bodyOf,
  expectThat,
  inRounds,
  partsOfFunction,
  textOfPart,
} from '../reading.ts';
import { ClassMembers, type Member } from './members.ts';
import { derivedStatements, writeSuperMembers } from './super.ts';

type Call = Node & { type: 'CallExpression' };
type Element = Parameters<typeof build.classBody>[0][number];

const MAX_MANGLED_LENGTH = 2;

export function keyText(name: string): string {
  return /^[a-z_$][\w$]*$/i.test(name) ? name : JSON.stringify(name);
}

/** The name of the variable that holds the class, unless the constructor's own says more. */
function nameFor(call: Call, maker: FunctionNode): string {
  const own = maker.id?.name ?? '';
  const store = parentOf(call);
  const holder =
    store?.type === 'VariableDeclarator' && store.id.type === 'Identifier' ? store.id.name : '';
  const taken = new Set<string>();
  walk(call, (node) => {
    const binding = bindingOf(node);
    if (
      binding &&
      binding !== bindingOf(maker.id) &&
      binding !== bindingOf((call.callee as FunctionNode).params[0])
    )
      taken.add(binding.name);
  });
  return holder && !taken.has(holder) && own.length <= MAX_MANGLED_LENGTH ? holder : own;
}

function methodOf(
  printer: Printer,
  head: Omit<Member, 'value' | 'key' | 'kind'> & { kind: 'method' | 'get' | 'set' | 'constructor' },
  key: string,
  node: FunctionNode,
  parameters: string,
  code: string,
): Element {
  const body = build.blockStatement(code.trim() ? [printer.keptStatements(code.trim())] : []);
  const value = build.functionExpression(
    null,
    parameters ? [printer.kept(parameters)] : [],
    body,
    node.generator,
  );
  value.async = node.async;
  return build.methodDefinition(head.kind, printer.kept(key), value, head.isStatic);
}

function liftClass(
  source: ParsedSource,
  context: LiftContext,
  call: Call,
  wrapper: FunctionNode,
  maker: FunctionNode,
): string {
  const members = new ClassMembers(context, wrapper, maker);
  const [parent] = call.arguments;
  const [base] = wrapper.params;
  const written = partsOfFunction(maker);
  const parts = written.filter(({ node }) => !argumentsOf(context, node, 'classCallCheck'));
  expectThat(!parent === !base && (parent?.type !== 'Identifier' || bindingOf(parent)));
  expectThat(
    base || parts.length < written.length || members.all.some(({ isStatic }) => !isStatic),
  );
  const { values, keys } = functionUsesOf(source);
  const uses = { values, keys: new Set([...keys, ...(context.neighbours.calledBases?.() ?? [])]) };
  expectThat(!isUsedAsFunction(call, uses, maker.id));

  const [copier, printer] = [new Copier(source.text), new Printer()];
  const name = nameFor(call, maker);
  const MARK = '\0';
  for (const { identifier } of bindingOf(maker.id)?.references ?? [])
    copier.change(identifier, MARK);
  const subclass = base && { context, copier, base, superCallers: members.superCallers };
  if (subclass)
    for (const method of [maker, ...members.all.map(({ value }) => value)])
      writeSuperMembers(subclass, method);
  const lines = subclass
    ? derivedStatements(subclass, maker, parts)
    : parts.map((part) => textOfPart(copier, part));
  const isImplied =
    maker.params.length === 0 && lines.join() === (base ? 'super(...arguments);' : '');
  const head = { kind: 'constructor', isStatic: false } as const;
  const elements = isImplied
    ? []
    : [methodOf(printer, head, 'constructor', maker, copier.list(maker.params), lines.join('\n'))];
  const fields: Element[] = [];
  for (const { kind, isStatic, key, value } of members.all) {
    const text = typeof key === 'string' ? keyText(key) : `[${copier.of(key)}]`;
    if (kind === 'field') {
      fields.push(
        build.classProperty(printer.kept(text), printer.kept(copier.value(value)), null, true),
      );
      continue;
    }
    expectThat(
      isFunction(value) && value.body?.type === 'BlockStatement' && contains(wrapper, value),
    );
    const code = copier.of({ start: value.body.start + 1, end: value.body.end - 1 });
    elements.push(
      methodOf(printer, { kind, isStatic }, text, value, copier.list(value.params), code),
    );
  }
  const body: Built = build.classBody([...fields, ...elements]);
  const code = printer.print(body);
  const isNamed = code.includes(MARK) || name.length > MAX_MANGLED_LENGTH;
  const heritage = parent ? ` extends (${copier.of(parent)})` : '';
  return `(class ${isNamed ? name : ''}${heritage} ${code.replaceAll(MARK, name)})`;
}

export const classes = inRounds(
  'classes',
  ({ text }, context) =>
    context.grants('class-calls') &&
    context.grants('compiler-helpers') &&
    !text.includes('\0') &&
    (context.hasHelpers || text.includes('.prototype')),
  (node, source, context) => {
    if (node.type !== 'CallExpression' || !isFunction(node.callee) || node.arguments.length > 1)
      return undefined;
    const [maker, ...others] = bodyOf(node.callee).filter(isFunction);
    return maker && others.length === 0
      ? [replace(node, liftClass(source, context, node, node.callee, maker))]
      : undefined;
  },
);
