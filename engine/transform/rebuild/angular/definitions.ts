// What Angular's compiler added to a bundle: the definition of each class, and its templates.
import { bindingOf } from '../../../code/bindings.ts';
import type { Span } from '../../../code/edit.ts';
import { contains } from '../../../code/spans.ts';
import { soleValueOf } from '../../../code/values.ts';
import { type Node, propertyNameOf, walk } from '../../../code/walk.ts';
import type { MappedSource } from '../bundles.ts';
import { deployedOf } from '../deployed/deployed.ts';
import { segmentsIn } from '../deployed/segments.ts';
import type { Tracer } from '../deployed/trace.ts';
import { isAssetFile } from '../stand-ins.ts';

export interface Definitions {
  /** The definitions, and the functions and constants that they use, in the order of the text. */
  readonly nodes: readonly Node[];
  /** The same, with the names under which they are stored. */
  readonly spans: readonly Span[];
}

const FIELD = /^ɵ(fac|cmp|dir|pipe|prov|mod|inj)$/;

/** The value in `static ɵcmp = …` or `Type.ɵcmp = …`. */
function definitionIn(node: Node): Node | undefined {
  if (
    node.type === 'PropertyDefinition' &&
    node.key.type === 'Identifier' &&
    FIELD.test(node.key.name)
  )
    return node.value ?? undefined;
  const isStored =
    node.type === 'AssignmentExpression' && FIELD.test(propertyNameOf(node.left) ?? '');
  return isStored ? node.right : undefined;
}

/** Whether it is a variable in which webpack keeps what a module imports. */
export function holdsModule(node: Node, tracer: Tracer): boolean {
  const value = soleValueOf(bindingOf(node));
  const callee = value?.type === 'CallExpression' ? bindingOf(value.callee) : undefined;
  return callee !== undefined && tracer.isWebpackRequire(callee);
}

/** `decorators` are the places in the source that an inline template is mapped to. */
export function findDefinitions(
  source: MappedSource,
  tracer: Tracer,
  decorators: readonly Span[],
): Definitions {
  const { pieces, segments } = deployedOf(source.bundle);
  const nodes = new Set<Node>();
  const spans: Span[] = [];
  for (const piece of pieces.filter(({ owner }) => owner === source)) {
    walk(piece.node, (node) => {
      const value = definitionIn(node);
      if (!value) return true;
      nodes.add(value);
      spans.push(node);
      return false;
    });
  }
  const isCompiled = (node: Node): boolean =>
    segmentsIn(segments, node).every(
      ({ source: from, offset }) =>
        !from ||
        isAssetFile(from.path) ||
        (from === source && decorators.some(({ start, end }) => start <= offset && offset < end)),
    );
  for (const root of nodes) {
    walk(root, (node) => {
      const declaration = bindingOf(node)?.defs[0]?.node;
      if (!declaration || !/^(FunctionDeclaration|VariableDeclarator)$/.test(declaration.type))
        return true;
      const isKnown = spans.some((span) => contains(span, declaration));
      if (isKnown || !isCompiled(declaration) || holdsModule(node, tracer)) return true;
      nodes.add(declaration);
      spans.push(declaration);
      return true;
    });
  }
  return { nodes: [...nodes].sort((a, b) => a.start - b.start), spans };
}
