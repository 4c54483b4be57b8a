import type { ParityDifference, ParityState } from '../../protocol/parity.ts';
import type { Tolerance } from '../../protocol/scenario.ts';
import { compareGlStreams } from '../../inspect/capture/stream.ts';
import { countOf, shorten } from '../../support/text.ts';
import { findClassRenames, renameInMarkup } from './class-renames.ts';
import { type Evidence, JSON_CHANNELS, type LineChannel, LINE_CHANNELS } from './evidence.ts';
import { compareLines, compareWithUnstableLines } from './lines.ts';
import { DonorPicture } from './pixels.ts';

export interface Comparison {
  readonly differences: readonly ParityDifference[];
  readonly minor?: readonly ParityDifference[];
  readonly pixels: ParityState['pixels'];
}

function pixelDifference(count: number, { pixels: allowed }: Tolerance): ParityDifference[] {
  const message = `${countOf(count, 'pixel differs', 'pixels differ')}`;
  return count > allowed ? [{ channel: 'pixels', message }] : [];
}

function glDifference(donor: Evidence, other: Evidence): ParityDifference[] {
  if (donor.gl === other.gl) return [];
  return compareGlStreams(donor.gl, other.gl).map((message) => ({ channel: 'webgl', message }));
}

/** The donor at one state, from two runs. Only what they agree on is held against a candidate. */
export class Reference {
  readonly evidence: Evidence;
  readonly picture: DonorPicture;
  readonly unstable: readonly ParityDifference[];
  private readonly second: Evidence;
  private readonly tolerance: Tolerance;

  constructor(first: Evidence, second: Evidence, tolerance: Tolerance) {
    this.evidence = first;
    this.second = second;
    this.tolerance = tolerance;
    const masks = [...first.maskedBoxes, ...second.maskedBoxes];
    this.picture = new DonorPicture(first.picture, second.picture, masks, tolerance);
    this.unstable = [
      ...pixelDifference(this.picture.unstable, tolerance),
      ...LINE_CHANNELS.flatMap(
        (channel) => compareLines(channel, first.lines[channel], second.lines[channel]) ?? [],
      ),
      ...glDifference(first, second),
    ];
  }

  get isBlank(): boolean {
    return this.evidence.isBlank ?? (this.evidence.hasUntouchedCanvas || this.picture.isBlank);
  }

  private isUnstableIn(channel: ParityDifference['channel']): boolean {
    return this.unstable.some((difference) => difference.channel === channel);
  }

  private compareChannel(
    channel: LineChannel,
    lines: readonly string[],
  ): ParityDifference | undefined {
    const runs = [this.evidence.lines[channel], this.second.lines[channel]] as const;
    return this.isUnstableIn(channel)
      ? compareWithUnstableLines(channel, runs, lines)
      : compareLines(channel, runs[0], lines);
  }

  private findOtherKeyOrder({ lines, written }: Evidence): ParityDifference[] {
    return JSON_CHANNELS.filter(
      (channel) =>
        written[channel] !== this.evidence.written[channel] &&
        written[channel] !== this.second.written[channel] &&
        !compareLines(channel, this.evidence.lines[channel], lines[channel]),
    ).map((channel) => ({
      channel,
      message: `The ${channel} ${channel === 'storage' ? 'holds' : 'hold'} the same values in another order or spelling.`,
    }));
  }

  private explainByRenames(candidate: Evidence): ParityDifference | undefined {
    const renames = [...findClassRenames(this.evidence, candidate)];
    const back = new Map(renames.map(([from, to]) => [to, from]));
    if (this.compareChannel('snapshot', renameInMarkup(candidate.lines.snapshot, back)))
      return undefined;
    const listed = shorten(renames.map(([from, to]) => `.${from} to .${to}`).join(', '), 200);
    return {
      channel: 'snapshot',
      message: `The page is the same but for renamed classes: ${listed}`,
    };
  }

  compare(candidate: Evidence): Comparison {
    const pixels = this.picture.count(candidate.picture);
    const minor = this.findOtherKeyOrder(candidate);
    const [errors = [], ...otherLines] = LINE_CHANNELS.map((channel) => {
      const difference = this.compareChannel(channel, candidate.lines[channel]);
      const renamed = difference && channel === 'snapshot' && this.explainByRenames(candidate);
      if (renamed) minor.push(renamed);
      return difference && !renamed ? [difference] : [];
    });
    // The most telling first: an error explains the pixels, and a uniform's name says more than they do.
    const differences = [
      ...errors,
      ...(this.isUnstableIn('webgl') ? [] : glDifference(this.evidence, candidate)),
      ...otherLines.flat(),
      ...pixelDifference(pixels.different, this.tolerance),
    ];
    return { differences, minor, pixels };
  }
}
