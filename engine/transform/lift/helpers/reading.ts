// Small readers of syntax that the lifts of helpers share.
import { bindingOf } from '../../../code/bindings.ts';
import { type Span, type TextEdit, sliceWith } from '../../../code/edit.ts';
import type { ParsedSource } from '../../../code/parse.ts';
import {
  type FunctionNode,
  type Node,
  isFunction,
  propertyNameOf,
  walk,
} from '../../../code/walk.ts';
import { type HelperKind, actsAs } from '../../../prove/match/script/helpers/kinds.ts';
import type { Rewrite } from '../../../prove/match/script/sift-work.ts';
import type { Lift, LiftContext } from '../lift.ts';

/** Thrown where code is not as a compiler writes it. That part is then left as it is. */
class Unexpected extends Error {}

export function expectThat(condition: unknown): asserts condition {
  if (!condition) throw new Unexpected();
}

type Proposer = (node: Node, source: ParsedSource, context: LiftContext) => Rewrite | undefined;

const ROUNDS = 8;

/** A lift whose rewrites may lie within each other, or wait for each other. A later proposer is a fallback. */
export function inRounds(
  name: string,
  appliesTo: (source: ParsedSource, context: LiftContext) => boolean,
  ...proposers: Proposer[]
): Lift {
  return {
    name,
    rounds: ROUNDS,
    propose(source, context) {
      const rewrites: Rewrite[] = [];
      if (!appliesTo(source, context)) return rewrites;
      walk(source.program, (node) => {
        try {
          for (const proposer of proposers) {
            const rewrite = proposer(node, source, context);
            if (rewrite) rewrites.push(rewrite);
          }
        } catch (error) {
          if (!(error instanceof Unexpected)) throw error;
        }
      });
      return rewrites;
    },
  };
}

/** A text with changes, from which pieces are copied. */
export class Copier {
  private readonly edits: TextEdit[] = [];
  private readonly text: string;

  constructor(text: string) {
    this.text = text;
  }

  /** It takes the place of the changes inside it. */
  change({ start, end }: Span, text: string): void {
    const others = this.edits.filter((edit) => edit.start < start || edit.end > end);
    this.edits.splice(0, this.edits.length, ...others, { start, end, text });
  }

  of(span: Span): string {
    return sliceWith(this.text, span, this.edits);
  }

  /** For a place that takes one value. */
  value(node: Node): string {
    return node.type === 'SequenceExpression' ? `(${this.of(node)})` : this.of(node);
  }

  statement(node: Node): string {
    const text = this.of(node);
    const isOpen =
      /^(Expression|Return|Throw|Break|Continue|DoWhile)Statement$|^VariableDeclaration$/.test(
        node.type,
      );
    return (isOpen && !text.endsWith(';')) || !/[;}]$/.test(text) ? `${text};` : text;
  }

  list(nodes: readonly (Node | null)[]): string {
    return nodes.map((node) => (node ? this.value(node) : '')).join(', ');
  }
}

export function argumentsOf(
  context: LiftContext,
  node: Node | null | undefined,
  kind: HelperKind,
): readonly Node[] | undefined {
  return node?.type === 'CallExpression' && actsAs(context.helperOf(node.callee), kind)
    ? node.arguments
    : undefined;
}

/** The `object` of `object.key`. */
export function holderOf(node: Node | null | undefined, key: string): Node | undefined {
  return node?.type === 'MemberExpression' && propertyNameOf(node) === key
    ? node.object
    : undefined;
}

/** The object and then the arguments of `object.key(…)`. */
export function callOf(node: Node | null | undefined, key: string): [Node, ...Node[]] | undefined {
  const object = node?.type === 'CallExpression' ? holderOf(node.callee, key) : undefined;
  return object && node?.type === 'CallExpression' ? [object, ...node.arguments] : undefined;
}

export function numberIn(node: Node | null | undefined): number | undefined {
  return node?.type === 'Literal' && typeof node.value === 'number' ? node.value : undefined;
}

export function isSameName(a: Node | null | undefined, b: Node | null | undefined): boolean {
  return !!bindingOf(a) && bindingOf(a) === bindingOf(b);
}

export function isEmptyValue(node: Node | null | undefined): boolean {
  if (node?.type === 'Literal') return node.value === null;
  if (node?.type === 'UnaryExpression') return node.operator === 'void';
  return !node || (node.type === 'Identifier' && node.name === 'undefined');
}

/** Visits the code that has the `this` of a function, or with `skipsArrows`, its own code only. */
export function walkOwn(
  root: Node,
  visit: (node: Node) => boolean | void,
  skipsArrows = false,
): void {
  walk(root, (node) => {
    const isArrow = node.type === 'ArrowFunctionExpression';
    const isOther = node.type === 'ClassBody' || (isFunction(node) && (skipsArrows || !isArrow));
    return (node === root || !isOther) && visit(node) !== false;
  });
}

export function bodyOf({ body }: FunctionNode): readonly Node[] {
  return body?.type === 'BlockStatement' ? body.body : [];
}

/** A statement, or an expression that is one in all but name. */
export type Part =
  | { readonly kind: 'effect' | 'statement'; readonly node: Node }
  | { readonly kind: 'return'; readonly node: Node | null };

export function effectsOf(node: Node): Part[] {
  if (node.type === 'UnaryExpression' && node.operator === '!') return effectsOf(node.argument);
  return node.type === 'SequenceExpression'
    ? node.expressions.flatMap(effectsOf)
    : [{ kind: 'effect', node }];
}

export function returnOf(node: Node | null): Part[] {
  if (node?.type !== 'SequenceExpression') return [{ kind: 'return', node }];
  return [
    ...node.expressions.slice(0, -1).flatMap(effectsOf),
    ...returnOf(node.expressions.at(-1) as Node),
  ];
}

/** Statements, with the commas that a minifier joins them by taken apart. */
export function partsOf(statements: readonly Node[]): Part[] {
  return statements.flatMap((node): Part[] => {
    if (node.type === 'ExpressionStatement')
      return 'directive' in node && node.directive ? [] : effectsOf(node.expression);
    if (node.type === 'ReturnStatement') return returnOf(node.argument);
    return node.type === 'EmptyStatement' ? [] : [{ kind: 'statement', node }];
  });
}

export function partsOfFunction(node: FunctionNode): Part[] {
  return node.body?.type === 'BlockStatement' ? partsOf(node.body.body) : returnOf(node.body);
}

export function textOfPart(copier: Copier, { kind, node }: Part): string {
  if (kind === 'return') return node ? `return (${copier.of(node)});` : 'return;';
  return kind === 'effect' ? `(${copier.of(node)});` : copier.statement(node);
}

export function strictnessOf(node: FunctionNode): string {
  return bodyOf(node).some((one) => 'directive' in one && one.directive === 'use strict')
    ? '"use strict";\n'
    : '';
}

/** A name that nothing in a piece of text has. */
export function freshName(wanted: string, text: string): string {
  const taken = new Set(text.match(/(?<![.\w$])[\w$]+/g));
  let name = wanted;
  for (let count = 2; taken.has(name); count++) name = `${wanted}${count}`;
  return name;
}

/** `var a, b;` */
export function isBareDeclaration({ node }: Part): boolean {
  return (
    node?.type === 'VariableDeclaration' &&
    node.kind === 'var' &&
    node.declarations.every(({ init }) => !init)
  );
}
