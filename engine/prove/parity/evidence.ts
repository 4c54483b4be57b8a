import { snapshotText } from '../../browser/observe/inject.ts';
import { callRuntime } from '../../browser/page/clock.ts';
import { EFFECT_CHANNELS } from '../../browser/page/runtime/api.ts';
import type { PageSession } from '../../browser/page/session.ts';
import { masked } from '../../browser/replay/credentials.ts';
import type { Site } from '../../workspace/site.ts';
import type { ParityChannel } from '../../protocol/parity.ts';
import type { Mask } from '../../protocol/scenario.ts';
import { type GlStream, takeGlStream } from '../../inspect/capture/stream.ts';
import { hexOf, sha256 } from '../../support/hash.ts';
import { shorten } from '../../support/text.ts';
import { CLASS_ATTRIBUTE } from './class-renames.ts';
import { describeEffects, gapsAmong, withFixedBlobs } from './effects.ts';
import { withSortedKeys } from './key-order.ts';
import {
  type Box,
  hideMasked,
  readMarkup,
  readStyledClasses,
  readVisibleText,
  showMasked,
} from './page-readers.ts';
import { describeRequests } from './requests.ts';

export const LINE_CHANNELS = [
  'errors',
  'text',
  'snapshot',
  ...EFFECT_CHANNELS,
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
  /** Effects that could not be read. */
  readonly gaps: readonly string[];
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

function hashOfLines(lines: readonly string[]): string {
  return sha256(withFixedBlobs(lines.join('\n')));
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
  const [markup, styledClasses, storage, gl, statuses] = await Promise.all([
    page.evaluate(readMarkup, selectors),
    page.evaluate(readStyledClasses),
    callRuntime(page, 'closeState'),
    takeGlStream(page),
    session.clock.status(),
  ]);
  const effects = session.effects.take();
  const sent = describeEffects(effects);
  const requests = describeRequests(session);
  const written = {
    requests: hashOfLines([...requests.written, ...sent.written.requests]),
    storage: hashOfLines([...storage.flat().sort(), ...sent.written.storage]),
  };
  const lines = {
    ...sent.meant,
    errors: [...new Set(session.errors.map(normaliseError))].sort(),
    text: [...texts.flat(), ...inSteadyOrder(session.notices)],
    snapshot: snapshot.split('\n'),
    requests: [...requests.meant, ...sent.meant.requests],
    storage: [...storage.flat().map(withSortedKeys).sort(), ...sent.meant.storage],
  };
  const shown = (line: string): string => maskedForComparing(withFixedBlobs(line), session.site);
  for (const channel of LINE_CHANNELS) lines[channel] = lines[channel].map(shown).map(bounded);
  lines.snapshot = [...lines.snapshot, ...markup.map(shown).map(boundedTag)];
  return {
    picture,
    lines,
    written,
    styledClasses,
    gl,
    gaps: gapsAmong(effects).map(shown).map(bounded),
    maskedBoxes: [...boxes, ...masks.filter((mask) => typeof mask !== 'string')],
    hasUntouchedCanvas: statuses.some((frame) => frame.hasUntouchedCanvas),
  };
}

/** The browser reports a download at a moment of its own, so downloads come after all dialogs. */
function inSteadyOrder(notices: readonly string[]): string[] {
  const isDownload = (notice: string): number => Number(notice.startsWith('download: '));
  return notices.toSorted((a, b) => isDownload(a) - isDownload(b));
}
