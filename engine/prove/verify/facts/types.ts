import type { Position } from '../../../code/positions.ts';

export interface NamedPlace extends Position {
  readonly name: string;
}

/** A name that a file uses and does not declare, at its first use. */
export interface FreeName extends NamedPlace {
  readonly uses: number;
  /** The first use that no `typeof` or similar test precedes. Absent if every use has one. */
  readonly unguarded?: Position;
}

/** All that the tiers need to know of one script, so that it is parsed only once. */
export interface SourceFacts {
  readonly isModule: boolean;
  readonly length: number;
  readonly isMinified: boolean;
  readonly free: readonly FreeName[];
  readonly topLevel: readonly string[];
  /** Names that it puts on the global object, in any way. */
  readonly published: readonly string[];
  /** Its `Object.assign`, `defineProperty` and `defineProperties` calls on the global object. */
  readonly bridge?: { readonly names: readonly string[]; readonly unclear: readonly Position[] };
  /** `declare const name` and the like. */
  readonly ambient: readonly NamedPlace[];
  readonly blobCount: number;
  readonly badBlobs: readonly (NamedPlace & { readonly hash: string })[];
}
