// Puts what a page reported into the order and spelling in which it is compared.
import {
  EFFECT_CHANNELS,
  type Effect,
  type EffectChannel,
} from '../../browser/page/runtime/api.ts';
import { hexOf, sha256 } from '../../support/hash.ts';
import { withSortedKeys } from './key-order.ts';

type Lines = Record<EffectChannel, string[]>;

/** The rest are compared as one hash. */
const MAX_LINES = 2000;

/** Here an effect that is repeated at once changes nothing. */
const IDEMPOTENT =
  /^(replaceState|copy|set cookie|\w+Storage\.|with(out)? cookies)|^\S+( \S+)? is prevented$/;

export function withFixedBlobs(line: string): string {
  return line.replace(/blob:\S+?[0-9a-f-]{36}/g, 'blob:');
}

function inOrder(effects: readonly Effect[], spell: (line: string) => string): string[] {
  const lines = effects
    .map(({ line, subject }) => ({ line: spell(withFixedBlobs(line)), subject }))
    .map(({ line, subject = line }) => ({ line, subject: withFixedBlobs(subject) }))
    .sort((a, b) => Number(a.subject > b.subject) - Number(a.subject < b.subject))
    .map(({ line }) => line)
    .filter((line, index, all) => line !== all[index - 1] || !IDEMPOTENT.test(line));
  const rest = lines.splice(MAX_LINES);
  if (rest.length === 0) return lines;
  return [...lines, `and ${rest.length} more #${hexOf(sha256(rest.join('\n'))).slice(0, 12)}`];
}

/** `meant` forgets the order of keys in JSON, and `written` keeps it. */
export function describeEffects(effects: readonly Effect[]): { meant: Lines; written: Lines } {
  const linesOf = (spell: (line: string) => string): Lines => {
    const entries = EFFECT_CHANNELS.map((name) => {
      const own = effects.filter(({ channel }) => channel === name);
      return [name, inOrder(own, spell)];
    });
    return Object.fromEntries(entries) as Lines;
  };
  return { meant: linesOf(withSortedKeys), written: linesOf((line) => line) };
}

export function gapsAmong(effects: readonly Effect[]): string[] {
  return [...new Set(effects.filter(({ channel }) => channel === 'gap').map(({ line }) => line))];
}
