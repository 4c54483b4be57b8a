// The tokens that a compiler keeps: names, property names and literals.
import { parseFragment } from 'parse5';
import { type Binding, bindingOf } from '../../../code/bindings.ts';
import { isTypeOnly } from '../../../code/modules/syntax.ts';
import { parentOf } from '../../../code/parents.ts';
import { type Node, isPropertyName, walk } from '../../../code/walk.ts';

export interface Leaf {
  readonly node: Node;
  readonly kind: 'variable' | 'global' | 'property' | 'literal' | 'this';
  /** A name, or a literal's value. A pattern stands as its text. */
  readonly value: unknown;
}

const TYPES =
  /^TS(TypeAnnotation|TypeParameter\w+|InterfaceDeclaration|TypeAliasDeclaration|DeclareFunction|ClassImplements|IndexSignature|Abstract\w+|TypeReference|TypeLiteral|\w+Keyword|\w+Type|TypeQuery|TypeOperator)$/;
const WRAPPERS =
  /^(TS(As|Satisfies|NonNull|Instantiation)Expression|TSTypeAssertion|ChainExpression)$/;

export function isWrapper(node: Node): node is Node & { expression: Node } {
  return WRAPPERS.test(node.type);
}

export function unwrap(node: Node): Node {
  return isWrapper(node) ? unwrap(node.expression) : node;
}

/** No code comes of it. */
export function isType(node: Node): boolean {
  if (node.type === 'MethodDefinition') return node.value.body === null;
  return (node.type.startsWith('TS') && TYPES.test(node.type)) || isTypeOnly(node);
}

/** `declare const VERSION: string` makes no variable. */
export function isAmbient({ kind, defs }: Binding): boolean {
  return kind !== 'import' && defs.every(({ node, parent }) => isTypeOnly(parent ?? node));
}

function decodeEntities(text: string): string {
  return text.replace(/&#?\w+;/g, (entity) => {
    const [first] = parseFragment(entity).childNodes;
    return first && 'value' in first ? first.value : entity;
  });
}

function jsxTextOf(text: string): string {
  const lines = text.replace(/^[ \t]*[\r\n]\s*|\s*[\r\n][ \t]*$/g, '');
  return decodeEntities(lines.replace(/[ \t]*[\r\n][ \t\r\n]*/g, ' '));
}

function literalOf(node: Node): { value: unknown } | undefined {
  if (node.type === 'Literal') {
    if ('regex' in node) return { value: `/${node.regex.pattern}/` };
    const isAttribute = parentOf(node)?.type === 'JSXAttribute';
    return { value: isAttribute ? decodeEntities(String(node.value)) : node.value };
  }
  if (node.type === 'JSXText') return { value: jsxTextOf(node.value) };
  if (node.type === 'TemplateElement') return { value: node.value.cooked ?? node.value.raw };
  if (node.type === 'TemplateLiteral' && node.expressions.length === 0)
    return node.quasis[0] && literalOf(node.quasis[0]);
  if (node.type !== 'UnaryExpression' || node.argument.type !== 'Literal') return undefined;
  if (node.operator === 'void') return { value: undefined };
  return node.operator === '!' ? { value: !node.argument.value } : undefined;
}

export function leafOf(node: Node): Leaf | undefined {
  if (node.type === 'ThisExpression') return { node, kind: 'this', value: 'this' };
  if (node.type !== 'Identifier' && node.type !== 'JSXIdentifier') {
    const literal = literalOf(node);
    return literal && { node, kind: 'literal', value: literal.value };
  }
  const parent = parentOf(node);
  const isKey =
    isPropertyName(node, parent) || (parent?.type === 'TSEnumMember' && parent.id === node);
  const binding =
    parent?.type === 'TSEnumMember' && parent.id === node ? undefined : bindingOf(node);
  if (binding) return { node, kind: isAmbient(binding) ? 'global' : 'variable', value: node.name };
  if (isKey || node.type === 'JSXIdentifier') return { node, kind: 'property', value: node.name };
  if (/^(Labeled|Break|Continue)Statement|Specifier$|^MetaProperty/.test(parent?.type ?? ''))
    return undefined;
  if (node.name === 'undefined') return { node, kind: 'literal', value: undefined };
  return { node, kind: 'global', value: node.name };
}

/** In source order. Parents must be linked, and names bound. */
export function forEachLeaf(root: Node, visit: (leaf: Leaf) => void): void {
  walk(root, (node) => {
    if (isType(node)) return false;
    const leaf = leafOf(node);
    if (leaf) visit(leaf);
    return leaf === undefined;
  });
}
