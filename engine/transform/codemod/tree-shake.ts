import fs from 'node:fs/promises';
import path from 'node:path';
import { type GatedChangeOptions, applyGatedChange } from '../../prove/gate/gated-change.ts';
import type { RemovedSymbol } from '../../protocol/ledger.ts';
import type {
  BindingPlace,
  TreeShakePass,
  TreeShakeResult,
} from '../../protocol/operations/codemod.ts';
import { DrydockError } from '../../support/errors.ts';
import { exists, writeAtomic } from '../../support/files.ts';
import { tagFiles } from '../../support/git-tag.ts';
import { countOf } from '../../support/text.ts';
import { parse } from '../../code/parse.ts';
import { LAYOUT, type Workspace } from '../../workspace/layout.ts';
import { openWorkspace } from '../../workspace/open.ts';
import { listCandidateFiles } from '../../workspace/tree.ts';
import { acquireFileLock } from './file-lock.ts';
import { isScriptGlobal } from '../../code/hazards.ts';
import { planThenApply } from '../../prove/gate/plan-then-apply.ts';
import { type Project, loadProject, loadSingleFile, storedForm } from './project/load.ts';
import { findScript, placeOf } from './project/places.ts';
import { otherUserOfGlobal } from './project/shared-globals.ts';
import { ledgerSymbolTest } from './project/symbols.ts';
import { removeDeadCode } from './shake/shake.ts';

export interface TreeShakeOptions extends GatedChangeOptions {
  /** By default, the workspace that `bundlePath` lies in. */
  readonly workspaceRoot?: string;
  /** By default, every script under `src/`. */
  readonly bundlePath?: string;
  readonly iterate?: boolean;
  readonly keep?: readonly string[];
  readonly preSnapshotTag?: string;
}

export interface TreeShakePlan {
  readonly edits: Map<string, string | Buffer>;
  readonly removedSymbols: RemovedSymbol[];
  readonly passes: TreeShakePass[];
}

const MAX_PASSES = 10;

/**
 * Removes dead code. In a workspace the change goes through the gate and can be undone.
 * A file outside any workspace is rewritten in place, and the result has no verdict.
 */
export async function treeShakeBundle(options: TreeShakeOptions): Promise<TreeShakeResult> {
  const { bundlePath, dryRun } = options;
  const root = options.workspaceRoot ?? (bundlePath && (await findWorkspaceOf(bundlePath)));
  if (!root) return shakeLoneFile(options);
  const workspace = await openWorkspace(root);
  const plan = async (): Promise<TreeShakePlan & { bundle: string }> => {
    const project = await loadProject(workspace, options);
    const only = bundlePath && findScript(project, workspace.root, bundlePath);
    const files = only ? [only] : [...project.files.keys()];
    return {
      ...planTreeShake(project, files, options),
      bundle: only || largestScript(project, root),
    };
  };
  return planThenApply(
    workspace,
    dryRun,
    plan,
    async ({ edits, removedSymbols, passes, bundle }) => {
      const snapshotTag = dryRun
        ? undefined
        : await takeSnapshot(workspace, options.preSnapshotTag);
      const details = { snapshot: options.preSnapshotTag };
      const change = {
        details,
        summary: summaryOf(passes),
        phase: 'cleanup',
        edits,
        removedSymbols,
      } as const;
      const result = await applyGatedChange(workspace, change, options);
      return { ...result, passes, bundlePath: path.join(workspace.root, bundle), snapshotTag };
    },
  );
}

/** Plans the removal of dead code from `files`, and writes nothing. Exports always stay. */
export function planTreeShake(
  project: Project,
  files: readonly string[],
  { iterate, keep = [] }: Pick<TreeShakeOptions, 'iterate' | 'keep'> = {},
): TreeShakePlan {
  const plan: TreeShakePlan = { edits: new Map(), removedSymbols: [], passes: [] };
  const current = new Map(project.files);
  const totalBytes = (): number =>
    files.reduce((sum, file) => sum + Buffer.byteLength(current.get(file)?.source.text ?? ''), 0);
  let pending = files;
  do {
    const bytesBefore = totalBytes();
    const removed: BindingPlace[] = [];
    const before: Project = { ...project, files: new Map(current) };
    for (const [file, script] of [...before.files].filter(([name]) => pending.includes(name))) {
      const { source, isClassic } = script;
      const shaken = removeDeadCode(source, {
        privateTopLevel: true,
        keep: (binding) =>
          keep.includes(binding.name) ||
          (isClassic && isScriptGlobal(binding) && !!otherUserOfGlobal(before, file, binding.name)),
      });
      if (shaken.removed.length === 0) continue;
      const isSymbol = ledgerSymbolTest(source);
      for (const { binding, name } of shaken.removed) {
        removed.push(placeOf(source, binding));
        if (isSymbol(binding)) plan.removedSymbols.push({ file, name });
      }
      current.set(file, { ...script, source: parse(file, shaken.text, source) });
      plan.edits.set(file, storedForm(script, shaken.text));
    }
    plan.passes.push({
      pass: plan.passes.length + 1,
      removed,
      bytesBefore,
      bytesAfter: totalBytes(),
    });
    // What one classic script stops using may be dead in another.
    const changed = new Set(removed.map(({ file }) => file));
    pending = files.filter(
      (file) => changed.has(file) || (changed.size > 0 && current.get(file)?.isClassic),
    );
  } while (iterate && pending.length > 0 && plan.passes.length < MAX_PASSES);
  return plan;
}

function summaryOf(passes: readonly TreeShakePass[]): string {
  return `Remove ${countOf(passes.flatMap(({ removed }) => removed).length, 'dead binding')}`;
}

function largestScript({ files }: Project, root: string): string {
  const [largest] = [...files.values()].sort((a, b) => b.source.text.length - a.source.text.length);
  if (largest) return largest.source.file;
  throw new DrydockError(
    'no-scripts',
    `${root} has no script under src/ that parses. Run \`drydock verify\` to see why, or \`drydock restore\` to seed it.`,
  );
}

async function takeSnapshot(
  workspace: Workspace,
  tag: string | undefined,
): Promise<string | undefined> {
  // Without git, the ledger's copy of each file is the snapshot.
  if (tag === undefined || !(await exists(path.join(workspace.root, '.git')))) return undefined;
  const failure = await tagFiles(workspace.root, await listCandidateFiles(workspace), tag);
  if (!failure) return tag;
  throw new DrydockError(
    'no-snapshot',
    `The tag ${tag} could not be made: ${failure}. Nothing was changed. Choose another tag, or ` +
      'leave it out: `drydock undo` reverses a tree-shake too.',
  );
}

async function findWorkspaceOf(file: string): Promise<string | undefined> {
  for (let folder = path.resolve(file); folder !== path.dirname(folder);) {
    folder = path.dirname(folder);
    if (await exists(path.join(folder, LAYOUT.lab))) return folder;
  }
  return undefined;
}

async function shakeLoneFile(options: TreeShakeOptions): Promise<TreeShakeResult> {
  const bundlePath = path.resolve(options.bundlePath ?? '');
  if (!options.bundlePath || !(await exists(bundlePath))) {
    const cause = options.bundlePath ? `${bundlePath} does not exist` : 'Nothing was named';
    throw new DrydockError(
      'missing-file',
      `${cause}. Give \`workspaceRoot\` or a script as \`bundlePath\`.`,
    );
  }
  const lock = await acquireFileLock(bundlePath, { signal: options.signal });
  try {
    const project = loadSingleFile(bundlePath, await fs.readFile(bundlePath));
    const { edits, passes } = planTreeShake(project, [bundlePath], options);
    const content = edits.get(bundlePath);
    if (content !== undefined && !options.dryRun) await writeAtomic(bundlePath, content);
    const outcome = options.dryRun ? 'dry-run' : content === undefined ? 'unchanged' : 'kept';
    return {
      outcome,
      entryId: null,
      summary: summaryOf(passes),
      files: [...edits.keys()],
      passes,
      bundlePath,
    };
  } finally {
    await lock.release();
  }
}
