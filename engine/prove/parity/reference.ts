import type { ParityDifference, ParityState } from '../../protocol/parity.ts';
import type { Tolerance } from '../../protocol/scenario.ts';
import { compareGlStreams } from '../../inspect/capture/stream.ts';
import { countOf } from '../../support/text.ts';
import { type Evidence, LINE_CHANNELS } from './evidence.ts';
import { compareLines, compareWithUnstableLines } from './lines.ts';
import { DonorPicture } from './pixels.ts';

export interface Comparison {
  readonly differences: readonly ParityDifference[];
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

  compare(candidate: Evidence): Comparison {
    const pixels = this.picture.count(candidate.picture);
    const [errors = [], ...otherLines] = LINE_CHANNELS.map((channel) => {
      const runs = [this.evidence.lines[channel], this.second.lines[channel]] as const;
      const difference = this.isUnstableIn(channel)
        ? compareWithUnstableLines(channel, runs, candidate.lines[channel])
        : compareLines(channel, runs[0], candidate.lines[channel]);
      return difference ? [difference] : [];
    });
    // The most telling first: an error explains the pixels, and a uniform's name says more than they do.
    const differences = [
      ...errors,
      ...(this.isUnstableIn('webgl') ? [] : glDifference(this.evidence, candidate)),
      ...otherLines.flat(),
      ...pixelDifference(pixels.different, this.tolerance),
    ];
    return { differences, pixels };
  }
}
