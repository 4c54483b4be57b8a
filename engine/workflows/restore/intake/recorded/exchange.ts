import type { Recording } from '../../../../protocol/recording.ts';

export type Headers = Readonly<Record<string, string | undefined>>;
export type Stored = Pick<Recording, 'localStorage' | 'sessionStorage'>;

/** A WebSocket frame, or a server-sent event. */
export interface Message {
  readonly isFromApp: boolean;
  /** Milliseconds since 1970. */
  readonly time: number;
  readonly data: string;
  /** `data` is base64. */
  readonly binary?: boolean;
  readonly event?: string;
  readonly id?: string;
}

/** A request and its response, whole and with their credentials. This is never written. */
export interface Exchange {
  readonly method: string;
  readonly url: string;
  /** Names are in lower case. */
  readonly requestHeaders: Headers;
  readonly requestBody?: Buffer;
  readonly status: number;
  /** Repeated `set-cookie` headers are on lines of their own. */
  readonly headers: Headers;
  /** Undefined where the recording lacks it. */
  readonly body?: Buffer;
  /** The browser kept only the body's start. */
  readonly wasCut?: boolean;
  /** What asked, where the recording says: `document`, `script`, `fetch` and so on. */
  readonly type?: string;
  /** A document in a frame, where the recording says. */
  readonly isFrame?: boolean;
  /** Milliseconds since 1970. */
  readonly startedAt?: number;
  readonly messages?: readonly Message[];
  /** The request's cookies that no script can read, where the recording says. */
  readonly httpOnly?: readonly string[];
  /** For a document: what its scripts found in storage. */
  readonly stored?: Stored;
}

export function mediaType(contentType = ''): string {
  const type = contentType.split(';')[0]?.trim().toLowerCase() ?? '';
  return /(java|ecma)script/.test(type) ? 'text/javascript' : type;
}

export function mediaTypeIn({ headers }: Exchange): string {
  return mediaType(headers['content-type']);
}

/** Whether a script asked for it as data. */
export function wasFetched({ type }: Exchange): boolean {
  return type === 'fetch' || type === 'xhr';
}

export function isWhole({ method, status, body }: Exchange): boolean {
  return method === 'GET' && status === 200 && !!body;
}

export function isPage(exchange: Exchange): boolean {
  const isDocument = (exchange.type ?? 'document') === 'document' || exchange.type === 'other';
  const isHtml = /^(text\/html|application\/xhtml\+xml)$/.test(mediaTypeIn(exchange));
  return isWhole(exchange) && isDocument && isHtml && exchange.body?.length !== 0;
}

export function isSocket({ url, status }: Exchange): boolean {
  return status === 101 || url.startsWith('ws');
}

export function isEventStream(exchange: Exchange): boolean {
  return mediaTypeIn(exchange) === 'text/event-stream' && exchange.status === 200;
}

export function isText(exchange: Exchange): boolean {
  return /^text\/|json|xml|urlencoded|^$/.test(mediaTypeIn(exchange));
}

export function withoutQuery(url: string): string {
  return url.replace(/[?#].*/s, '');
}
