// A build that has matched speaks for each other that differs from it only in names that did not count.
import type { Span } from '../../../../code/edit.ts';
import type { Comparison } from '../../comparison.ts';
import { type Skeleton, gapsIn, spellingOf } from './skeleton.ts';

export interface RenameProof {
  readonly skeleton: string;
  /** The gaps whose names the comparison has looked at, and those names. */
  readonly pinned: readonly number[];
  readonly spelling: string;
  readonly comparison: Comparison;
}

/** A difference quotes names and offsets, so only a comparison without any can be used again. */
export function proofOf(
  skeleton: Skeleton,
  spelled: Iterable<Span>,
  comparison: Comparison,
): RenameProof | undefined {
  if (comparison.differences.length > 0) return undefined;
  const pinned = gapsIn(skeleton, spelled);
  return { skeleton: skeleton.hash, pinned, spelling: spellingOf(skeleton, pinned), comparison };
}

export function covers(proof: RenameProof, skeleton: Skeleton): boolean {
  return proof.skeleton === skeleton.hash && proof.spelling === spellingOf(skeleton, proof.pinned);
}
