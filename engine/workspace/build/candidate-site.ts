import fs from 'node:fs/promises';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { type Site, deployedSite } from '../site.ts';
import type { Job } from '../../protocol/operation.ts';
import { DrydockError } from '../../support/errors.ts';
import { exists } from '../../support/files.ts';
import { engineModule } from '../../support/installation.ts';
import { runProgram } from '../../support/processes.ts';
import type { Workspace } from '../layout.ts';
import { withScratchFolder } from '../staging.ts';
import { requireApprovedConfig } from './config-files.ts';

/** The candidate does not build. That is a fact about it, not a failure of the engine. */
export const BUILD_FAILED = 'build-failed';

export interface BuildOptions extends Job {
  /** Changed build config in a staged candidate that the operator has read and approved. */
  readonly approvedConfig?: readonly string[];
  /** Refuse imports from folders other than `src/` and `public/`, which no verdict's hash covers. */
  readonly candidateOnly?: boolean;
  readonly buildTimeoutMs?: number;
  readonly maxLogBytes?: number;
}

/** Builds the candidate with its own config and the engine's Vite. */
export async function buildCandidate(
  workspace: Workspace,
  outDir: string,
  {
    approvedConfig,
    candidateOnly = false,
    buildTimeoutMs = 600_000,
    maxLogBytes = 8000,
    signal,
    onProgress,
  }: BuildOptions = {},
): Promise<void> {
  if (!(await exists(path.join(workspace.candidateRoot, 'index.html')))) {
    throw new DrydockError(
      BUILD_FAILED,
      `${workspace.root} has no index.html to build. For a new workspace, run \`drydock resume\`.`,
    );
  }
  await requireApprovedConfig(workspace, approvedConfig);
  onProgress?.({ step: 'build', message: 'Building the candidate' });
  const root = await fs.realpath(workspace.candidateRoot);
  const { exitCode, timedOut, stderr } = await runProgram(
    process.execPath,
    [
      '--no-warnings',
      engineModule('workspace/build/vite-child'),
      root,
      outDir,
      String(candidateOnly),
    ],
    {
      cwd: root,
      env: { ...process.env, NODE_ENV: 'production' },
      signal,
      timeoutMs: buildTimeoutMs,
      maxOutputBytes: maxLogBytes,
    },
  );
  if (exitCode === 0) return;
  const log = stripVTControlCharacters(stderr).replaceAll(root + path.sep, '');
  const cause = timedOut ? `it took over ${buildTimeoutMs} ms` : withoutStack(log);
  throw new DrydockError(BUILD_FAILED, `The candidate does not build: ${cause}`);
}

function withoutStack(log: string): string {
  const lines = log.split('\n').filter((line) => !/^\s+at |^✗ Build failed in/.test(line));
  return lines.join('\n').trim();
}

/** The first lines of a failed build's message, as one. */
export function summariseBuildError(message: string): string {
  const lines = message.split('\n').filter((line) => line.trim());
  return lines.slice(0, 3).join(' ');
}

/** Lends `work` the built candidate, served as the donor is. */
export function withCandidateSite<T>(
  workspace: Workspace,
  options: BuildOptions,
  work: (site: Site) => Promise<T>,
): Promise<T> {
  return withScratchFolder(workspace, async (outDir) => {
    await buildCandidate(workspace, outDir, options);
    return work(await deployedSite(workspace, outDir));
  });
}
