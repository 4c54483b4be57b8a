// ES modules run depth first, so the order of imports decides the order in which files run.
import { refuse } from '../../vendor/rewrite/module-edits.ts';

type Needs = readonly ReadonlySet<number>[];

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

/** Loads the files as a browser would, and chooses each import so that the next in line runs. */
class Scheduler {
  readonly imports: number[][];
  readonly #needs: Needs;
  readonly #users: number[][];
  /** Files under way. Importing one of them runs nothing. */
  readonly #open = new Set<number>();
  /** The files that must run in this order, and have not yet. */
  readonly #line: number[];

  constructor(needs: Needs, line: readonly number[]) {
    this.#needs = needs;
    this.#line = [...line];
    this.imports = needs.map(() => []);
    this.#users = needs.map(() => []);
    needs.forEach((needed, file) => needed.forEach((other) => this.#users[other]?.push(file)));
  }

  load(entry: number): void {
    const stack = [entry];
    this.#open.add(entry);
    for (let file = stack.at(-1); file !== undefined; file = stack.at(-1)) {
      if (this.#line[0] === file) {
        this.#line.shift();
        this.#open.delete(file);
        stack.pop();
        continue;
      }
      const chosen = this.#choose(file);
      this.imports[file]?.push(chosen);
      this.#open.add(chosen);
      stack.push(chosen);
    }
  }

  /** A file that `importer` needs, if one leads to the next in line. Else one for its effects. */
  #choose(importer: number): number {
    const choices = this.#choicesBelow(importer);
    const leading = new Set(this.#line.slice(0, 1));
    for (const file of leading) {
      for (const user of this.#users[file] ?? []) if (user < importer) leading.add(user);
    }
    const useful = choices.filter((file) => leading.has(file));
    const needed = useful.find((file) => this.#needs[importer]?.has(file));
    return needed ?? useful.at(-1) ?? (choices[0] as number);
  }

  /** Importing a file runs all that wait before it, so none of those may need a later one. */
  #choicesBelow(importer: number): number[] {
    const choices: number[] = [];
    const waiting = new Set(this.#line);
    let furthest = 0;
    for (const file of this.#line) {
      if (file >= importer) break;
      for (const other of this.#needs[file] ?? []) {
        if (waiting.has(other) && !this.#open.has(other)) furthest = Math.max(furthest, other);
      }
      if (furthest <= file) choices.push(file);
    }
    return choices;
  }
}

/**
 * Given what each file needs, lists what it imports, so that all run in order, the entry last.
 * An `inert` file may run at any time before its first use. It needs no place in that order if
 * something needs it, and it needs nothing but other such files.
 */
export function scheduleImports(needs: Needs, inert: ReadonlySet<number> = new Set()): number[][] {
  const entry = needs.length - 1;
  const needed = new Set(needs.flatMap((others) => [...others]));
  const free = new Set<number>();
  needs.forEach((others, file) => {
    const isLeaf = [...others].every((other) => free.has(other));
    if (file !== entry && inert.has(file) && needed.has(file) && isLeaf) free.add(file);
  });
  const line = [...needs.keys()].filter((file) => !free.has(file));
  const scheduler = new Scheduler(needs, line);
  scheduler.load(entry);

  // By file, the earliest one that loading it runs. All before that have run, and are listed first.
  const firsts: number[] = [];
  const imports = scheduler.imports.map((chosen, file) => {
    const first = firsts[chosen[0] ?? file] ?? file;
    firsts.push(first);
    const sorted = [...(needs[file] ?? [])].sort((a, b) => a - b);
    return [...new Set([...sorted.filter((other) => other < first), ...chosen, ...sorted])];
  });
  const order = runOrder(imports, entry).filter((file) => !free.has(file));
  if (order.join() !== line.join()) {
    refuse('No order of imports was found that runs its code in the same order.');
  }
  return imports;
}
