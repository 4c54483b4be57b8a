// A package that lies in several files gets an index, from which the rest of the code imports it.
import { runOrder } from './schedule.ts';

export interface PackageIndex {
  readonly packageName: string;
  /** The files that it re-exports from, in their order. */
  readonly members: readonly number[];
  /** The files that import it in place of those. */
  readonly users: ReadonlySet<number>;
}

interface Files {
  /** By file. The last is the entry. */
  readonly packages: readonly (string | undefined)[];
  readonly needs: readonly ReadonlySet<number>[];
  readonly imports: readonly (readonly number[])[];
  /** Those whose place in the order does not matter. */
  readonly inert: ReadonlySet<number>;
}

/**
 * Each index is numbered after the files, and the imports that are given back name it so.
 * One that would change the order in which the files run is not made.
 */
export function addIndexes({ packages, needs, imports: direct, inert }: Files): {
  imports: Files['imports'];
  indexes: PackageIndex[];
} {
  const entry = packages.length - 1;
  const orderOf = (imports: Files['imports']): string =>
    runOrder(imports, entry)
      .filter((file) => file <= entry && !inert.has(file))
      .join();
  const order = orderOf(direct);
  const indexes: PackageIndex[] = [];
  let imports = direct;
  for (const [packageName, files] of Map.groupBy(packages.keys(), (file) => packages[file])) {
    if (!packageName || files.length < 2) continue;
    const later = [...packages.keys()].slice((files.at(-1) ?? 0) + 1);
    const users = new Set(later.filter((user) => files.some((file) => needs[user]?.has(file))));
    const members = files.filter((file) => [...users].some((user) => needs[user]?.has(file)));
    const index = imports.length;
    // Where other code runs between its files, the earlier ones are still imported for their turn.
    const withIndex = (keepsTurns: boolean): Files['imports'] => [
      ...imports.map((list, user) => {
        const last = users.has(user) ? list.findLast((file) => members.includes(file)) : undefined;
        return list
          .map((file) => (file === last ? index : file))
          .filter((file) => last === undefined || keepsTurns || !members.includes(file));
      }),
      members,
    ];
    const changed = [false, true].map(withIndex).find((one) => orderOf(one) === order);
    if (users.size === 0 || !changed) continue;
    imports = changed;
    indexes.push({ packageName, members, users });
  }
  return { imports, indexes };
}
