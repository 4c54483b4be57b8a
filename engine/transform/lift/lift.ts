import type { Binding } from '../../code/bindings.ts';
import type { Span, TextEdit } from '../../code/edit.ts';
import type { ParsedSource } from '../../code/parse.ts';
import type { Node } from '../../code/walk.ts';
import type { Assumption } from '../../protocol/match.ts';
import type { HelperKind } from '../../prove/match/script/helpers/kinds.ts';
import type { Rewrite } from '../../prove/match/script/sift-work.ts';

/** What the lifts of helpers need to know of the other files. */
export interface Neighbours {
  /** By local name, the imports that are helpers from a file of the same bundle. */
  readonly importedHelpers?: ReadonlyMap<string, HelperKind>;
  /** The names under which another file takes a base class that it calls as a function. */
  calledBases?(): readonly string[];
  /** The build puts the file in a function of a module table, so it has no top level of its own. */
  readonly isPacked?: boolean;
  /** Something, such as Zone.js, has to see each `then` of a promise. */
  readonly watchesPromises?: boolean;
}

export interface LiftContext {
  /** Whether another module can use this binding before its own module has run. */
  isUsedEarly(binding: Binding): boolean;
  /** Which of a compiler's helpers a name or a function is, also one that is imported. */
  helperOf(node: Node | null | undefined): HelperKind | undefined;
  readonly hasHelpers: boolean;
  readonly neighbours: Neighbours;
  /** Whether match may make an assumption. */
  grants(assumption: Assumption): boolean;
  /** The names of the properties that any file of the project may use as a constructor. */
  readonly constructedKeys: ReadonlySet<string>;
}

/** Proposes the syntax that people write for one habit of compilers. Match decides what stays. */
export interface Lift {
  readonly name: string;
  /** With this, rewrites may overlap. It runs up to so many times, and each time the first of them win. */
  readonly rounds?: number;
  /** No two edits may overlap. `parentOf` and `bindingOf` work on the source's nodes. */
  propose(source: ParsedSource, context: LiftContext): Rewrite[];
}

export function insertAt(offset: number, text: string): TextEdit {
  return { start: offset, end: offset, text };
}

export function replace({ start, end }: Span, text: string): TextEdit {
  return { start, end, text };
}
