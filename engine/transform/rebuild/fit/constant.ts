// The values that a compiler may have worked out ahead of time.
import { type Binding, bindingOf } from '../../../code/bindings.ts';
import { declaredBy } from '../../../code/modules/syntax.ts';
import { parentOf } from '../../../code/parents.ts';
import { soleValueOf } from '../../../code/values.ts';
import { type Node, propertyNameOf } from '../../../code/walk.ts';
import { leafOf, unwrap } from './leaves.ts';

/** The declaration that an import stands for, where it is known. */
export type FollowImport = (binding: Binding) => Binding | undefined;

export interface Constant {
  readonly value: unknown;
  /** The variables and enums that it was read from. */
  readonly from: readonly Binding[];
}

const MAX_DEPTH = 200;

// The operands are primitives of any type, and JavaScript's own conversions are the ones wanted.
export const BINARY: Readonly<Record<string, (a: number, b: number) => unknown>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '**': (a, b) => a ** b,
  '|': (a, b) => a | b,
  '&': (a, b) => a & b,
  '^': (a, b) => a ^ b,
  '<<': (a, b) => a << b,
  '>>': (a, b) => a >> b,
  '>>>': (a, b) => a >>> b,
  '===': (a, b) => a === b,
  '!==': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
};
export const UNARY: Readonly<Record<string, (a: number) => unknown>> = {
  '-': (a) => -a,
  '+': Number,
  '~': (a) => ~a,
  '!': (a) => !a,
};

/** What a TypeScript namespace exports as `name`. */
export function memberOf({ defs }: Binding, name: string | undefined): Binding | undefined {
  const statements = defs.flatMap(({ node }): readonly Node[] =>
    node.type === 'TSModuleDeclaration' && node.body?.type === 'TSModuleBlock'
      ? node.body.body
      : [],
  );
  return statements
    .flatMap((node) => (node.type === 'ExportNamedDeclaration' ? declaredBy(node.declaration) : []))
    .map(bindingOf)
    .find((binding) => binding?.name === name);
}

function enumMemberOf({ defs }: Binding, name: string | undefined): Node | undefined {
  return defs
    .flatMap((def) => (def.node.type === 'TSEnumDeclaration' ? def.node.body.members : []))
    .find(({ id }) => leafOf(id)?.value === name);
}

export class Constants {
  private readonly follow: FollowImport;
  private readonly known = new Map<Node, Constant | undefined>();
  private depth = 0;

  constructor(follow: FollowImport) {
    this.follow = follow;
  }

  of(node: Node): Constant | undefined {
    if (!this.known.has(node) && this.depth < MAX_DEPTH) {
      this.known.set(node, undefined);
      this.depth++;
      this.known.set(node, this.evaluate(unwrap(node)));
      this.depth--;
    }
    return this.known.get(node);
  }

  /** A member of an enum, or a constant that a namespace exports. */
  ofMember(holder: Binding, name: string): Constant | undefined {
    const value = enumMemberOf(holder, name) ?? soleValueOf(memberOf(holder, name));
    return value && this.of(value);
  }

  private declarationOf(node: Node): Binding | undefined {
    if (node.type === 'MemberExpression') {
      const namespace = this.declarationOf(node.object);
      return namespace && memberOf(namespace, propertyNameOf(node));
    }
    const binding = bindingOf(node);
    return binding?.kind === 'import' ? this.follow(binding) : binding;
  }

  private combine(
    parts: readonly Node[],
    join: (values: number[]) => unknown,
  ): Constant | undefined {
    const constants: Constant[] = [];
    for (const part of parts) {
      const constant = this.of(part);
      if (!constant || typeof constant.value === 'bigint') return undefined;
      constants.push(constant);
    }
    return {
      value: join(constants.map(({ value }) => value as number)),
      from: [...new Set(constants.flatMap(({ from }) => from))],
    };
  }

  private enumMember(member: Node): Constant | undefined {
    const body = parentOf(member);
    if (member.type !== 'TSEnumMember' || body?.type !== 'TSEnumBody') return undefined;
    if (member.initializer) return this.of(member.initializer);
    const before = body.members[body.members.indexOf(member) - 1];
    return before ? this.combine([before], ([value = 0]) => value + 1) : { value: 0, from: [] };
  }

  private read(node: Node): Constant | undefined {
    let holder = this.declarationOf(node);
    let value = holder?.defs.find((def) => def.node.type === 'TSEnumMember')?.node;
    value ??= soleValueOf(holder);
    if (!holder && node.type === 'MemberExpression') {
      holder = this.declarationOf(node.object);
      value = holder && enumMemberOf(holder, propertyNameOf(node));
    }
    const constant = value && this.of(value);
    return holder && constant && { value: constant.value, from: [holder, ...constant.from] };
  }

  private evaluate(node: Node): Constant | undefined {
    const leaf = leafOf(node);
    if (leaf?.kind === 'literal')
      return 'regex' in node ? undefined : { value: leaf.value, from: [] };
    if (node.type === 'TSEnumMember') return this.enumMember(node);
    if (node.type === 'Identifier' || node.type === 'MemberExpression') return this.read(node);
    if (node.type === 'TemplateLiteral') {
      const raw = node.quasis.map(({ value }) => value.cooked ?? '');
      return this.combine(node.expressions, (values) => String.raw({ raw }, ...values));
    }
    if (node.type === 'UnaryExpression') {
      const apply = UNARY[node.operator];
      return apply && this.combine([node.argument], ([value]) => apply(value as number));
    }
    const apply = node.type === 'BinaryExpression' && BINARY[node.operator];
    if (!apply) return undefined;
    return this.combine([node.left, node.right], ([a, b]) => apply(a as number, b as number));
  }
}
