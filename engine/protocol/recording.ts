import { z } from 'zod';

export const RECORDING_VERSION = 'drydock-recording/v1';

const address = z.string().refine((text) => URL.canParse(text), 'It is not a whole URL');

const strings = z.record(z.string(), z.string());

/** What the app sent, taken apart so that it can be known again. Credentials are left out. */
const sentSchema = z.looseObject({
  /** Each path segment, query parameter and value in the body, by where it stood. */
  fields: strings,
  /** The fields whose value the server had given. They name something, however random they look. */
  given: z.array(z.string()).optional(),
});

const answerSchema = sentSchema.extend({
  method: z.string(),
  url: address,
  status: z.number().int().min(200).max(999),
  headers: strings,
  /** Those that the app's scripts can read, each as the value of a `Set-Cookie` header. */
  cookies: z.array(z.string()).optional(),
  /** In place of `fields`, where the first release kept only the hash of the body that was sent. */
  sentHash: z.string().optional(),
  /** The body's file in `bodies/`, which is named by its SHA-256. */
  body: z
    .string()
    .regex(/^[0-9a-f]{64}$/)
    .optional(),
});

const frameSchema = z.looseObject({
  /** Milliseconds since the stream opened. */
  at: z.number(),
  /** A frame from the app has this, and one from the server has `data`. */
  sent: sentSchema.optional(),
  data: z.string().optional(),
  /** `data` is base64. */
  binary: z.boolean().optional(),
  event: z.string().optional(),
  id: z.string().optional(),
});

const streamSchema = sentSchema.extend({
  kind: z.enum(['websocket', 'events']),
  url: address,
  protocol: z.string().optional(),
  frames: z.array(frameSchema),
});

const gapSchema = z.looseObject({
  url: z.string(),
  /** `computed` stands for all the chunks that one `import()` can name. */
  kind: z.enum(['cut', 'no-body', 'part', 'chunk', 'computed', 'frames']),
});

/** `.lab/recording/index.json` */
export const recordingSchema = z.looseObject({
  schemaVersion: z.literal(RECORDING_VERSION),
  origin: address,
  /** When the app's page was opened, in milliseconds since 1970. */
  recordedAt: z.number().optional(),
  /** The page that was taken as the app, and then the others that could be. */
  pages: z.array(z.string()),
  /** How many of the answers came before the app's page was opened. */
  start: z.number().int().min(0).default(0),
  /** What the browser held when it was. */
  cookies: z.array(z.string()).default([]),
  localStorage: strings.default({}),
  sessionStorage: strings.default({}),
  answers: z.array(answerSchema),
  streams: z.array(streamSchema).default([]),
  /** The credentials that the app reads from this recording, so that they can be masked. */
  secrets: z.array(z.string()).default([]),
  gaps: z.array(gapSchema).default([]),
  /** The donor's files that these answers were moved from, in a workspace of the first release. */
  movedFrom: z.array(z.string()).optional(),
});

export type Recording = z.infer<typeof recordingSchema>;
export type Sent = z.infer<typeof sentSchema>;
export type RecordedAnswer = z.infer<typeof answerSchema>;
export type RecordedFrame = z.infer<typeof frameSchema>;
export type RecordedStream = z.infer<typeof streamSchema>;
export type RecordingGap = z.infer<typeof gapSchema>;

/** A request that neither a file nor the recording answered. */
export interface UnansweredRequest {
  /** An HTTP method, `WebSocket`, or `send` for a frame on one. */
  readonly method: string;
  /** With credentials masked. */
  readonly url: string;
  /** The GraphQL operation, where it is one. */
  readonly operation?: string;
  /** It went to the app's own server, or to one that the recording has data from. */
  readonly toBackEnd: boolean;
}

export interface UnansweredAt extends UnansweredRequest {
  readonly scenario: string;
  /** The explorer led to it. It does what no recorded visitor did, so that is to be expected. */
  readonly isExplored: boolean;
}

export function describeRequest({
  method,
  url,
  operation,
}: Omit<UnansweredRequest, 'toBackEnd'>): string {
  return `${method} ${url}${operation ? ` (${operation})` : ''}`;
}

const GAP_TEXTS: Record<RecordingGap['kind'], (url: string) => string> = {
  cut: (url) =>
    `The browser cut the body of ${url} short, so it was left out. Record it whole: in Firefox, ` +
    'set devtools.netmonitor.responseBodyLimit to 0 in about:config, or give Drydock the URL.',
  'no-body': (url) =>
    `The recording lacks the content of ${url}. Turn the browser's cache off, and record again.`,
  part: (url) => `The recording has only parts of ${url}. Give Drydock the URL to get it whole.`,
  chunk: (url) =>
    `The code can load ${url}, which the recording lacks. Record again, and open that part of the app.`,
  computed: (url) =>
    `The code loads ${url} by a computed name, so the recording has only those that the visit opened.`,
  frames: (url) =>
    `The recording lacks the messages of ${url}. Give Drydock the URL, or save the HAR from Chrome with sensitive data.`,
};

export function describeGap({ kind, url }: RecordingGap): string {
  return GAP_TEXTS[kind](url);
}
