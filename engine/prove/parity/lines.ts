import type { ParityDifference } from '../../protocol/parity.ts';
import { shorten } from '../../support/text.ts';
import type { LineChannel } from './evidence.ts';

const MAX_SHOWN = 40;

const SUBJECTS: Record<LineChannel, string> = {
  errors: 'Page errors differ',
  text: 'The visible text differs',
  snapshot: 'The controls or structure differ',
  requests: 'Requests differ',
  storage: 'Storage differs',
  messages: 'Messages differ',
  downloads: 'Downloads differ',
  clipboard: 'What is copied differs',
  history: 'The history differs',
  dialogs: 'Dialogs differ',
  defaults: 'Prevented defaults differ',
  audio: 'The sound differs',
};

/** The lines of `lines` that `others` lacks, counting repeats. */
export function without(lines: readonly string[], others: readonly string[]): string[] {
  const spare = new Map<string, number>();
  for (const line of others) spare.set(line, (spare.get(line) ?? 0) + 1);
  return lines.filter((line) => {
    const count = spare.get(line) ?? 0;
    spare.set(line, count - 1);
    return count <= 0;
  });
}

function describe(
  channel: LineChannel,
  donorOnly: string[],
  candidateOnly: string[],
): ParityDifference {
  const [lost, gained] = [donorOnly[0], candidateOnly[0]].map(
    (line) => line && `“${shorten(line, 120).replace(/\r?\n/g, '↵')}”`,
  );
  let detail = 'the order has changed';
  if (lost && gained) detail = `${lost} became ${gained}`;
  else if (gained) detail = `${gained} is new`;
  else if (lost) detail = `${lost} is missing`;
  return {
    channel,
    message: `${SUBJECTS[channel]}: ${detail}`,
    donorOnly: donorOnly.slice(0, MAX_SHOWN),
    candidateOnly: candidateOnly.slice(0, MAX_SHOWN),
  };
}

export function compareLines(
  channel: LineChannel,
  donor: readonly string[],
  other: readonly string[],
): ParityDifference | undefined {
  const isSame =
    donor.length === other.length && donor.every((line, index) => line === other[index]);
  return isSame ? undefined : describe(channel, without(donor, other), without(other, donor));
}

/** Where the donor's runs disagree: what both have must be there, and no more may be new than in them. */
export function compareWithUnstableLines(
  channel: LineChannel,
  [first, second]: readonly [readonly string[], readonly string[]],
  candidate: readonly string[],
): ParityDifference | undefined {
  const stable = without(first, without(first, second));
  const missing = without(stable, candidate);
  const added = without(candidate, stable);
  const allowance = Math.max(first.length, second.length) - stable.length;
  if (missing.length === 0 && added.length <= allowance) return undefined;
  return describe(channel, missing, without(without(added, first), second));
}
