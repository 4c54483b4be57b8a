import path from 'node:path';
import { DrydockError } from '../../../support/errors.ts';
import { exists, listFiles, statIfExists } from '../../../support/files.ts';
import { LAYOUT, type Workspace, donorRoot } from '../../../workspace/layout.ts';
import { inspectWorkspace } from '../../../workspace/open.ts';
import { isInAppFolder, listCandidateFiles } from '../../../workspace/tree.ts';
import { kindOfFile } from './file.ts';

export type Side = 'candidate' | 'donor';

/** What one scan reads. Paths are relative to `root`. */
export interface Subject {
  readonly side: Side | 'folder';
  readonly root: string;
  readonly files: readonly string[];
  /** Symbolic links, which are not followed. */
  readonly links: readonly string[];
  readonly workspace?: Workspace;
}

const TEST_FILE = /\.(test|spec)\.\w+$|(^|\/)__tests__\//;

async function folderSubject(root: string): Promise<Subject> {
  const links: string[] = [];
  const files = await listFiles(root, {
    skip: (_file, { name }) => name === 'node_modules' || name.startsWith('.'),
    onLink: (link) => links.push(link),
  });
  return { side: 'folder', root, files: files.filter(kindOfFile), links };
}

export async function donorSubject(workspace: Workspace): Promise<Subject> {
  const files = (await listFiles(donorRoot(workspace))).filter(kindOfFile);
  const paths = files.map((file) => `${LAYOUT.donor}/${file}`);
  return { side: 'donor', root: workspace.root, files: paths, links: [], workspace };
}

export async function candidateSubject(workspace: Workspace): Promise<Subject> {
  const links: string[] = [];
  const all = await listCandidateFiles(workspace, (link) => links.push(link));
  // Scripts at the root are build config, which runs in Node.
  const reachesBrowser = (file: string): boolean =>
    isInAppFolder(file) ? !TEST_FILE.test(file) : kindOfFile(file) === 'page';
  const files = all.filter(kindOfFile).filter(reachesBrowser);
  return { side: 'candidate', root: workspace.candidateRoot, files, links, workspace };
}

/** The subject that a path names: a workspace's candidate or donor, a folder, or one file. */
export async function subjectAt(location: string, side?: Side): Promise<Subject> {
  const root = path.resolve(location);
  const stats = await statIfExists(root);
  if (!stats) throw new DrydockError('missing-file', `${root} does not exist. Check the path.`);
  if (side || (await exists(path.join(root, LAYOUT.lab)))) {
    const workspace = await inspectWorkspace(root);
    const candidate = side === 'donor' ? undefined : await candidateSubject(workspace);
    const isCandidate = candidate && (side === 'candidate' || candidate.files.length > 0);
    return isCandidate ? candidate : donorSubject(workspace);
  }
  if (stats.isDirectory()) return folderSubject(root);
  const files = [path.basename(root)].filter(kindOfFile);
  return { side: 'folder', root: path.dirname(root), files, links: [] };
}
