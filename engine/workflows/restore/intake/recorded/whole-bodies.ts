import { type Exchange, isWhole } from './exchange.ts';

interface Piece {
  readonly start: number;
  readonly total: number;
  readonly body: Buffer;
}

function pieceOf({ status, headers, body }: Exchange): Piece[] {
  const [, start, total] = /^bytes (\d+)-\d+\/(\d+)$/.exec(headers['content-range'] ?? '') ?? [];
  return status === 206 && body && total
    ? [{ start: Number(start), total: Number(total), body }]
    : [];
}

/** The file, where its pieces cover all of it. */
function join(pieces: readonly Piece[]): Buffer | undefined {
  const parts: Buffer[] = [];
  let length = 0;
  for (const { start, body } of pieces.toSorted((a, b) => a.start - b.start)) {
    if (start > length) return undefined;
    parts.push(body.subarray(length - start));
    length = Math.max(length, start + body.length);
  }
  return length === pieces[0]?.total ? Buffer.concat(parts) : undefined;
}

/** Makes whole responses of ranges, and of those that the browser took from its cache. */
export function withWholeBodies(exchanges: readonly Exchange[]): Exchange[] {
  const byUrl = new Map<string, Exchange[]>();
  for (const exchange of exchanges) {
    const known = byUrl.get(exchange.url) ?? [];
    byUrl.set(exchange.url, known);
    known.push(exchange);
  }
  const joined = new Map([...byUrl].map(([url, all]) => [url, join(all.flatMap(pieceOf))]));
  const latest = new Map<string, Exchange>();
  return exchanges.map((exchange) => {
    const { method, url, status } = exchange;
    if (isWhole(exchange)) latest.set(url, exchange);
    if (method !== 'GET' || isWhole(exchange) || ![200, 206, 304].includes(status)) return exchange;
    const whole = latest.get(url) ?? byUrl.get(url)?.find(isWhole);
    const body = whole?.body ?? joined.get(url);
    if (!body) return exchange;
    const type = whole?.headers['content-type'] ?? exchange.headers['content-type'];
    const headers = {
      ...whole?.headers,
      ...exchange.headers,
      'content-type': type,
      'content-range': undefined,
    };
    return { ...exchange, status: 200, headers, body, wasCut: false };
  });
}
