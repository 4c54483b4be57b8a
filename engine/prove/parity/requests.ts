// Requests as lines that say what a server would understand by them.
import { isUtf8 } from 'node:buffer';
import type { RequestRecord } from '../../browser/page/network.ts';
import type { PageSession } from '../../browser/page/session.ts';
import { isOwnOrigin } from '../../workspace/urls.ts';
import { withSortedKeys } from './key-order.ts';

const BOUNDARY = /;\s*boundary="?([^";]+)"?/i;

/** Fields with one name make a list, as do `a[][x]` and `a[][y]`, so those keep their order. */
function sortedByName(fields: readonly string[], nameOf: (field: string) => string): string[] {
  const keyOf = (field: string): string => nameOf(field).replace(/(\[\]|%5B%5D).*/i, '');
  return fields.toSorted((a, b) => Number(keyOf(a) > keyOf(b)) - Number(keyOf(a) < keyOf(b)));
}

/** Only for `name=value` pairs. Any other query is a language of its own. */
function withSortedFields(query: string): string {
  const fields = query.split('&');
  if (!fields.every((field) => /^[^=]+=/.test(field))) return query;
  return sortedByName(fields, (field) => field.slice(0, field.indexOf('='))).join('&');
}

function withSortedParts(body: string, boundary: string): string {
  const [before = '', ...parts] = body.split(`--${boundary}`);
  const after = parts.pop() ?? '';
  const nameOf = (part: string): string => /\bname="([^"]*)"/.exec(part)?.[1] ?? '';
  const sorted = sortedByName(parts, nameOf).map((part) =>
    withSortedKeys(part.replace(/^\r\n|\r\n$/g, '').replace('\r\n\r\n', ' ')),
  );
  return [before, ...sorted, after.trim()].join(' | ');
}

function textOf(body?: Buffer): string {
  return body?.toString(isUtf8(body) ? 'utf8' : 'latin1') ?? '';
}

/** The parts of a request after its method, with a boundary that is the same in every run. */
function partsOf({ headers = {}, body }: RequestRecord, byMeaning: boolean): string[] {
  const text = textOf(body);
  const type = headers['content-type'] ?? '';
  // A form that navigates shows no headers.
  const boundary = BOUNDARY.exec(type)?.[1] ?? /^--(----WebKitFormBoundary\w+)/.exec(text)?.[1];
  const plainType = type.replace(BOUNDARY, '');
  const spelled = byMeaning ? plainType.toLowerCase().replace(/\s*;\s*/g, '; ') : plainType;
  const set = Object.entries(headers).map(
    ([name, value]) => `(${name}: ${name === 'content-type' ? spelled : value})`,
  );
  if (!byMeaning) return [...set, boundary ? text.replaceAll(boundary, 'boundary') : text];
  if (boundary) return [...set, withSortedParts(text, boundary)];
  return [...set, /form-urlencoded/i.test(type) ? withSortedFields(text) : text];
}

/**
 * Scripts and styles that load are left out, because a candidate may split or join its files.
 * Reads count once, since the browser may or may not repeat one.
 */
export function describeRequests({ requests, site }: Pick<PageSession, 'requests' | 'site'>): {
  meant: string[];
  written: string[];
} {
  const local = (url: string): string =>
    isOwnOrigin(new URL(url), site) ? url.slice(new URL(url).origin.length) : url;
  const isCode = ({ type, file, status }: RequestRecord): boolean =>
    status === 200 && file !== undefined && ['script', 'stylesheet', 'style'].includes(type);
  const compared = requests.filter(
    (request) => !isCode(request) && !request.url.endsWith('/favicon.ico'),
  );
  const linesOf = (byMeaning: boolean): string[] => {
    const describe = (request: RequestRecord): string => {
      const { method, url, status = 'refused' } = request;
      const address = byMeaning ? local(url).replace(/(?<=\?).*/s, withSortedFields) : local(url);
      const parts = partsOf(request, byMeaning).filter(Boolean);
      const line = [method, address, '→', status, ...parts].join(' ');
      return byMeaning ? withSortedKeys(line) : line;
    };
    const reads = compared.filter(({ method }) => method === 'GET').map(describe);
    const writes = compared.filter(({ method }) => method !== 'GET').map(describe);
    return [...new Set(reads), ...writes].sort();
  };
  return { meant: linesOf(true), written: linesOf(false) };
}
