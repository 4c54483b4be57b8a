import type { Binding } from '../../code/bindings.ts';
import type { FunctionNode, Node } from '../../code/walk.ts';
import type { Subject } from './subject.ts';

/** A name that some evidence speaks for. */
export interface Clue {
  readonly name: string;
  /** From 0 to 1: how likely the name is to say truly what the binding holds. */
  readonly weight: number;
  /** A longer name for when another binding wants the short one too. */
  readonly qualified?: string;
}

export type Clues = Clue | undefined | readonly (Clue | undefined)[];

/** What is known so far. Names spread over several rounds, each building on the one before. */
export interface Knowledge {
  nameOf(binding: Binding | undefined): Clue | undefined;
  /** The best name for what an expression evaluates to. */
  describe(value: Node | null | undefined): Clue | undefined;
  /** What a call's function is called, or is sure to be once it has its name back. */
  calledName(call: Node | undefined): string | undefined;
  /** The one value that a variable holds, in whichever file. Any other expression is itself. */
  resolve(node: Node): Node;
  /** The one function that a call can be seen to run. */
  calleeOf(call: Node): FunctionNode | undefined;
  callersOf(callee: FunctionNode): readonly (readonly Node[])[];
}

/** One kind of evidence. */
export interface Rule {
  readonly id: string;
  /** Names an expression, and so the variable or parameter that receives it. */
  ofValue?(value: Node, known: Knowledge): Clue | undefined;
  /** Names a binding by one place where it is read. */
  ofUse?(use: Node, parent: Node, known: Knowledge): Clue | undefined;
  ofBinding?(subject: Subject, known: Knowledge): Clues;
}

export function clue(
  name: string | undefined,
  weight: number,
  qualified?: string,
): Clue | undefined {
  return name ? { name, weight, qualified } : undefined;
}

/** `derive`, where the longer name holds too. */
export function weaken(from: Clue | undefined, weight: number): Clue | undefined {
  return from && clue(from.name, from.weight * weight, from.qualified);
}

/** A name made from another one, and never more certain than that. */
export function derive(
  from: Clue | undefined,
  weight: number,
  transform: (name: string) => string | undefined = (name) => name,
): Clue | undefined {
  return from && clue(transform(from.name), from.weight * weight);
}
