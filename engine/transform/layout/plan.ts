// Arranges a restored project as one that was written by hand. Deployed URLs stay as they are.
import path from 'node:path';
import type { Job } from '../../protocol/operation.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { listCandidateFiles } from '../../workspace/tree.ts';
import type { MovePlan } from '../codemod/move/declarations.ts';
import { planFileRenames } from '../codemod/move/files.ts';
import { type Project, storedForm, withEdits } from '../codemod/project/load.ts';
import { FreePaths } from '../modules/file-namer.ts';
import { plainStemOf } from '../modules/hashed-names.ts';
import { joinPhrases } from '../modules/topics.ts';
import { listAuthoredFiles } from '../rebuild/authored.ts';
import { isVendorFile } from '../vendor/change.ts';
import { planDirectImports } from './direct-imports.ts';
import { nameScripts } from './file-names.ts';
import { chooseFolders, ownersOf } from './folders.ts';
import { withExportsInPlace } from './inline-exports.ts';
import { type LooseFile, type Survey, surveyProject } from './survey.ts';

export interface LayoutOptions extends Job {
  /** The milder plan: a file that answers at a URL stays where it is, and imports stay as they are. */
  readonly piecesOnly?: boolean;
}

export interface LayoutPlan extends MovePlan {
  /** The new path of each file that moves. */
  readonly paths: ReadonlyMap<string, string>;
}

const MOST_STARTS = 3;

/** The script of the page that leads to most of its code, if one does. */
function findMain({ files }: Project, { entries, imports, loose }: Survey): string | undefined {
  const weightOf = (starts: readonly string[]): number => {
    const reached = new Set(starts);
    for (const file of reached) for (const next of imports.get(file) ?? []) reached.add(next);
    return [...reached].reduce((sum, file) => sum + (files.get(file)?.source.text.length ?? 0), 0);
  };
  // Where the page runs only a bundler's loader, the app starts in a module that nothing imports.
  const imported = new Set([...imports.values()].flat());
  const unasked = loose.flatMap(({ file, url }) => (url || imported.has(file) ? [] : file));
  const own = [...entries.filter((file) => !isVendorFile(file)), ...unasked];
  const all = weightOf(own);
  // With many such modules the loader starts each by itself, and none is the app.
  const starts = unasked.length > MOST_STARTS ? entries : own;
  return starts.findLast((file) => weightOf([file]) > all / 2);
}

function placeScripts(
  scripts: readonly LooseFile[],
  survey: Survey,
  main: string | undefined,
  free: FreePaths,
): Map<string, string> {
  const namings = nameScripts(scripts);
  const owners = ownersOf(survey);
  const folders = chooseFolders(scripts, namings, owners, main);
  const importers = new Map(
    [...survey.imports].flatMap(([file, targets]) => targets.map((one) => [one, file] as const)),
  );
  /** Code with no word in it is named for what uses it. */
  const namesByUse = (file: string): string[] => {
    const seen = new Set([file]);
    for (const one of seen) {
      const [name] = namings.get(one)?.names ?? [];
      if (name && one !== file) return [joinPhrases(name, 'helpers'), joinPhrases(name, 'utils')];
      seen.add(importers.get(one) ?? one);
    }
    return ['helpers', 'utils'];
  };
  return new Map(
    scripts.map(({ file }) => {
      const names = [...(namings.get(file)?.names ?? []), ...namesByUse(file)];
      const stems = names.map((name) => `${folders.get(file)}/${name}`);
      if (file === main) stems.unshift('src/main');
      const wanted = stems.map((stem) => stem + path.posix.extname(file));
      return [file, wanted[0] === file ? file : free.claim(...wanted)];
    }),
  );
}

/** A chunk's stylesheet goes beside it. The page's first is `index.css`. */
function placeStyle(
  { url = '', tag }: LooseFile,
  chunks: ReadonlyMap<string, string>,
  free: FreePaths,
): string {
  const stem = tag === 'inline' ? 'inline' : plainStemOf(url);
  const isMain = /^(index|main|app|entry|styles?|inline|)$/.test(stem);
  const beside = isMain ? undefined : chunks.get(stem)?.replace(/\.\w+$/, '.css');
  const first = isMain && tag ? 'src/index.css' : beside;
  const plain = `src/styles/${stem || 'styles'}.css`;
  return free.claim(first && free.isFree(first) ? first : plain);
}

export async function planLayout(
  workspace: Workspace,
  given: Project,
  { piecesOnly, ...job }: LayoutOptions = {},
): Promise<LayoutPlan> {
  const direct = piecesOnly
    ? new Map()
    : planDirectImports(given, await listAuthoredFiles(workspace));
  const project = withEdits(given, direct);
  const existing = await listCandidateFiles(workspace);
  const survey = await surveyProject(workspace, project, existing, job);
  const loose = survey.loose.filter(({ url }) => !piecesOnly || url === undefined);
  const scripts = loose.filter(({ source }) => source);
  const free = new FreePaths(existing);
  const placed = placeScripts(scripts, survey, findMain(project, survey), free);
  const chunks = new Map(
    scripts.flatMap(({ url, file }) => (url ? [[plainStemOf(url), placed.get(file) ?? file]] : [])),
  );
  for (const style of loose.filter(({ source }) => !source))
    placed.set(style.file, placeStyle(style, chunks, free));
  const paths = new Map([...placed].filter(([old, now]) => old !== now));

  const tidied = new Map<string, string | Buffer>();
  for (const file of paths.keys()) {
    const script = project.files.get(file);
    // Such a file hands its exports to the loader at the place of its export lists.
    const isPlaced = project.packings?.[file]?.handovers?.some(({ atEnd }) => !atEnd);
    const text = script && !isPlaced && withExportsInPlace(script.source);
    if (script && text && text !== script.source.text) tidied.set(file, storedForm(script, text));
  }
  const { edits, renames } = await planFileRenames(workspace, withEdits(project, tidied), paths);
  return { edits: new Map([...direct, ...edits]), renames, paths };
}
