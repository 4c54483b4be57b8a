import { type Route, type SiteMap, readSiteMap } from '../../workspace/build/site-map.ts';
import type { Job } from '../../protocol/operation.ts';
import { type RecoveryContext, readDonorFile, scanDonor } from '../../inspect/recover/donor.ts';
import { type DonorMap, discoverMaps } from '../../inspect/recover/maps/discover.ts';
import { nameSources } from '../../inspect/recover/maps/sources.ts';
import { decodeText } from '../../support/text.ts';
import { type Workspace, donorRoot } from '../../workspace/layout.ts';
import { readLiveFile } from '../../workspace/transaction.ts';
import { STYLE_FILE } from './stand-ins.ts';

export interface MappedSource {
  /** Where it was in the original project. */
  readonly path: string;
  /** Empty where the map lacks it. */
  readonly content: string;
  readonly isMissing: boolean;
  readonly isVendor: boolean;
  /** A script that a loader made of a stylesheet. It is only ever used as it was deployed. */
  readonly isStyleCode: boolean;
  /** Its place in the map's list of sources, and its name there. */
  readonly index: number;
  readonly name: string;
  readonly bundle: MappedBundle;
}

/** A script or stylesheet of the site, with a map that holds the text of its sources. */
export interface MappedBundle {
  readonly url: string;
  readonly route: Route;
  readonly text: string;
  readonly map: DonorMap;
  readonly sources: MappedSource[];
}

export interface MappedSite {
  readonly donor: RecoveryContext;
  readonly siteMap: SiteMap;
  readonly bundles: readonly MappedBundle[];
  /** The text of each stylesheet in any map, by its path in the original project. */
  readonly sheets: ReadonlyMap<string, string>;
}

/** The path of the script that puts a stylesheet into the page. */
export function injectorOf(stylesheet: string): string {
  return `${stylesheet}.inject.js`;
}

/** Webpack's maps have what its loaders made of a stylesheet under the name of that. */
function styleCodePathOf(file: string, content: string | null): string | undefined {
  if (!STYLE_FILE.test(file) || content === null) return undefined;
  if (/style-loader\/[\w/]+\.js/.test(content)) return injectorOf(file);
  return /css-loader\/[\w/-]+\.js/.test(content) ? `${file}.rules.js` : undefined;
}

/** Undefined for a candidate without a site map. */
export async function readMappedSite(
  workspace: Workspace,
  job: Job,
): Promise<MappedSite | undefined> {
  const siteMap = await readSiteMap(workspace);
  if (!siteMap) return undefined;
  const donor = await scanDonor(donorRoot(workspace), job);
  const maps = (await discoverMaps(donor)).filter(({ status }) => status === 'valid');
  const bundles: MappedBundle[] = [];
  for (const [url, route] of Object.entries(siteMap.routes)) {
    const [map, second] = maps.filter(({ bundles }) => bundles.includes(url));
    if (!map || second || !map.sources.some(({ content }) => content)) continue;
    const { text } = decodeText(await readDonorFile(donor, url));
    const bundle: MappedBundle = { url, route, text, map, sources: [] };
    for (const [index, source] of nameSources(map).sources.entries()) {
      const { content, kind, name, query } = source;
      const made = styleCodePathOf(source.path, content);
      // A loader's output for part of a file has a query, and is not what anybody wrote.
      if (!name || kind === 'generated' || (query !== '' && !made)) continue;
      bundle.sources.push({
        path: made ?? source.path,
        isStyleCode: made !== undefined,
        content: content ?? '',
        isMissing: content === null,
        isVendor: kind === 'vendor',
        index,
        name,
        bundle,
      });
    }
    bundles.push(bundle);
  }
  const sheets = maps
    .flatMap((map) => nameSources(map).sources)
    .filter(({ path, content, query }) => STYLE_FILE.test(path) && content !== null && !query)
    .filter(({ path, content }) => !styleCodePathOf(path, content))
    .map(({ path, content }) => [path, content ?? ''] as const);
  return { donor, siteMap, bundles, sheets: new Map(sheets) };
}

export async function isAsDeployed(
  workspace: Workspace,
  { donor }: MappedSite,
  { url, route }: Pick<MappedBundle, 'url' | 'route'>,
): Promise<boolean> {
  // A part of the page has a route, and no file of the donor.
  if (!donor.sizes.has(url)) return false;
  const live = await readLiveFile(workspace, route.source);
  return live?.equals(await readDonorFile(donor, url)) ?? false;
}
