import { bindingsOf } from '../../../code/bindings.ts';
import { isScriptFile } from '../../../code/parse.ts';
import { type GatedChangeOptions, applyGatedChange } from '../../../prove/gate/gated-change.ts';
import type { RelocationResult } from '../../../protocol/operations/codemod.ts';
import { DrydockError } from '../../../support/errors.ts';
import { countOf, listSome } from '../../../support/text.ts';
import type { Workspace } from '../../../workspace/layout.ts';
import { openWorkspace } from '../../../workspace/open.ts';
import { listCandidateFiles } from '../../../workspace/tree.ts';
import { planThenApply } from '../../../prove/gate/plan-then-apply.ts';
import { type Project, loadProject } from '../project/load.ts';
import { findScript } from '../project/places.ts';
import { type MovePlan, planDeclarationMoves } from './declarations.ts';
import { planFileRenames } from './files.ts';
import { checkNewPath, sourcePathOf } from './paths.ts';

interface CommandOptions extends GatedChangeOptions {
  readonly workspaceRoot: string;
}

export interface MoveDeclarationOptions extends CommandOptions {
  readonly name: string;
  /** A script under `src/`, which may be new. */
  readonly to: string;
  /** The file that declares it, where several do. */
  readonly file?: string;
  /** Other declarations of that file to take along. */
  readonly with?: readonly string[];
}

export interface SplitFileOptions extends CommandOptions {
  readonly file: string;
  /** The declarations for each new file. */
  readonly into: Readonly<Record<string, readonly string[]>>;
}

export interface RenameFileOptions extends CommandOptions {
  readonly from: string;
  readonly to: string;
}

type Planned = MovePlan & { readonly summary: string };

/** Moves a top-level declaration to another file, if the gate agrees. */
export function moveDeclaration(options: MoveDeclarationOptions): Promise<RelocationResult> {
  const { name, with: others = [] } = options;
  return relocate(options, async (workspace, project) => {
    const file = options.file
      ? findScript(project, workspace.root, options.file)
      : fileDeclaring(project, name);
    const to = sourcePathOf(workspace.root, options.to);
    if (!project.files.has(to)) checkNewScript(to, await listCandidateFiles(workspace));
    const names = [name, ...others];
    const plan = planDeclarationMoves(project, file, new Map([[to, names]]));
    return { ...plan, summary: `Move ${listSome(names)} to ${to}` };
  });
}

/** Moves declarations of one file into new files, if the gate agrees. */
export function splitFile(options: SplitFileOptions): Promise<RelocationResult> {
  return relocate(options, async (workspace, project) => {
    const file = findScript(project, workspace.root, options.file);
    const existing = await listCandidateFiles(workspace);
    const targets = new Map<string, readonly string[]>();
    for (const [given, names] of Object.entries(options.into)) {
      const to = sourcePathOf(workspace.root, given);
      checkNewScript(to, [...existing, ...targets.keys()]);
      if (names.length > 0) targets.set(to, names);
    }
    const plan = planDeclarationMoves(project, file, targets);
    return { ...plan, summary: `Split ${countOf(targets.size, 'file')} off ${file}` };
  });
}

/** Gives a file under `src/` another path, if the gate agrees. Its deployed URL stays. */
export function renameFile(options: RenameFileOptions): Promise<RelocationResult> {
  return relocate(options, async (workspace, project) => {
    const from = sourcePathOf(workspace.root, options.from);
    const to = sourcePathOf(workspace.root, options.to);
    const existing = await listCandidateFiles(workspace);
    if (!existing.includes(from)) {
      throw new DrydockError(
        'missing-file',
        `There is no ${from} in ${workspace.root}. Give its path from the workspace's root.`,
      );
    }
    checkNewPath(
      to,
      existing.filter((file) => file !== from),
    );
    const plan = await planFileRenames(workspace, project, new Map([[from, to]]));
    return { ...plan, summary: `Rename ${from} to ${to}` };
  });
}

async function relocate(
  options: CommandOptions,
  planner: (workspace: Workspace, project: Project) => Promise<Planned>,
): Promise<RelocationResult> {
  const workspace = await openWorkspace(options.workspaceRoot);
  const plan = async (): Promise<Planned> =>
    planner(workspace, await loadProject(workspace, options));
  return planThenApply(workspace, options.dryRun, plan, async (change) => ({
    ...(await applyGatedChange(workspace, { ...change, phase: 'cleanup' }, options)),
    moved: change.renames.map(({ file, from, toFile = file }) => {
      return { name: from, from: file, to: toFile };
    }),
  }));
}

function checkNewScript(file: string, existing: readonly string[]): void {
  if (!isScriptFile(file))
    throw new DrydockError('bad-path', `${file} is not a script. End its name in .js or .ts.`);
  checkNewPath(file, existing);
}

function fileDeclaring(project: Project, name: string): string {
  const files = [...project.files]
    .filter(([, { source }]) => source.text.includes(name))
    .filter(([, { source }]) =>
      bindingsOf(source).all.some(
        (one) => one.name === name && one.kind !== 'import' && one.scope.block.type === 'Program',
      ),
    )
    .map(([file]) => file);
  const [file] = files;
  if (file !== undefined && files.length === 1) return file;
  throw file === undefined
    ? new DrydockError(
        'not-found',
        `No file declares ${name} at its top level. Check the spelling.`,
      )
    : new DrydockError(
        'ambiguous',
        `${listSome(files)} each declare ${name}. Pick one with --file.`,
      );
}
