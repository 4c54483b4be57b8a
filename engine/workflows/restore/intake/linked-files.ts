import { decodeText } from '../../../support/text.ts';
import { tryParse } from '../../../code/parse.ts';
import { stringValueOf, walk } from '../../../code/walk.ts';
import type { Exchange } from './traffic.ts';

const ASSET_PATH =
  /^[\w./@~+-]+\.(m?js|css|wasm|json|glb|gltf|bin|ktx2|hdr|png|jpe?g|webp|avif|svg|mp3|ogg|wav|woff2?|ttf)$/i;

/** What a script or style may load later: its source map, lazy chunks, workers and assets. */
export function linkedUrls(exchange: Exchange, pageUrl: string): string[] {
  const { url, contentType = '', body, status } = exchange;
  const isScript = /script/i.test(contentType);
  if (!body || status !== 200 || !(isScript || /css/i.test(contentType))) return [];
  const { text } = decodeText(body);
  const mapLink = [...text.matchAll(/[#@] sourceMappingURL=([^\s*'"`]+)/g)].at(-1)?.[1];
  const relative = isScript ? pathsInScript(text) : pathsInStyle(text);
  const candidates = [
    URL.parse(mapLink ?? `${new URL(url).pathname}.map`, url),
    ...relative.map((path) => URL.parse(path, url)),
    // What a script fetches is relative to the page; only its imports are relative to itself.
    ...(isScript ? relative.map((path) => URL.parse(path, pageUrl)) : []),
  ];
  // Only the hosts that the app has already used are asked.
  const origins = [new URL(url).origin, new URL(pageUrl).origin];
  return candidates.flatMap((found) => (found && origins.includes(found.origin) ? found.href : []));
}

function pathsInScript(text: string): string[] {
  const outcome = tryParse('script.js', text);
  const paths: string[] = [];
  if (outcome.ok) {
    walk(outcome.source.program, (node) => {
      const value = stringValueOf(node);
      if (value && value.length < 300 && ASSET_PATH.test(value)) paths.push(value);
    });
  }
  return paths;
}

function pathsInStyle(text: string): string[] {
  return [...text.matchAll(/url\(\s*["']?([^"')#?\s]+)/g)].flatMap(([, path]) => path ?? []);
}
