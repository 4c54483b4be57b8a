import { loadsOf } from '../../../code/modules/syntax.ts';
import { reflectionOf } from '../../../code/reflection.ts';
import { findFreeNames } from '../../../code/free-names.ts';
import { decodeHtml, listElements, scriptKindOf } from '../../../code/html.ts';
import { type ParsedSource, isScriptFile, tryParse } from '../../../code/parse.ts';
import { type TreeView, scriptOf } from '../tree-view.ts';

/** Stands for every export: a namespace import, `export *` or `import()`. */
export const ANY_NAME = '*';

/** What one file takes from the others. */
export interface OutsideUses {
  readonly file: string;
  readonly globals: Set<string>;
  readonly imports: { readonly module: string; readonly name: string }[];
}

function collectUses(source: ParsedSource, uses: OutsideUses, tree: TreeView): void {
  for (const { specifier, kind, takes } of loadsOf(source)) {
    const module = tree.resolve(uses.file, specifier);
    if (module === undefined) continue;
    const names = kind === 'export-all' ? [ANY_NAME] : takes.map(({ name }) => name);
    for (const name of names) uses.imports.push({ module, name });
  }
  for (const { name } of findFreeNames(source).references) uses.globals.add(name);
  for (const name of reflectionOf(source).globalProperties) uses.globals.add(name);
}

function scriptsInPage(content: Buffer): ParsedSource[] {
  const html = decodeHtml(content).text;
  const texts = listElements(html).flatMap((element) => [
    ...(scriptKindOf(element) ? [html.slice(element.content.start, element.content.end)] : []),
    ...[...element.attributes]
      .filter(([name]) => name.startsWith('on'))
      .map(([, { value }]) => `(function (event) {\n${value}\n})`),
  ]);
  return texts.flatMap((text) => {
    const outcome = tryParse('inline.js', text);
    return outcome.ok ? outcome.source : [];
  });
}

/** The globals and imports of every script and page in a tree. */
export async function findOutsideUses(tree: TreeView): Promise<OutsideUses[]> {
  const found: OutsideUses[] = [];
  for (const file of tree.files) {
    const isPage = /\.html?$/i.test(file);
    const content = isPage || isScriptFile(file) ? await tree.read(file) : undefined;
    if (!content) continue;
    const uses: OutsideUses = { file, globals: new Set(), imports: [] };
    for (const source of isPage ? scriptsInPage(content) : [scriptOf(file, content)]) {
      if (source) collectUses(source, uses, tree);
    }
    found.push(uses);
  }
  return found;
}
