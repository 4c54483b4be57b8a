import { snapshotText } from '../../browser/observe/inject.ts';
import { callRuntime } from '../../browser/page/clock.ts';
import type { RequestRecord } from '../../browser/page/network.ts';
import type { PageSession } from '../../browser/page/session.ts';
import { masked } from '../../browser/replay/credentials.ts';
import type { Site } from '../../workspace/site.ts';
import { isOwnOrigin } from '../../workspace/urls.ts';
import type { ParityChannel } from '../../protocol/parity.ts';
import type { Mask } from '../../protocol/scenario.ts';
import { type GlStream, takeGlStream } from '../../inspect/capture/stream.ts';
import { hexOf, sha256 } from '../../support/hash.ts';
import { shorten } from '../../support/text.ts';
import { CLASS_ATTRIBUTE } from './class-renames.ts';
import { withSortedKeys } from './key-order.ts';
import {
  type Box,
  hideMasked,
  readMarkup,
  readStyledClasses,
  readVisibleText,
  showMasked,
} from './page-readers.ts';

export const LINE_CHANNELS = [
  'errors',
  'text',
  'snapshot',
  'requests',
  'storage',
] as const satisfies ParityChannel[];

/** Their lines hold JSON with its keys sorted. */
export const JSON_CHANNELS = ['requests', 'storage'] as const satisfies ParityChannel[];

export type LineChannel = (typeof LINE_CHANNELS)[number];

/** All that was seen of an app at one state. */
export interface Evidence {
  /** A base64 PNG of the viewport. */
  readonly picture: string;
  readonly lines: Readonly<Record<LineChannel, readonly string[]>>;
  /** Hashes of those lines as they were written. */
  readonly written: Readonly<Record<(typeof JSON_CHANNELS)[number], string>>;
  readonly styledClasses: readonly (readonly [name: string, uses: number])[];
  readonly gl: GlStream;
  readonly maskedBoxes: readonly Box[];
  /** It shows a WebGL canvas that has never been drawn on. */
  readonly hasUntouchedCanvas: boolean;
  /** Kept with a cached donor run, so that its picture need not be decoded again. */
  readonly isBlank?: boolean;
}

const MAX_LINE = 400;

/** A long line keeps its start for people and a hash for the comparison. */
function bounded(line: string): string {
  return line.length <= MAX_LINE
    ? line
    : `${shorten(line, MAX_LINE)} #${hexOf(sha256(line)).slice(0, 12)}`;
}

/** A tag keeps its classes whole, so that a rename can be followed. */
function boundedTag(tag: string): string {
  const classes = tag.length > MAX_LINE ? CLASS_ATTRIBUTE.exec(tag)?.[0] : undefined;
  if (classes === undefined) return bounded(tag);
  return `${bounded(tag.replace(` class="${classes}"`, ''))} class="${classes}"`;
}

function withFixedBlobs(line: string): string {
  return line.replace(/blob:\S+?[0-9a-f-]{36}/g, 'blob:');
}

/** A line is masked before it is ever shortened, since half a credential would not be known. */
function maskedForComparing(line: string, { recording }: Site): string {
  const shown = recording ? masked(line, recording.secrets) : line;
  return shown === line ? line : `${shown} #${hexOf(sha256(recording?.hash + line)).slice(0, 12)}`;
}

/** V8 quotes the failing code, with names that a rename changes, and a stack gives positions. */
export function normaliseError(error: string): string {
  return error
    .replace(/\n\s+at .*/g, '')
    .replace(/(?<=: ).+?(?= is not (a function|a constructor|iterable|async iterable))/, '<code>')
    .replace(/(?<=Cannot access )'[^']+'(?= before)/, '<name>')
    .replace(/(?<=Cannot destructure property '[^']*' of )'.*'/, '<code>');
}

/**
 * Scripts and styles that load are left out, because a candidate may split or join its files.
 * Reads count once, since the browser may or may not repeat one.
 */
function describeRequests({ requests, site }: PageSession): string[] {
  const local = (url: string): string =>
    isOwnOrigin(new URL(url), site) ? url.slice(new URL(url).origin.length) : url;
  const isCode = ({ type, file, status }: RequestRecord): boolean =>
    status === 200 && file !== undefined && ['script', 'stylesheet', 'style'].includes(type);
  const describe = ({ method, url, status, body, headers = {} }: RequestRecord): string => {
    const set = Object.entries(headers).map(([name, value]) => `(${name}: ${value})`);
    const sent = [...set, body?.toString('latin1') ?? ''].filter(Boolean).map(withFixedBoundary);
    return [method, local(url), '→', status ?? 'refused', ...sent].join(' ');
  };
  const compared = requests.filter(
    (request) => !isCode(request) && !request.url.endsWith('/favicon.ico'),
  );
  const reads = compared.filter(({ method }) => method === 'GET').map(describe);
  const writes = compared.filter(({ method }) => method !== 'GET').map(describe);
  return [...new Set(reads), ...writes].sort();
}

function withFixedBoundary(body: string): string {
  return body.replace(/WebKitFormBoundary\w{16}/g, 'FormBoundary');
}

/** Errors and requests are those so far, so one that arrives a frame late makes no difference. */
export async function gatherEvidence(
  session: PageSession,
  masks: readonly Mask[],
): Promise<Evidence> {
  const { page } = session;
  const picture = (await session.screenshot()).toString('base64');
  const selectors = masks.filter((mask) => typeof mask === 'string');
  const boxes = selectors.length > 0 ? await page.evaluate(hideMasked, selectors) : [];
  const frames = page.frames().filter((frame) => frame.url() !== '');
  const [texts, snapshot] = await Promise.all([
    Promise.all(
      frames.map((frame) => frame.evaluate(readVisibleText).catch(() => ['(a frame went away)'])),
    ),
    snapshotText(page),
  ]);
  if (selectors.length > 0) await page.evaluate(showMasked);

  // These only read, so they are sent together and share one wait.
  const [markup, styledClasses, sockets, storage, gl, statuses] = await Promise.all([
    page.evaluate(readMarkup, selectors),
    page.evaluate(readStyledClasses),
    callRuntime(page, 'socketAttempts'),
    callRuntime(page, 'takeStorage'),
    takeGlStream(page),
    session.clock.status(),
  ]);
  const lines = {
    errors: [...new Set(session.errors.map(normaliseError))].sort(),
    text: [...texts.flat(), ...session.notices],
    snapshot: snapshot.split('\n'),
    requests: describeRequests(session),
    storage: storage.flat().sort(),
  };
  const written = { requests: '', storage: '' };
  for (const channel of JSON_CHANNELS) {
    const inOrder = channel === 'requests' ? sockets.flat() : [];
    written[channel] = sha256(withFixedBlobs([...lines[channel], ...inOrder].join('\n')));
    lines[channel] = [...lines[channel].map(withSortedKeys).sort(), ...inOrder.map(withSortedKeys)];
  }
  const shown = (line: string): string => maskedForComparing(withFixedBlobs(line), session.site);
  for (const channel of LINE_CHANNELS) lines[channel] = lines[channel].map(shown).map(bounded);
  lines.snapshot = [...lines.snapshot, ...markup.map(shown).map(boundedTag)];
  return {
    picture,
    lines,
    written,
    styledClasses,
    gl,
    maskedBoxes: [...boxes, ...masks.filter((mask) => typeof mask !== 'string')],
    hasUntouchedCanvas: statuses.some((frame) => frame.hasUntouchedCanvas),
  };
}
