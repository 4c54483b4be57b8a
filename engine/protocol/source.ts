import type { GatedChangeResult } from './change.ts';
import type { Evidence, UnmatchedUnit } from './match.ts';

/** Where a file came from, if the app was rebuilt from source maps. */
export interface SourceOrigin {
  /**
   * `authored` and `vendored` are the maps' text, and `generated` stands in for what no map holds.
   * `fallback` is deployed code in place of a source, and `reference` a source that is not built.
   */
  readonly kind: 'authored' | 'vendored' | 'generated' | 'fallback' | 'reference';
  /** Why it fell back, or how it differs from the map. */
  readonly note?: string;
  /** For a fallback, the file that has the map's text. */
  readonly reference?: string;
}

export interface SourceTree {
  /** Sorted by path. Sizes are in bytes. */
  readonly files: readonly {
    readonly path: string;
    readonly size: number;
    readonly origin?: SourceOrigin;
  }[];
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

export interface SourcePlace {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** A file of the donor by its URL path, or the inline script with that number in a page. */
export interface DonorPart {
  readonly url: string;
  readonly inline?: number;
}

/** Offsets are into the text that `source.read` gives. */
export interface SourceFunction {
  readonly name: string;
  readonly start: number;
  readonly end: number;
  /** Absent until this candidate has been paired, and for a function that the build leaves out. */
  readonly evidence?: Evidence;
  /** Whether a scenario ran it. Absent until parity has run on this candidate. */
  readonly ran?: boolean;
  /** Its counterpart, by its number among the functions of that part. */
  readonly donor?: DonorPart & { readonly index: number };
}

export interface SourceOutline {
  /** Of the file that it is about. */
  readonly hash: string;
  /** In source order, so an inner function follows the one around it. */
  readonly functions: readonly SourceFunction[];
  /** What the top level declares. */
  readonly declarations: readonly { name: string; start: number; end: number }[];
  readonly isPaired: boolean;
  /** The part of the donor that the file comes from. */
  readonly donor?: DonorPart;
}

export interface SourcePairing {
  readonly candidateHash: string;
  readonly unmatched: readonly UnmatchedUnit[];
}

/** A part of the donor, laid out for reading. */
export interface DonorCode {
  /** Its extension gives the language. */
  readonly name: string;
  readonly text: string;
  readonly functions: readonly { start: number; end: number; counterpart?: SourcePlace }[];
}

export interface SourceReferences extends SourceSearch {
  readonly definition: SourcePlace;
  /** What `rename` takes. Absent for the path in an import. */
  readonly binding?: { readonly name: string; readonly file: string; readonly offset: number };
}
