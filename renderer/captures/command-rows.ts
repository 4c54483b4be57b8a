import type { StoredCapture } from '../../engine/protocol/spector.ts';

export interface CommandRow {
  readonly key: string;
  /** The draw that the row belongs to, from 0. Calls after the last draw get the next number. */
  readonly draw: number;
  readonly kind: 'heading' | 'command';
  readonly text: string;
  /** For a heading: how many of its calls match. */
  readonly count?: number;
}

/**
 * Each draw heads the calls that led up to it. Without a search only the `open` draw shows them.
 * With one, every draw shows those that match.
 */
export function commandRows(
  { commands, draws }: Pick<StoredCapture, 'commands' | 'draws'>,
  open: number,
  search: string,
): CommandRow[] {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  const matches = (text: string): boolean =>
    words.every((word) => text.toLowerCase().includes(word));
  const groups = draws.map(({ name, args, command }) => ({
    text: `${name}(${args.join(', ')})`,
    end: command ?? commands.length,
  }));
  if ((groups.at(-1)?.end ?? -1) + 1 < commands.length) {
    groups.push({ text: draws.length > 0 ? 'After the last draw' : 'Calls', end: commands.length });
  }

  return groups.flatMap(({ text, end }, draw) => {
    const start = (groups[draw - 1]?.end ?? -1) + 1;
    const calls = commands
      .slice(start, end)
      .map(({ name, argsPreview = [] }, index): CommandRow => {
        const call = `${name}(${argsPreview.join(', ')})`;
        return { key: `call-${start + index}`, draw, kind: 'command', text: call };
      })
      .filter((row) => matches(row.text));
    if (calls.length === 0 && !matches(text)) return [];
    const heading: CommandRow = {
      key: `draw-${draw}`,
      draw,
      kind: 'heading',
      text,
      count: calls.length,
    };
    return words.length > 0 || draw === open ? [heading, ...calls] : [heading];
  });
}
