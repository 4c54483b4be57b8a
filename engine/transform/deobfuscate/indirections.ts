// Sees through the obfuscator's aliases, wrappers and tables of constants and operators. It takes
// each for unchanging. `inline.ts` makes that good, by giving up any that live code still names.
import { type Binding, bindingOf } from '../../code/bindings.ts';
import { findAncestor, parentOf } from '../../code/parents.ts';
import { type FunctionNode, type Node, isFunction, propertyNameOf } from '../../code/walk.ts';
import { declarationOf, declaredValueOf, statementOf } from './declarations.ts';

export type Constant = string | number | boolean;
/** What a decoder gives for these arguments, if that is known. */
export type Decode = (decoder: Binding, args: readonly Constant[]) => string | undefined;
/** What a function of a table does with its arguments: an operator, or `call`. */
export type Operation = string;

type Arguments = ReadonlyMap<Binding | undefined, Constant>;

export interface Table {
  readonly fields: ReadonlyMap<string, Node>;
  /** The assignments that fill it. */
  readonly writes: readonly Node[];
  /** It holds the arguments of decoder calls, and is read nowhere else. */
  readonly isOfIndexes: boolean;
}

const MAX_DEPTH = 200;
const RANDOM_KEY = /^[A-Za-z]{5}$/;

const OPERATORS: Readonly<Record<string, (a: Constant, b: Constant) => Constant>> = {
  '+': (a, b) => (typeof a === 'string' || typeof b === 'string' ? `${a}${b}` : +a + +b),
  '-': (a, b) => +a - +b,
  '*': (a, b) => +a * +b,
  '===': (a, b) => a === b,
  '!==': (a, b) => a !== b,
};

export class Indirections {
  readonly #decoders: ReadonlySet<Binding>;
  readonly #decode: Decode;
  readonly #distrusted: ReadonlySet<Binding>;
  readonly #tables = new Map<Binding, Table | undefined>();
  readonly #values = new Map<Node, Constant | undefined>();
  /** The tables of indexes that a decoder call has read. */
  readonly readTables = new Set<Binding>();
  #depth = 0;

  constructor(decoders: ReadonlySet<Binding>, decode: Decode, distrusted: ReadonlySet<Binding>) {
    this.#decoders = decoders;
    this.#decode = decode;
    this.#distrusted = distrusted;
  }

  /** Dead code may hold chains that go round. */
  #deeper<Result>(work: () => Result | undefined): Result | undefined {
    if (this.#depth >= MAX_DEPTH) return undefined;
    this.#depth++;
    const result = work();
    this.#depth--;
    return result;
  }

  /** The binding at the end of a chain of `var a = b`. */
  origin(binding: Binding | undefined): Binding | undefined {
    if (!binding || this.#distrusted.has(binding)) return undefined;
    const value = declaredValueOf(binding);
    if (value?.type !== 'Identifier') return binding;
    return this.#deeper(() => this.origin(bindingOf(value)));
  }

  leadsToDecoder(binding: Binding | undefined): boolean {
    const origin = this.origin(binding);
    if (origin && this.#decoders.has(origin)) return true;
    const call = this.#resultOf(declaredValueOf(origin));
    const callee = call?.type === 'CallExpression' ? bindingOf(call.callee) : undefined;
    const passesOn = call?.type === 'CallExpression' && !call.arguments.every(isLiteral);
    return (
      passesOn &&
      call.arguments.every(isArithmetic) &&
      !!this.#deeper(() => this.leadsToDecoder(callee))
    );
  }

  /** What a function returns, where it does nothing else but declare the obfuscator's names. */
  #resultOf(node: Node | undefined): Node | undefined {
    if (!node || !isFunction(node) || node.async || node.generator) return undefined;
    if (node.params.some(({ type }) => type !== 'Identifier')) return undefined;
    const statements = node.body?.type === 'BlockStatement' ? node.body.body : [];
    const [only, another] = statements.filter((statement) => !isIdle(statement));
    return only?.type === 'ReturnStatement' && !another ? (only.argument ?? undefined) : undefined;
  }

  tableOf(binding: Binding | undefined): Table | undefined {
    const origin = this.origin(binding);
    if (!origin) return undefined;
    if (!this.#tables.has(origin)) {
      this.#tables.set(origin, undefined);
      this.#tables.set(origin, this.#readTable(origin));
    }
    return this.#tables.get(origin);
  }

  #readTable(binding: Binding): Table | undefined {
    const object = declaredValueOf(binding);
    if (object?.type !== 'ObjectExpression') return undefined;
    const writes = writesTo(binding);
    if (writes.length > 0 && mayBeReadEarly(binding)) return undefined;
    const entries = [
      ...object.properties.map((property) =>
        property.type === 'Property' && property.kind === 'init'
          ? ([propertyNameOf(property), property.value] as const)
          : ([undefined, property] as const),
      ),
      ...writes.map(({ left, right }) => [this.#keyOf(left), right] as const),
    ];
    const fields = new Map(entries.flatMap(([key, value]) => (key ? [[key, value]] : [])));
    if (fields.size === 0 || fields.size < entries.length) return undefined;
    const values = [...fields.values()];
    const keys = [...fields.keys()];
    const isRandom =
      keys.every((key) => RANDOM_KEY.test(key)) &&
      (keys.some((key) => /.[A-Z]/.test(key)) || values.some(isFunction));
    const isPlain = (value: Node): boolean =>
      this.valueOf(value) !== undefined || this.#operationOf(value) !== undefined;
    if (isRandom) return values.every(isPlain) ? { fields, writes, isOfIndexes: false } : undefined;
    const isOfIndexes =
      writes.length === 0 && values.every((value) => isArithmetic(value) && isPlain(value));
    return isOfIndexes ? { fields, writes, isOfIndexes } : undefined;
  }

  #keyOf(member: Node): string | undefined {
    if (member.type !== 'MemberExpression' || member.optional) return undefined;
    const key = member.computed ? this.valueOf(member.property) : propertyNameOf(member);
    return typeof key === 'string' ? key : undefined;
  }

  #fieldOf(member: Node, isArgument: boolean): Node | undefined {
    if (member.type !== 'MemberExpression') return undefined;
    const table = this.tableOf(bindingOf(member.object));
    if (!table || (table.isOfIndexes && !isArgument)) return undefined;
    if (table.isOfIndexes) this.readTables.add(this.origin(bindingOf(member.object)) as Binding);
    return table.fields.get(this.#keyOf(member) ?? '');
  }

  /** What a call does, where it goes through a table. */
  operationCalledBy(call: Node): Operation | undefined {
    if (call.type !== 'CallExpression' || call.optional) return undefined;
    const field = this.#fieldOf(call.callee, false);
    if (!field || !isFunction(field) || field.params.length !== call.arguments.length)
      return undefined;
    return call.arguments.some(({ type }) => type === 'SpreadElement')
      ? undefined
      : this.#operationOf(field);
  }

  #operationOf(field: Node): Operation | undefined {
    const result = this.#resultOf(field);
    const areParameters = (operands: readonly Node[]): boolean => {
      const { params } = field as FunctionNode;
      return (
        operands.length === params.length &&
        operands.every((operand, at) => bindingOf(operand) === bindingOf(params[at]))
      );
    };
    if (result?.type === 'BinaryExpression' || result?.type === 'LogicalExpression')
      return areParameters([result.left, result.right]) ? result.operator : undefined;
    if (result?.type !== 'CallExpression') return undefined;
    if (areParameters([result.callee, ...result.arguments])) return 'call';
    return areParameters(result.arguments)
      ? this.#deeper(() => this.operationCalledBy(result))
      : undefined;
  }

  valueOf(node: Node): Constant | undefined {
    if (!this.#values.has(node)) this.#values.set(node, this.#evaluate(node));
    return this.#values.get(node);
  }

  /** `given` is set inside the arguments of a decoder or of one of its wrappers. */
  #evaluate(node: Node, given?: Arguments): Constant | undefined {
    const of = (part: Node | undefined): Constant | undefined =>
      part && (given ? this.#evaluate(part, given) : this.valueOf(part));
    const apply = (operator: string, [left, right]: readonly Node[]): Constant | undefined => {
      const a = OPERATORS[operator] && of(left);
      const b = a === undefined ? undefined : of(right);
      return a === undefined || b === undefined ? undefined : OPERATORS[operator]?.(a, b);
    };
    switch (node.type) {
      case 'Literal':
        return node.value === null || 'regex' in node || 'bigint' in node ? undefined : node.value;
      case 'Identifier':
        return given?.get(bindingOf(node));
      case 'UnaryExpression': {
        const { operator, argument } = node;
        const isEmptyList = argument.type === 'ArrayExpression' && argument.elements.length === 0;
        const operand = isEmptyList && operator === '!' ? true : of(argument);
        if (operand === undefined) return undefined;
        return operator === '!' ? !operand : operator === '-' ? -operand : undefined;
      }
      case 'BinaryExpression':
        return apply(node.operator, [node.left, node.right]);
      case 'MemberExpression':
        return this.#deeper(() => of(this.#fieldOf(node, !!given)));
      case 'CallExpression': {
        if (node.callee.type === 'Identifier') return this.#deeper(() => this.#call(node, given));
        return apply(this.operationCalledBy(node) ?? '', node.arguments);
      }
      default:
        return undefined;
    }
  }

  #call(call: Node & { type: 'CallExpression' }, given: Arguments = new Map()): string | undefined {
    if (!this.leadsToDecoder(bindingOf(call.callee))) return undefined;
    const callee = this.origin(bindingOf(call.callee)) as Binding;
    const args = call.arguments.flatMap((argument) => this.#evaluate(argument, given) ?? []);
    if (args.length < call.arguments.length) return undefined;
    if (this.#decoders.has(callee)) return this.#decode(callee, args);
    const wrapper = declaredValueOf(callee) as FunctionNode;
    const passed = new Map(args.map((value, at) => [bindingOf(wrapper.params[at]), value]));
    passed.delete(undefined);
    const result = this.#evaluate(this.#resultOf(wrapper) as Node, passed);
    return typeof result === 'string' ? result : undefined;
  }
}

function isLiteral({ type }: Node): boolean {
  return type === 'Literal';
}

function isArithmetic(node: Node): boolean {
  if (node.type === 'UnaryExpression') return node.operator === '-' && isArithmetic(node.argument);
  if (node.type === 'BinaryExpression') return isArithmetic(node.left) && isArithmetic(node.right);
  if (node.type === 'MemberExpression') return node.object.type === 'Identifier';
  return node.type === 'Literal' || node.type === 'Identifier';
}

/** A declaration that runs nothing. */
function isIdle(statement: Node): boolean {
  if (statement.type !== 'VariableDeclaration') return statement.type === 'FunctionDeclaration';
  return statement.declarations.every(({ id, init }) => {
    if (id.type !== 'Identifier') return false;
    if (init?.type !== 'ObjectExpression') return init?.type === 'Identifier';
    return init.properties.every(
      (field) => field.type === 'Property' && !field.computed && isArithmetic(field.value),
    );
  });
}

/** A function declaration can run before the statements above it have filled a table. */
function mayBeReadEarly({ references, offset }: Binding): boolean {
  const isHoisted = (node: Node): node is Node =>
    node.type === 'FunctionDeclaration' && node.start > offset;
  return references.some(({ identifier }) => findAncestor(identifier, isHoisted));
}

/** The run of `table[key] = value` that follows a declaration, before any other use. */
function writesTo(binding: Binding): (Node & { type: 'AssignmentExpression' })[] {
  const list = parentOf(parentOf(declarationOf(binding)));
  const writes: (Node & { type: 'AssignmentExpression' })[] = [];
  for (const { identifier, init } of binding.references) {
    if (init) continue;
    const member = parentOf(identifier);
    const write = parentOf(member);
    if (write?.type !== 'AssignmentExpression' || write.operator !== '=') break;
    if (write.left !== member || parentOf(statementOf(write)) !== list) break;
    writes.push(write);
  }
  return writes;
}
