// One way through one function, and all that other code could see of it.
import type { Binding } from '../../../../code/bindings.ts';
import type { Node } from '../../../../code/walk.ts';
import type { MappedSource } from '../../bundles.ts';
import type { Choices } from './choices.ts';
import type { Names } from './names.ts';
import {
  type Atom,
  type Closure,
  type Frame,
  type Made,
  type Term,
  type Terms,
  type Value,
  isPrimitive,
  isTerm,
} from './values.ts';

export interface Effect {
  readonly term: Term;
  readonly node: Node;
}

/** What is the same for all runs of a function and its counterpart. */
export interface Setting {
  readonly terms: Terms;
  readonly names: Names;
  readonly choices: Choices;
  /** How many functions around it have been run. */
  readonly depth: number;
  /** Imported variables that only one side can be traced to. */
  readonly unnamed: ReadonlySet<Binding>;
  /** The piece of the source that is being judged. */
  readonly written: Node;
  readonly isInSubclass: boolean;
  readonly isConstructor: boolean;
  /** The deployed class has them, so they are set before TypeScript's parameter properties. */
  readonly hasNativeFields: boolean;
  readonly isTopLevel: boolean;
  /** A call that left nothing in the bundle is followed, to see that it does nothing. */
  readonly followsDropped: boolean;
  /** What other files declare, and the map does not name, is not looked into. */
  readonly hidesImports: boolean;
}

/** The code threw `run.thrown`. */
export const THROWN = new Error('Thrown in a dry run');
/** The run is too long to go on with. */
export const CUT_SHORT = new Error('A dry run was cut short');

const MAX_STEPS = 30_000;

export abstract class Run {
  readonly setting: Setting;
  readonly isDeployed: boolean;
  /** The run of the function around it. */
  readonly parent: Run | undefined;
  readonly effects: Effect[] = [];
  /** The functions that other code got hold of, in that order. */
  readonly closures: Closure[] = [];
  /** The value of each variable that is set once, and that inner functions use. */
  readonly captured = new Map<Binding, Value>();
  /** The same for those that change: what was written since other code could last look. */
  readonly unseenWrites = new Map<Binding, Value>();
  /** What this run knows of the variables outside it. */
  readonly outer = new Map<Binding, Value>();
  readonly asked = new Map<Term, Node>();
  /** The functions whose code it has been in. */
  readonly entered = new Set<Node>();
  readonly stack: Node[] = [];
  /** The variables of other files that it used. */
  readonly imported = new Set<Binding>();
  /** The files whose code the build put into it. */
  readonly borrowed = new Set<MappedSource>();
  hasUntracedImport = false;
  /** It calls one that the deployed code is not seen to name. */
  mayHaveInlinedImport = false;
  /** How many it has made. */
  classes = 0;
  /** Why a difference from the other side, from one effect on, need not be the source's fault. */
  doubt: { readonly reason: string; readonly from: number } | undefined;
  frame: Frame | undefined;
  node: Node;
  thrown: Value;
  /** How many `try` blocks it is in. */
  guards = 0;
  steps = 0;
  private readonly known = new Map<Value, Term>();

  constructor(setting: Setting, isDeployed: boolean, node: Node, parent: Run | undefined) {
    this.setting = setting;
    this.isDeployed = isDeployed;
    this.node = node;
    this.parent = parent;
  }

  abstract evaluate(node: Node): Value;
  abstract call(callee: Value, self: Value, args: readonly Value[]): Value;
  abstract runBody(body: Node): Value;

  mistrust(reason: string): void {
    this.doubt ??= { reason, from: this.effects.length };
  }

  step(): void {
    if (this.steps++ > MAX_STEPS) throw CUT_SHORT;
  }

  /** Changes with each effect, since any of them may change what a property holds. */
  get time(): number {
    return this.setting.depth * MAX_STEPS + this.effects.length;
  }

  term(op: string, operands: readonly Value[] = [], type?: string): Term {
    const atoms = operands.map((operand) => this.atomOf(operand));
    return this.setting.terms.of(op, atoms, type);
  }

  make(kind: string, items: Value[] = []): Made {
    return { is: 'made', kind, items, depth: this.setting.depth };
  }

  /** The contents of an array or object that no other code can have changed. */
  itemsOf(value: Value, kind: string): Value[] | undefined {
    const isMade = !isPrimitive(value) && value.is === 'made' && value.kind === kind;
    return isMade && !this.termFor(value) ? value.items : undefined;
  }

  termFor(value: Value): Term | undefined {
    return this.known.get(value) ?? this.parent?.termFor(value);
  }

  /** Hands a value to other code. Objects are told apart by the order in which that happens. */
  atomOf(value: Value): Atom {
    if (isPrimitive(value) || value.is === 'term') return value;
    const known = this.termFor(value);
    if (known) return known;
    const { terms, depth } = this.setting;
    const place = [depth, this.known.size];
    let term = terms.of(value.is, place, value.is === 'made' ? 'object' : 'function');
    this.known.set(value, term);
    if (value.is === 'closure') this.closures.push(value);
    if (value.is === 'model') this.mistrust('a compiler’s helper');
    if (value.is !== 'made') return term;
    term = this.term(value.kind, [term, ...value.items], 'object');
    this.known.set(value, term);
    return term;
  }

  record(op: string, operands: readonly Value[]): Term {
    const term = this.term(op, operands);
    this.effects.push({ term, node: this.node });
    return term;
  }

  /** Other code runs, and gives a value or throws. */
  handOver(op: string, operands: readonly Value[]): Term {
    this.showWrites();
    const effect = this.record(op, operands);
    const throws = this.term('throws', [effect, this.time]);
    if (this.guards > 0 ? this.ask(throws) : this.setting.choices.peek(throws))
      this.throw(this.term('error', [this.time]));
    return this.term('result', [this.time]);
  }

  /** Gives a function that forgets what has happened since. */
  mark(): () => void {
    const { doubt, effects, closures, known, imported } = this;
    const sizes = [effects.length, closures.length, known.size, imported.size] as const;
    return () => {
      this.doubt = doubt;
      [effects.length, closures.length] = sizes;
      for (const value of [...known.keys()].slice(sizes[2])) known.delete(value);
      for (const name of [...imported].slice(sizes[3])) imported.delete(name);
    };
  }

  throw(value: Value): never {
    this.thrown = value;
    throw THROWN;
  }

  /** Minifiers reorder and drop writes, so only their outcome counts. */
  showWrites(): void {
    if (this.unseenWrites.size === 0) return;
    const writes = [...this.unseenWrites].sort(([a], [b]) => a.offset - b.offset);
    this.unseenWrites.clear();
    for (const [binding, value] of writes)
      this.record('write', [this.setting.terms.variable(binding), value]);
  }

  ask(question: Term): boolean {
    if (!this.asked.has(question)) this.asked.set(question, this.node);
    return this.setting.choices.ask(question, this.node);
  }

  isTruthy(value: Value): boolean {
    if (isPrimitive(value)) return Boolean(value);
    if (value.is !== 'term' || /^(object|function)$/.test(value.type ?? '')) return true;
    if (this.wasSaid('is undefined', value) || this.wasSaid('is null', value)) return false;
    // Minifiers write `!x` for `x === null` where `x` is an object.
    const type = this.setting.choices.constantFor(this.term('typeof', [value], 'string'));
    if (type === 'object' || type === 'function')
      return type === 'function' || !this.is(null, value);
    return this.ask(this.term('is truthy', [value]));
  }

  is(nothing: null | undefined, value: Value): boolean {
    if (isPrimitive(value)) return value === nothing;
    if (value.is !== 'term' || value.type) return false;
    const [op, other] =
      nothing === null ? ['is null', 'is undefined'] : ['is undefined', 'is null'];
    if (this.wasSaid('is truthy', value) || this.wasSaid(other, value)) return false;
    return this.ask(this.term(op, [value]));
  }

  isNullish(value: Value): boolean {
    return this.is(undefined, value) || this.is(null, value);
  }

  /** Whether this run has tested a value, and found that it has no properties. */
  isKnownNullish(value: Value): boolean {
    if (!isTerm(value) || this.asked.size === 0) return false;
    return ['is undefined', 'is null'].some(
      (op) => this.asked.has(this.term(op, [value])) && this.wasSaid(op, value),
    );
  }

  private wasSaid(op: string, value: Term): boolean {
    return this.setting.choices.peek(this.term(op, [value])) === true;
  }
}
