// Chooses which of a lift's proposals go to the matcher.
import type { Span } from '../../../code/edit.ts';
import type { Helpers } from '../../../prove/match/script/helpers/recognise.ts';
import { firstValueOf } from '../../../prove/match/script/helpers/standalone.ts';
import type { Rewrite } from '../../../prove/match/script/sift-work.ts';

function overlap(a: Span, b: Span): boolean {
  return (a.start < b.end && b.start < a.end) || (a.start === b.start && a.end === b.end);
}

/** Those that no earlier round has tried, less any that overlap one before them. */
export function nextRound(proposals: readonly Rewrite[], tried: Set<string>): Rewrite[] {
  const keyOf = (rewrite: Rewrite): string => rewrite.map(({ text }) => text).join('\0');
  const chosen: Rewrite[] = [];
  const taken: Span[] = [];
  for (const rewrite of proposals.filter((one) => !tried.has(keyOf(one)))) {
    if (rewrite.some((edit) => taken.some((other) => overlap(edit, other)))) continue;
    chosen.push(rewrite);
    taken.push(...rewrite);
  }
  for (const rewrite of chosen) tried.add(keyOf(rewrite));
  return chosen;
}

/** A helper is left as the compiler wrote it, so that match goes on knowing it. */
export function outsideHelpers(
  proposals: readonly Rewrite[],
  helpers: Helpers,
): readonly Rewrite[] {
  const parts = new Set([...helpers.values()].flatMap((helper) => helper.parts));
  const inPlace = [...helpers.keys()].filter((holder) => 'type' in holder);
  const spans = [...inPlace, ...[...parts].flatMap((part) => firstValueOf(part) ?? [])];
  const isInside = (edit: Span): boolean =>
    spans.some(({ start, end }) => start <= edit.start && edit.end < end);
  return proposals.filter((rewrite) => !rewrite.some(isInside));
}
