import { parse } from '@babel/parser';
import { type Span, applyTextEdits } from '../../code/edit.ts';

interface FlowNode extends Span {
  readonly type: string;
  readonly [field: string]: unknown;
}

const ONLY_TYPES =
  /^(Declare\w+|TypeAlias|OpaqueType|InterfaceDeclaration|TypeAnnotation|TypeParameter(Declaration|Instantiation)|Variance)$/;

function isNode(value: unknown): value is FlowNode {
  return typeof value === 'object' && value !== null && 'type' in value && 'start' in value;
}

function typeSpansOf(node: FlowNode, text: string): Span[] {
  const kind = node.importKind ?? node.exportKind;
  if (ONLY_TYPES.test(node.type) || kind === 'type' || kind === 'typeof') {
    const comma = node.type === 'ImportSpecifier' && /^\s*,/.exec(text.slice(node.end));
    return [{ start: node.start, end: node.end + (comma ? comma[0].length : 0) }];
  }
  const children = Object.values(node).flat().filter(isNode);
  const spans = children.flatMap((child) => typeSpansOf(child, text));
  if (node.type === 'Identifier' && node.optional) {
    const start = text.indexOf('?', node.start);
    spans.push({ start, end: start + 1 });
  }
  return spans;
}

/**
 * The text without its Flow types, which Vite cannot read. Undefined if it is not Flow either.
 * With `keepPlaces`, spaces stand where they were.
 */
export function stripFlowTypes(text: string, keepPlaces = false): string | undefined {
  try {
    const { program } = parse(text, {
      sourceType: 'unambiguous',
      attachComment: false,
      plugins: ['jsx', 'flow'],
    });
    const spans = typeSpansOf(program as unknown as FlowNode, text);
    return applyTextEdits(
      text,
      spans.map((span) => ({ ...span, text: keepPlaces ? ' '.repeat(span.end - span.start) : '' })),
    );
  } catch {
    return undefined;
  }
}
