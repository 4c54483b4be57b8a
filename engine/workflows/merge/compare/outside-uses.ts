import path from 'node:path';
import { reflectionOf } from '../../../code/reflection.ts';
import { findFreeNames } from '../../../code/free-names.ts';
import { decodeHtml, listElements, scriptKindOf } from '../../../code/html.ts';
import { type ParsedSource, isScriptFile, tryParse } from '../../../code/parse.ts';
import { stringValueOf } from '../../../code/walk.ts';
import { type TreeView, scriptOf } from '../tree-view.ts';
import { outsideNameOf } from './module-shape.ts';

/** Stands for every export: a namespace import, `export *` or `import()`. */
export const ANY_NAME = '*';

/** What one file takes from the others. */
export interface OutsideUses {
  readonly file: string;
  readonly globals: Set<string>;
  readonly imports: { readonly module: string; readonly name: string }[];
}

/** One spelling for a module, whatever extension or folder index an import gives it. */
export function moduleKey(file: string): string {
  return file.replace(/[?#].*$/, '').replace(/(\/index)?(\.[cm]?[jt]sx?)?$/, '');
}

export function importedModule(importer: string, specifier: string): string {
  if (specifier.startsWith('/')) return moduleKey(specifier.slice(1));
  if (!specifier.startsWith('.')) return `package:${specifier}`;
  return moduleKey(path.posix.join(path.posix.dirname(importer), specifier));
}

function collectUses(source: ParsedSource, uses: OutsideUses): void {
  const { references } = findFreeNames(source, (node) => {
    const specifier = 'source' in node ? stringValueOf(node.source) : undefined;
    if (specifier === undefined) return;
    const module = importedModule(uses.file, specifier);
    if (!('specifiers' in node)) uses.imports.push({ module, name: ANY_NAME });
    for (const item of 'specifiers' in node ? node.specifiers : []) {
      const named =
        'imported' in item ? item.imported : 'exported' in item ? item.local : undefined;
      if (named) uses.imports.push({ module, name: outsideNameOf(named) });
      else if (item.type === 'ImportNamespaceSpecifier')
        uses.imports.push({ module, name: ANY_NAME });
    }
  });
  for (const { name } of references) uses.globals.add(name);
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
      if (source) collectUses(source, uses);
    }
    found.push(uses);
  }
  return found;
}
