// Has each chunk import shared code from the file that declares it, not from another chunk's
// list of short names. The project's `vite.site-shared.js` builds that back as it was deployed.
import { bindingOf, bindingsOf } from '../../code/bindings.ts';
import { type TextEdit, applyTextEdits, sliceWith } from '../../code/edit.ts';
import { relativeSpecifier } from '../../code/modules/specifiers.ts';
import { clauseName, exportsOf, importOf } from '../../code/modules/syntax.ts';
import { parentOf } from '../../code/parents.ts';
import type { NodeOfType } from '../../code/walk.ts';
import { routeOfSource } from '../../workspace/build/site-map.ts';
import { type Project, storedForm } from '../codemod/project/load.ts';
import { importItem, listStatement } from '../vendor/rewrite/module-edits.ts';

interface Home {
  readonly file: string;
  readonly name: string;
}

/** By export of a route, the piece that it comes from. */
function homesOfExports({ files, resolver, siteMap }: Project, route: string): Map<string, Home> {
  const source = files.get(route)?.source;
  const homes = new Map<string, Home>();
  if (!source) return homes;
  bindingsOf(source);
  const seen = new Set<unknown>();
  for (const [exported, { local }] of exportsOf(source).named) {
    const binding = bindingOf(local);
    const { specifier = '', name = '*' } = (binding && importOf(binding)) ?? {};
    const file = specifier.startsWith('.') ? resolver?.file(route, specifier) : undefined;
    if (!file || !files.has(file) || routeOfSource(siteMap, file)) continue;
    // The build could not tell which of two exports of one thing was meant.
    if (seen.has(binding)) return new Map();
    seen.add(binding);
    if (![name, exported].some((one) => one === '*' || one === 'default'))
      homes.set(exported, { file, name });
  }
  return homes;
}

function isPassedOn({ local }: NodeOfType<'ImportSpecifier'>): boolean {
  const uses = bindingOf(local)?.references ?? [];
  return uses.some(({ identifier }) => parentOf(identifier)?.type === 'ExportSpecifier');
}

function editOfImport(
  statement: NodeOfType<'ImportDeclaration'>,
  { file, text }: { file: string; text: string },
  homes: ReadonlyMap<string, Home>,
): TextEdit[] {
  const { specifiers, source, start, end } = statement;
  const lists = new Map<string, string[]>();
  for (const clause of specifiers) {
    if (clause.type !== 'ImportSpecifier') return [];
    // The build takes a chunk that passes a name on for the one that holds it.
    const home = isPassedOn(clause) ? undefined : homes.get(clauseName(clause.imported));
    const from = home ? relativeSpecifier(file, home.file) : source.value;
    const item = home ? importItem(home.name, clause.local.name) : sliceWith(text, clause);
    lists.set(from, [...(lists.get(from) ?? []), item]);
  }
  if ([...lists.keys()].every((from) => from === source.value)) return [];
  const lines = [...lists].map(([from, items]) => listStatement('import', items, from));
  return [{ start, end, text: lines.join('\n') }];
}

export function planDirectImports(
  project: Project,
  authored: ReadonlySet<string>,
): Map<string, string | Buffer> {
  const routes = Object.values(project.siteMap?.routes ?? {});
  const homes = new Map(
    routes
      .filter(({ type, source, bundle }) => type === 'module' && !bundle && !authored.has(source))
      .map(({ source }) => [source, homesOfExports(project, source)]),
  );
  const edits = new Map<string, string | Buffer>();
  for (const [file, script] of project.files) {
    if (authored.has(file) || routeOfSource(project.siteMap, file)?.type === 'classic') continue;
    const { source } = script;
    const changes = source.program.body.flatMap((node) => {
      if (node.type !== 'ImportDeclaration' || !node.source.value.startsWith('.')) return [];
      const offered = homes.get(project.resolver?.file(file, node.source.value) ?? '');
      if (!offered?.size) return [];
      bindingsOf(source);
      return editOfImport(node, source, offered);
    });
    if (changes.length > 0)
      edits.set(file, storedForm(script, applyTextEdits(source.text, changes)));
  }
  return edits;
}
