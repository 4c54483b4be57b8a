import type { Job } from '../../protocol/operation.ts';
import type { SymbolRename } from '../../protocol/ledger.ts';
import type { LeftIn } from '../../protocol/vendor.ts';
import type { ParsedSource } from '../../code/parse.ts';
import type { Signature } from '../../packages/identify/signature-file.ts';
import type { FileNamer } from './file-namer.ts';
import type { Origins } from './origins.ts';

/** A script that the site serves, as the planners see it. */
export interface Bundle {
  readonly source: ParsedSource;
  readonly isClassic: boolean;
  readonly namer: FileNamer;
  /** What the donor's source map says of it, where one fits. */
  origins(): Promise<Origins | undefined>;
  /** The libraries to look for. The default is those that Drydock ships signatures of. */
  readonly signatures?: readonly Signature[];
  /** True where the site may run an AMD loader, which calls a UMD factory late or never. */
  readonly mayHaveAmd: boolean;
  /** The milder plan: only libraries leave the file. */
  readonly librariesOnly: boolean;
  /** Hears of code that stays where it is. */
  readonly leftIn: LeftIn[];
}

/** A bundle's new text, and the files that came out of it. */
export interface Pieces {
  readonly files: ReadonlyMap<string, string>;
  readonly renames: readonly SymbolRename[];
}

export type BundlePlanner = (bundle: Bundle) => Promise<Pieces | undefined>;

export interface PlanOptions extends Job {
  /** Only these bundles. */
  readonly files?: readonly string[];
  readonly librariesOnly?: boolean;
  /** Paths that other plans, not yet applied, will use. */
  readonly reserved?: readonly string[];
}
