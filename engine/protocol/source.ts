import type { GatedChangeResult } from './change.ts';

export interface SourceTree {
  /** Sorted by path. Sizes are in bytes. */
  readonly files: readonly { readonly path: string; readonly size: number }[];
}

export interface SourceText {
  readonly file: string;
  /** Of the whole file as it is on disk. */
  readonly hash: string;
  /** The lines that were asked for. They end in `\n`, whatever the file has. */
  readonly text: string;
  readonly firstLine: number;
  /** Of the whole file. */
  readonly lineCount: number;
}

/** A stretch of one line. Lines and columns count from 1, and columns are UTF-16 units. */
export interface SourceHit {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly length: number;
  /** The text around it, in which it starts at `excerptAt`. */
  readonly excerpt: string;
  readonly excerptAt: number;
}

export interface SourceSearch {
  readonly hits: readonly SourceHit[];
  readonly total: number;
}

export interface SourceEditResult extends GatedChangeResult {
  /** Of the file as the edit left it, for the next edit. Null where there is no file. */
  readonly hash: string | null;
}
