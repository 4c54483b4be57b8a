// Compares one file of the build with the file that answers at the same URL in the donor.
import { isAscii } from 'node:buffer';
import type { Span } from '../../../code/edit.ts';
import { decodeHtml, decodeLinked } from '../../../code/html.ts';
import type { Assumption } from '../../../protocol/match.ts';
import { sha256 } from '../../../support/hash.ts';
import type { Workspace } from '../../../workspace/layout.ts';
import { type Comparison, type Difference, type Side, needsRefused } from '../comparison.ts';
import type { PageOptions } from '../page/attributes.ts';
import { comparePages } from '../page/compare.ts';
import type { Loading } from '../script/normal-form.ts';
import { compareStyles } from '../style/compare.ts';
import { compareInWorker } from './compare-script.ts';
import { type FileKind, kindOf } from './kinds.ts';
import { type Loadings, outlineOf } from './loading.ts';

export interface FileDifference extends Difference {
  /** The inline script or style that it lies in. */
  readonly inline?: Span;
  /** How many functions share its fate, because they could not be compared one by one. */
  readonly functions?: number;
  /** The side that has no such file. */
  readonly lacking?: 'donor' | 'candidate';
}

export interface FileComparison extends Comparison {
  readonly differences: readonly FileDifference[];
  /** What the offsets of the differences refer to. Empty for an asset. */
  readonly texts: { readonly donor: string; readonly candidate: string };
}

export interface Setting extends Omit<PageOptions, 'page'> {
  readonly workspace: Workspace;
  readonly loadings: Loadings;
  readonly refused: readonly Assumption[];
  readonly entryPage: string;
  /** Those of the two entry pages. */
  readonly encodings: { readonly donor: string; readonly candidate: string };
  /** The built entry page says that it is UTF-8, which then goes for its scripts and styles. */
  readonly declaresUtf8: boolean;
  readonly signal?: AbortSignal;
}

type Found = Omit<FileComparison, 'texts'>;

const NOTHING: Side = { start: 0, end: 0, at: 0 };

function wholeOf(text: string, at = 0): Side {
  return { start: 0, end: text.length, at };
}

async function compareScript(
  donor: string,
  candidate: string,
  loading: Loading,
  setting: Setting,
): Promise<Found> {
  const { workspace, signal } = setting;
  const countFunctions = async (text: string): Promise<number> =>
    (await outlineOf(workspace, text, signal)).functions;
  if (donor === candidate) {
    return { functions: await countFunctions(donor), others: 1, differences: [], assumptions: [] };
  }
  const pair = { ...loading, refused: setting.refused, donor };
  const { facts, fault } = await compareInWorker(workspace, candidate, pair, signal);
  const outcome = facts ?? { obstacle: fault.message, at: 0 };
  if (!('obstacle' in outcome)) return outcome;
  const functions = Math.max(await countFunctions(donor), await countFunctions(candidate));
  const difference: FileDifference = {
    kind: 'top-level',
    name: 'top level',
    message: `The script could not be compared. ${outcome.obstacle}`,
    donor: wholeOf(donor),
    candidate: wholeOf(candidate, outcome.at),
    functions,
  };
  return { functions, others: 1, differences: [difference], assumptions: [] };
}

function placedIn(difference: FileDifference, donor: Span, inline: Span): FileDifference {
  const moved = <Moved extends Span>(span: Moved, by: number): Moved => ({
    ...span,
    start: span.start + by,
    end: span.end + by,
  });
  const sideIn = (side: Side, { start }: Span): Side => ({
    ...moved(side, start),
    at: side.at + start,
  });
  return {
    ...difference,
    donor: sideIn(difference.donor, donor),
    candidate: sideIn(difference.candidate, inline),
    changed: difference.changed?.map((span) => moved(span, inline.start)),
    inline,
  };
}

async function comparePage(
  donor: string,
  candidate: string,
  url: string,
  setting: Setting,
): Promise<Found> {
  const { embedded, ...page } = comparePages(donor, candidate, { ...setting, page: url });
  const parts: Found[] = [page];
  for (const pair of embedded) {
    const before = donor.slice(pair.donor.start, pair.donor.end);
    const now = candidate.slice(pair.candidate.start, pair.candidate.end);
    const loading = {
      url: setting.loadings.of(url).url,
      isModule: pair.kind === 'module',
      isInCycle: false,
    };
    const found =
      pair.kind === 'style'
        ? compareStyles(before, now)
        : await compareScript(before, now, loading, setting);
    const differences = found.differences.map((one) => placedIn(one, pair.donor, pair.candidate));
    parts.push({ ...found, differences });
  }
  return {
    functions: parts.reduce((sum, { functions }) => sum + functions, 0),
    others: parts.reduce((sum, { others }) => sum + others, 0),
    differences: parts.flatMap(({ differences }) => differences),
    assumptions: parts.flatMap(({ assumptions }): readonly Assumption[] => assumptions),
  };
}

function describeAsset(donor: Buffer | undefined, candidate: Buffer | undefined): string {
  if (!donor) return 'The donor has no such file.';
  return candidate
    ? 'Its bytes differ from the donor’s.'
    : 'The build lacks this file of the donor.';
}

function decodeAs(kind: FileKind, content: Buffer | undefined, encoding: string): string {
  if (!content || kind === 'asset') return '';
  return kind === 'page' ? decodeHtml(content).text : decodeLinked(content, encoding);
}

/** Where a refused assumption was not needed for one unit but for the file, all of the file is open. */
function withoutRefused(url: string, found: FileComparison, { refused }: Setting): FileComparison {
  const needed = found.assumptions.find((name) => refused.includes(name));
  if (!needed) return found;
  const { functions, differences, texts } = found;
  const counted = differences.reduce(
    (sum, one) => sum + (one.functions ?? Number(one.kind === 'function')),
    0,
  );
  const whole: FileDifference = {
    kind: 'asset',
    name: url,
    message: needsRefused(needed),
    donor: wholeOf(texts.donor),
    candidate: wholeOf(texts.candidate),
    functions: Math.max(0, functions - counted),
  };
  return {
    ...found,
    differences: [...differences, whole],
    assumptions: found.assumptions.filter((name) => !refused.includes(name)),
  };
}

export async function compareFile(
  url: string,
  donorBytes: Buffer | undefined,
  builtBytes: Buffer | undefined,
  setting: Setting,
): Promise<FileComparison> {
  return withoutRefused(url, await compareByKind(url, donorBytes, builtBytes, setting), setting);
}

async function compareByKind(
  url: string,
  donorBytes: Buffer | undefined,
  builtBytes: Buffer | undefined,
  setting: Setting,
): Promise<FileComparison> {
  const kind = setting.loadings.linked.get(url) ?? kindOf(url);
  const texts = {
    donor: decodeAs(kind, donorBytes, setting.encodings.donor),
    candidate: decodeAs(kind, builtBytes, setting.encodings.candidate),
  };
  const { donor, candidate } = texts;
  if (donorBytes && builtBytes) {
    if (kind === 'page') return { ...(await comparePage(donor, candidate, url, setting)), texts };
    if (kind !== 'asset') {
      const loading = setting.loadings.of(url);
      const found =
        kind === 'style'
          ? compareStyles(donor, candidate)
          : await compareScript(donor, candidate, loading, setting);
      // A build may write `é` for `\u00e9`, and a browser that has to guess reads it as two letters.
      const isPlain = donorBytes.equals(builtBytes) || [donorBytes, builtBytes].every(isAscii);
      if (isPlain || setting.declaresUtf8 || loading.isModule) return { ...found, texts };
      return { ...found, assumptions: [...found.assumptions, 'served-as-utf8'], texts };
    }
    if (donorBytes.equals(builtBytes)) {
      return { functions: 0, others: 1, differences: [], assumptions: [], texts };
    }
  }
  const { workspace, signal } = setting;
  const functions =
    kind === 'script' ? (await outlineOf(workspace, donor + candidate, signal)).functions : 0;
  const difference: FileDifference = {
    kind: 'asset',
    name: url,
    message: describeAsset(donorBytes, builtBytes),
    donor: donorBytes ? wholeOf(donor) : NOTHING,
    candidate: builtBytes ? wholeOf(candidate) : NOTHING,
    lacking: donorBytes ? (builtBytes ? undefined : 'candidate') : 'donor',
    context: builtBytes && sha256(builtBytes),
    functions,
  };
  return { functions, others: 1, differences: [difference], assumptions: [], texts };
}
