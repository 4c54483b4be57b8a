import path from 'node:path';
import { z } from 'zod';
import { walkLedger } from '../../../workspace/ledger/read.ts';
import type { LedgerEntry } from '../../../protocol/ledger.ts';
import type { Job } from '../../../protocol/operation.ts';
import { VENDOR_SOURCE_FOLDER } from '../../../protocol/vendor-mapping.ts';
import {
  WORKSPACE_STATE_FILE,
  type WorkspaceStateReport,
} from '../../../protocol/workspace-state.ts';
import { FILE_CONCURRENCY, mapLimit } from '../../../support/concurrency.ts';
import { readText } from '../../../support/files.ts';
import { VERSION } from '../../../support/installation.ts';
import { readJsonIfValid, writeJson } from '../../../support/json.ts';
import { analyseFile } from '../../../code/analysis-cache.ts';
import { isScriptFile } from '../../../code/parse.ts';
import { LAYOUT, type Workspace, donorRoot, workspacePath } from '../../../workspace/layout.ts';
import { classificationSchema } from '../../../workspace/schemas.ts';
import { isInAppFolder, listCandidateFiles } from '../../../workspace/tree.ts';
import { walkChangesInEffect } from '../../../workspace/undo.ts';
import { surveyDonor } from '../audit.ts';
import { scanDonor } from '../donor.ts';
import { urlsInStyles } from '../plan/asset-names.ts';
import type { DonorSurvey } from '../plan/build.ts';
import { listBundledPackages } from '../plan/packages.ts';
import { buildWorkspaceStateReport } from './report.ts';
import type { Surface, Surfaces } from './surface-facts.ts';
import { uniformsIn } from './uniforms.ts';

type State = WorkspaceStateReport;

/** Fills in the state report from the workspace's own files and ledger. */
export async function collectWorkspaceState(
  workspace: Workspace,
  { write, ...job }: Job & { readonly write?: boolean } = {},
): Promise<State> {
  const { root, lab } = workspace;
  const survey = await surveyDonor(await scanDonor(donorRoot(workspace), job));
  const files = await listCandidateFiles(workspace);
  const sources = files.filter(isInAppFolder);
  const isSeeded = sources.length > 0;
  const { mapCount } = survey.sourceMapReport.summary;
  const report = buildWorkspaceStateReport({
    workspace: {
      generatedAt: new Date().toISOString(),
      name: lab.name ?? path.basename(root),
      pipelineVersion: VERSION,
      root,
    },
    donor: {
      entryBundle: await findEntryBundle(workspace, survey),
      originUrl: lab.source?.origin,
      sourceMaps: { count: mapCount, present: mapCount > 0 },
    },
    candidate: isSeeded ? await describeProgress(workspace) : { status: 'not-seeded' },
    dependencies: await describeDependencies(workspace, files, survey),
    protectedSurfaces: isSeeded
      ? await findSurfaces(workspace.candidateRoot, sources, job)
      : await findSurfaces(survey.context.root, [...survey.context.sizes.keys()], job),
    narrativePointers: await findPointers(workspace),
  });
  if (write) await writeJson(workspacePath(workspace, WORKSPACE_STATE_FILE), report);
  return report;
}

/** The largest of the scripts that the entry page loads, or of all if that is not known. */
async function findEntryBundle(
  workspace: Workspace,
  { sourceMapReport }: DonorSurvey,
): Promise<string | undefined> {
  const classified = await readJsonIfValid(
    workspacePath(workspace, LAYOUT.classification),
    classificationSchema,
  );
  const scripts = sourceMapReport.bundles.filter(
    ({ path: file }) => classified?.entryScripts.includes(file) ?? isScriptFile(file),
  );
  return scripts.sort((a, b) => b.bytes - a.bytes)[0]?.path;
}

async function describeProgress(workspace: Workspace): Promise<State['candidate']> {
  const phases: string[] = [];
  for await (const { phase } of walkChangesInEffect(workspace)) phases.unshift(phase);
  const steps = [...new Set(phases.filter((phase) => phase !== 'seed'))];
  const rounds = phases.filter((phase) => phase === 'cleanup').length;
  return {
    status: steps.length > 0 ? 'in-cleanup' : 'seeded',
    lastCleanupRound: rounds > 0 ? rounds : null,
    strategy: steps.join('-then-') || null,
  };
}

async function describeDependencies(
  { candidateRoot }: Workspace,
  files: readonly string[],
  { maps }: DonorSurvey,
): Promise<State['dependencies']> {
  const schema = z.looseObject({ dependencies: z.record(z.string(), z.string()).optional() });
  const installed =
    (await readJsonIfValid(path.join(candidateRoot, 'package.json'), schema))?.dependencies ?? {};
  const extractedShims = files
    .filter(
      (file) =>
        [VENDOR_SOURCE_FOLDER, 'src/shims'].includes(path.posix.dirname(file)) &&
        isScriptFile(file),
    )
    .map((file) => ({ name: path.posix.parse(file).name, path: file }));
  const isOut = new Set([...Object.keys(installed), ...extractedShims.map(({ name }) => name)]);
  return {
    confirmed: Object.entries(installed).map(([name, version]) => ({ name, version })),
    extractedShims,
    stillEmbedded: [...listBundledPackages(maps).keys()]
      .filter((name) => !isOut.has(name))
      .sort()
      .map((guess) => ({ guess, reason: 'the donor’s source maps name its files' })),
  };
}

async function findSurfaces(
  root: string,
  files: readonly string[],
  job: Job,
): Promise<State['protectedSurfaces']> {
  const found = await mapLimit(
    files,
    FILE_CONCURRENCY,
    async (file): Promise<Partial<Surfaces>> => {
      const target = path.join(root, file);
      if (/\.css$/i.test(file)) return { assetUrls: urlsInStyles(await readText(target)) };
      if (/\.(glsl|vert|frag|vs|fs|html?)$/i.test(file))
        return { shaderUniforms: uniformsIn(await readText(target)) };
      if (!isScriptFile(file)) return {};
      return (
        (await analyseFile<Surfaces>('inspect/recover/state/surface-facts', target, job.signal))
          .analysis.facts ?? {}
      );
    },
  );
  const all = (surface: Surface): string[] =>
    [...new Set(found.flatMap((one) => one[surface] ?? []))].sort();
  return {
    assetUrlCount: all('assetUrls').length,
    assetUrls: all('assetUrls'),
    routeStrings: all('routeStrings'),
    shaderUniforms: all('shaderUniforms'),
    storageKeys: all('storageKeys'),
    websocketEvents: all('websocketEvents'),
  };
}

async function findPointers({ root }: Workspace): Promise<State['narrativePointers']> {
  const latest = new Map<string, LedgerEntry>();
  let openIssueCount = 0;
  for await (const entry of walkLedger(root)) {
    const topic = entry.kind === 'note' ? (entry.subkind ?? '') : entry.kind;
    if (!latest.has(topic)) latest.set(topic, entry);
    if (topic === 'open-issue') openIssueCount++;
  }
  return {
    latestCleanupWaveEntryId: latest.get('cleanup-wave')?.id ?? null,
    latestVerifiedFlowEntryId: latest.get('verified-flow')?.id ?? null,
    lastChangeLogEntryId: latest.get('change-log')?.id ?? null,
    openIssueCount,
  };
}
