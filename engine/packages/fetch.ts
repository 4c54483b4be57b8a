import fs from 'node:fs/promises';
import path from 'node:path';
import semver from 'semver';
import { z } from 'zod';
import type { Job } from '../protocol/operation.ts';
import { DrydockError, messageOf } from '../support/errors.ts';
import { withLock } from '../support/file-lock.ts';
import { exists, removeTree, renamePath, writeAtomic } from '../support/files.ts';
import { parseJson } from '../support/json.ts';
import { runNpm } from '../support/npm.ts';
import { LAYOUT, type Workspace, workspacePath } from '../workspace/layout.ts';
import { fileNameOf } from './file-name.ts';
import { type InstalledPackage, checkPackageName, findPackage, openPackage } from './resolve.ts';

const NPM_TIMEOUT_MS = 600_000;

/** A project of its own, so that npm reads the user's settings and none of the candidate's. */
async function npmFolder(workspace: Workspace, name: string): Promise<string> {
  const folder = workspacePath(workspace, LAYOUT.cache, 'packages', name);
  await writeAtomic(path.join(folder, 'package.json'), '{ "private": true }\n');
  return folder;
}

/** As `runNpm`, with the usual failures put in plain words. npm would retry for over a minute. */
async function askRegistry(
  args: readonly string[],
  spec: string,
  options: Job & { readonly cwd: string },
): Promise<string> {
  try {
    return await runNpm([...args, '--fetch-retries=0'], { ...options, timeoutMs: NPM_TIMEOUT_MS });
  } catch (error) {
    const [, code = ''] = /npm (?:error|ERR!) code (\w+)/.exec(messageOf(error)) ?? [];
    if (/^(ECONN|ENOTFOUND|EAI_AGAIN|ETIMEDOUT|ERR_SOCKET|ENET|EHOST|E5\d\d)/.test(code)) {
      throw new DrydockError(
        'registry-down',
        `Your npm registry did not answer for ${spec} (${code}). Check the connection and \`npm config get registry\`, then try again.`,
      );
    }
    if (!/^(EINTEGRITY|TAR_|Z_|EJSONPARSE)/.test(code)) throw error;
    throw new DrydockError(
      'damaged-package',
      `${spec} came damaged from your npm registry (${code}). Try again later, or install a good copy in the workspace.`,
    );
  }
}

export function checkVersion(version: string): string {
  const exact = semver.valid(version);
  if (exact) return exact;
  throw new DrydockError(
    'bad-input',
    `“${version}” is not an exact version. Give one such as 0.180.0.`,
  );
}

/** Installs one version into the workspace's cache. No script of any package runs. */
export async function fetchPackage(
  workspace: Workspace,
  name: string,
  version: string,
  { signal, onProgress }: Job,
): Promise<InstalledPackage> {
  const spec = `${checkPackageName(name)}@${checkVersion(version)}`;
  const cwd = await npmFolder(workspace, `${fileNameOf(name)}@${checkVersion(version)}`);
  const marker = path.join(cwd, '.installed');
  await withLock(`${cwd}.lock`, { timeoutMs: NPM_TIMEOUT_MS }, async () => {
    if (await exists(marker)) return;
    onProgress?.({ step: 'fetch', message: `Fetching ${spec}` });
    const flags = [
      '--ignore-scripts',
      '--no-bin-links',
      '--no-audit',
      '--no-fund',
      '--no-save',
      '--legacy-peer-deps',
    ];
    await askRegistry(['install', '--prefix', cwd, ...flags, spec], spec, { cwd, signal });
    await writeAtomic(marker, spec);
  });
  return openPackage(path.join(cwd, 'node_modules', name), name);
}

/** A package's stable versions, oldest first. */
export async function listVersions(
  workspace: Workspace,
  name: string,
  { signal }: Job,
): Promise<string[]> {
  const cwd = await npmFolder(workspace, 'versions');
  const args = ['view', checkPackageName(name), 'versions', '--json'];
  const printed = await askRegistry(args, name, { cwd, signal });
  const versions = parseJson(
    printed,
    z.union([z.string(), z.array(z.string())]),
    `The versions of ${name}`,
    'Check your npm registry.',
  );
  return semver.sort(
    [versions].flat().filter((version) => semver.valid(version) && !semver.prerelease(version)),
  );
}

/** Copies a package, and those that it depends on, to where the candidate's build finds them. */
export async function providePackage(
  workspace: Workspace,
  wanted: InstalledPackage,
): Promise<void> {
  const pending = new Map([[wanted.name, wanted]]);
  for (const found of pending.values()) {
    const target = workspacePath(workspace, 'node_modules', checkPackageName(found.name));
    const present = (await exists(path.join(target, 'package.json')))
      ? await openPackage(target)
      : undefined;
    if (present?.version === found.version || (present && found !== wanted)) continue;
    const partial = `${target}.partial`;
    await removeTree(partial);
    await fs.cp(found.root, partial, { recursive: true, mode: fs.constants.COPYFILE_FICLONE });
    await removeTree(target);
    await renamePath(partial, target);
    for (const name of Object.keys(found.manifest.dependencies ?? {})) {
      const dependency = await findPackage(found.root, checkPackageName(name));
      if (dependency && !pending.has(name)) pending.set(name, dependency);
    }
  }
}
