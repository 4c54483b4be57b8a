import path from 'node:path';
import { donorSite } from '../../page/site.ts';
import { decodePath, pageUrl, sitePathOf } from '../../page/urls.ts';
import { listFiles } from '../../support/files.ts';
import { decodeText } from '../../support/text.ts';
import { isScriptFile } from '../../syntax/parse.ts';
import { type Workspace, donorRoot } from '../../workspace/layout.ts';
import { readEntryPage } from '../../syntax/entry-page.ts';
import { analyseModuleText } from './project.ts';
import { isBare } from './resolve.ts';

/** Whether the donor names `specifier` too, and cannot load it either. */
export async function danglesInDonor(workspace: Workspace, specifier: string): Promise<boolean> {
  const site = await donorSite(workspace);
  const files = await listFiles(donorRoot(workspace));
  const isServed = (file: string): boolean => {
    const url = new URL(specifier, pageUrl(site.basePath, encodeURI(file)));
    return files.includes(sitePathOf(url, site) ?? decodePath(url.pathname));
  };
  let isNamed = false;
  for (const file of files.filter((name) => isScriptFile(name) || /\.html?$/i.test(name))) {
    const { text } = decodeText((await site.read(file)) ?? Buffer.alloc(0));
    const page = isScriptFile(file) ? undefined : readEntryPage(text);
    const mapped = Object.keys(page?.importMap.imports ?? {});
    if (
      mapped.some((key) => key === specifier || (key.endsWith('/') && specifier.startsWith(key)))
    ) {
      return false;
    }
    if (!text.includes(specifier)) continue;
    if (page?.scripts.some(({ src }) => src === specifier)) {
      if (isServed(file)) return false;
      isNamed = true;
    }
    for (const script of page?.scripts.map((inline) => inline.text) ?? [text]) {
      const { facts } = await analyseModuleText(script, page ? undefined : path.basename(file));
      if (!facts?.imports.some((found) => found.specifier === specifier)) continue;
      if (!isBare(specifier) && isServed(file)) return false;
      isNamed = true;
    }
  }
  return isNamed;
}
