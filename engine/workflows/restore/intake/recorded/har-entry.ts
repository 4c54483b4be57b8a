// One entry of a HAR file, as Chrome, Firefox, Safari and Playwright each write it.
import { z } from 'zod';
import type { Exchange, Headers, Message } from './exchange.ts';

/** Browsers differ in what they leave out, and a field that is of no use must not refuse a file. */
function maybe<Schema extends z.ZodType>(schema: Schema): z.ZodCatch<z.ZodOptional<Schema>> {
  return schema.optional().catch(undefined);
}

const text = maybe(z.string());
const number = maybe(z.number());
const pairs = maybe(
  z.array(z.object({ name: z.string(), value: text, httpOnly: maybe(z.boolean()) })),
);
const message = z.object({
  type: text,
  time: number,
  opcode: number,
  data: text,
  eventName: text,
  eventId: text,
});

export const entrySchema = z.object({
  pageref: text,
  startedDateTime: text,
  _resourceType: text,
  _frameref: text,
  _webSocketMessages: maybe(z.array(message)),
  _eventSourceMessages: maybe(z.array(message)),
  request: z.object({
    method: z.string().default('GET'),
    url: z.string(),
    headers: pairs,
    cookies: pairs,
    postData: maybe(z.object({ text, params: pairs, _file: text })),
  }),
  response: z
    .object({
      status: z.number().default(0),
      redirectURL: text,
      headers: pairs,
      cookies: pairs,
      content: z
        .object({
          size: number,
          mimeType: text,
          text: z.string().nullish(),
          encoding: text,
          _file: text,
        })
        .nullish(),
    })
    .nullish(),
});

export type HarEntry = z.infer<typeof entrySchema>;
type HarResponse = NonNullable<HarEntry['response']>;
type Pairs = HarResponse['headers'];

/** By name: the bodies that Playwright keeps in files beside the HAR. */
export type Attachments = ReadonlyMap<string, Buffer>;

const FIREFOX_BODY_LIMIT = 1_048_576;
const BYTE_ORDER_MARK = 3;
const BINARY_FRAME = 2;
const TYPE_BY_DESTINATION: Headers = {
  iframe: 'document',
  frame: 'document',
  empty: 'fetch',
  style: 'stylesheet',
};

function headersOf(list: Pairs = []): Record<string, string> {
  const joined = new Map<string, string>();
  for (const { name, value = '' } of list) {
    const key = name.toLowerCase();
    const separator = key === 'set-cookie' ? '\n' : key === 'cookie' ? '; ' : ', ';
    joined.set(key, joined.has(key) ? `${joined.get(key)}${separator}${value}` : value);
  }
  return Object.fromEntries(joined);
}

function requestBodyOf(
  { postData }: HarEntry['request'],
  attachments: Attachments,
): Buffer | undefined {
  const { text, params = [], _file = '' } = postData ?? {};
  const form = new URLSearchParams(params.map(({ name, value = '' }) => [name, value]));
  return attachments.get(_file) ?? Buffer.from(text || form.toString());
}

function bodyOf({ content, status }: HarResponse, attachments: Attachments): Buffer | undefined {
  const { text, encoding, size, _file = '' } = content ?? {};
  // Firefox gives a redirect the body of the page that it led to.
  if (status === 204 || (status >= 300 && status < 400 && status !== 304)) return Buffer.alloc(0);
  if (text) return Buffer.from(text, encoding === 'base64' ? 'base64' : 'utf8');
  const isEmpty = status !== 304 && (size === 0 || (text === '' && size === undefined));
  return attachments.get(_file) ?? (isEmpty ? Buffer.alloc(0) : undefined);
}

function isJson(body: Buffer): boolean {
  try {
    return typeof JSON.parse(body.toString()) === 'object';
  } catch {
    return false;
  }
}

function wasCut({ content }: HarResponse, headers: Headers, body: Buffer): boolean {
  const sent = headers['content-encoding'] ? 0 : Number(headers['content-length']) || 0;
  // Firefox may give the size of what it kept, and it cuts at a known length.
  const isAtLimit =
    [body.length, content?.text?.length].includes(FIREFOX_BODY_LIMIT) && sent !== body.length;
  const isShort = Math.max(content?.size ?? 0, sent) - body.length > BYTE_ORDER_MARK;
  const hasShrunk = /utf-?(16|32)/i.test(headers['content-type'] ?? '');
  return (isAtLimit || (isShort && !hasShrunk)) && !isJson(body);
}

/** Playwright puts a socket's frames in a file, one to a line. */
function attachedFrames(
  { response }: HarEntry,
  attachments: Attachments,
): HarEntry['_webSocketMessages'] {
  const file =
    response?.status === 101 ? attachments.get(response.content?._file ?? '') : undefined;
  try {
    return file
      ?.toString()
      .trim()
      .split('\n')
      .map((line) => message.parse(JSON.parse(line)));
  } catch {
    // The socket is then named among what the recording lacks.
    return undefined;
  }
}

function messagesOf(entry: HarEntry, attachments: Attachments): Message[] | undefined {
  const all =
    entry._webSocketMessages ?? entry._eventSourceMessages ?? attachedFrames(entry, attachments);
  // Chrome leaves out the data of events unless it is told to keep sensitive data.
  const kept = all?.filter(
    ({ type, data, opcode = 1 }) =>
      type !== 'error' && data !== undefined && [1, BINARY_FRAME].includes(opcode),
  );
  return kept?.map(({ type, time = 0, opcode, data = '', eventName, eventId }) => ({
    isFromApp: type === 'send',
    // Chrome counts seconds, and Playwright milliseconds.
    time: time < 1e11 ? time * 1000 : time,
    data,
    binary: opcode === BINARY_FRAME || undefined,
    event: eventName,
    id: eventId,
  }));
}

function responseHeadersOf({
  headers: list,
  content,
  redirectURL,
  cookies = [],
}: HarResponse): Headers {
  const headers = headersOf(list);
  const type = headers['content-type'] ?? content?.mimeType;
  // Text in a HAR has been decoded already, whatever charset it was sent in.
  const isDecoded = content?.text && !content.encoding;
  const listed = cookies.map(
    ({ name, value = '', httpOnly }) => `${name}=${value}; Path=/${httpOnly ? '; HttpOnly' : ''}`,
  );
  return {
    ...headers,
    'content-type': isDecoded ? type?.replace(/charset=[^;]+/i, 'charset=utf-8') : type,
    location: headers.location || redirectURL || undefined,
    'set-cookie': headers['set-cookie'] ?? (listed.join('\n') || undefined),
  };
}

/** Undefined for a request that failed, or that never left the browser. */
export function exchangeOf(entry: HarEntry, attachments: Attachments): Exchange | undefined {
  const { request, response } = entry;
  const url = URL.parse(request.url);
  if (!response || !url || !/^(http|ws)s?:$/.test(url.protocol)) return undefined;
  const { status } = response;
  if (status !== 101 && !(Number.isInteger(status) && status >= 200 && status < 1000))
    return undefined;
  const requestHeaders = headersOf(request.headers);
  const destination = requestHeaders['sec-fetch-dest'];
  const headers = responseHeadersOf(response);
  const body = request.method === 'HEAD' ? Buffer.alloc(0) : bodyOf(response, attachments);
  const isCut = !!body?.length && wasCut(response, headersOf(response.headers), body);
  const cookies = request.cookies?.map(({ name, value = '' }) => `${name}=${value}`).join('; ');
  return {
    method: request.method.toUpperCase(),
    url: url.href,
    requestHeaders: { cookie: cookies || undefined, ...requestHeaders },
    requestBody: requestBodyOf(request, attachments),
    // A browser writes what it had cached under a 304.
    status: status === 304 && body ? 200 : status,
    headers,
    body: isCut ? undefined : body,
    wasCut: isCut,
    type:
      entry._resourceType?.toLowerCase() ?? TYPE_BY_DESTINATION[destination ?? ''] ?? destination,
    isFrame: destination === undefined ? undefined : destination.endsWith('frame'),
    startedAt: Date.parse(entry.startedDateTime ?? '') || undefined,
    messages: messagesOf(entry, attachments),
    httpOnly: request.cookies?.filter(({ httpOnly }) => httpOnly).map(({ name }) => name),
  };
}
