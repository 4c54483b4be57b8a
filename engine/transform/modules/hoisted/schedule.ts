// ES modules run depth first, so the order of imports decides the order in which files run.
import { refuse } from '../../vendor/rewrite/module-edits.ts';

/** The order in which the files run when `entry` is loaded. */
export function runOrder(imports: readonly (readonly number[])[], entry: number): number[] {
  const order: number[] = [];
  const seen = new Set([entry]);
  const stack = [{ file: entry, next: 0 }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const imported = imports[top.file]?.[top.next++];
    if (imported === undefined) {
      order.push(top.file);
      stack.pop();
    } else if (!seen.has(imported)) {
      seen.add(imported);
      stack.push({ file: imported, next: 0 });
    }
  }
  return order;
}

/**
 * Given what each file needs, lists what it imports, so that all run in order, the entry last.
 * A file that an earlier one needs is entered first and loads those before it. By then it is
 * under way, and importing it runs nothing. The first `constants` files need no place.
 */
export function scheduleImports(needs: readonly ReadonlySet<number>[], constants = 0): number[][] {
  const entry = needs.length - 1;
  const firstNeededBy = needs.map((_, file) => file);
  needs.forEach((needed, file) => {
    for (const other of needed) firstNeededBy[other] = Math.min(firstNeededBy[other] ?? file, file);
  });
  firstNeededBy[entry] = 0;

  const imports: number[][] = [];
  /** The files that nothing loads yet, each with the first of the run of files that it loads. */
  const waiting: { file: number; first: number }[] = [];
  needs.forEach((needed, file) => {
    const from = firstNeededBy[file] ?? file;
    const kept = waiting.findLastIndex((other) => other.file < from) + 1;
    const loaded = waiting.splice(kept);
    // Importing the file before it is enough to put that one in its place.
    const previous = waiting.at(-1);
    if (loaded.length === 0 && previous?.file === file - 1 && needed.has(previous.file)) {
      loaded.push(...waiting.splice(-1));
    }
    const first = Math.max(constants, loaded[0]?.first ?? file);
    const sorted = [...needed].sort((a, b) => a - b);
    const done = sorted.filter((other) => other < first);
    imports.push([...new Set([...done, ...loaded.map((other) => other.file), ...sorted])]);
    if (file >= constants || !needs.some((other) => other.has(file))) waiting.push({ file, first });
  });
  const order = runOrder(imports, entry).filter((file) => file >= constants);
  if (order.some((file, place) => file !== constants + place)) {
    refuse('No order of imports was found that runs its code in the same order.');
  }
  return imports;
}
