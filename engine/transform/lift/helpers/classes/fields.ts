// What is left to tidy in a class: its fields, a constructor that does nothing, and its declaration.
import { bindingOf } from '../../../../code/bindings.ts';
import type { TextEdit } from '../../../../code/edit.ts';
import { parentOf } from '../../../../code/parents.ts';
import { contains } from '../../../../code/spans.ts';
import { isCall, isClass } from '../../../../code/values.ts';
import {
  type FunctionNode,
  type Node,
  STATEMENT_LISTS,
  stringValueOf,
  walk,
} from '../../../../code/walk.ts';
import { type LiftContext, insertAt, replace } from '../../lift.ts';
import type { NodeLift } from '../../nodes/node-lift.ts';
import {
  Copier,
  type Part,
  argumentsOf,
  inRounds,
  isSameName,
  partsOfFunction,
  textOfPart,
  walkOwn,
} from '../reading.ts';
import { keyText } from './classes.ts';

function isSuperCall({ node }: Part): boolean {
  return node?.type === 'CallExpression' && node.callee.type === 'Super';
}

function fieldText(
  context: LiftContext,
  copier: Copier,
  { node }: Part,
  maker: Node,
): string | undefined {
  const [self, key, value] = argumentsOf(context, node, 'defineField') ?? [];
  const name = stringValueOf(key);
  if (self?.type !== 'ThisExpression' || !name) return undefined;
  if (!value || /^(undefined|void 0)$/.test(copier.of(value))) return `${keyText(name)};`;
  let isFree = true;
  walk(value, (inner) => {
    const declared = bindingOf(inner)?.defs[0]?.name;
    isFree &&= !declared || !contains(maker, declared) || contains(value, declared);
  });
  walkOwn(
    value,
    (inner) => void (isFree &&= inner.type !== 'Identifier' || inner.name !== 'arguments'),
  );
  return isFree ? `${keyText(name)} = ${copier.value(value)};` : undefined;
}

/** `constructor() { defineField(this, "a", 1) }` → `a = 1`. */
export const fields = inRounds(
  'fields',
  (_source, context) => context.hasHelpers,
  (node, { text }, context): TextEdit[] | undefined => {
    if (node.type !== 'MethodDefinition' || node.kind !== 'constructor') return undefined;
    const copier = new Copier(text);
    const parts = partsOfFunction(node.value as FunctionNode);
    const start = parts.findIndex(isSuperCall) + 1;
    const texts = parts.slice(start).map((part) => fieldText(context, copier, part, node));
    const lines = texts.includes(undefined) ? texts.slice(0, texts.indexOf(undefined)) : texts;
    if (lines.length === 0) return undefined;
    const code = parts
      .toSpliced(start, lines.length)
      .map((part) => textOfPart(copier, part))
      .join('\n');
    const parameters = copier.list(node.value.params);
    const passed = parameters.startsWith('...') ? parameters : parameters ? '\0' : '...arguments';
    const isImplied = start > 0 ? code === `(super(${passed}));` : !code && !parameters;
    const members = parentOf(node) as Node & { type: 'ClassBody' };
    // Fields are set in the order in which they stand, and these were set last.
    const after = members.body.findLast((one) => one.type === 'PropertyDefinition' && !one.static);
    return [
      insertAt(after?.end ?? members.start + 1, `\n${lines.join('\n')}\n\n`),
      isImplied ? replace(node, '') : replace(node.value.body as Node, `{\n${code}\n}`),
    ];
  },
);

/** `const A = class {}` → `class A {}`. */
export const classDeclarations: NodeLift = (node, { text }, { neighbours }) => {
  if (
    node.type !== 'VariableDeclaration' ||
    node.kind !== 'const' ||
    node.declarations.length !== 1
  )
    return undefined;
  const { id, init } = node.declarations[0] as Node & { type: 'VariableDeclarator' };
  const place = parentOf(node)?.type ?? '';
  // The build may make a `var` of a packed module's `const`, but never of its `class`.
  if (neighbours.isPacked && /^(Program|ExportNamedDeclaration)$/.test(place)) return undefined;
  if (id.type !== 'Identifier' || !isClass(init) || (init.id && init.id.name !== id.name))
    return undefined;
  const isNamedInside = bindingOf(id)?.references.some(({ identifier }) =>
    contains(init, identifier),
  );
  if (isNamedInside || !(STATEMENT_LISTS.has(place) || place === 'ExportNamedDeclaration'))
    return undefined;
  const head = {
    start: node.start,
    end: init.id?.end ?? text.indexOf('class', init.start) + 'class'.length,
  };
  return [replace(head, `class ${id.name} `), replace({ start: init.end, end: node.end }, '')];
};

/** `const A = class {}; defineField(A, "a", 1)` → `static a = 1`. */
export const staticFields = inRounds(
  'static fields',
  (_source, context) => context.hasHelpers,
  (node, { text }, context): TextEdit[] | undefined => {
    if (!isClass(node)) return undefined;
    const declarator = parentOf(node)?.type === 'VariableDeclarator' ? parentOf(node) : undefined;
    const holder = declarator?.type === 'VariableDeclarator' ? declarator.id : node.id;
    const declaration = declarator ? parentOf(declarator) : node;
    const statement =
      parentOf(declaration)?.type === 'ExportNamedDeclaration'
        ? parentOf(declaration)
        : declaration;
    const list = parentOf(statement);
    if (!statement || (list?.type !== 'Program' && list?.type !== 'BlockStatement'))
      return undefined;
    const siblings: readonly Node[] = list.body;
    const copier = new Copier(text);
    const [lines, edits]: [string[], TextEdit[]] = [[], []];
    for (const next of siblings.slice(siblings.indexOf(statement) + 1)) {
      const call = next.type === 'ExpressionStatement' ? next.expression : undefined;
      const [subject, key, value] = argumentsOf(context, call, 'defineField') ?? [];
      const name = stringValueOf(key);
      if (!isSameName(subject, holder) || !name || !value) break;
      let isData = true;
      walk(value, (inner) => void (isData &&= !isSameName(inner, holder)));
      walkOwn(value, (inner) => void (isData &&= !isCall(inner)), true);
      if (!isData) break;
      lines.push(`static ${keyText(name)} = ${copier.value(value)};`);
      edits.push(replace(next, ''));
    }
    const last = node.body.body.findLast(
      (one) => one.type === 'StaticBlock' || (one.type === 'PropertyDefinition' && one.static),
    );
    return lines.length > 0
      ? [insertAt(last?.end ?? node.body.start + 1, `\n${lines.join('\n')}\n`), ...edits]
      : undefined;
  },
);
