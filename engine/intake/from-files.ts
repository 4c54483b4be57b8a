import fs from 'node:fs/promises';
import path from 'node:path';
import { FILE_CONCURRENCY, mapLimit } from '../support/concurrency.ts';
import { listFiles, statIfExists } from '../support/files.ts';
import { resolveInside } from '../support/paths.ts';
import { readZip } from '../support/zip.ts';
import { type CollectedSite, INTAKE_LIMITS, checkIntakeSize } from './collected.ts';

const CLUTTER = /(^|\/)(\.git|__MACOSX|\.DS_Store|Thumbs\.db|desktop\.ini)($|\/)/i;

/** `only` names top-level entries to take, where the folder holds other things too. */
export async function collectFolder(
  folder: string,
  only?: (name: string) => boolean,
): Promise<CollectedSite> {
  const warnings: string[] = [];
  const links: string[] = [];
  let seen = 0;
  const names = await listFiles(folder, {
    onLink: (link) => links.push(link),
    skip: (file) => {
      checkIntakeSize(folder, ++seen, 0);
      return CLUTTER.test(file) || (!file.includes('/') && only?.(file) === false);
    },
  });
  for (const link of links) {
    const target = await resolveInside(folder, link).then(statIfExists, () => undefined);
    if (target?.isFile()) names.push(link);
    else warnings.push(`${link} is a link to a folder or to something outside, and was left out.`);
  }

  const locate = (name: string): string => path.join(folder, name);
  const stats = await mapLimit(names, FILE_CONCURRENCY, (name) => fs.stat(locate(name)));
  const bytes = stats.reduce((sum, { size }) => sum + size, 0);
  checkIntakeSize(folder, names.length, bytes);
  const files = await mapLimit(names, FILE_CONCURRENCY, async (name) => {
    return [name, await fs.readFile(locate(name))] as const;
  });
  return { files: new Map(files), responses: [], warnings };
}

/** One page, with the folder that a browser's "Save page as" puts beside it. */
export function collectSavedPage(file: string): Promise<CollectedSite> {
  const { dir, base, name } = path.parse(file);
  // The folder's ending is in the browser's language: `_files`, `-Dateien`, `_fichiers`.
  const belongs = (entry: string): boolean =>
    entry === base || (entry.startsWith(name) && /^[_.-]\p{L}+$/u.test(entry.slice(name.length)));
  return collectFolder(dir, belongs);
}

export async function collectZip(file: string): Promise<CollectedSite> {
  const entries = [...(await readZip(file, INTAKE_LIMITS))].filter(([name]) => !CLUTTER.test(name));
  return { files: new Map(entries), responses: [], warnings: [] };
}
