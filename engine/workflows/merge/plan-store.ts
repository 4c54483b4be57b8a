import fs from 'node:fs/promises';
import path from 'node:path';
import { type MergePlan, mergePlanSchema } from '../../protocol/merge.ts';
import { FILE_CONCURRENCY, mapLimit } from '../../support/concurrency.ts';
import { DrydockError } from '../../support/errors.ts';
import { readIfExists, removeTree, unlessMissing, writeAtomic } from '../../support/files.ts';
import { hexOf, sha256 } from '../../support/hash.ts';
import { readJsonIfExists, writeJson } from '../../support/json.ts';
import { portableName } from '../../support/paths.ts';
import { type Workspace, workspacePath } from '../../workspace/layout.ts';

const PLANS_KEPT = 50;

function plansFolder(workspace: Workspace): string {
  return workspacePath(workspace, '.lab', 'merge', 'plans');
}

function planFile(workspace: Workspace, id: string): string {
  return path.join(plansFolder(workspace), portableName(id), 'plan.json');
}

function contentFile(workspace: Workspace, id: string, hash: string): string {
  return path.join(planFile(workspace, id), '..', 'content', portableName(hexOf(hash)));
}

/** Newest first. */
export async function listPlanIds(workspace: Workspace): Promise<string[]> {
  return ((await unlessMissing(fs.readdir(plansFolder(workspace)))) ?? []).sort().reverse();
}

export function savePlan(workspace: Workspace, plan: MergePlan): Promise<void> {
  return writeJson(planFile(workspace, plan.id), plan);
}

/** Keeps both versions of each file with the plan, so that it no longer depends on the zips. */
export async function storePlan(
  workspace: Workspace,
  plan: MergePlan,
  contents: readonly Buffer[],
): Promise<void> {
  await mapLimit(contents, FILE_CONCURRENCY, (content) =>
    writeAtomic(contentFile(workspace, plan.id, sha256(content)), content),
  );
  await savePlan(workspace, plan);
  for (const id of (await listPlanIds(workspace)).slice(PLANS_KEPT)) {
    await removeTree(path.join(plansFolder(workspace), id));
  }
}

export function findPlan(workspace: Workspace, id: string): Promise<MergePlan | undefined> {
  return readJsonIfExists(planFile(workspace, id), mergePlanSchema, 'Make the plan again.');
}

export async function loadPlan(workspace: Workspace, id: string): Promise<MergePlan> {
  const plan = await findPlan(workspace, id);
  if (plan) return plan;
  const advice = 'List the plans with `drydock merge list`.';
  throw new DrydockError('unknown-plan', `${workspace.root} has no merge plan ${id}. ${advice}`);
}

export async function readPlanned(
  workspace: Workspace,
  { id }: MergePlan,
  hash: string | null,
): Promise<Buffer | null> {
  if (hash === null) return null;
  const file = contentFile(workspace, id, hash);
  const content = await readIfExists(file);
  if (content && sha256(content) === hash) return content;
  throw new DrydockError('bad-plan', `${file} is not what was reviewed. Make the plan again.`);
}
