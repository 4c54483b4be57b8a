// Prints a script with its strings, constants and operators back in place, and no dead branch.
import { type Binding, bindingOf, bindingsOf } from '../../code/bindings.ts';
import { parentOf } from '../../code/parents.ts';
import type { ParsedSource } from '../../code/parse.ts';
import { scopesOf } from '../../code/scope.ts';
import type { Node } from '../../code/walk.ts';
import { type Printer, type Rule, SourcePrinter } from '../unminify/printer.ts';
import { liveBranches } from './dead-branches.ts';
import { declarationOf, without } from './declarations.ts';
import { type Constant, type Decode, Indirections } from './indirections.ts';
import { cannotDecode } from './refusal.ts';
import type { StringArray } from './string-array.ts';

export interface Inlined {
  readonly text: string;
  /** The names that it no longer declares at its top level. */
  readonly removedGlobals: readonly string[];
}

function spell(value: Constant, parent: Node | undefined): string | undefined {
  if (typeof value === 'string') {
    // As a statement of its own, a string could turn into a directive.
    const text = JSON.stringify(value);
    return parent?.type === 'ExpressionStatement' ? `(${text})` : text;
  }
  if (typeof value === 'number' && (!Number.isFinite(value) || Object.is(value, -0)))
    return undefined;
  return parent?.type === 'Property' && !parent.computed && +value >= 0
    ? ` ${value} `
    : `(${value})`;
}

/** Whether it is written to or called as a method, where a value cannot stand for it. */
function isPlace(node: Node): boolean {
  const parent = parentOf(node);
  if (!parent) return false;
  if (parent.type === 'UnaryExpression') return parent.operator === 'delete';
  if (parent.type === 'Property')
    return parentOf(parent)?.type === 'ObjectPattern' && parent.value === node;
  if (/^(UpdateExpression|ArrayPattern|RestElement)$/.test(parent.type)) return true;
  return /^(Assignment|For(In|Of))/.test(parent.type) && 'left' in parent && parent.left === node;
}

function constants(known: Indirections): Rule {
  return {
    name: 'constants',
    rewrite(node, _printer, parent) {
      const isPlainLiteral = node.type === 'Literal' && !/^0x|\\/.test(node.raw ?? '');
      const isSpeltOut =
        node.type === 'Literal' && /^(ExpressionStatement|JSXAttribute)$/.test(parent?.type ?? '');
      if (isPlainLiteral || isSpeltOut) return undefined;
      const value = known.valueOf(node);
      return value === undefined || isPlace(node) ? undefined : spell(value, parent);
    },
  };
}

/** A function works out both operands of `&&`, and the operator may not. */
function hasNoEffect(node: Node, known: Indirections): boolean {
  if (node.type === 'UnaryExpression')
    return node.operator === '!' && hasNoEffect(node.argument, known);
  return node.type === 'Identifier' || node.type === 'Literal' || known.valueOf(node) !== undefined;
}

function printCall([callee, ...args]: readonly Node[], printer: Printer): string {
  const isBare = callee?.type === 'Identifier' && callee.name !== 'eval';
  const target = isBare ? printer.print(callee) : `(0, ${printer.operand(callee as Node)})`;
  return `(${target}(${args.map((argument) => printer.operand(argument)).join(',')}))`;
}

function operations(known: Indirections): Rule {
  return {
    name: 'operations',
    rewrite(node, printer) {
      const operation = known.operationCalledBy(node);
      if (operation === undefined || node.type !== 'CallExpression') return undefined;
      if (operation === 'call') return printCall(node.arguments, printer);
      const [left, right] = node.arguments as [Node, Node];
      if (/^(&&|\|\||\?\?)$/.test(operation) && !hasNoEffect(right, known)) return undefined;
      return `(${printer.operand(left)} ${operation} ${printer.operand(right)})`;
    },
  };
}

/** The obfuscator's own names, with the code that declares and fills them. */
function findScaffold(
  source: ParsedSource,
  arrays: readonly StringArray[],
  known: Indirections,
): { names: Set<Binding>; nodes: Set<Node> } {
  const names = new Set(arrays.map(({ holder }) => holder));
  const nodes = new Set(arrays.flatMap(({ rotation }) => rotation ?? []));
  for (const binding of bindingsOf(source).all) {
    const table = known.tableOf(binding);
    const isIndexes = table?.isOfIndexes && known.readTables.has(known.origin(binding) as Binding);
    if (known.leadsToDecoder(binding) || isIndexes || table?.isOfIndexes === false) {
      names.add(binding);
      for (const write of table?.writes ?? []) nodes.add(write);
    }
  }
  for (const binding of names) nodes.add(declarationOf(binding) as Node);
  return { names, nodes };
}

/** Where code that is not in sight may name them: in a direct `eval`, or through the global object. */
function unseenMentions(
  source: ParsedSource,
  names: ReadonlySet<Binding>,
  known: Indirections,
): Map<Binding, Node> {
  const mentioned = new Map<Binding, Node>();
  // The obfuscator keeps its own tables of constants inside functions.
  const tables = [...names].filter((binding) => known.tableOf(binding)?.isOfIndexes === false);
  for (const table of tables)
    if (table.scope.type === 'global') mentioned.set(table, source.program);
  for (const { identifier } of scopesOf(source).global.through) {
    const call = identifier.name === 'eval' ? parentOf(identifier) : undefined;
    if (call?.type !== 'CallExpression' || call.callee !== identifier || !call.arguments[0])
      continue;
    const code = known.valueOf(call.arguments[0]);
    const words = new Set(String(code).match(/[\w$]+/g));
    // Code that is made while the app runs knows only the names that its authors gave.
    const reached =
      code === undefined
        ? tables.filter(({ name }) => !name.includes('_0x'))
        : [...names].filter(({ name }) => words.has(name));
    for (const binding of reached) mentioned.set(binding, call);
  }
  return mentioned;
}

/**
 * A name is taken for unchanging only if no mention of it is left in the result. One that is left
 * is distrusted, and the script is printed again.
 */
export function inlineAll(
  source: ParsedSource,
  arrays: readonly StringArray[],
  decode: Decode,
): Inlined {
  const decoders = new Set(arrays.flatMap((array) => array.decoders));
  const essential = new Set([...decoders, ...arrays.map(({ holder }) => holder)]);
  const distrusted = new Set<Binding>();
  for (;;) {
    const known = new Indirections(decoders, decode, distrusted);
    evaluateCalls(source, known);
    const { names, nodes } = findScaffold(source, arrays, known);
    const mentioned = unseenMentions(source, names, known);
    const noteMentions: Rule = {
      name: 'mentions',
      rewrite(node) {
        const binding = bindingOf(node);
        if (binding && names.has(binding)) mentioned.set(binding, node);
        return undefined;
      },
    };
    const rules = [
      without(nodes),
      liveBranches(known, nodes),
      constants(known),
      operations(known),
      noteMentions,
    ];
    const text = new SourcePrinter(source, rules, () => true).printFile();
    const [, stuckAt] = [...mentioned].find(([binding]) => essential.has(binding)) ?? [];
    if (stuckAt)
      throw cannotDecode(
        source,
        stuckAt,
        'A decoder is used in a way that cannot be worked out beforehand.',
      );
    if (mentioned.size === 0) {
      const globals = [...names].filter(({ scope }) => scope.type === 'global');
      return { text, removedGlobals: globals.map(({ name }) => name) };
    }
    for (const binding of mentioned.keys()) distrusted.add(binding);
  }
}

/** Has `known` ask for each string that the script decodes. */
export function evaluateCalls(source: ParsedSource, known: Indirections): void {
  for (const binding of bindingsOf(source).all) {
    if (!known.leadsToDecoder(binding)) continue;
    for (const { identifier } of binding.references) known.valueOf(parentOf(identifier) as Node);
  }
}
