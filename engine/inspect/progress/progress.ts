import fs from 'node:fs/promises';
import path from 'node:path';
import { z } from 'zod';
import type {
  BundleProgressSnapshot,
  WorkspaceCleanupProgressSnapshot,
} from '../../protocol/cleanup.ts';
import type { Job } from '../../protocol/operation.ts';
import { FILE_CONCURRENCY, mapLimit } from '../../support/concurrency.ts';
import { DrydockError } from '../../support/errors.ts';
import { statIfExists, writeAtomic } from '../../support/files.ts';
import { sha256, sha256OfJson } from '../../support/hash.ts';
import { VERSION } from '../../support/installation.ts';
import { readJsonIfValid } from '../../support/json.ts';
import { relativePosix, resolveInside } from '../../support/paths.ts';
import { LAYOUT, type Workspace, workspacePath } from '../../workspace/layout.ts';
import { type Allowlist, loadEffectiveAllowlist } from './allowlist.ts';
import {
  type FileAnalysis,
  analyzeFile,
  rankHotspots,
  sampleOf,
  sumCounts,
} from './file-progress.ts';
import { isWorkspaceFolder, listSourceFiles, openProject } from './sources.ts';

export interface ProgressOptions extends Job {
  /** How many hotspots to list. Default 10. */
  readonly hotspots?: number;
  /** Workspace-relative files and folders to leave out, besides `src/donor`. */
  readonly exclude?: readonly string[];
  readonly onWarning?: (message: string) => void;
}

export async function analyzeWorkspaceProgress(
  options: ProgressOptions & { readonly workspaceRoot: string },
): Promise<WorkspaceCleanupProgressSnapshot> {
  return measureProgress(await openProject(options.workspaceRoot), options);
}

export async function measureProgress(
  workspace: Workspace,
  options: ProgressOptions = {},
): Promise<WorkspaceCleanupProgressSnapshot> {
  const { onWarning } = options;
  const allowlist = await loadEffectiveAllowlist({ workspaceRoot: workspace.root, onWarning });
  const { own, vendor } = await listSourceFiles(workspace, options.exclude);
  const analyses = await analyzeFiles(workspace, own, allowlist, options);
  const files = analyses.map(({ progress }) => progress);
  const faults = files
    .filter(({ parseError }) => parseError)
    .map(({ file, parseError }) => `${file} is not counted, as it does not parse (${parseError})`);
  for (const fault of faults) onWarning?.(fault);
  return {
    capturedAt: new Date().toISOString(),
    totals: {
      files: files.length,
      unparsedFiles: faults.length,
      ownBytes: files.reduce((sum, { bytes }) => sum + bytes, 0),
      vendorBytes: (await sizesOf(workspace, vendor)).reduce((sum, size) => sum + size, 0),
      ...sumCounts(files.map(({ allScopes }) => allScopes)),
      topLevel: sumCounts(files),
    },
    sampleMangled: sampleOf(files.flatMap(({ sampleMangled }) => sampleMangled)),
    samplePlaceholders: sampleOf(files.flatMap(({ samplePlaceholders }) => samplePlaceholders)),
    hotspots: rankHotspots(
      analyses.flatMap(({ hotspots }) => hotspots),
      options.hotspots ?? 10,
    ),
    files,
    warnings: [...allowlist.warnings, ...faults],
  };
}

function sizesOf({ candidateRoot }: Workspace, files: readonly string[]): Promise<number[]> {
  return mapLimit(files, FILE_CONCURRENCY, async (file) => {
    return (await fs.stat(path.join(candidateRoot, file))).size;
  });
}

const cacheSchema = z.object({
  schemaVersion: z.literal('drydock-progress-cache/v1'),
  rules: z.string(),
  files: z.record(
    z.string(),
    z.object({
      hash: z.string(),
      analysis: z.custom<FileAnalysis>((value) => Object(value).progress !== undefined),
    }),
  ),
});

/** Only files whose content has changed since the last call are parsed. */
async function analyzeFiles(
  workspace: Workspace,
  files: readonly string[],
  allowlist: Allowlist,
  { signal, onProgress }: Job,
): Promise<FileAnalysis[]> {
  const cacheFile = workspacePath(workspace, LAYOUT.cache, 'progress.json');
  const rules = sha256OfJson([VERSION, ...allowlist.semanticNames, 0, ...allowlist.supportAliases]);
  const cache = await readJsonIfValid(cacheFile, cacheSchema);
  const known = cache?.rules === rules ? cache.files : {};
  let parsed = 0;
  const entries = await mapLimit(files, FILE_CONCURRENCY, async (file, done) => {
    signal?.throwIfAborted();
    const content = await fs.readFile(path.join(workspace.candidateRoot, file));
    const hash = sha256(content);
    const cached = known[file];
    if (cached?.hash === hash) return [file, cached] as const;
    parsed++;
    onProgress?.({ step: 'progress', message: 'Counting names', done, total: files.length });
    return [file, { hash, analysis: analyzeFile(file, content, allowlist) }] as const;
  });
  if (parsed > 0 && (await isWorkspaceFolder(workspace))) {
    const schemaVersion = cacheSchema.shape.schemaVersion.value;
    const text = JSON.stringify({ schemaVersion, rules, files: Object.fromEntries(entries) });
    // A read-only workspace can still be measured.
    await writeAtomic(cacheFile, text).catch(() => undefined);
  }
  return entries.map(([, { analysis }]) => analysis);
}

export interface BundleProgressOptions {
  readonly workspaceRoot?: string;
  /** The default is the largest of the workspace's own scripts. */
  readonly bundlePath?: string;
  readonly onWarning?: (message: string) => void;
}

/** The share of mangled top-level declarations in one file. */
export async function analyzeBundleProgress(
  options: BundleProgressOptions,
): Promise<BundleProgressSnapshot> {
  const { workspaceRoot, bundlePath } = options;
  const root = path.resolve(workspaceRoot ?? path.dirname(bundlePath ?? '.'));
  const given = workspaceRoot === undefined && bundlePath ? path.resolve(bundlePath) : bundlePath;
  const bundle = await resolveInside(root, given ?? (await largestScript(root)));
  if (!(await statIfExists(bundle))?.isFile()) {
    throw new DrydockError('missing-file', `${bundle} is not a file. Name a script with --bundle.`);
  }
  const allowlist = await loadEffectiveAllowlist(options);
  const file = relativePosix(root, bundle);
  const { progress } = analyzeFile(file, await fs.readFile(bundle), allowlist);
  if (progress.parseError) {
    throw new DrydockError(
      'syntax-error',
      `${file}, ${progress.parseError} Correct the file and try again.`,
    );
  }
  return { capturedAt: new Date().toISOString(), ...progress };
}

async function largestScript(root: string): Promise<string> {
  const workspace = await openProject(root);
  const { own } = await listSourceFiles(workspace);
  const sizes = await sizesOf(workspace, own);
  const largest = own[sizes.indexOf(sizes.reduce((a, b) => Math.max(a, b), 0))];
  if (largest) return largest;
  throw new DrydockError('no-scripts', `${root} has no script under src/. Name one with --bundle.`);
}
