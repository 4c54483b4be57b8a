import fs from 'node:fs/promises';
import path from 'node:path';
import { listChangedBuildConfig } from '../../workspace/build/config-files.ts';
import { runGate } from '../../prove/gate/gate.ts';
import type { GateReport } from '../../protocol/change.ts';
import type { MergeMode } from '../../protocol/merge.ts';
import type { BrowserChoice, Job } from '../../protocol/operation.ts';
import { exists } from '../../support/files.ts';
import { isInside, relativePosix, requireInput } from '../../support/paths.ts';
import { type Workspace, workspacePath } from '../../workspace/layout.ts';
import { withScratchFolder, withStagedCandidate } from '../../workspace/staging.ts';
import { excuseEarlierFaults } from './earlier-faults.ts';
import { checkEntryPage } from './entry-page.ts';
import { Refusal } from './refusal.ts';
import { type Selection, cleanPath } from './selection.ts';
import type { Contents } from './tree-view.ts';

/** A caller's own check of the staged workspace. A red verdict, or `ok: false`, rejects the merge. */
export type VerifyWorkspaceHook = (options: {
  readonly workspaceRoot: string;
  readonly ignorePaths: readonly string[];
}) => unknown;

export interface TrialOptions extends BrowserChoice, Job {
  /** False leaves parity out of the gate. */
  readonly parity?: boolean;
  /** Reject a merge whose gate is yellow, too. */
  readonly strict?: boolean;
  /** Changed build config that the operator has read, by workspace-relative path. */
  readonly approvedConfig?: readonly string[];
  /** Inside the workspace or outside it. */
  readonly equivBaseline?: string;
  readonly equivFixtures?: string;
  /** Runs before the gate, and in addition to it. */
  readonly verifyWorkspace?: VerifyWorkspaceHook;
}

export interface EquivInputs {
  readonly baselinePath?: string;
  readonly fixturesDir?: string;
}

export async function locateEquivInputs(root: string, options: TrialOptions): Promise<EquivInputs> {
  const { equivBaseline, equivFixtures } = options;
  return {
    baselinePath: equivBaseline && (await requireInput(root, equivBaseline)),
    fixturesDir: equivFixtures && (await requireInput(root, equivFixtures)),
  };
}

/** Copies an input that lies outside the workspace into `scratch`. */
async function bringInside(
  root: string,
  scratch: string,
  input?: string,
): Promise<string | undefined> {
  if (input === undefined || isInside(root, input)) return input && relativePosix(root, input);
  const copy = path.join(await fs.mkdtemp(path.join(scratch, 'input-')), path.basename(input));
  await fs.cp(input, copy, { recursive: true, dereference: true });
  return relativePosix(root, copy);
}

/** Runs the gate on a copy of the candidate with the edits made. The live tree is not touched. */
export function tryOnStagedCopy(
  workspace: Workspace,
  change: { readonly mode: MergeMode; readonly edits: Contents; readonly selection: Selection },
  options: TrialOptions & EquivInputs,
): Promise<GateReport> {
  const { mode, edits, selection } = change;
  const { parity = true, executablePath, browserWsEndpoint, signal, onProgress } = options;
  const approvedConfig = (options.approvedConfig ?? []).map(cleanPath);
  return withStagedCandidate(workspace, edits, async (copy) => {
    const staged = { ...copy, pending: { renames: selection.renames } };
    await checkApprovals(staged, approvedConfig);
    await checkEntryPage(staged, mode);
    return withScratchFolder(workspace, async (scratch) => {
      const baselinePath = await bringInside(workspace.root, scratch, options.baselinePath);
      const fixturesDir = await bringInside(workspace.root, scratch, options.fixturesDir);
      const ignorePaths = baselinePath ? [baselinePath] : [];
      if (options.verifyWorkspace) await runHook(staged, options.verifyWorkspace, ignorePaths);
      const gate = {
        parity,
        ignorePaths,
        approvedConfig,
        equiv: { baselinePath, fixturesDir },
        executablePath,
        browserWsEndpoint,
        signal,
        onProgress,
      };
      return runGate(staged, { ...gate, rejudge: excuseEarlierFaults(workspace, edits, gate) });
    });
  });
}

async function checkApprovals(staged: Workspace, approved: readonly string[]): Promise<void> {
  const waiting = (await listChangedBuildConfig(staged)).filter((file) => !approved.includes(file));
  if (waiting.length === 0) return;
  throw new Refusal(
    'config-unapproved',
    `The build would run ${waiting.join(', ')} in Node. Read it, then approve it ` +
      `(--approve-config=${waiting.join(',')}) or exclude it.`,
  );
}

/** A hook takes one folder, so it gets a whole workspace with the staged candidate at its root. */
function runHook(
  staged: Workspace,
  hook: VerifyWorkspaceHook,
  ignorePaths: string[],
): Promise<void> {
  return withScratchFolder(staged, async (workspaceRoot) => {
    const lab = await fs.readdir(workspacePath(staged, '.lab'));
    const evidence = lab.filter((name) => !['tmp', 'cache', '.lock'].includes(name));
    await fs.cp(staged.candidateRoot, workspaceRoot, { recursive: true });
    for (const part of ['asl', ...evidence.map((name) => `.lab/${name}`)]) {
      const from = workspacePath(staged, part);
      if (await exists(from))
        await fs.cp(from, path.join(workspaceRoot, part), { recursive: true });
    }
    const answer = await hook({ workspaceRoot, ignorePaths });
    const { verdict, ok } = Object(answer) as { verdict?: unknown; ok?: unknown };
    if (answer === false || ok === false || verdict === 'red') {
      throw new Refusal('verify-red', 'The verifyWorkspace hook found the staged workspace red.');
    }
  });
}
