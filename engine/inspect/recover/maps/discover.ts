import path from 'node:path';
import { unescape } from 'node:querystring';
import type { MapReport } from '../../../protocol/recover.ts';
import { FILE_CONCURRENCY, mapLimit } from '../../../support/concurrency.ts';
import { explainError } from '../../../support/errors.ts';
import { decodeText, shorten } from '../../../support/text.ts';
import {
  BUNDLE_FILE,
  PAGE_FILE,
  type RecoveryContext,
  filesMatching,
  readDonorFile,
  resolveInDonor,
} from '../donor.ts';
import { type MapSource, type ParsedMap, parseSourceMap, unreadable } from './parse.ts';

export interface DonorMap extends Pick<MapReport, 'path' | 'origin' | 'status' | 'problems'> {
  /** Several bundles may link one map. */
  readonly bundles: readonly string[];
  readonly sources: readonly MapSource[];
  readonly data?: ParsedMap['data'];
}

const TAIL_BYTES = 8 * 1024;
/** JavaScript has no string longer than 512 MB. */
const MAX_TEXT_BYTES = 400_000_000;
const MAP_SUFFIX = /\.map(\.json)?$/i;

/** A link counts only where nothing follows it on its line, since loaders build one in a string. */
const LINK_COMMENT =
  /\/[/*][#@][ \t]*sourceMappingURL=([^\r\n]*?)[ \t]*(?:\*\/[ \t]*)?(?:$|<\/(?:script|style))/gim;
/** Development builds keep a map at the end of each module's `eval` string. */
const EMBEDDED_MAP = /\\n\/\/# sourceMappingURL=(data:application\/json[\w;=-]*;base64,[\w+/=]+)/g;

/** Every map of the donor: linked ones first, then inline ones, then those that nothing links. */
export async function discoverMaps(context: RecoveryContext): Promise<DonorMap[]> {
  const containers = [...filesMatching(context, BUNDLE_FILE), ...filesMatching(context, PAGE_FILE)];
  const linked = new Map<string, string[]>();
  const others: DonorMap[] = [];
  const links = await mapLimit(containers, FILE_CONCURRENCY, (file) =>
    findMapUrls(context, file).catch((error: unknown) => {
      others.push({ path: file, origin: 'inline', bundles: [file], ...failedRead(context, error) });
      return [];
    }),
  );
  containers.forEach((bundle, position) => {
    for (const url of links[position] ?? []) {
      const file = url.startsWith('data:') ? undefined : locateMap(context, bundle, url);
      if (file) linked.set(file, [...(linked.get(file) ?? []), bundle]);
      else
        others.push(
          url.startsWith('data:') ? readInlineMap(bundle, url) : danglingLink(bundle, url),
        );
    }
  });

  const unlinked = filesMatching(context, MAP_SUFFIX).filter((file) => !linked.has(file));
  const files = await mapLimit([...linked.keys(), ...unlinked], FILE_CONCURRENCY, async (file) => {
    const namesake = [file.replace(MAP_SUFFIX, '')].filter((bundle) => context.sizes.has(bundle));
    return {
      path: file,
      origin: linked.has(file) ? 'linked' : 'unlinked',
      bundles: linked.get(file) ?? namesake,
      ...(await readMapFile(context, file)),
    } satisfies DonorMap;
  });
  return [...files.slice(0, linked.size), ...others, ...files.slice(linked.size)];
}

async function findMapUrls(context: RecoveryContext, file: string): Promise<string[]> {
  const size = context.sizes.get(file) ?? 0;
  if (size > TAIL_BYTES && !PAGE_FILE.test(file)) {
    const tail = await readDonorFile(context, file, {
      start: size - TAIL_BYTES,
      length: TAIL_BYTES,
    });
    const urls = linksIn(tail.toString());
    if (urls.length > 0 || size > MAX_TEXT_BYTES) return urls;
  }
  const { text } = decodeText(await readDonorFile(context, file));
  if (!text.includes('sourceMappingURL')) return [];
  const embedded = Array.from(text.matchAll(EMBEDDED_MAP), ([, url = '']) => url);
  return [...new Set([...embedded, ...linksIn(text)])];
}

function linksIn(text: string): string[] {
  const urls = Array.from(text.matchAll(LINK_COMMENT), ([, url = '']) => url);
  return urls.filter((url) => /^data:[^,"'`]*,(%7B|\{|[\w+/=%-]+$)|^[^"'`{]+$/i.test(url));
}

function locateMap(context: RecoveryContext, bundle: string, url: string): string | undefined {
  const beside = path.posix.basename(url.replace(/[?#].*/, ''));
  return resolveInDonor(context, bundle, url) ?? resolveInDonor(context, bundle, beside);
}

function readInlineMap(bundle: string, url: string): DonorMap {
  const comma = url.indexOf(',');
  const payload = url.slice(comma + 1);
  const bytes = /;base64$/i.test(url.slice(0, comma))
    ? Buffer.from(unescape(payload), 'base64')
    : Buffer.from(unescape(payload));
  return { path: bundle, origin: 'inline', bundles: [bundle], ...parseSourceMap(bytes) };
}

function danglingLink(bundle: string, url: string): DonorMap {
  const isRelative = !/^([a-z]+:|\/)/i.test(url);
  return {
    path: shorten(isRelative ? path.posix.join(path.posix.dirname(bundle), url) : url, 300),
    origin: 'linked',
    bundles: [bundle],
    status: 'missing',
    problems: [`${bundle} links it, but the donor does not have it.`],
    sources: [],
  };
}

async function readMapFile(context: RecoveryContext, file: string): Promise<ParsedMap> {
  if ((context.sizes.get(file) ?? 0) > MAX_TEXT_BYTES) return unreadable('It is over 400 MB.');
  return readDonorFile(context, file).then(parseSourceMap, (error) => failedRead(context, error));
}

function failedRead({ signal }: RecoveryContext, error: unknown): ParsedMap {
  signal?.throwIfAborted();
  return unreadable(explainError(error));
}
