import { isUtf8 } from 'node:buffer';
import fs from 'node:fs/promises';
import path from 'node:path';
import { type Route, SITE_MAP_FILE, formatSiteMap } from '../../../workspace/build/site-map.ts';
import { linkOf } from '../intake/entry-page.ts';
import { entryFileOf } from '../../../workspace/urls.ts';
import { plainNameOf, storedNameOf } from '../../../workspace/hosting.ts';
import { RESPONSES_FOLDER, type Site, donorSite, listSiteFiles } from '../../../workspace/site.ts';
import { FILE_CONCURRENCY, mapLimit } from '../../../support/concurrency.ts';
import { DrydockError } from '../../../support/errors.ts';
import { applyTextEdits } from '../../../code/edit.ts';
import { decodeHtml, decodeLinked, listElements } from '../../../code/html.ts';
import type { Workspace } from '../../../workspace/layout.ts';
import { backEndOf } from './back-end.ts';
import { findCopies } from './copies.ts';
import { EntryPage, integrityEdits } from './page.ts';
import { projectFiles } from './project-files.ts';
import { findCodeFiles, sourcePathFor } from './scripts.ts';

/** They describe the deployed bytes, and would mislead after the first edit. */
const SOURCE_MAP = /\.([cm]?js|css)\.map$/i;

/** By URL path, with the bytes that are on the disk. */
async function readDonor(site: Site): Promise<Map<string, Buffer>> {
  const urls = (await listSiteFiles(site)).filter(
    (url) => !url.startsWith(RESPONSES_FOLDER) && !SOURCE_MAP.test(plainNameOf(url)),
  );
  const read = async (url: string): Promise<[string, Buffer]> => [
    url,
    await fs.readFile(path.join(site.folder, storedNameOf(site.hosting ?? {}, url))),
  ];
  return new Map(await mapLimit(urls, FILE_CONCURRENCY, read));
}

/** The files of a Vite project that serves just what the donor serves. */
export async function planSeed(workspace: Workspace): Promise<Map<string, string | Buffer>> {
  const site = await donorSite(workspace);
  const hosting = site.hosting ?? {};
  const donor = await readDonor(site);
  const pageFile = entryFileOf(site, (file) => donor.has(file));
  if (!pageFile) {
    throw new DrydockError(
      'no-page',
      `The donor has no page at ${site.open}. Correct \`open\` in .lab/lab.json.`,
    );
  }
  const copies = await findCopies(donor);
  for (const copy of copies.keys()) donor.delete(copy);
  const { text: html, encoding } = decodeHtml(donor.get(pageFile) as Buffer);
  const page = new EntryPage(pageFile, html, site, copies);
  const loaded = page.loadedFiles();
  // A compressed script with no plain twin becomes a source itself, and the build packs it again.
  for (const file of loaded.keys()) {
    const content = donor.has(file) && (await site.read(file));
    if (content) donor.set(file, content);
  }
  const code = findCodeFiles(donor, loaded);

  const files = new Map<string, string | Buffer>(await projectFiles(workspace.lab.name ?? ''));
  const routes = new Map<string, Route>();
  const taken = new Set<string>();
  const addRoute = (url: string, type: Route['type'], content: string | Buffer): void => {
    let source = sourcePathFor(storedNameOf(hosting, url), type);
    while (taken.has(source.toLowerCase())) source = source.replace(/\.\w+$/, '_$&');
    taken.add(source.toLowerCase());
    routes.set(url, { source, type });
    files.set(source, content);
  };
  for (const [file, content] of donor) {
    const type = code.get(file);
    if (type) addRoute(file, type, isUtf8(content) ? content : decodeLinked(content, encoding));
    else if (file !== pageFile) {
      files.set(`public/${storedNameOf(hosting, file)}`, asPublicFile(file, content));
    }
  }
  const rewritten = page.rewrite(
    (url) => routes.get(url)?.source,
    (url) => donor.has(url) || taken.has(`src/${url}`.toLowerCase()),
  );
  for (const { url, type, text } of rewritten.inline) addRoute(url, type, text);

  files.set('index.html', rewritten.html);
  const { storedAs, headers } = hosting;
  const forBuild = {
    storedAs,
    headers,
    ...(copies.size > 0 && { copies: Object.fromEntries(copies) }),
  };
  return files.set(
    SITE_MAP_FILE,
    formatSiteMap({
      schemaVersion: 'drydock-site/v1',
      base: site.basePath,
      page: pageFile,
      routes: Object.fromEntries(routes),
      hosting: Object.values(forBuild).some(Boolean) ? forBuild : undefined,
      backEnd: backEndOf(site.deployedOrigin, site.recording),
    }),
  );
}

/** Other pages load the same scripts, so they too lose the hashes of their local files. */
function asPublicFile(file: string, content: Buffer): Buffer {
  if (!/\.html?$/i.test(file) || !content.includes('integrity')) return content;
  // One character to a byte, which leaves any code page as it is.
  const html = content.toString('latin1');
  const local = listElements(html).filter(
    (element) => !/^(\w+:|\/\/)/.test(linkOf(element) ?? 'x:'),
  );
  return Buffer.from(applyTextEdits(html, local.flatMap(integrityEdits)), 'latin1');
}
