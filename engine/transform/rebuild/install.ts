import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import type { Job } from '../../protocol/operation.ts';
import { messageOf } from '../../support/errors.ts';
import {
  readText,
  removeTree,
  renamePath,
  unlessMissing,
  writeAtomic,
} from '../../support/files.ts';
import { runNpm } from '../../support/npm.ts';
import { countOf } from '../../support/text.ts';
import { type Workspace, workspacePath } from '../../workspace/layout.ts';
import { withScratchFolder } from '../../workspace/staging.ts';
import type { MappedPackage } from './pool.ts';
import { fitOf } from './version-search.ts';
import { NPM_TIMEOUT_MS } from './versions.ts';

const FLAGS = [
  '--ignore-scripts',
  '--omit=dev',
  '--omit-lockfile-registry-resolved',
  '--no-bin-links',
  '--no-audit',
  '--no-fund',
];

/** Installs in `cwd`, and gives the files with which `npm install` does the same later. */
async function install(cwd: string, manifest: string, job: Job): Promise<Map<string, string>> {
  const files = new Map([['package.json', manifest]]);
  const run = async (): Promise<void> => {
    for (const [file, text] of files) await writeAtomic(path.join(cwd, file), text);
    const options = { cwd, signal: job.signal, timeoutMs: NPM_TIMEOUT_MS };
    await runNpm(['install', '--prefix', cwd, ...FLAGS], options);
  };
  job.onProgress?.({ step: 'fetch', message: 'Installing the pinned packages' });
  await run().catch((error: unknown) => {
    if (!messageOf(error).includes('ERESOLVE')) throw error;
    // The app shipped with these versions together, whatever their peer ranges say.
    files.set('.npmrc', 'legacy-peer-deps=true\n');
    return run();
  });
  return files.set('package-lock.json', await readText(path.join(cwd, 'package-lock.json')));
}

/** Runs `work` with the manifest's packages installed. They stay only if its change was kept. */
export function withInstalledPackages<Result extends { readonly outcome: string }>(
  workspace: Workspace,
  manifest: string,
  job: Job,
  work: (files: ReadonlyMap<string, string>) => Promise<Result>,
): Promise<Result> {
  return withScratchFolder(workspace, async (scratch) => {
    const files = await install(scratch, manifest, job);
    const live = workspacePath(workspace, 'node_modules');
    const before = path.join(scratch, 'before');
    await unlessMissing(renamePath(live, before));
    let result: Result | undefined;
    try {
      await renamePath(path.join(scratch, 'node_modules'), live);
      result = await work(files);
      return result;
    } finally {
      if (result?.outcome !== 'kept') {
        await removeTree(live);
        await unlessMissing(renamePath(before, live));
      }
    }
  });
}

/** Says which of the bundle's indirect packages npm gave in another version, or not at all. */
export function describeDrift(
  workspace: Workspace,
  packages: readonly MappedPackage[],
): { name: string; reason: string }[] {
  const folderOf = ({ folder, name }: MappedPackage): string | undefined =>
    [folder, `node_modules/${name}`]
      .map((place) => path.join(workspace.root, place))
      .find(existsSync);
  const differs = (found: MappedPackage): boolean => {
    const place = (file: string): string => path.join(folderOf(found) ?? '', file);
    return (
      fitOf(found, (file) => (existsSync(place(file)) ? readFileSync(place(file)) : undefined)) < 1
    );
  };
  const groups: [MappedPackage[], string][] = [
    [packages.filter((found) => !folderOf(found)), 'In the bundle, but no source imports them'],
    [
      packages.filter(folderOf).filter(differs),
      'Indirect, and installed in another version than the bundle’s',
    ],
  ];
  return groups
    .filter(([found]) => found.length > 0)
    .map(([found, what]) => ({
      name: countOf(found.length, 'package'),
      reason: `${what}: ${found.map(({ name }) => name).join(', ')}.`,
    }));
}
