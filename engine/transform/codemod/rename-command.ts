import { type GatedChangeOptions, applyGatedChange } from '../../prove/gate/gated-change.ts';
import type { Job } from '../../protocol/operation.ts';
import type {
  BindingPlace,
  BindingSearch,
  RenameResult,
} from '../../protocol/operations/codemod.ts';
import { DrydockError } from '../../support/errors.ts';
import { countOf } from '../../support/text.ts';
import type { ParsedSource } from '../../code/parse.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { inspectWorkspace, openWorkspace } from '../../workspace/open.ts';
import { type Binding, bindingsOf } from '../../code/bindings.ts';
import { planThenApply } from '../../prove/gate/plan-then-apply.ts';
import { type Project, type ProjectFile, loadProject } from './project/load.ts';
import { moduleGraphOf } from './project/module-graph.ts';
import { findScript, placeOf } from './project/places.ts';
import { type ProjectRenamePlan, planProjectRenames } from './project/rename.ts';
import { isOutermost } from '../../code/values.ts';

export interface RenameCommandOptions extends GatedChangeOptions {
  readonly workspaceRoot: string;
  readonly from: string;
  readonly to: string;
  readonly file?: string;
  readonly line?: number;
  readonly offset?: number;
  readonly all?: boolean;
  readonly aliases?: boolean;
}

interface Match {
  readonly source: ParsedSource;
  readonly binding: Binding;
}

type PlannedRename = Pick<ProjectRenamePlan, 'edits' | 'renames'> &
  Pick<RenameResult, 'applied' | 'skipped' | 'notes'>;

const MAX_LISTED = 200;
const EXCERPT_LENGTH = 90;

/** Renames one binding, and all that imports it, if the gate agrees. */
export async function renameInWorkspace(options: RenameCommandOptions): Promise<RenameResult> {
  const workspace = await openWorkspace(options.workspaceRoot);
  const summary = `Rename ${options.from} to ${options.to}`;
  const plan = (): Promise<PlannedRename> => planRename(workspace, options);
  return planThenApply(workspace, options.dryRun, plan, async ({ edits, renames, ...report }) => {
    if (edits.size === 0)
      return { outcome: 'skipped', entryId: null, summary, files: [], ...report };
    const change = { summary, phase: 'cleanup', edits, renames } as const;
    return { ...(await applyGatedChange(workspace, change, options)), ...report };
  });
}

async function planRename(
  workspace: Workspace,
  options: RenameCommandOptions,
): Promise<PlannedRename> {
  const project = await loadProject(workspace, options);
  const requests = choose(project, workspace.root, options).map(({ source, binding }) => {
    return { file: source.file, offset: binding.offset, to: options.to };
  });
  const { edits, renames, applied, skipped, notes } = planProjectRenames(project, requests, {
    followsAlias: () => options.aliases === true,
  });
  const place = ({ file, offset }: { file: string; offset: number }): BindingPlace => {
    const { source } = project.files.get(file) as ProjectFile;
    return placeOf(source, bindingsOf(source).at(offset) as Binding);
  };
  return {
    edits,
    renames,
    notes,
    applied: applied.map((rename) => ({ ...place(rename), to: rename.to })),
    skipped: skipped.map((skip) => ({ ...place(skip), code: skip.code, reason: skip.reason })),
  };
}

export async function findBindings(
  workspaceRoot: string,
  name: string,
  job: Job,
): Promise<BindingSearch> {
  const matches = matchesOf(await loadProject(await inspectWorkspace(workspaceRoot), job), name);
  const rankOf = ({ binding }: Match): number =>
    binding.references.length + (isOutermost(binding) ? Number.MAX_SAFE_INTEGER / 2 : 0);
  const listed = matches.sort((a, b) => rankOf(b) - rankOf(a)).slice(0, MAX_LISTED);
  const bindings = listed.map(({ source, binding }) => {
    const place = placeOf(source, binding);
    const start = binding.offset - Math.min(place.column - 1, 12);
    const [excerpt = ''] = source.text.slice(start, start + EXCERPT_LENGTH).split(/[\r\n]/);
    const uses = binding.references.filter(({ init }) => !init).length;
    return { ...place, uses, isTopLevel: isOutermost(binding), excerpt: excerpt.trim() };
  });
  return { bindings, total: matches.length };
}

/** An import stands for the binding that it imports, where both have the name. */
function matchesOf(project: Project, name: string, isWanted?: (match: Match) => boolean): Match[] {
  const matches = new Map<Binding, Match>();
  for (const { source } of project.files.values()) {
    for (const binding of bindingsOf(source).all) {
      if (binding.name !== name || isWanted?.({ source, binding }) === false) continue;
      const origin = originOf(project, { source, binding });
      matches.set(origin.binding, origin);
    }
  }
  return [...matches.values()];
}

function originOf(project: Project, match: Match): Match {
  const origin = moduleGraphOf(project).originOf(match.binding);
  if (origin?.binding.name !== match.binding.name) return match;
  return {
    source: (project.files.get(origin.file) as ProjectFile).source,
    binding: origin.binding,
  };
}

function choose(project: Project, root: string, options: RenameCommandOptions): Match[] {
  const { from, line, offset, all } = options;
  const file = options.file === undefined ? undefined : findScript(project, root, options.file);
  const matches = matchesOf(project, from, ({ source, binding }) => {
    if ((file ?? source.file) !== source.file) return false;
    if (offset !== undefined) return bindingsOf(source).at(offset) === binding;
    return line === undefined || placeOf(source, binding).line === line;
  });
  if (matches.length === 0) {
    const faults = [...(project.unparsed ?? [])].map(
      ([name, cause]) => `\n${name} was not searched: ${cause}`,
    );
    throw new DrydockError(
      'not-found',
      `No binding named ${from} is declared ${line === undefined && offset === undefined ? '' : 'at that place '}in ${file ?? 'src/'}. ` +
        'Check the spelling. Properties and globals of the browser are not bindings.' +
        faults.slice(0, 5).join(''),
    );
  }
  const topLevel = matches.filter(({ binding }) => binding.scope.block.type === 'Program');
  const outermost =
    topLevel.length > 0 ? topLevel : matches.filter(({ binding }) => isOutermost(binding));
  if (all || matches.length === 1) return matches;
  if (outermost.length === 1) return outermost;
  const places = (outermost.length > 0 ? outermost : matches).slice(0, 10).map((match) => {
    const place = placeOf(match.source, match.binding);
    return `  ${place.kind} at ${place.file}:${place.line}:${place.column} (--offset=${place.offset})`;
  });
  throw new DrydockError(
    'ambiguous',
    `${countOf(matches.length, 'binding')} are named ${from}. Pick one with --file and --line or ` +
      `--offset, or rename them all with --all.\n${places.join('\n')}`,
  );
}
