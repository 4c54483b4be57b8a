// Answers a request from a site's files, as a static host would.
import { isUtf8 } from 'node:buffer';
import { lookup } from 'mime-types';
import { decodeHtml } from '../../code/html.ts';
import { COMPRESSED_ENDING } from '../../support/compression.ts';
import { headersFor, withoutSavedEnding } from '../../workspace/hosting.ts';
import { type Site, isEncoded } from '../../workspace/site.ts';
import { decodePath, filesFor } from '../../workspace/urls.ts';
import type { SiteRequest, SiteResponse } from './respond.ts';

const TYPE_BY_USE: Readonly<Record<string, string>> = {
  script: 'text/javascript',
  stylesheet: 'text/css',
  style: 'text/css',
};

export async function serveFile(
  site: Site,
  sitePath: string,
  request: SiteRequest,
): Promise<SiteResponse | undefined> {
  if (request.method !== 'GET' && request.method !== 'HEAD') return undefined;
  const { search } = new URL(request.url);
  const files = filesFor(sitePath, request.isNavigation, site.hosting?.fallback);
  // A mirroring tool makes the query a part of the file's name.
  const withQuery = search && `${sitePath}${decodePath(search)}`;
  if (Object.hasOwn(site.hosting?.storedAs ?? {}, withQuery)) files.unshift(withQuery);
  for (const file of files) {
    const body = await site.read(file);
    if (!body) continue;
    const name = isEncoded(site, file) ? file.replace(COMPRESSED_ENDING, '') : file;
    const headers = {
      'content-type': typeOf(name, body, request.type),
      ...headersFor(site.hosting ?? {}, sitePath),
    };
    return { status: 200, headers, body, file };
  }
  return undefined;
}

export function mediaTypeOf(file: string): string | undefined {
  const name = withoutSavedEnding(file.replace(/\?.*/s, '')).replace(/\.cjs$/, '.js');
  // The library would take a whole name, such as `html`, for an ending.
  return (name.includes('.') && lookup(name)) || undefined;
}

function typeOf(file: string, body: Buffer, use = ''): string {
  const named = mediaTypeOf(file);
  // A saved `css2` or `load.php` has lost the type that its server gave it.
  const isTelling = /html|json|script|css|wasm/.test(named ?? '');
  const type = (isTelling ? named : (TYPE_BY_USE[use] ?? named)) ?? 'application/octet-stream';
  if (type === 'text/html') return `${type}; charset=${decodeHtml(body).encoding}`;
  // Text in a legacy code page gets no charset, so that its own declaration applies.
  return type.startsWith('text/') && isUtf8(body) ? `${type}; charset=utf-8` : type;
}

/** The part of a whole file that a `Range` header asks for. Several ranges get all of it. */
export function withRange(response: SiteResponse, { method, range }: SiteRequest): SiteResponse {
  if (response.status !== 200 || !response.file || !/^(GET|HEAD)$/.test(method)) return response;
  const size = response.body.length;
  const answer = (status: number, body: Buffer, span?: string): SiteResponse => ({
    ...response,
    status,
    body,
    headers: {
      ...response.headers,
      'accept-ranges': 'bytes',
      'content-length': String(body.length),
      ...(span && { 'content-range': `bytes ${span}/${size}` }),
    },
  });
  const [, from, to] = /^bytes=\s*(\d*)-(\d*)\s*$/i.exec(range ?? '') ?? [];
  const isBackwards = from && to && Number(to) < Number(from);
  if (!(from || to) || isBackwards) return answer(200, response.body);
  const first = from ? Number(from) : Math.max(0, size - Number(to));
  const last = from && to ? Math.min(Number(to), size - 1) : size - 1;
  if (first >= size) return answer(416, Buffer.alloc(0), '*');
  return answer(206, response.body.subarray(first, last + 1), `${first}-${last}`);
}
