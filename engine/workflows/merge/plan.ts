import path from 'node:path';
import { type AppliedRow, CANDIDATE_PREFIX, HANDOFF_FILE } from '../cleanup/handoff.ts';
import { newRunId } from '../../workspace/ledger/append.ts';
import {
  type MergeMode,
  type MergePlan,
  PLAN_VERSION,
  type PlanFlag,
  type PlannedFile,
  type PlannedWork,
} from '../../protocol/merge.ts';
import type { Job } from '../../protocol/operation.ts';
import { mapLimit } from '../../support/concurrency.ts';
import { sha256 } from '../../support/hash.ts';
import type { Workspace } from '../../workspace/layout.ts';
import { hashCandidate, listCandidateFiles } from '../../workspace/tree.ts';
import { resolveAnchored } from './anchored.ts';
import {
  type CombinedFile,
  type LiveTree,
  checkPaths,
  combineReturns,
  withoutUnchanged,
} from './combine.ts';
import { compareFiles } from './compare/labels.ts';
import type { ScriptComparison } from './compare/scripts.ts';
import { followSymbols } from './compare/symbols.ts';
import { flagFiles } from './flags.ts';
import { storePlan } from './plan-store.ts';
import {
  type ReturnSources,
  type ReturnedWork,
  applyRoles,
  findReturnZips,
  openReturn,
} from './read-return.ts';
import { Refusal } from './refusal.ts';
import type { RoleOptions } from './roles.ts';
import { type Contents, viewTree } from './tree-view.ts';

export interface PlanOptions extends ReturnSources, Omit<RoleOptions, 'mode'>, Job {
  /** `auto` is anchored when every return has a `HANDOFF.json`, and overlay otherwise. */
  readonly mode: MergeMode | 'auto';
}

const NO_BASE: PlanFlag = {
  kind: 'no-base',
  message: 'The return does not say which version it started from, so it replaces the live one',
};

/** Reads returns and works out what merging them would do. It runs none of their code. */
export async function makePlan(workspace: Workspace, options: PlanOptions): Promise<MergePlan> {
  const zips = await findReturnZips(workspace.root, options);
  let plan: MergePlan = {
    schemaVersion: PLAN_VERSION,
    id: newRunId(),
    createdAt: new Date().toISOString(),
    mode: options.mode === 'overlay' ? 'overlay' : 'anchored',
    returns: zips.map((zip) => path.basename(zip)),
    treeHash: await hashCandidate(workspace),
    ...actionLists([]),
    files: [],
    normalizationActions: [],
    work: [],
    renames: [],
    lostSymbols: [],
  };
  let contents: Buffer[] = [];
  try {
    options.onProgress?.({ step: 'plan', message: 'Reading the returns' });
    const opened = await mapLimit(zips, 1, openReturn);
    const isPlain = opened.some(({ entries }) => !entries.has(HANDOFF_FILE));
    if (options.mode === 'auto' && isPlain) plan.mode = 'overlay';
    const live = await listLiveTree(workspace);
    const returned = opened.map((zip) => applyRoles(zip, { ...options, mode: plan.mode }));
    plan.returnedFiles = returned.reduce((sum, { files }) => sum + files.size, 0);
    const works = await mapLimit(returned.map(withoutUnchanged), 1, async (work) => {
      await checkPaths(workspace, live, work);
      return resolveAnchored(workspace, work, options);
    });
    const combined = await combineReturns(workspace, live, works);
    contents = [...combined.values()]
      .flatMap(({ live: was, content }) => [was, content])
      .filter((c) => c !== null);
    plan = { ...plan, ...(await describe(workspace, live, combined, works, options)) };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    plan = { ...plan, refusal: error.rejection };
  }
  await storePlan(workspace, plan, contents);
  return plan;
}

async function listLiveTree(workspace: Workspace): Promise<LiveTree> {
  const links: string[] = [];
  return { files: await listCandidateFiles(workspace, (link) => links.push(link)), links };
}

function actionLists(files: readonly PlannedFile[]): Pick<MergePlan, PlannedFile['action']> {
  const pathsOf = (wanted: PlannedFile['action']): string[] =>
    files.filter(({ action }) => action === wanted).map((file) => file.path);
  return { added: pathsOf('added'), replaced: pathsOf('replaced'), removed: pathsOf('removed') };
}

async function describe(
  workspace: Workspace,
  live: LiveTree,
  combined: ReadonlyMap<string, CombinedFile>,
  works: readonly ReturnedWork[],
  job: Job,
): Promise<Partial<MergePlan>> {
  const originals: Contents = new Map([...combined].map(([file, entry]) => [file, entry.live]));
  const edits: Contents = new Map([...combined].map(([file, entry]) => [file, entry.content]));
  const before = await viewTree(workspace, live.files, originals);
  const compared = await compareFiles(
    before,
    await viewTree(workspace, live.files, edits),
    edits,
    job,
  );
  const flags = await flagFiles(workspace, originals, edits);
  const files = [...combined].map(([file, entry]) =>
    plannedFile(file, entry, compared.get(file) as ScriptComparison, flags.get(file) ?? []),
  );
  return {
    files,
    ...actionLists(files),
    ...(await followSymbols(before, edits, compared)),
    normalizationActions: works.flatMap(({ actions }) => actions),
    work: works.flatMap((work) => work.rows.map((row) => plannedWork(work, row, combined))),
  };
}

function plannedFile(
  file: string,
  { live, content, sources, conflicts, lacksBase }: CombinedFile,
  { differences, renamedBindings }: ScriptComparison,
  flags: readonly PlanFlag[],
): PlannedFile {
  return {
    path: file,
    action: !content ? 'removed' : live ? 'replaced' : 'added',
    before: live && sha256(live),
    after: content && sha256(content),
    sources,
    label: differences.length === 0 ? 'names and formatting only' : 'logic changed',
    differences: [...differences],
    renamedBindings,
    flags: lacksBase ? [...flags, NO_BASE] : [...flags],
    conflicts,
  };
}

function plannedWork(
  work: ReturnedWork,
  { anchored: _made, ...row }: AppliedRow,
  combined: ReadonlyMap<string, CombinedFile>,
): PlannedWork {
  const briefId = row.briefId ?? row.id;
  const packed = work.handoff?.packedBriefs.find(({ id }) => id === briefId);
  const named = packed ? [packed.file] : (row.files ?? []);
  const files = named.map(withoutPrefix).filter((file) => combined.has(file));
  return { source: work.name, briefId, summary: row.summary, files, row };
}

export function withoutPrefix(file: string): string {
  return file.startsWith(CANDIDATE_PREFIX) ? file.slice(CANDIDATE_PREFIX.length) : file;
}
