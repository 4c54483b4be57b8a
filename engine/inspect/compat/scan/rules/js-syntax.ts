import { parentOf } from '../../../../code/parents.ts';
import type { Node, NodeOfType } from '../../../../code/walk.ts';
import { isFollowedByComma } from '../js/positions.ts';
import type { Rule, ScriptContext } from '../rule.ts';

const OPERATORS = new Map([
  ['**', 'exponentiation'],
  ['**=', 'exponentiation_assignment'],
  ['??', 'nullish_coalescing'],
  ['??=', 'nullish_coalescing_assignment'],
  ['||=', 'logical_or_assignment'],
  ['&&=', 'logical_and_assignment'],
]);

const SPREADS = new Map([
  ['ArrayExpression', 'spread_in_arrays'],
  ['ObjectExpression', 'spread_in_object_literals'],
]);

type Operation = NodeOfType<'BinaryExpression' | 'LogicalExpression' | 'AssignmentExpression'>;

function operator(node: Operation, { syntax }: ScriptContext): void {
  const name = OPERATORS.get(node.operator);
  if (name) syntax(`javascript.operators.${name}`, { start: node.left.end, end: node.end });
}

function codePointEscape(raw: string, node: Node, { syntax }: ScriptContext): void {
  if (/(^|[^\\])(\\\\)*\\u\{[\da-f]+\}/i.test(raw)) {
    syntax('javascript.grammar.unicode_point_escapes', node);
  }
}

function literal(node: NodeOfType<'Literal'>, context: ScriptContext): void {
  const { syntax } = context;
  const raw = node.raw ?? '';
  if (typeof node.value === 'string') {
    codePointEscape(raw, node, context);
    // After a backslash, these two have always continued the line.
    if (/[\u2028\u2029]/.test(raw.replace(/\\[^]/g, ''))) {
      syntax('javascript.builtins.JSON.json_superset', node);
    }
    return;
  }
  if ('bigint' in node) syntax('javascript.builtins.BigInt', node);
  else if (typeof node.value !== 'number') return;
  if (raw.includes('_')) syntax('javascript.grammar.numeric_separators', node);
  if (/^0b/i.test(raw)) syntax('javascript.grammar.binary_numeric_literals', node);
  if (/^0o/i.test(raw)) syntax('javascript.grammar.octal_numeric_literals', node);
}

function property(node: NodeOfType<'Property'>, { syntax }: ScriptContext): void {
  const isPattern = parentOf(node)?.type === 'ObjectPattern';
  const base = `javascript.operators.${isPattern ? 'destructuring' : 'object_initializer'}`;
  if (node.computed) syntax(`${base}.computed_property_names`, node);
  if (node.kind !== 'init') syntax(`javascript.functions.${node.kind}`, node);
  if (node.method) syntax(`${base}.shorthand_method_names`, node);
  if (node.shorthand && !isPattern) syntax(`${base}.shorthand_property_names`, node);
}

/** Operators, literals, patterns and statements. */
export const jsSyntax: Rule = {
  id: 'js/syntax',
  script: {
    BinaryExpression: operator,
    LogicalExpression: operator,
    AssignmentExpression: operator,
    Literal: literal,
    Property: property,
    Identifier(node, context) {
      const isLonger = node.end - node.start > node.name.length;
      if (isLonger) codePointEscape(context.text.slice(node.start, node.end), node, context);
    },
    TemplateElement: (node, context) => codePointEscape(node.value.raw, node, context),
    ObjectExpression({ properties }, { text, syntax }) {
      const last = properties.at(-1);
      if (!last || !isFollowedByComma(text, last)) return;
      syntax('javascript.grammar.trailing_commas.trailing_commas_in_object_literals', last);
    },
    Program(_node, { text, syntax }) {
      if (text.startsWith('#!'))
        syntax('javascript.grammar.hashbang_comments', { start: 0, end: 2 });
    },
    ChainExpression: (node, { syntax }) => syntax('javascript.operators.optional_chaining', node),
    TemplateLiteral(node, { syntax }) {
      syntax('javascript.grammar.template_literals', node);
      if (node.quasis.some(({ value }) => value.cooked === null)) {
        syntax('javascript.grammar.template_literals.template_literal_revision', node);
      }
    },
    SpreadElement(node, { syntax }) {
      const place = SPREADS.get(parentOf(node)?.type ?? '') ?? 'spread_in_function_calls';
      syntax(`javascript.operators.spread.${place}`, node);
    },
    ArrayPattern(node, { syntax }) {
      const hasRest = node.elements.at(-1)?.type === 'RestElement';
      syntax(`javascript.operators.destructuring${hasRest ? '.rest_in_arrays' : ''}`, node);
    },
    ObjectPattern(node, { syntax }) {
      const hasRest = node.properties.at(-1)?.type === 'RestElement';
      syntax(`javascript.operators.destructuring${hasRest ? '.rest_in_objects' : ''}`, node);
    },
    VariableDeclaration(node, { syntax }) {
      syntax(`javascript.statements.${node.kind.replace(' ', '_')}`, node);
    },
    ForOfStatement(node, { syntax }) {
      syntax(`javascript.statements.${node.await ? 'for_await_of' : 'for_of'}`, node);
    },
    CatchClause(node, { syntax }) {
      if (!node.param) syntax('javascript.statements.try_catch.optional_catch_binding', node);
    },
  },
};
