/**
 * Takes out ever smaller runs of items while `stillFails` holds, until no single one can go or
 * `mayGoOn` says no.
 */
export async function shrink<Item>(
  items: readonly Item[],
  stillFails: (fewer: readonly Item[]) => Promise<boolean>,
  mayGoOn: () => boolean,
): Promise<readonly Item[]> {
  let kept = items;
  for (let size = Math.ceil(kept.length / 2); size > 0;) {
    const before = kept.length;
    for (let start = 0; start < kept.length && mayGoOn();) {
      const fewer = kept.toSpliced(start, size);
      if (await stillFails(fewer)) kept = fewer;
      else start += size;
    }
    // Taking one out can free another that was needed before.
    if (size > 1 || kept.length === before) size = Math.floor(size / 2);
  }
  return kept;
}
