// Tells what two calls with the same input did differently.
import type { CallDifference } from '../../protocol/old-against-new.ts';
import { withSortedKeys } from '../parity/key-order.ts';
import { without } from '../parity/lines.ts';
import type { Sides, Subject } from './plan.ts';
import type { PlayedCall } from './play.ts';
import type { Call } from './probe/api.ts';

export interface Contrast extends Omit<CallDifference, 'grounds'> {
  /** Why it may mean nothing, even if the app passes this input. */
  readonly excuse?: string;
}

export interface CallPair extends Sides<PlayedCall> {
  readonly contrast?: Contrast;
}

type Found = Omit<Contrast, 'input'>;

const FALSY = new Set(['undefined', 'null', 'false', '0', '""', 'NaN']);

function compareResults(donor: Call, candidate: Call, { outlines }: Subject): Found | undefined {
  const [before, now] = [donor.result, candidate.result];
  if (!before || !now || (before.threw === now.threw && before.text === now.text)) return undefined;
  const found: Found = {
    aspect: 'result',
    was: `${before.threw ? 'threw' : 'returned'} ${before.text}`,
    now: `${now.threw ? 'throws' : 'returns'} ${now.text}`,
  };
  if (before.threw || now.threw) return found;
  if (FALSY.has(before.text) && FALSY.has(now.text))
    return { ...found, excuse: 'A test takes both results for false.' };
  const isAlwaysGiven = outlines.donor.givesValue && outlines.candidate.givesValue;
  // An event's target takes no notice of a result, but for `false`, which parity sees.
  const isListener = /^a \S+ event$/.test(donor.args[0] ?? '');
  return isAlwaysGiven && !isListener
    ? found
    : { ...found, excuse: 'Its result may well be unused.' };
}

function compareLists(
  aspect: Found['aspect'],
  [before, now]: readonly (readonly string[])[],
  words: (line: string | undefined, isPast: boolean) => string,
): Found | undefined {
  const [lost, gained] = [without(before ?? [], now ?? []), without(now ?? [], before ?? [])];
  if (lost.length + gained.length === 0) return undefined;
  const telling = (lines: string[]): string | undefined =>
    lines.find((line) => !line.startsWith('removes')) ?? lines[0];
  return { aspect, was: words(telling(lost), true), now: words(telling(gained), false) };
}

function compareOrder(donor: Call, candidate: Call): Found | undefined {
  for (const [write, before] of Object.entries(donor.order)) {
    const now = candidate.order[write];
    if (now === undefined || now === before) continue;
    const was = `had written ${before || 'nothing'} to the page when ${write} was done`;
    return { aspect: 'order', was, now: `has written ${now || 'nothing'} by then` };
  }
  return undefined;
}

function withNames(text: string, { outlines }: Subject): string {
  return text.replace(
    /^\$(\d+)/,
    (_, at: string) => outlines.candidate.parameters[Number(at)] ?? `argument ${Number(at) + 1}`,
  );
}

function describeInput({ madeUp, args }: Call, subject: Subject): string {
  const parts = madeUp?.length
    ? madeUp.map(({ path, value }) => `$${path} = ${JSON.stringify(value)}`)
    : args
        .slice(0, subject.outlines.candidate.parameters.length)
        .map((text, at) => `$${at} = ${text}`);
  return parts.map((part) => withNames(part, subject)).join(', ') || 'no arguments';
}

function partnerOf(
  { was, now }: Found,
  calls: readonly Call[],
  subject: Subject,
): string | undefined {
  if (subject.tiedTo) return subject.tiedTo;
  if (calls.some(({ isMixed }) => isMixed)) return 'A function that ran with it';
  return subject.isRestyled && `${was}${now}`.includes('"') ? 'A style rule' : undefined;
}

function contrastOf(donor: Call, candidate: Call, subject: Subject): Contrast | undefined {
  const both = [donor, candidate];
  const change = (line: string | undefined, isPast: boolean): string =>
    line
      ? `${isPast ? 'set' : 'sets'} ${withNames(line, subject)}`
      : `${isPast ? 'left' : 'leaves'} that as it was`;
  const page = (line: string | undefined, isPast: boolean): string => {
    if (!line) return `${isPast ? 'left' : 'leaves'} that part of the page alone`;
    return isPast ? line.replace(/^shows/, 'showed').replace(/^removes/, 'removed') : line;
  };
  const effect = (line: string | undefined, isPast: boolean): string =>
    `${isPast ? 'had' : 'has'} ${line ? `the effect “${line}”` : 'no such effect'}`;
  const effectsOf = ({ effects }: Call): string[] => [...new Set(effects.map(withSortedKeys))];
  const found = [
    // One side may give a promise that no caller waits for.
    donor.waits === candidate.waits ? compareResults(donor, candidate, subject) : undefined,
    compareLists(
      'page',
      both.map((call) => call.page),
      page,
    ),
    compareLists('effect', both.map(effectsOf), effect),
    compareLists(
      'change',
      both.map((call) => call.changes),
      change,
    ),
  ].map((one) =>
    one && one.aspect !== 'result' && both.some(({ waits }) => waits)
      ? { ...one, excuse: 'The other side may do the same after it has waited.' }
      : one,
  );
  const all = [...found, compareOrder(donor, candidate)].filter((one) => one !== undefined);
  const chosen = all.find(({ excuse }) => !excuse) ?? all[0];
  if (!chosen) return undefined;
  const partner = partnerOf(chosen, both, subject);
  const tie = partner && `${partner} has changed too, and may make up for it.`;
  return { ...chosen, excuse: chosen.excuse ?? tie, input: describeInput(donor, subject) };
}

/** Calls that started from different states say nothing about the function, and are left out. */
export function pairCalls(
  calls: Sides<readonly PlayedCall[]>,
  subjects: readonly Subject[],
): CallPair[] {
  const keyOf = ({ index, key, start }: Call): string => `${index} ${key} ${start}`;
  const candidates = new Map(calls.candidate.toReversed().map((call) => [keyOf(call), call]));
  return calls.donor.flatMap((donor) => {
    const candidate = candidates.get(keyOf(donor));
    candidates.delete(keyOf(donor));
    const subject = subjects[donor.index];
    if (!candidate || !subject) return [];
    // The donor's own code refuses such an input, so it was never meant for it.
    if (donor.madeUp && donor.result?.threw && donor.result.text === 'a TypeError') return [];
    return [{ donor, candidate, contrast: contrastOf(donor, candidate, subject) }];
  });
}
