// Reads from a script which other scripts it can load.
import type { Node } from 'oxc-parser';
import { stringValueOf, walk } from '../../../../code/walk.ts';

export interface ChunkNames {
  /** Relative to the script. */
  readonly imports: string[];
  /** From a bundler's table, and relative to a folder that the bundler knows. */
  readonly listed: string[];
  /** With `*` for the part that is worked out as the app runs. */
  readonly computed: string[];
  /** The folder that webpack's table starts from, where the script states it. */
  publicPath?: string;
}

const CHUNK = /^[^\s*]+\.(m?js|css)(\?\S*)?$/;
const UNKNOWN = '*';

/** The text of an expression, where `parameter` is `id`. It holds `*` for what cannot be told. */
function textOf(node: Node, parameter = '', id = ''): string {
  const of = (inner: Node): string => textOf(inner, parameter, id);
  switch (node.type) {
    case 'Literal':
      return String(node.value);
    case 'Identifier':
      return node.name === parameter ? id : UNKNOWN;
    case 'ParenthesizedExpression':
      return of(node.expression);
    case 'TemplateLiteral':
      return node.quasis
        .map(
          ({ value }, index) =>
            value.cooked + (node.expressions[index] ? of(node.expressions[index]) : ''),
        )
        .join('');
    case 'BinaryExpression':
      return node.operator === '+' ? of(node.left) + of(node.right) : UNKNOWN;
    case 'LogicalExpression':
      return of(node.left) === UNKNOWN ? of(node.right) : of(node.left);
    case 'ConditionalExpression': {
      const { test } = node;
      if (test.type !== 'BinaryExpression' || !test.operator.startsWith('==')) return UNKNOWN;
      return of(of(test.left) === of(test.right) ? node.consequent : node.alternate);
    }
    case 'MemberExpression': {
      const value = node.computed ? tableOf(node.object).get(of(node.property)) : undefined;
      return value ? of(value) : UNKNOWN;
    }
    default:
      return UNKNOWN;
  }
}

function tableOf(node: Node): Map<string, Node> {
  if (node.type === 'ParenthesizedExpression') return tableOf(node.expression);
  const properties = node.type === 'ObjectExpression' ? node.properties : [];
  return new Map(
    properties.flatMap((property): [string, Node][] => {
      if (property.type !== 'Property') return [];
      const { key, value } = property;
      return [[key.type === 'Identifier' ? key.name : textOf(key), value]];
    }),
  );
}

function resultOf(body: Node | null): Node | undefined {
  if (body?.type !== 'BlockStatement') return body ?? undefined;
  const last = body.body.at(-1);
  return last?.type === 'ReturnStatement' ? (last.argument ?? undefined) : undefined;
}

/** webpack's `id => "js/" + id + "." + { 7: "a1b2" }[id] + ".js"`, for each id in its tables. */
function namesFromTable(parameter: string, result: Node): string[] {
  if (!/^(Binary|Conditional)Expression$|^TemplateLiteral$/.test(result.type)) return [];
  const ids = new Set<string>();
  walk(result, (node) => {
    if (node.type === 'MemberExpression') for (const id of tableOf(node.object).keys()) ids.add(id);
    if (node.type === 'BinaryExpression' && node.operator.startsWith('==')) {
      for (const side of [node.left, node.right])
        if (side.type === 'Literal') ids.add(textOf(side));
    }
  });
  return [...ids].map((id) => textOf(result, parameter, id)).filter((name) => CHUNK.test(name));
}

export function chunkNamesIn(program: Node): ChunkNames {
  const names: ChunkNames = { imports: [], listed: [], computed: [] };
  walk(program, (node) => {
    if ('source' in node && node.source) {
      const specifier = textOf(node.source);
      const list = specifier.includes(UNKNOWN) ? names.computed : names.imports;
      if (/^(\.{0,2}\/|https?:)/.test(specifier)) list.push(specifier);
    }
    if (node.type !== 'AssignmentExpression' || node.left.type !== 'MemberExpression') return;
    const { left, right } = node;
    const property = left.property.type === 'Identifier' ? left.property.name : '';
    if (property === 'p' && stringValueOf(right)?.endsWith('/'))
      names.publicPath = stringValueOf(right);
    if (right.type !== 'ArrowFunctionExpression' && right.type !== 'FunctionExpression') return;
    const [[parameter], result] = [right.params, resultOf(right.body)];
    if (/^(u|miniCssF)$/.test(property) && parameter?.type === 'Identifier' && result) {
      names.listed.push(...namesFromTable(parameter.name, result));
    }
  });
  return names;
}
