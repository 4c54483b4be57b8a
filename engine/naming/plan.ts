import type { ProjectRenamePlan } from '../codemod/project/rename.ts';
import type { SymbolRename } from '../protocol/ledger.ts';
import type { Job } from '../protocol/operation.ts';

export interface NamingOptions extends Job {
  /** Names only the bindings that these files declare. Their importers still follow. */
  readonly files?: readonly string[];
}

export interface NamingCounts {
  /** Bindings that were in want of a name. */
  readonly considered: number;
  readonly renamed: number;
  /** A name was found, but the rename could not be shown to be safe. */
  readonly skipped: number;
  readonly byRule: Readonly<Record<string, number>>;
}

/** A change for the gate to try. Nothing has been written. */
export interface NamingPlan {
  readonly edits: Map<string, string | Buffer>;
  readonly renames: SymbolRename[];
  readonly counts: NamingCounts;
  readonly applied: readonly NamedBinding[];
  readonly notes: readonly string[];
}

export interface NamedBinding {
  readonly file: string;
  readonly offset: number;
  readonly from: string;
  readonly to: string;
  readonly rule: string;
}

export function toNamingPlan(
  { edits, renames, applied, skipped, notes }: ProjectRenamePlan,
  considered: number,
  ruleOf: (rename: ProjectRenamePlan['applied'][number]) => string,
): NamingPlan {
  const byRule: Record<string, number> = {};
  const named = applied.map((rename) => {
    const { file, offset, from, to } = rename;
    const rule = ruleOf(rename);
    byRule[rule] = (byRule[rule] ?? 0) + 1;
    return { file, offset, from, to, rule };
  });
  const counts = { considered, renamed: applied.length, skipped: skipped.length, byRule };
  return { edits, renames, counts, applied: named, notes };
}
