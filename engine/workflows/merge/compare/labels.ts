import type { Job } from '../../../protocol/operation.ts';
import type { Difference } from '../../../protocol/merge.ts';
import { isScriptFile } from '../../../code/parse.ts';
import { type Contents, type TreeView, scriptOf, textOf } from '../tree-view.ts';
import { ANY_NAME, type OutsideUses, findOutsideUses } from './outside-uses.ts';
import { type ScriptComparison, compareScripts } from './scripts.ts';

function comparisonOf(...messages: string[]): ScriptComparison {
  return {
    differences: messages.map((message) => ({ message })),
    renamedBindings: 0,
    symbolRenames: [],
    exportRenames: [],
    importRenames: [],
    globalRenames: [],
  };
}

function withoutLayout(file: string, content: Buffer): string | undefined {
  const text = textOf(content)?.replaceAll('\r\n', '\n');
  if (text === undefined || !/\.json$/i.test(file)) return text;
  // By tokens rather than by value, which would lose the digits of a large number.
  return text.match(/"(?:[^"\\]|\\.)*"|[^\s"]+/g)?.join('');
}

/** One file by itself. `compareFiles` also holds its renames against the other files. */
export function compareFile(
  file: string,
  before: Buffer | null | undefined,
  after: Buffer | null | undefined,
): ScriptComparison {
  if (!before || !after) return comparisonOf(before ? 'The file is removed' : 'The file is new');
  if (isScriptFile(file)) {
    const [a, b] = [scriptOf(file, before), scriptOf(file, after)];
    if (a && b) return compareScripts(a, b);
    return comparisonOf(b ? 'The file did not parse before' : 'The file does not parse');
  }
  const plain = withoutLayout(file, before);
  const isSame = plain !== undefined && plain === withoutLayout(file, after);
  return isSame ? comparisonOf() : comparisonOf('The content changed');
}

/** Compares each edited file, and counts a rename that other files do not follow as a difference. */
export async function compareFiles(
  before: TreeView,
  after: TreeView,
  edits: Contents,
  { signal, onProgress }: Job,
): Promise<Map<string, ScriptComparison>> {
  const compared = new Map<string, ScriptComparison>();
  for (const [file, content] of edits) {
    signal?.throwIfAborted();
    onProgress?.({
      step: 'plan',
      message: 'Comparing files',
      done: compared.size,
      total: edits.size,
    });
    compared.set(file, compareFile(file, await before.read(file), content));
  }
  const reachesOut = [...compared.values()].some(
    ({ exportRenames, globalRenames }) => exportRenames.length + globalRenames.length > 0,
  );
  const others = indexUses(reachesOut ? await findOutsideUses(after) : []);
  return new Map(
    [...compared].map(([file, found]) => {
      const messages = [
        ...unmatchedImports(file, found, compared, after),
        ...unfollowedExports(file, found, others, compared, after),
        ...sharedGlobals(found, others),
      ];
      const added = messages.slice(0, 10).map((message): Difference => ({ message }));
      return [file, { ...found, differences: [...found.differences, ...added] }];
    }),
  );
}

interface UseIndex {
  readonly globals: ReadonlyMap<string, string>;
  readonly importers: ReadonlyMap<string, readonly { file: string; name: string }[]>;
}

function indexUses(all: readonly OutsideUses[]): UseIndex {
  const globals = new Map<string, string>();
  const importers = new Map<string, { file: string; name: string }[]>();
  for (const { file, globals: names, imports } of all) {
    for (const name of names) globals.set(name, file);
    for (const { module, name } of imports) {
      if (!importers.get(module)?.push({ file, name })) importers.set(module, [{ file, name }]);
    }
  }
  return { globals, importers };
}

function unmatchedImports(
  file: string,
  { importRenames }: ScriptComparison,
  compared: ReadonlyMap<string, ScriptComparison>,
  tree: TreeView,
): string[] {
  return importRenames.flatMap(({ specifier, from, to }) => {
    const exporter = compared.get(tree.resolve(file, specifier) ?? '');
    const isFollowing = exporter?.exportRenames.some(
      (made) => made.from === from && made.to === to,
    );
    return isFollowing ? [] : `It imports \`${to}\` in place of \`${from}\` from ${specifier}`;
  });
}

function unfollowedExports(
  file: string,
  { exportRenames }: ScriptComparison,
  { importers }: UseIndex,
  compared: ReadonlyMap<string, ScriptComparison>,
  tree: TreeView,
): string[] {
  const uses = importers.get(file) ?? [];
  // In a swap, an importer rightly comes to use the name that another export had.
  const isExplained = (importer: string, name: string): boolean => {
    const made = (compared.get(importer)?.importRenames ?? []).filter(
      ({ to, specifier }) => to === name && tree.resolve(importer, specifier) === file,
    );
    return made.length >= uses.filter((use) => use.file === importer && use.name === name).length;
  };
  return exportRenames.flatMap(({ from, to }) => {
    const missed = uses.find(
      ({ file: importer, name }) =>
        (name === from || name === ANY_NAME) && !isExplained(importer, name),
    );
    return missed
      ? `The export \`${from}\` became \`${to}\`, and ${missed.file} may still use it`
      : [];
  });
}

function sharedGlobals({ globalRenames }: ScriptComparison, { globals }: UseIndex): string[] {
  return globalRenames.flatMap(({ from, to }) => {
    const name = [from, to].find((either) => globals.has(either));
    if (name === undefined) return [];
    return `The global \`${from}\` became \`${to}\`, and ${globals.get(name)} uses \`${name}\``;
  });
}
