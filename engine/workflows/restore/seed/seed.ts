import { isUtf8 } from 'node:buffer';
import fs from 'node:fs/promises';
import path from 'node:path';
import iconv from 'iconv-lite';
import { type Route, SITE_MAP_FILE, formatSiteMap } from '../../../workspace/build/site-map.ts';
import { type SitePlace, entryFileOf, linkOf } from '../intake/entry-page.ts';
import { RESPONSES_FOLDER, donorSite } from '../../../workspace/site.ts';
import { FILE_CONCURRENCY, mapLimit } from '../../../support/concurrency.ts';
import { DrydockError } from '../../../support/errors.ts';
import { listFiles } from '../../../support/files.ts';
import { decodeText } from '../../../support/text.ts';
import { applyTextEdits } from '../../../code/edit.ts';
import { decodeHtml, listElements } from '../../../code/html.ts';
import { type Workspace, donorRoot } from '../../../workspace/layout.ts';
import { EntryPage, integrityEdits } from './page.ts';
import { projectFiles } from './project-files.ts';
import { findCodeFiles, sourcePathFor } from './scripts.ts';

/** They describe the deployed bytes, and would mislead after the first edit. */
const SOURCE_MAP = /\.([cm]?js|css)\.map$/i;

async function readDonor(workspace: Workspace): Promise<Map<string, Buffer>> {
  const root = donorRoot(workspace);
  const names = (await listFiles(root)).filter(
    (name) => !name.startsWith(RESPONSES_FOLDER) && !SOURCE_MAP.test(name),
  );
  const read = async (name: string): Promise<[string, Buffer]> => [
    name,
    await fs.readFile(path.join(root, name)),
  ];
  return new Map(await mapLimit(names, FILE_CONCURRENCY, read));
}

/** The files of a Vite project that serves just what the donor serves. */
export async function planSeed(workspace: Workspace): Promise<Map<string, string | Buffer>> {
  const donor = await readDonor(workspace);
  const place: SitePlace = await donorSite(workspace);
  const pageFile = entryFileOf(place, (file) => donor.has(file));
  if (!pageFile) {
    throw new DrydockError(
      'no-page',
      `The donor has no page at ${place.open}. Correct \`open\` in .lab/lab.json.`,
    );
  }
  const { text: html, encoding } = decodeHtml(donor.get(pageFile) as Buffer);
  const page = new EntryPage(pageFile, html, place);
  const code = findCodeFiles(donor, page.loadedFiles());

  const files = new Map<string, string | Buffer>(await projectFiles(workspace.lab.name ?? ''));
  const routes = new Map<string, Route>();
  const addRoute = (url: string, type: Route['type'], content: string | Buffer): void => {
    let source = sourcePathFor(url, type);
    while (files.has(source)) source = source.replace(/\.\w+$/, '_$&');
    routes.set(url, { source, type });
    files.set(source, content);
  };
  for (const [file, content] of donor) {
    const type = code.get(file);
    if (type) addRoute(file, type, asUtf8(content, encoding));
    else if (file !== pageFile) files.set(`public/${file}`, asPublicFile(file, content));
  }
  const rewritten = page.rewrite(
    (url) => routes.get(url)?.source,
    (url) => donor.has(url),
  );
  for (const { url, type, text } of rewritten.inline) addRoute(url, type, text);

  files.set('index.html', rewritten.html);
  return files.set(
    SITE_MAP_FILE,
    formatSiteMap({
      schemaVersion: 'drydock-site/v1',
      base: place.basePath,
      page: pageFile,
      routes: Object.fromEntries(routes),
    }),
  );
}

/** A browser reads a script with no mark of its own in the code page of its page. */
function asUtf8(content: Buffer, pageEncoding: string): Buffer | string {
  if (isUtf8(content)) return content;
  const decoded = decodeText(content);
  return decoded.hasBom ? decoded.text : iconv.decode(content, pageEncoding);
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
