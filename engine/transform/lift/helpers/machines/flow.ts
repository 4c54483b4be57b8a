// The code of a machine while it is given its structure back.

export interface Jump {
  readonly kind: 'jump';
  to: number;
}

export interface Code {
  readonly kind: 'code';
  /** Text, and the jumps that stand inside it. */
  readonly pieces: readonly (string | Jump)[];
  /** Its text as an expression, if it is one. */
  readonly effect?: string;
  readonly leaves?: boolean;
}

export interface Choice {
  readonly kind: 'if';
  readonly test: Test;
  readonly yes: Item[];
  readonly no: Item[];
}

export interface Test {
  readonly holds: string;
  readonly fails: string;
}

export interface Case {
  readonly test?: string;
  readonly body: Item[];
}

export type Item =
  | Jump
  | Code
  | Choice
  | { readonly kind: 'label'; readonly at: number }
  | {
      readonly kind: 'try';
      readonly attempt: Item[];
      readonly caught?: string;
      readonly rescue?: Item[];
      readonly finish?: Item[];
    }
  /** A jump to `end` leaves it, and one to `again` starts the next turn. */
  | {
      readonly kind: 'loop';
      readonly again: number;
      readonly end: number;
      readonly body: Item[];
      readonly test?: string;
      readonly update?: string;
      readonly start?: string;
      readonly isTidy?: boolean;
    }
  | { readonly kind: 'block'; readonly end: number; readonly body: Item[] }
  | {
      readonly kind: 'switch';
      readonly subject: string;
      readonly end: number;
      readonly cases: Case[];
    };

export interface Range {
  readonly start: number;
  readonly rescue?: number;
  readonly finish?: number;
  readonly end?: number;
}

export interface Blocks {
  /** Each may run on into the next. */
  readonly blocks: Map<number, Item[]>;
  readonly ranges: readonly Range[];
  /** By the label of a catch, the name of its variable. */
  readonly caught: ReadonlyMap<number, string>;
  /** The variables that have to be declared for it. */
  readonly temporaries: readonly string[];
}

/** Where a finally ends. */
export const FINISHED = -1;

export const jump = (to: number): Jump => ({ kind: 'jump', to });

export const opposite = ({ holds, fails }: Test): Test => ({ holds: fails, fails: holds });

export function effect(text: string): Code {
  return { kind: 'code', pieces: [`(${text});`], effect: text };
}

export function listsIn(item: Item): Item[][] {
  switch (item.kind) {
    case 'if':
      return [item.yes, item.no];
    case 'try':
      return [item.attempt, item.rescue ?? [], item.finish ?? []];
    case 'loop':
    case 'block':
      return [item.body];
    case 'switch':
      return item.cases.map(({ body }) => body);
    default:
      return [];
  }
}

export function jumpsIn(items: readonly Item[]): Jump[] {
  return items.flatMap((item) => {
    if (item.kind === 'code') return item.pieces.filter((piece) => typeof piece !== 'string');
    return item.kind === 'jump' ? item : listsIn(item).flatMap(jumpsIn);
  });
}

/** Whether control never reaches the end of a list. */
export function leaves(items: readonly Item[]): boolean {
  const last = items.at(-1);
  if (last?.kind === 'if') return leaves(last.yes) && leaves(last.no);
  if (last?.kind === 'try') return leaves(last.attempt) && (!last.rescue || leaves(last.rescue));
  return last?.kind === 'jump' || (last?.kind === 'code' && !!last.leaves);
}
