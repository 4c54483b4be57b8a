import { diffArrays } from 'diff';

/** Indexes into two lists. A side that lacks the item has the index of what follows its place. */
export interface Pairing {
  readonly donor: number;
  readonly candidate: number;
  readonly lacking?: 'donor' | 'candidate';
}

/** Past this many edits the search is slow, and items are paired by a looser key or by place. */
const MAX_EDITS = 2000;

/**
 * Pairs two lists without changing their order: by the first key, then what lies between those
 * pairs by the next key, and what is left by place.
 */
export function pairUp<Item>(
  donor: readonly Item[],
  candidate: readonly Item[],
  keys: readonly ((item: Item) => string)[],
): Pairing[] {
  const pairings: Pairing[] = [];
  let [left, right] = [0, 0];

  function pairByPlace(leftEnd: number, rightEnd: number): void {
    while (left < leftEnd && right < rightEnd) pairings.push({ donor: left++, candidate: right++ });
    while (left < leftEnd) pairings.push({ donor: left++, candidate: right, lacking: 'candidate' });
    while (right < rightEnd) pairings.push({ donor: left, candidate: right++, lacking: 'donor' });
  }

  function pair(leftEnd: number, rightEnd: number, level: number): void {
    const key = keys[level];
    if (!key || left === leftEnd || right === rightEnd) return pairByPlace(leftEnd, rightEnd);
    const runs = diffArrays(
      donor.slice(left, leftEnd).map(key),
      candidate.slice(right, rightEnd).map(key),
      { maxEditLength: MAX_EDITS },
    );
    let [leftGapEnd, rightGapEnd] = [left, right];
    for (const { added, removed, count } of runs ?? []) {
      if (added) rightGapEnd += count;
      else if (removed) leftGapEnd += count;
      else {
        pair(leftGapEnd, rightGapEnd, level + 1);
        pairByPlace((leftGapEnd += count), (rightGapEnd += count));
      }
    }
    pair(leftEnd, rightEnd, level + 1);
  }

  pair(donor.length, candidate.length, 0);
  return pairings;
}
