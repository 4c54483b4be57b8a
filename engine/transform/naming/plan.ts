import type { Binding } from '../../code/bindings.ts';
import { isScriptGlobal, namesFunction } from '../../code/hazards.ts';
import type { ProjectRenamePlan } from '../codemod/project/rename.ts';
import type { SymbolRename } from '../../protocol/ledger.ts';
import type { Job } from '../../protocol/operation.ts';
import { countOf } from '../../support/text.ts';

export interface NamingOptions extends Job {
  /** Names only the bindings that these files declare. Their importers still follow. */
  readonly files?: readonly string[];
  /** Leaves functions and classes alone: a second try, for an app that reads their `name` unseen. */
  readonly keepFunctionNames?: boolean;
  /** Names only what libraries export: a last try, where the app's own names were refused. */
  readonly librariesOnly?: boolean;
  /** Leaves the globals of classic scripts and the exports of deployed modules, which match compares. */
  readonly keepPublicNames?: boolean;
}

/** The rule of a rename that only makes a mangled name shorter. It is not counted as a name given. */
export const SHORTENED = 'shortened';

export function keepsItsName(binding: Binding, options: NamingOptions): boolean {
  if (options.keepPublicNames && isScriptGlobal(binding)) return true;
  return !!options.keepFunctionNames && namesFunction(binding);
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
  /** The same change in pieces that each work without the others. */
  readonly parts: readonly NamingPart[];
}

export interface NamingPart extends Pick<NamingPlan, 'edits' | 'renames'> {
  readonly name: string;
  readonly renamed: number;
}

export interface NamedBinding {
  readonly file: string;
  readonly offset: number;
  readonly from: string;
  readonly to: string;
  readonly rule: string;
}

export function toNamingPlan(
  { edits, renames, applied, skipped, ties, notes }: ProjectRenamePlan,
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
  const given = named.filter(({ rule }) => rule !== SHORTENED);
  const counts = { considered, renamed: given.length, skipped: skipped.length, byRule };
  return {
    edits,
    renames,
    counts,
    applied: named,
    notes,
    parts: partsOf({ edits, renames, ties }, given),
  };
}

function partsOf(
  { edits, renames, ties }: Pick<ProjectRenamePlan, 'edits' | 'renames' | 'ties'>,
  named: readonly NamedBinding[],
): NamingPart[] {
  const groupOf = new Map([...edits.keys()].map((file) => [file, new Set([file])]));
  for (const [exporter, user] of ties) {
    const [kept, joined] = [groupOf.get(exporter), groupOf.get(user)];
    if (!kept || !joined || kept === joined) continue;
    for (const file of joined) groupOf.set(file, kept.add(file));
  }
  return [...new Set(groupOf.values())].map((files) => ({
    name: `${[...files][0]}${files.size > 1 ? ` and ${countOf(files.size - 1, 'linked file')}` : ''}`,
    edits: new Map([...edits].filter(([file]) => files.has(file))),
    renames: renames.filter(({ file }) => files.has(file)),
    renamed: named.filter(({ file }) => files.has(file)).length,
  }));
}
