// Finds the files whose names a bundler or Drydock made up, and how they hang together.
import path from 'node:path';
import { attributeOf, listElements } from '../../code/html.ts';
import { PAGE_FILE } from '../../code/entry-page.ts';
import { loadsOf } from '../../code/modules/syntax.ts';
import type { ParsedSource } from '../../code/parse.ts';
import type { Job } from '../../protocol/operation.ts';
import { readText } from '../../support/files.ts';
import type { Packings } from '../../workspace/build/module-map.ts';
import type { Route } from '../../workspace/build/site-map.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { decodePath } from '../../workspace/urls.ts';
import type { Project } from '../codemod/project/load.ts';
import { stemOfBundle } from '../modules/file-namer.ts';
import { isHashedName } from '../modules/hashed-names.ts';
import { originReader } from '../modules/origins.ts';
import { listAuthoredFiles } from '../rebuild/authored.ts';
import { isVendorFile } from '../vendor/change.ts';

export interface LooseFile {
  readonly file: string;
  /** Undefined for a stylesheet. */
  readonly source?: ParsedSource;
  /** The URL that it answers at, unless it is a piece of a bundle. */
  readonly url?: string;
  /** The page loads it, by a tag or as inline text. */
  readonly tag?: 'link' | 'inline';
  /** Something loads it with `import()`. */
  readonly isLazy: boolean;
}

export interface Survey {
  readonly loose: readonly LooseFile[];
  /** By script, the scripts that it loads. */
  readonly imports: ReadonlyMap<string, readonly string[]>;
  /** The scripts that the page runs. */
  readonly entries: readonly string[];
}

const INLINE_BLOCK = /\.inline(-\d+)?\.\w+$/;
/** The only folders that the steps make inside a bundle's, unless they know its authors' paths. */
const GUESSED_PIECE = /^src\/[^/]+\/((data|shaders)\/)?[^/]+$/;

const topFolderOf = (file: string): string => file.split('/').slice(0, 2).join('/');

async function tagsOfPage({ candidateRoot }: Workspace): Promise<Map<string, 'link' | 'inline'>> {
  const tags = new Map<string, 'link' | 'inline'>();
  for (const element of listElements(await readText(path.join(candidateRoot, PAGE_FILE)))) {
    const isStyle = /\bstylesheet\b/i.test(attributeOf(element, 'rel') ?? '');
    const link = attributeOf(element, isStyle ? 'href' : 'src')?.replace(/^\.?\/|[?#].*$/g, '');
    if (link) tags.set(decodePath(link), element.attributes.has('data-inline') ? 'inline' : 'link');
  }
  return tags;
}

/** The files that came out of bundles under guessed names. Paths from a source map are not. */
async function guessedPieces(
  workspace: Workspace,
  routes: readonly (readonly [string, Route])[],
  scripts: readonly string[],
  packings: Packings,
  job: Job,
): Promise<string[]> {
  const byFolder = Map.groupBy(scripts, topFolderOf);
  const readOrigins = originReader(workspace, job);
  const pieces: string[] = [];
  const sources = Map.groupBy(routes, ([url]) => `src/${stemOfBundle(url)}`);
  // The modules of a table may have come from any chunk. Other bundlers give theirs names.
  for (const [file, { bundler }] of Object.entries(packings)) {
    if (/^(webpack|turbopack|metro)$/.test(bundler)) sources.set(topFolderOf(file), [...routes]);
    else sources.delete(topFolderOf(file));
  }
  for (const [folder, bundles] of sources) {
    const files = byFolder.get(folder) ?? [];
    let isGuessed = files.length > 0 && files.every((file) => GUESSED_PIECE.test(file));
    for (const [url] of bundles) isGuessed &&= !(await readOrigins(url));
    if (isGuessed) pieces.push(...files);
  }
  return pieces;
}

function linksOf({ files, resolver }: Project): { imports: Survey['imports']; lazy: Set<string> } {
  const lazy = new Set<string>();
  const imports = new Map<string, string[]>();
  for (const [file, { source }] of files) {
    const targets = loadsOf(source).flatMap(({ kind, specifier }) => {
      const target = resolver?.file(file, specifier);
      if (target && kind === 'dynamic') lazy.add(target);
      return target ?? [];
    });
    imports.set(file, targets);
  }
  return { imports, lazy };
}

/** The modules of tables that only their loader starts. */
function tableEntriesOf({ packings = {} }: Project, imports: Survey['imports']): string[] {
  const imported = new Set([...imports.values()].flat());
  return Object.keys(packings).filter((file) => !imported.has(file));
}

export async function surveyProject(
  workspace: Workspace,
  project: Project,
  existing: readonly string[],
  job: Job,
): Promise<Survey> {
  const authored = await listAuthoredFiles(workspace);
  const isOwn = (file: string): boolean => !isVendorFile(file) && !authored.has(file);
  const routes = Object.entries(project.siteMap?.routes ?? {});
  const served = new Set(routes.map(([, { source }]) => source));
  const { imports, lazy } = linksOf(project);
  const tags = await tagsOfPage(workspace);
  const pieces = await guessedPieces(
    workspace,
    routes.filter(([, { type }]) => type !== 'style'),
    [...project.files.keys()].filter((file) => isOwn(file) && !served.has(file)),
    project.packings ?? {},
    job,
  );

  const pieceSet = new Set(pieces);
  const sources = [...served].filter((file) => isOwn(file) && existing.includes(file));
  // A folder with one hashed name in it is a bundler's output.
  const outputFolders = new Set(sources.filter(isHashedName).map(topFolderOf));
  const isMadeUp = (file: string): boolean =>
    outputFolders.has(topFolderOf(file)) ||
    INLINE_BLOCK.test(file) ||
    !!imports.get(file)?.some((target) => pieceSet.has(target));
  const stemOf = (file: string): string => file.replace(/\.\w+$/, '');
  const seeded = routes.filter(
    ([url, { source, type }]) =>
      sources.includes(source) &&
      stemOf(source) === stemOf(`src/${url}`) &&
      isMadeUp(source) &&
      (type === 'style' || project.files.has(source)),
  );
  const describe = (file: string, url?: string): LooseFile => {
    const { source } = project.files.get(file) ?? {};
    return { file, source, url, tag: tags.get(file), isLazy: lazy.has(file) };
  };
  return {
    loose: [
      ...seeded.map(([url, { source }]) => describe(source, url)),
      ...pieces.map((file) => describe(file)),
    ],
    imports,
    entries: [...tags.keys(), ...tableEntriesOf(project, imports)].filter((file) =>
      project.files.has(file),
    ),
  };
}
