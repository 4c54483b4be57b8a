// The types that TypeScript source states.
import { bindingOf } from '../../../../code/bindings.ts';
import type { Node, NodeOfType } from '../../../../code/walk.ts';
import { keyOfType } from '../../data/types.ts';
import { literalTypeOf } from './expressions.ts';

const MAX_DEPTH = 8;

const TYPES_BY_FORM = new Map([
  ['TSStringKeyword', 'String'],
  ['TSTemplateLiteralType', 'String'],
  ['TSNumberKeyword', 'Number'],
  ['TSBigIntKeyword', 'BigInt'],
  ['TSSymbolKeyword', 'Symbol'],
  ['TSArrayType', 'Array'],
  ['TSTupleType', 'Array'],
  ['TSFunctionType', 'Function'],
]);

const ITERATOR =
  /^((Iterable|Array|Map|Set|String|RegExpString)Iterator|IteratorObject|Generator)$/;

/** The standard type that a name, a field or a cast is declared to have. */
export function declaredTypeOf(node: Node): string | undefined {
  return 'typeAnnotation' in node ? typeIn(node.typeAnnotation as Node | null) : undefined;
}

export function typeIn(node: Node | null | undefined, depth = 0): string | undefined {
  if (!node || depth > MAX_DEPTH) return undefined;
  switch (node.type) {
    case 'TSTypeAnnotation':
    case 'TSTypeOperator':
    case 'TSTypeAliasDeclaration':
      return typeIn(node.typeAnnotation, depth + 1);
    case 'TSTypeParameter':
      return typeIn(node.constraint, depth + 1);
    case 'TSLiteralType':
      return literalTypeOf(node.literal);
    case 'TSIntersectionType':
      return node.types.map((part) => typeIn(part, depth + 1)).find(Boolean);
    case 'TSUnionType': {
      const present = node.types.filter(({ type }) => !/^TS(Null|Undefined)Keyword$/.test(type));
      const types = new Set(present.map((part) => typeIn(part, depth + 1)));
      return types.has(undefined) ? undefined : [...types].join('|');
    }
    case 'TSTypeReference':
      return referencedType(node, depth);
    default:
      return TYPES_BY_FORM.get(node.type);
  }
}

function referencedType(node: NodeOfType<'TSTypeReference'>, depth: number): string | undefined {
  const binding = bindingOf(node.typeName);
  if (binding) return typeIn(binding.defs[0]?.node, depth + 1);
  const name = dottedName(node.typeName).replace(/^Readonly(?=Array|Map|Set)/, '');
  const argument = typeIn(node.typeArguments?.params[0], depth + 1);
  if (name === 'Readonly' || name === 'NonNullable') return argument;
  if (name === 'Promise' && argument && !argument.includes('|')) return `Promise<${argument}>`;
  if (ITERATOR.test(name)) return 'Iterator';
  return name !== 'Object' && keyOfType(name) ? name : undefined;
}

function dottedName(node: Node): string {
  if (node.type === 'TSQualifiedName') return `${dottedName(node.left)}.${node.right.name}`;
  return node.type === 'Identifier' ? node.name : '';
}
