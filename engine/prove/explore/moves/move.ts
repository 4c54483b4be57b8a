import type { Step } from '../../../protocol/scenario.ts';
import type { Clue } from '../clues.ts';

/** Something that a visitor could do next. */
export interface Move {
  /** The same for the same move on a later look at the page. */
  readonly key: string;
  /** Moves of one kind lose their rank together when they find nothing. */
  readonly kind: string;
  readonly rank: number;
  readonly steps: readonly Step[];
  /** The checkboxes that it ticks, unless they are ticked already. */
  readonly boxes?: readonly string[];
  readonly isAimed?: boolean;
  /** It leads to another view, which may show what has been done in this one. */
  readonly changesView?: boolean;
  /** It may show something new without running any code. */
  readonly showsMore?: boolean;
  /** The key of the move that must be on offer for this one to be possible. The default is its own. */
  readonly needs?: string;
  /** Words on the page, which tell the app's own code from its libraries'. */
  readonly words?: readonly string[];
  /** The same move with other values, from the constants of the code that it ran. */
  readonly vary?: (clues: readonly Clue[]) => Move[];
}

/** What leaves a view comes after what can be done there, and what takes things away comes late. */
export const RANK = {
  canvas: 40,
  form: 36,
  control: 32,
  gesture: 29,
  link: 28,
  revisit: 28,
  variation: 26,
  probe: 24,
  aside: 20,
  removal: 14,
  surroundings: 16,
  guess: 10,
} as const;

/** A move that can be made on any page. */
export const ANYWHERE = 'anywhere';

/** A move that is known by its steps. */
export function moveOf(
  kind: string,
  rank: number,
  steps: readonly Step[],
  rest?: Partial<Move>,
): Move {
  // A counter in a label does not make another control.
  const key = JSON.stringify(steps, (name, value: unknown) =>
    name === 'label' && typeof value === 'string' ? value.replace(/\d+/g, '') : value,
  );
  return { key, kind, rank, steps, ...rest };
}
