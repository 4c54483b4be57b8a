// Bundlers leave out of a map each file that gave them no code. These are written in their place.
import path from 'node:path';
import { type RecoveryContext, resolveInDonor } from '../../inspect/recover/donor.ts';
import type { MappedSource } from './bundles.ts';
import type { SourcePool } from './pool.ts';

export const STYLE_FILE = /\.(css|s[ac]ss|less|styl)$/i;
export const ASSET_FILE =
  /\.(png|jpe?g|gif|svg|webp|avif|ico|woff2?|[ot]tf|eot|mp[34]|ogg|wav|webm|wasm|glb|gltf|html|pdf)$/i;

export interface Forward {
  readonly name: string;
  readonly from: MappedSource;
  /** The export that it is there, or `*` for the whole module. */
  readonly imported: string;
  readonly isType?: boolean;
}

function looseName(file: string): string {
  const stem = file.replace(/(\/index)?\.\w+$/, '');
  return path.posix.basename(stem).replace(/[-_]/g, '').toLowerCase();
}

/** Where a lost file of re-exports at `target` got `name` from, if only one file can be meant. */
export function findForward(pool: SourcePool, target: string, name: string): Forward | undefined {
  if (name === '*' || name === 'default' || target.endsWith('.json')) return undefined;
  const stem = target.replace(/\.[cm]?[jt]sx?$/, '').replace(/\/index$/, '');
  const own = pool.packageOf(`${stem}/`);
  for (const folder of [stem, path.posix.dirname(stem)]) {
    const near = (own?.files ?? [...pool.files.values()].filter((file) => !file.isVendor)).filter(
      (file) => folder === '.' || file.path.startsWith(`${folder}/`),
    );
    const offers = (file: MappedSource, wanted: string): boolean =>
      pool.factsOf(file)?.exported.includes(wanted) ?? false;
    const exporters = near.filter((file) => offers(file, name));
    const namesakes = near.filter((file) => looseName(file.path) === looseName(name));
    const both = exporters.filter((file) => namesakes.includes(file));
    const [from, second] = [both, exporters, namesakes].find(({ length }) => length > 0) ?? [];
    if (second) return undefined;
    if (!from) continue;
    const imported = [name, 'default'].find((wanted) => offers(from, wanted));
    // A file that only has the name is a guess, made for none but those that the lost file was for.
    if (imported !== name && folder !== stem) return undefined;
    return { name, from, imported: imported ?? '*' };
  }
  return undefined;
}

export function formatForward({ name, imported, isType }: Forward, specifier: string): string {
  const clause = imported === name ? `{ ${name} }` : `{ ${imported} as ${name} }`;
  return `export ${isType ? 'type ' : ''}${imported === '*' ? `* as ${name}` : clause} from ${JSON.stringify(specifier)};\n`;
}

/** The URL that the bundle has for an imported asset, whose name may have gained a hash. */
export function findAssetUrl(
  donor: RecoveryContext,
  page: string,
  importer: MappedSource,
  asset: string,
): string | undefined {
  const { name, ext } = path.posix.parse(asset);
  const strings = importer.bundle.text.matchAll(/(?<=["'`])[^"'`\s]{1,300}\.\w{2,5}(?=["'`])/g);
  const urls = [...new Set(Array.from(strings, ([url]) => url))].filter(
    (url) => url.endsWith(ext) && resolveInDonor(donor, page, url),
  );
  const stemOf = (url: string): string => path.posix.basename(url, ext);
  const exact = urls.filter((url) => stemOf(url) === name);
  const hashed = urls.filter((url) => stemOf(url).replace(/[.-][\w-]{8}\w*$/, '') === name);
  const [url, second] = exact.length > 0 ? exact : hashed;
  return second ? undefined : url;
}
