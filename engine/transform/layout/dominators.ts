/**
 * For each file that the roots lead to, the nearest file that every way to it passes through.
 * Undefined where there is none. This is the iteration of Cooper, Harvey and Kennedy.
 */
export function dominatorsOf(
  roots: readonly string[],
  imports: ReadonlyMap<string, readonly string[]>,
): Map<string, string | undefined> {
  const TOP = '';
  const importsOf = (file: string): readonly string[] =>
    file === TOP ? roots : (imports.get(file) ?? []);
  const finished = new Map<string, number>();
  const importers = new Map<string, string[]>([[TOP, []]]);
  const stack = [{ file: TOP, next: 0 }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const imported = importsOf(top.file)[top.next++];
    if (imported === undefined) {
      finished.set(top.file, finished.size);
      stack.pop();
    } else if (importers.has(imported)) {
      importers.get(imported)?.push(top.file);
    } else {
      importers.set(imported, [top.file]);
      stack.push({ file: imported, next: 0 });
    }
  }

  const owners = new Map([[TOP, TOP]]);
  const commonOwner = (first: string, second: string): string => {
    let [a, b] = [first, second];
    while (a !== b) {
      if ((finished.get(a) ?? 0) < (finished.get(b) ?? 0)) a = owners.get(a) ?? TOP;
      else b = owners.get(b) ?? TOP;
    }
    return a;
  };
  const files = [...finished.keys()].reverse().slice(1);
  for (let hasChanged = true; hasChanged;) {
    hasChanged = false;
    for (const file of files) {
      const owner = (importers.get(file) ?? [])
        .filter((one) => owners.has(one))
        .reduce(commonOwner);
      hasChanged ||= owners.get(file) !== owner;
      owners.set(file, owner);
    }
  }
  return new Map(files.map((file) => [file, owners.get(file) || undefined]));
}
