import type { Node } from 'oxc-parser';
import { tryParse } from '../../../../code/parse.ts';
import { stringValueOf, walk } from '../../../../code/walk.ts';
import type { RecordingGap } from '../../../../protocol/recording.ts';
import { decodeText } from '../../../../support/text.ts';
import { chunkNamesIn } from './chunk-names.ts';
import { type Exchange, isWhole, mediaTypeIn, withoutQuery } from './exchange.ts';

const ASSET_PATH =
  /^[\w./@~+-]+\.(m?js|css|wasm|json|glb|gltf|bin|ktx2|hdr|png|jpe?g|webp|avif|svg|mp3|ogg|wav|woff2?|ttf)$/i;

function programOf(exchange: Exchange): Node | undefined {
  if (!isWhole(exchange) || mediaTypeIn(exchange) !== 'text/javascript') return undefined;
  const outcome = tryParse('script.js', decodeText(exchange.body as Buffer).text);
  return outcome.ok ? outcome.source.program : undefined;
}

/** The chunks that a script at `url` can load. Those of kind `computed` are patterns. */
function chunksOf(program: Node, url: string, pageUrl: string): RecordingGap[] {
  const { imports, listed, computed, publicPath } = chunkNamesIn(program);
  const resolve = (name: string, base: string): string[] =>
    URL.canParse(name, base) ? [new URL(name, base).href] : [];
  // Without a stated folder, webpack goes up from its own script to where the names start.
  const inTable = (name: string): string[] => {
    if (publicPath) return resolve(publicPath + name, pageUrl);
    const top = url.lastIndexOf(`/${name.split('/')[0]}/`);
    return resolve(name, top > new URL(url).origin.length - 1 ? url.slice(0, top + 1) : url);
  };
  const named = [...imports.flatMap((name) => resolve(name, url)), ...listed.flatMap(inTable)];
  return [
    ...named.map((found) => ({ kind: 'chunk' as const, url: found })),
    ...computed
      .flatMap((name) => resolve(name, url))
      .map((found) => ({ kind: 'computed' as const, url: found })),
  ];
}

/** What a script or style may load later: its source map, lazy chunks, workers and assets. */
export function linkedUrls(exchange: Exchange, pageUrl: string): string[] {
  const { url, body } = exchange;
  const program = programOf(exchange);
  if (!body || !isWhole(exchange) || !/^text\/(javascript|css)$/.test(mediaTypeIn(exchange)))
    return [];
  const { text } = decodeText(body);
  const mapLink = [...text.matchAll(/[#@] sourceMappingURL=([^\s*'"`]+)/g)].at(-1)?.[1];
  const relative = program ? pathsInScript(program) : pathsInStyle(text);
  const chunks = program
    ? chunksOf(program, url, pageUrl).filter(({ kind }) => kind === 'chunk')
    : [];
  const candidates = [
    ...chunks.map((chunk) => new URL(chunk.url)),
    URL.parse(mapLink ?? `${new URL(url).pathname}.map`, url),
    ...relative.map((path) => URL.parse(path, url)),
    // What a script fetches is relative to the page; only its imports are relative to itself.
    ...(program ? relative.map((path) => URL.parse(path, pageUrl)) : []),
  ];
  // Only the hosts that the app has already used are asked.
  const origins = [new URL(url).origin, new URL(pageUrl).origin];
  return candidates.flatMap((found) => (found && origins.includes(found.origin) ? found.href : []));
}

/** The chunks that the app's `files` can load, and that are not among them. */
export function findMissingChunks(files: readonly Exchange[], pageUrl: string): RecordingGap[] {
  const held = new Map(files.map((file) => [withoutQuery(file.url), file]));
  const chunks = [...held.values()].flatMap((file) => {
    const program = programOf(file);
    return program ? chunksOf(program, file.url, pageUrl) : [];
  });
  return chunks.filter(({ url }) => !held.has(withoutQuery(url)));
}

function pathsInScript(program: Node): string[] {
  const paths: string[] = [];
  walk(program, (node) => {
    const value = stringValueOf(node);
    if (value && value.length < 300 && ASSET_PATH.test(value)) paths.push(value);
  });
  return paths;
}

function pathsInStyle(text: string): string[] {
  return [...text.matchAll(/url\(\s*["']?([^"')#?\s]+)/g)].flatMap(([, path]) => path ?? []);
}
