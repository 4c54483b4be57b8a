import { portablePaths } from '../../../support/portable-paths.ts';
import { countOf } from '../../../support/text.ts';
import type { CollectedSite } from './collected.ts';
import { unwrap } from './entry-page.ts';
import type { SitePlace } from '../../../workspace/urls.ts';
import { findHeaders } from './host-config.ts';
import { findEncodedData, restoreNames, unpackCode } from './host-files.ts';
import { type AskedPlace, locateApp } from './locate-app.ts';

export interface LaidOutSite {
  /** By URL path. */
  readonly files: Map<string, Buffer>;
  readonly place: SitePlace;
  readonly page: Buffer;
}

/** Works out how the collected files were served. What the user should know joins the warnings. */
export async function layOut(
  input: string,
  site: CollectedSite,
  asked: AskedPlace,
): Promise<LaidOutSite> {
  // A recording shows what the host did. For plain files it has to be told from the files.
  const isRecorded = site.origin !== undefined;
  const files = isRecorded ? site.files : unwrap(site.files, asked.open);
  if (!isRecorded) restoreNames(files);
  const unpacked = await unpackCode(input, files);
  const { place, page } = locateApp(input, files, site, asked);
  const encoded = isRecorded ? [] : findEncodedData(files, unpacked);
  const { headers, note } = site.headers
    ? { headers: site.headers }
    : findHeaders(files, place.basePath);
  if (note) site.warnings.push(note);

  const storedAs = portablePaths(files.keys());
  const [first] = storedAs;
  if (first) {
    site.warnings.push(
      `Windows or macOS cannot hold the name of ${countOf(storedAs.size, 'file')}. Each keeps ` +
        `its URL and is stored under another name: ${first[0]} as ${first[1]}.`,
    );
  }
  const hosting = {
    ...place.hosting,
    ...(first && { storedAs: Object.fromEntries(storedAs) }),
    ...(encoded.length > 0 && { encoded }),
    ...(headers.length > 0 && { headers }),
  };
  return { files, place: { ...place, hosting }, page };
}
