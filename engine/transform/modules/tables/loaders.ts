// A script that holds only a loader and its table is the bundler's, and goes among the libraries.
import fs from 'node:fs/promises';
import path from 'node:path';
import { applyTextEdits } from '../../../code/edit.ts';
import { PAGE_FILE } from '../../../code/entry-page.ts';
import { decodeText, encodeText } from '../../../support/text.ts';
import { SITE_MAP_FILE } from '../../../workspace/build/site-map.ts';
import type { Workspace } from '../../../workspace/layout.ts';
import { editsOfRootFile } from '../../codemod/move/files.ts';
import { stemOf } from '../../naming/words.ts';
import { FileNamer } from '../file-namer.ts';
import type { Script } from './collect.ts';
import type { TableModule } from './model.ts';

export interface LoaderFiles {
  /** By the path of each script, its new one. */
  readonly paths: Map<string, string>;
  readonly texts: Map<string, string>;
  /** Removes the old files, and has the page and the site map follow. */
  readonly edits: Map<string, Buffer | null>;
}

const TURBOPACK_RUNTIME = /\/turbopack-[^/]*\.js$/;

export async function planLoaderFiles(
  { candidateRoot }: Workspace,
  scripts: readonly Script[],
  files: ReadonlyMap<TableModule, readonly string[]>,
  taken: Set<string>,
): Promise<LoaderFiles> {
  const planned: LoaderFiles = { paths: new Map(), texts: new Map(), edits: new Map() };
  const fileOf = (module: TableModule): string | undefined =>
    files.get(module.twin ?? module)?.at(-1);
  const move = (file: string, packageName: string, name: string): string => {
    const [now = file] = new FileNamer(file, taken).claim([{ packageName, path: name }]);
    planned.edits.set(file, null);
    return now;
  };
  for (const script of scripts) {
    const { file, bundler, tables } = script;
    const modules = tables.flatMap((table) => table.modules);
    const [largest] = modules.toSorted(
      (a, b) =>
        Number(!!a.origin.packageName) - Number(!!b.origin.packageName) ||
        b.expression.length - a.expression.length,
    );
    const name = tables[0]?.channel
      ? `chunks/${stemOf((largest && fileOf(largest)) ?? 'index')}`
      : 'loader';
    const now = bundler && modules.every(fileOf) ? move(file, bundler, name) : file;
    planned.paths.set(file, now);
    planned.texts.set(now, script.print(fileOf));
  }
  const moves = new Map([...planned.paths].filter(([old, now]) => old !== now));
  const isTurbopack = scripts.some(({ bundler }) => bundler === 'turbopack');
  for (const file of [...taken].filter(
    (one) => isTurbopack && one.startsWith('src/') && TURBOPACK_RUNTIME.test(one),
  )) {
    if (planned.paths.has(file)) continue;
    const now = move(file, 'turbopack', 'loader');
    moves.set(file, now);
    planned.edits.set(now, await fs.readFile(path.join(candidateRoot, file)));
  }
  for (const file of moves.size > 0 ? [PAGE_FILE, SITE_MAP_FILE] : []) {
    const { text, ...stored } = decodeText(await fs.readFile(path.join(candidateRoot, file)));
    planned.edits.set(
      file,
      encodeText(applyTextEdits(text, editsOfRootFile(file, text, moves)), stored),
    );
  }
  return planned;
}
