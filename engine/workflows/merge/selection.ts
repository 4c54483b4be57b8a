import type { SymbolRename } from '../../protocol/ledger.ts';
import type { MergePlan, PlannedFile, PlannedWork } from '../../protocol/merge.ts';
import { FILE_CONCURRENCY, mapLimit } from '../../support/concurrency.ts';
import { DrydockError } from '../../support/errors.ts';
import { toPosix } from '../../support/paths.ts';
import { listSome } from '../../support/text.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { readPlanned } from './plan-store.ts';
import { Refusal } from './refusal.ts';
import type { Contents } from './tree-view.ts';

/** The part of a plan that the operator keeps. */
export interface Selection {
  readonly files: readonly PlannedFile[];
  readonly excluded: readonly string[];
  readonly renames: readonly SymbolRename[];
  readonly work: readonly PlannedWork[];
}

export function cleanPath(file: string): string {
  return toPosix(file).replace(/^\.\/|\/$/g, '');
}

export function select(plan: MergePlan, exclude: readonly string[] = []): Selection {
  const paths = plan.files.map(({ path }) => path);
  const known = new Set(paths);
  const excluded = new Set(
    exclude.map(cleanPath).flatMap((given) => {
      const found = known.has(given)
        ? [given]
        : paths.filter((file) => file.startsWith(`${given}/`));
      if (found.length > 0 || plan.refusal) return found;
      throw new DrydockError('bad-input', `${given} is not in the plan. See it with --show-plan.`);
    }),
  );
  const files = plan.files.filter(({ path }) => !excluded.has(path));
  const isKept = ({ source, files: named }: PlannedWork): boolean => {
    const own =
      named.length > 0
        ? named
        : plan.files.filter((f) => f.sources.includes(source)).map((f) => f.path);
    return own.length === 0 || own.some((file) => !excluded.has(file));
  };
  return {
    files,
    excluded: [...excluded],
    renames: plan.renames.filter(({ file }) => !excluded.has(file)),
    work: plan.work.filter(isKept),
  };
}

/** Refuses what a plan shows to be unmergeable, before anything runs. */
export function checkSelection(plan: MergePlan, { files }: Selection): void {
  if (plan.refusal) throw new Refusal(plan.refusal.reason, plan.refusal.message);
  const conflicts = files.flatMap(({ path, sources, conflicts: [first] }) => {
    const place = first?.line === undefined ? path : `${path}:${first.line}`;
    return first ? `${place} (${sources.join(', ')}: ${first.message})` : [];
  });
  if (conflicts.length === 0) return;
  const advice = 'Exclude the file, or merge one return and pack the other work again.';
  throw new Refusal('conflict', `${listSome(conflicts)}. ${advice}`);
}

export async function loadEdits(
  workspace: Workspace,
  plan: MergePlan,
  { files }: Selection,
): Promise<Contents> {
  const edits = await mapLimit(files, FILE_CONCURRENCY, async ({ path, after }) => {
    return [path, await readPlanned(workspace, plan, after)] as const;
  });
  return new Map(edits);
}
