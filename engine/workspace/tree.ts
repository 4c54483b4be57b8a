import { existsSync, statSync } from 'node:fs';
import path from 'node:path';
import { FILE_CONCURRENCY, mapLimit } from '../support/concurrency.ts';
import { listFiles } from '../support/files.ts';
import { sha256, sha256OfFile } from '../support/hash.ts';
import type { Workspace } from './layout.ts';

/** Where a new project has its Vite plugin. One from an earlier release has it at the root. */
export const PLUGIN_FOLDER = 'build-plugin';

export const CANDIDATE_FOLDERS: ReadonlySet<string> = new Set(['src', 'public', PLUGIN_FOLDER]);

/** False for build config, which runs in Node, and for the other files at the root. */
export function isInAppFolder(file: string): boolean {
  return file.includes('/') && !file.startsWith(`${PLUGIN_FOLDER}/`);
}

/** Reports and notes that lie beside the candidate. They are no part of the app. */
const ROOT_REPORTS = new Set([
  '.git',
  '.DS_Store',
  'workspace-state-report.json',
  'cleanup-briefs.json',
  'cleanup-progress.json',
  'compat.lock.json',
  'README.md',
]);

/** `src/`, `public/`, the build plugin and the files at the root, as sorted relative paths. */
export function listCandidateFiles(
  { candidateRoot }: Pick<Workspace, 'candidateRoot'>,
  onLink?: (file: string) => void,
): Promise<string[]> {
  return listFiles(candidateRoot, {
    onLink,
    skip: (file, entry) => {
      if (file.includes('/') || CANDIDATE_FOLDERS.has(file)) return false;
      return !entry.isFile() || ROOT_REPORTS.has(file);
    },
  });
}

/** The folder that holds a workspace-relative path. A staged copy lacks folders such as `.lab`. */
export function rootHolding(
  { root, candidateRoot }: Pick<Workspace, 'root' | 'candidateRoot'>,
  file: string,
): string {
  const [top = ''] = file.split('/');
  if (root === candidateRoot || CANDIDATE_FOLDERS.has(top)) return candidateRoot;
  const isFolder = statSync(path.join(root, top), { throwIfNoEntry: false })?.isDirectory();
  return isFolder && !existsSync(path.join(candidateRoot, file)) ? root : candidateRoot;
}

export type FileHashes = Readonly<Record<string, string>>;

export async function hashFiles(root: string, files: readonly string[]): Promise<FileHashes> {
  const hashes = await mapLimit(files, FILE_CONCURRENCY, async (file) => {
    return [file, await sha256OfFile(path.join(root, file))] as const;
  });
  return Object.fromEntries(hashes);
}

/** One hash for a tree: of the lines `<hash> <path>`, sorted by path. */
export function fingerprintOf(hashes: FileHashes): string {
  const files = Object.keys(hashes).sort();
  return sha256(files.map((file) => `${hashes[file]} ${file}\n`).join(''));
}

export async function hashCandidate(workspace: Workspace): Promise<string> {
  const files = await listCandidateFiles(workspace);
  return fingerprintOf(await hashFiles(workspace.candidateRoot, files));
}
