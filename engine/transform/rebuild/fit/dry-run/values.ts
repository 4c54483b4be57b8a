// What a dry run computes with. An input is a term, and so is all that is made of one.
import type { Binding } from '../../../../code/bindings.ts';
import type { FunctionNode, Node } from '../../../../code/walk.ts';

export type Primitive = string | number | boolean | bigint | null | undefined;
export type Atom = Primitive | Term;
export type Value = Atom | Made | Closure | Model;

/** Two that were made in the same way are the same object. */
export interface Term {
  readonly is: 'term';
  readonly id: number;
  readonly op: string;
  readonly operands: readonly Atom[];
  /** What `typeof` gives, where that is known. */
  readonly type: string | undefined;
  /** It rests on a value that the build put in. */
  readonly isVague: boolean;
  /** For one that stands for a variable of a source. */
  binding: Binding | undefined;
}

/** An object that the run made. Its contents are known until other code gets hold of it. */
export interface Made {
  readonly is: 'made';
  readonly kind: string;
  /** An `object` has each key before its value. */
  readonly items: Value[];
  readonly depth: number;
}

export interface Closure {
  readonly is: 'closure';
  readonly node: FunctionNode;
  readonly frame: Frame | undefined;
}

/** Stands for something of a compiler's: a helper, an iterator or the state of a machine. */
export interface Model {
  readonly is: 'model';
  readonly fields?: Map<string, Value>;
  readonly call?: (args: readonly Value[]) => Value;
}

/** One call of a function. */
export interface Frame {
  readonly node: Node;
  readonly outer: Frame | undefined;
  readonly variables: Map<Binding, Value>;
  readonly self: Value;
  readonly args: readonly Value[];
  /** That of the run which made it. */
  readonly depth: number;
  /** The class of a constructor. */
  readonly owner?: Node;
}

/** A defined constant or an imported asset. The project takes its value from the deployed code. */
export const BUILD_VALUE = 'build value';

export function isPrimitive(value: Value): value is Primitive {
  return typeof value !== 'object' || value === null;
}

export function isTerm(value: Value): value is Term {
  return !isPrimitive(value) && value.is === 'term';
}

/** The operands of a term with this operator. */
export function operandsOf(value: Value, op: string): readonly Atom[] | undefined {
  return isTerm(value) && value.op === op ? value.operands : undefined;
}

export function hasOp(value: Value, op: string): boolean {
  return operandsOf(value, op) !== undefined;
}

export function isClosure(value: Value): value is Closure {
  return !isPrimitive(value) && value.is === 'closure';
}

export function isModel(value: Value): value is Model {
  return !isPrimitive(value) && value.is === 'model';
}

export function modelOf(call: Model['call']): Model {
  return { is: 'model', call };
}

export function recordOf(fields: Record<string, Value>): Model & { fields: Map<string, Value> } {
  return { is: 'model', fields: new Map(Object.entries(fields)) };
}

export function typeOf(value: Value): string | undefined {
  if (isPrimitive(value)) return typeof value;
  if (value.is === 'term') return value.type;
  return value.is === 'closure' || (value.is === 'model' && value.call) ? 'function' : 'object';
}

export function keyOf(atom: Atom): string {
  if (typeof atom === 'string') return `${atom.length}"${atom}`;
  return isPrimitive(atom) ? String(atom) : `#${atom.id}`;
}

function isSameAtom(one: Atom, other: Atom): boolean {
  return one === other || Object.is(one, other);
}

export class Terms {
  /** By a hash of their parts. */
  private readonly known = new Map<number, Term[]>();
  private readonly primitives = new Map<Primitive, number>();
  private readonly variables = new Map<Binding, Term>();
  private count = 0;

  of(op: string, operands: readonly Atom[] = [], type?: string): Term {
    let hash = this.idOf(op);
    for (const operand of operands)
      hash = (Math.imul(hash, 40_503) + this.idOf(operand)) & 0x3f_ff_ff_ff;
    const alike = this.known.get(hash);
    for (const term of alike ?? []) {
      const isAlike = term.op === op && term.operands.length === operands.length;
      if (isAlike && operands.every((one, at) => isSameAtom(one, term.operands[at]))) return term;
    }
    const isVague = op === BUILD_VALUE || operands.some((one) => isTerm(one) && one.isVague);
    const term: Term = {
      is: 'term',
      id: this.count++,
      op,
      operands,
      type,
      isVague,
      binding: undefined,
    };
    if (alike) alike.push(term);
    else this.known.set(hash, [term]);
    return term;
  }

  private idOf(atom: Atom): number {
    if (!isPrimitive(atom)) return atom.id;
    let id = this.primitives.get(atom);
    if (id === undefined) this.primitives.set(atom, (id = this.count++));
    return id;
  }

  variable(binding: Binding): Term {
    let term = this.variables.get(binding);
    if (!term) {
      term = this.of('variable', [binding.name, this.variables.size]);
      term.binding = binding;
      this.variables.set(binding, term);
    }
    return term;
  }
}
