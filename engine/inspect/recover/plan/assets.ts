import path from 'node:path';
import type { AssetMirror, MissingAsset } from '../../../protocol/recover.ts';
import { FILE_CONCURRENCY, mapLimit } from '../../../support/concurrency.ts';
import { decodeText } from '../../../support/text.ts';
import { type RecoveryContext, filesMatching, readDonorFile, resolveInDonor } from '../donor.ts';
import type { DonorPage } from '../pages.ts';
import { REPLAY_FILES } from '../replay-surface.ts';
import { isAssetUrl, isRemote, urlsInStyles } from './asset-names.ts';
import type { ImportResolver } from './imports.ts';
import type { InspectedSource } from './inspect.ts';

const NOT_AN_ASSET = /\.([cm]?js|css|html?|map|map\.json)$|^_responses\//i;

interface Reference {
  readonly reference: string;
  readonly referencedBy: string;
  readonly donorPath?: string;
}

/** Where each of the donor's assets would go in `public/`, and the references that none answers. */
export async function planAssets(
  context: RecoveryContext,
  pages: readonly DonorPage[],
  sources: readonly InspectedSource[],
  resolver: ImportResolver,
): Promise<{ assetMirrorPlan: AssetMirror[]; missingAssets: MissingAsset[] }> {
  const metadata = new Set<string>(Object.values(REPLAY_FILES));
  const assets = [...context.sizes.keys()].filter(
    (file) => !NOT_AN_ASSET.test(file) && !metadata.has(file),
  );
  const references = [
    ...referencesInSources(context, sources, resolver, indexByName(assets)),
    ...(await referencesInDonor(context, pages)),
  ];
  const users = new Map(assets.map((file) => [file, new Set<string>()]));
  for (const { donorPath = '', referencedBy } of references)
    users.get(donorPath)?.add(referencedBy);
  return {
    assetMirrorPlan: Array.from(users, ([donorPath, referencedBy]) => ({
      donorPath,
      targetPath: `public/${donorPath}`,
      bytes: context.sizes.get(donorPath) ?? 0,
      referencedBy: [...referencedBy],
    })),
    missingAssets: references
      .filter(({ donorPath }) => donorPath === undefined)
      .map(({ reference, referencedBy }) => ({ reference, referencedBy })),
  };
}

/** By file name, with and without the hash that a bundler adds. */
function indexByName(assets: readonly string[]): Map<string, string> {
  const unhashed = (name: string): string =>
    name.replace(/[.-]([\da-f]{6,32}|[\w-]{8})(?=\.\w+$)/, '');
  const exact = assets.map((file) => [path.posix.basename(file), file] as const);
  return new Map([...exact.map(([name, file]) => [unhashed(name), file] as const), ...exact]);
}

function referencesInSources(
  context: RecoveryContext,
  sources: readonly InspectedSource[],
  resolver: ImportResolver,
  byName: ReadonlyMap<string, string>,
): Reference[] {
  return sources.flatMap(({ file, assets, imports }) => {
    const imported = imports
      .map(({ specifier }) => specifier)
      .filter((name) => name[0] === '.' && isAssetUrl(name));
    return [...new Set([...assets, ...imported])].flatMap((reference) => {
      const donorPath =
        resolveInDonor(context, file.originalPath, reference) ??
        resolveInDonor(context, '', reference) ??
        byName.get(path.posix.basename(reference.replace(/[?#].*/, '')));
      // A bare `state.json` is far more often a name to save under than an address.
      const isAnswered = resolver.resolves(file, reference) || /^[^/]+\.json$/.test(reference);
      if (isRemote(reference) || (!donorPath && isAnswered)) return [];
      return [{ reference, referencedBy: file.relativePath, donorPath }];
    });
  });
}

async function referencesInDonor(
  context: RecoveryContext,
  pages: readonly DonorPage[],
): Promise<Reference[]> {
  const styles = await mapLimit(
    filesMatching(context, /\.css$/i),
    FILE_CONCURRENCY,
    async (file) => {
      return { file, urls: urlsInStyles(decodeText(await readDonorFile(context, file)).text) };
    },
  );
  return [...pages, ...styles].flatMap(({ file, urls }) =>
    [...new Set(urls)]
      .filter((url) => isAssetUrl(url) && !isRemote(url))
      .map((reference) => ({
        reference,
        referencedBy: file,
        // A fragment of HTML is often shown inside the page at the root.
        donorPath:
          resolveInDonor(context, file, reference) ?? resolveInDonor(context, '', reference),
      })),
  );
}
