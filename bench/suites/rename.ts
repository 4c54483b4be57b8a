// Renames every binding of each app that can safely be renamed, runs the gate on the result, and
// checks that renaming back gives the same bytes. Usage: rename [app…] [--no-gate]
import fs from 'node:fs/promises';
import os from 'node:os';
import path from 'node:path';
import { bindingsOf } from '../../engine/code/bindings.ts';
import { type Project, loadProject } from '../../engine/transform/codemod/project/load.ts';
import {
  type ProjectRenamePlan,
  planProjectRenames,
} from '../../engine/transform/codemod/project/rename.ts';
import { tryProposal } from '../../engine/prove/gate/gated-change.ts';
import { initWorkspace } from '../../engine/workflows/restore/intake/intake.ts';
import { planSeed } from '../../engine/workflows/restore/seed/seed.ts';
import { removeTree } from '../../engine/support/files.ts';
import { formatTable } from '../../engine/support/text.ts';
import type { Workspace } from '../../engine/workspace/layout.ts';
import { openWorkspace } from '../../engine/workspace/open.ts';
import { withStagedCandidate } from '../../engine/workspace/staging.ts';
import { applyChange } from '../../engine/workspace/transaction.ts';
import { hashCandidate } from '../../engine/workspace/tree.ts';
import { corpusApp, listCorpus } from '../support/corpus.ts';

export async function run(args: string[]): Promise<void> {
  const named = args.filter((arg) => !arg.startsWith('--'));
  const apps = named.length > 0 ? named : (await listCorpus()).map(({ name }) => name);
  const rows = [['App', 'Renamed', 'Skipped', 'Gate', 'Renamed back']];
  for (const app of apps) {
    const root = await fs.mkdtemp(path.join(os.tmpdir(), 'drydock-rename-'));
    try {
      rows.push([app, ...(await measure(await seed(app, root), !args.includes('--no-gate')))]);
      console.error(rows.at(-1)?.join('  '));
    } finally {
      await removeTree(root);
    }
  }
  console.log(formatTable(rows));
}

async function seed(app: string, root: string): Promise<Workspace> {
  const { folder, open } = await corpusApp(app);
  await initWorkspace({ input: folder, workspaceRoot: root, open });
  const workspace = await openWorkspace(root);
  await applyChange(workspace, {
    summary: 'Seed',
    phase: 'seed',
    edits: await planSeed(workspace),
  });
  return workspace;
}

async function measure(workspace: Workspace, withGate: boolean): Promise<string[]> {
  const oldNames = new Map<string, string>();
  const { edits, renames, renamed, skips } = summarise(
    renameAll(await loadProject(workspace), (name) => {
      const fresh = `Renamed${oldNames.size}`;
      oldNames.set(fresh, name);
      return fresh;
    }),
  );
  const restored = await withStagedCandidate(workspace, edits, async (staged) => {
    const back = renameAll(await loadProject(staged), (name) => oldNames.get(name));
    return withStagedCandidate(staged, back.edits, hashCandidate);
  });
  const isRestored = restored === (await hashCandidate(workspace));
  const gate = withGate ? await tryProposal(workspace, { edits, renames }, {}) : undefined;
  if (!isRestored || (gate && gate.verdict !== 'green')) process.exitCode = 1;
  const verdict = gate ? `${gate.verdict} ${gate.reason ?? ''}`.trim() : 'not run';
  return [String(renamed), skips || 'none', verdict, isRestored ? 'same bytes' : 'DIFFERENT'];
}

function renameAll(
  project: Project,
  nameFor: (name: string) => string | undefined,
): ProjectRenamePlan {
  const requests = [...project.files].flatMap(([file, { source }]) =>
    bindingsOf(source).all.flatMap(({ offset, name }) => {
      const to = nameFor(name);
      return to === undefined ? [] : [{ file, offset, to }];
    }),
  );
  return planProjectRenames(project, requests);
}

/** Keeps nothing that holds on to a syntax tree. */
function summarise({ edits, renames, applied, skipped }: ProjectRenamePlan): Pick<
  ProjectRenamePlan,
  'edits' | 'renames'
> & {
  renamed: number;
  skips: string;
} {
  const counts = new Map<string, number>();
  for (const { code } of skipped) counts.set(code, (counts.get(code) ?? 0) + 1);
  const skips = [...counts].map(([code, count]) => `${count} ${code}`).join(', ');
  return { edits, renames, renamed: applied.length, skips };
}
