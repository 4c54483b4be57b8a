import { type Binding, bindingOf, bindingsOf, identifiersOf } from '../../code/bindings.ts';
import { loadsOf } from '../../code/modules/syntax.ts';
import type { ParsedSource } from '../../code/parse.ts';
import { lineIndexOf } from '../../code/positions.ts';
import { type Node, isPropertyName, walk } from '../../code/walk.ts';
import type { Job } from '../../protocol/operation.ts';
import type { SourcePlace, SourceReferences } from '../../protocol/source.ts';
import { type Project, loadProject } from '../../transform/codemod/project/load.ts';
import { type Origin, moduleGraphOf } from '../../transform/codemod/project/module-graph.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { hashCandidate } from '../../workspace/tree.ts';
import { hitsIn } from './hits.ts';

const MAX_LISTED = 2000;

/** One look-up is soon followed by the next, but the trees are too large to hold on to. */
let recent: { readonly hash: string; readonly project: WeakRef<Project> } | undefined;

async function projectOf(workspace: Workspace, job: Job): Promise<Project> {
  const hash = workspace.root + (await hashCandidate(workspace));
  const known = recent?.hash === hash ? recent.project.deref() : undefined;
  const project = known ?? (await loadProject(workspace, job));
  recent = { hash, project: new WeakRef(project) };
  return project;
}

function freeUsesOf(source: ParsedSource, name: string): Node[] {
  if (!source.text.includes(name)) return [];
  bindingsOf(source);
  const uses: Node[] = [];
  walk(source.program, (node, ancestors) => {
    if (node.type !== 'Identifier' || node.name !== name || bindingOf(node)) return;
    if (!isPropertyName(node, ancestors.at(-1))) uses.push(node);
  });
  return uses;
}

/** What the top level of a classic script declares, all other scripts can use. */
function globalNamed(project: Project, name: string): Origin | undefined {
  for (const [file, { source, isClassic }] of project.files) {
    if (!isClassic || !source.text.includes(name)) continue;
    const binding = bindingsOf(source).all.find(
      (one) => one.name === name && one.scope.block.type === 'Program',
    );
    if (binding) return { file, binding };
  }
  return undefined;
}

/** `namespace.name`, and the clauses that import or pass on the binding's exports. */
function exportUsesOf(project: Project, { file, binding }: Origin): { file: string; node: Node }[] {
  const { exports, uses } = moduleGraphOf(project).of(file);
  return [...exports.values()]
    .filter((exported) => exported.binding === binding)
    .flatMap(({ name }) => uses.get(name) ?? [])
    .filter(({ node }) => !node.type.startsWith('Import'))
    .map((use) =>
      use.node.type === 'MemberExpression' ? { ...use, node: use.node.property } : use,
    );
}

function originAt(project: Project, source: ParsedSource, offset: number): Origin | undefined {
  const { file, text } = source;
  const binding = bindingsOf(source).at(offset);
  if (binding?.kind === 'import')
    return moduleGraphOf(project).originOf(binding) ?? { file, binding };
  if (binding) return { file, binding };
  const [name = ''] = /^[\p{ID_Continue}$]*/u.exec(text.slice(offset, offset + 200)) ?? [];
  const isFree = name !== '' && freeUsesOf(source, name).some(({ start }) => start === offset);
  return isFree ? globalNamed(project, name) : undefined;
}

function usesByFile(project: Project, origin: Origin): Map<string, Node[]> {
  const { binding } = origin;
  const uses = new Map<string, Node[]>([[origin.file, [...identifiersOf(binding)]]]);
  if (binding.scope.block.type !== 'Program') return uses;
  const graph = moduleGraphOf(project);
  const isGlobal = project.files.get(origin.file)?.isClassic;
  const isAlias = (one: Binding): boolean => graph.originOf(one)?.binding === binding;
  const clauses = Map.groupBy(exportUsesOf(project, origin), ({ file }) => file);
  for (const [file, { source }] of project.files) {
    if (file === origin.file) continue;
    const aliases = source.sourceType === 'module' ? bindingsOf(source).all.filter(isAlias) : [];
    uses.set(file, [
      ...aliases.flatMap((alias) => [...identifiersOf(alias)]),
      ...(clauses.get(file) ?? []).map(({ node }) => node),
      ...(isGlobal ? freeUsesOf(source, binding.name) : []),
    ]);
  }
  return uses;
}

/** Null where no binding starts at the place, as for a property or a global of the browser. */
export async function findReferences(
  workspace: Workspace,
  place: SourcePlace,
  job: Job = {},
): Promise<SourceReferences | null> {
  const project = await projectOf(workspace, job);
  const source = project.files.get(place.file)?.source;
  if (!source) return null;
  const offset = lineIndexOf(source.text).offsetAt(place);
  const load = loadsOf(source).find(({ start, end }) => start <= offset && offset < end);
  const loaded = load && project.resolver?.file(place.file, load.specifier);
  if (loaded) return { definition: { file: loaded, line: 1, column: 1 }, hits: [], total: 0 };

  const origin = originAt(project, source, offset);
  if (!origin) return null;
  const textOf = (file: string): string => project.files.get(file)?.source.text ?? '';
  const hits = [...usesByFile(project, origin)].flatMap(([file, nodes]) => {
    const distinct = new Map(nodes.map((node) => [node.start, node]));
    return hitsIn(
      file,
      textOf(file),
      [...distinct.values()].sort((a, b) => a.start - b.start),
    );
  });
  const { file, binding } = origin;
  const own = bindingsOf(source).at(offset);
  return {
    definition: { file, ...lineIndexOf(textOf(file)).positionAt(binding.offset) },
    binding: own
      ? { name: own.name, file: place.file, offset: own.offset }
      : { name: binding.name, file, offset: binding.offset },
    hits: hits.slice(0, MAX_LISTED),
    total: hits.length,
  };
}
