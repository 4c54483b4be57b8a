export interface TreeRow {
  /** A folder's ends in a slash. */
  readonly path: string;
  readonly name: string;
  readonly depth: number;
  readonly isFolder: boolean;
}

export interface TreeFolder {
  readonly folders: Map<string, TreeFolder>;
  readonly files: string[];
}

export function buildTree(paths: readonly string[]): TreeFolder {
  const root: TreeFolder = { folders: new Map(), files: [] };
  for (const path of paths) {
    const names = path.split('/');
    let folder = root;
    for (const name of names.slice(0, -1)) {
      const child = folder.folders.get(name) ?? { folders: new Map(), files: [] };
      folder.folders.set(name, child);
      folder = child;
    }
    folder.files.push(names.at(-1) ?? '');
  }
  return root;
}

const byName = new Intl.Collator('en', { numeric: true }).compare;

/** The rows in sight: folders first, and the contents of each open one below it. */
export function visibleRows(
  folder: TreeFolder,
  isOpen: (path: string) => boolean,
  prefix = '',
  depth = 0,
): TreeRow[] {
  const folders = [...folder.folders].sort(([a], [b]) => byName(a, b));
  return [
    ...folders.flatMap(([name, child]) => {
      const row = { path: `${prefix}${name}/`, name, depth, isFolder: true };
      return isOpen(row.path) ? [row, ...visibleRows(child, isOpen, row.path, depth + 1)] : [row];
    }),
    ...folder.files
      .toSorted(byName)
      .map((name) => ({ path: prefix + name, name, depth, isFolder: false })),
  ];
}
