import fs from 'node:fs/promises';
import path from 'node:path';
import { decodePath } from '../../../workspace/urls.ts';
import { FILE_CONCURRENCY, mapLimit } from '../../../support/concurrency.ts';
import { listFiles, statIfExists } from '../../../support/files.ts';
import { resolveInside } from '../../../support/paths.ts';
import { readZip } from '../../../support/zip.ts';
import { attributeOf, decodeHtml, listElements } from '../../../code/html.ts';
import { linkOf } from './entry-page.ts';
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

/** One page, with what it links to beside it, and the folder that "Save page as" puts there. */
export async function collectSavedPage(file: string): Promise<CollectedSite> {
  const { dir, base, name } = path.parse(file);
  const links = listElements(decodeHtml(await fs.readFile(file)).text)
    .flatMap((element) => attributeOf(element, 'src') ?? linkOf(element) ?? [])
    .map((link) =>
      decodePath(link.replace(/^\.?\/|[?#].*/g, ''))
        .split('/')[0]
        ?.normalize(),
    );
  // The folder's ending is in the browser's language: `_files`, `-Dateien`, `_fichiers`.
  const isSavedFolder = (entry: string): boolean =>
    entry.startsWith(name) && /^[_.-][\p{L}\p{M}]+$/u.test(entry.slice(name.length));
  const site = await collectFolder(
    dir,
    (entry) => entry === base || links.includes(entry.normalize()) || isSavedFolder(entry),
  );
  site.warnings.push(
    `Only ${base} and what it links to were taken. For a whole site, give its folder.`,
  );
  return site;
}

export async function collectZip(file: string): Promise<CollectedSite> {
  const entries = [...(await readZip(file, INTAKE_LIMITS))].filter(([name]) => !CLUTTER.test(name));
  const files = entries.map(([name, content]) => [name.replace(/\/{2,}/g, '/'), content] as const);
  return { files: new Map(files), responses: [], warnings: [] };
}
