import { pageUrl, sitePathOf, type SitePlace } from '../../../workspace/urls.ts';
import { plainNameOf, storedNameOf } from '../../../workspace/hosting.ts';
import { decodeHtml, listElements, scriptKindOf } from '../../../code/html.ts';
import { CLASSIFICATION_VERSION, type Classification } from '../../../workspace/schemas.ts';
import { baseUrlOf, linkOf } from './entry-page.ts';

/** Says where the app's code lives: in its page, in modules, or in classic scripts. */
export function classifyDonor(
  files: ReadonlyMap<string, Buffer>,
  page: Buffer,
  place: SitePlace,
): Classification {
  const elements = listElements(decodeHtml(page).text);
  const base = baseUrlOf(elements, pageUrl(place.basePath, place.open));
  const scripts = elements.filter((element) =>
    ['classic', 'module'].includes(scriptKindOf(element) ?? ''),
  );
  const entryScripts = scripts.flatMap((script) => {
    const url = URL.parse(linkOf(script) ?? 'about:blank', base);
    const file = url ? sitePathOf(url, place) : undefined;
    if (!file || !files.has(file)) return [];
    return files.has(plainNameOf(file)) ? plainNameOf(file) : file;
  });
  const code = [...files].filter(
    ([name]) => /\.[cm]?js$/.test(name) || entryScripts.includes(name),
  );
  const fileBytes = code.reduce((sum, [, content]) => sum + content.length, 0);
  const inlineBytes = scripts.reduce((sum, { content }) => sum + content.end - content.start, 0);

  let classification = 'static';
  if (inlineBytes > fileBytes) classification = 'inline-script';
  else if (scripts.some((script) => scriptKindOf(script) === 'module'))
    classification = 'module-bundle';
  else if (scripts.length > 0) classification = 'classic-bundle';

  const contents = [page, ...code.map(([, content]) => content)];
  return {
    schemaVersion: CLASSIFICATION_VERSION,
    classification,
    entryScripts: entryScripts.map((file) => storedNameOf(place.hosting ?? {}, file)),
    usesWebgl: contents.some((content) => content.includes('createShader')),
  };
}
