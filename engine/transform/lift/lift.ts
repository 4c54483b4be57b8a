import type { Binding } from '../../code/bindings.ts';
import type { Span, TextEdit } from '../../code/edit.ts';
import type { ParsedSource } from '../../code/parse.ts';
import type { Assumption } from '../../protocol/match.ts';
import type { Rewrite } from '../../prove/match/script/sift-work.ts';

export interface LiftContext {
  /** Whether another module can use this binding before its own module has run. */
  isUsedEarly(binding: Binding): boolean;
  /** Whether match may make an assumption. */
  grants(assumption: Assumption): boolean;
  /** The names of the properties that any file of the project may use as a constructor. */
  readonly constructedKeys: ReadonlySet<string>;
}

/** Proposes the syntax that people write for one habit of compilers. Match decides what stays. */
export interface Lift {
  readonly name: string;
  /** No two edits may overlap. `parentOf` and `bindingOf` work on the source's nodes. */
  propose(source: ParsedSource, context: LiftContext): Rewrite[];
}

export function insertAt(offset: number, text: string): TextEdit {
  return { start: offset, end: offset, text };
}

export function replace({ start, end }: Span, text: string): TextEdit {
  return { start, end, text };
}
