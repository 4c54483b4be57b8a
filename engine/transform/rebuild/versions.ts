import path from 'node:path';
import type { Job } from '../../protocol/operation.ts';
import { VERSION_STRATEGIES } from '../../inspect/recover/plan/version-strategies.ts';
import { mapLimit } from '../../support/concurrency.ts';
import { codeOf } from '../../support/errors.ts';
import { exists, readIfExists, writeAtomic } from '../../support/files.ts';
import { runNpm } from '../../support/npm.ts';
import { countOf } from '../../support/text.ts';
import { listVersions } from '../../packages/fetch.ts';
import { LAYOUT, type Workspace, workspacePath } from '../../workspace/layout.ts';
import type { MappedPackage } from './pool.ts';
import { readTarball } from '../../packages/tarball.ts';
import { VersionSearch, fitOf } from './version-search.ts';

export const NPM_TIMEOUT_MS = 600_000;
const PARALLEL_LOOKUPS = 4;

interface Download {
  readonly name: string;
  readonly version: string;
}

function hintOf({ name, files }: MappedPackage): string | undefined {
  const recovered = files.map(({ path: file, content, name: source }) => ({
    relativePath: file,
    originalPath: file,
    kind: 'vendor' as const,
    bytes: content.length,
    maps: [],
    source,
    content,
  }));
  const evidence = { name, files: recovered, paths: files.map((file) => file.path), manifests: [] };
  return VERSION_STRATEGIES.filter(({ packageScope }) => packageScope.test(name))
    .map((strategy) => strategy.matcher(evidence)?.version)
    .find(Boolean);
}

/** A package that the registry lacks is not an error: the maps have its files. */
function unlessNpmFails(error: unknown): undefined {
  if (codeOf(error) !== 'npm-failed') throw error;
  return undefined;
}

function tarballOf(folder: string, { name, version }: Download): string {
  return path.join(folder, `${name.replace('@', '').replace('/', '-')}-${version}.tgz`);
}

/** One run of npm for all of them, since starting it costs more than a download. */
async function download(cwd: string, wanted: readonly Download[], job: Job): Promise<void> {
  const missing: Download[] = [];
  for (const one of wanted) if (!(await exists(tarballOf(cwd, one)))) missing.push(one);
  if (missing.length === 0) return;
  const specs = missing.map(({ name, version }) => `${name}@${version}`);
  const args = ['pack', '--ignore-scripts', '--prefer-offline', '--loglevel=error', ...specs];
  const options = { cwd, signal: job.signal, timeoutMs: NPM_TIMEOUT_MS };
  const printed = await runNpm(args, options).catch(unlessNpmFails);
  if (printed !== undefined || missing.length === 1) return;
  for (const one of missing) await download(cwd, [one], job);
}

/** For each package, a published version whose files are the ones in the maps, if one is found. */
export async function settleVersions(
  workspace: Workspace,
  packages: readonly MappedPackage[],
  job: Job,
): Promise<Map<MappedPackage, string>> {
  const folder = workspacePath(workspace, LAYOUT.cache, 'tarballs');
  // A project of its own, so that npm reads none of the candidate's settings.
  await writeAtomic(path.join(folder, 'package.json'), '{ "private": true }\n');
  const searches = await mapLimit(packages, PARALLEL_LOOKUPS, async (found) => {
    const versions = await listVersions(workspace, found.name, job).catch(unlessNpmFails);
    return { found, search: new VersionSearch(versions ?? [], hintOf(found)) };
  });
  for (;;) {
    const round = searches.flatMap(({ found, search }) => {
      const version = search.next();
      return version ? [{ found, search, name: found.name, version }] : [];
    });
    if (round.length === 0) break;
    const message = `Looking for the versions of ${countOf(round.length, 'package')}`;
    job.onProgress?.({ step: 'fetch', message });
    await download(folder, round, job);
    for (const one of round) {
      const packed = await readIfExists(tarballOf(folder, one));
      const files = packed && (await readTarball(packed));
      const fit = fitOf(one.found, (file) => files?.get(file));
      one.search.record(one.version, fit);
    }
  }
  return new Map(
    searches.flatMap(({ found, search: { best } }) =>
      best?.fit === 1 ? [[found, best.version] as const] : [],
    ),
  );
}
