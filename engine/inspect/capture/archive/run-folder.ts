import fs from 'node:fs/promises';
import path from 'node:path';
import type { SpectorCaptureArtifacts } from '../../../protocol/spector.ts';
import { DrydockError } from '../../../support/errors.ts';
import { withLock } from '../../../support/file-lock.ts';
import {
  exists,
  removeTree,
  renamePath,
  unlessMissing,
  writeAtomic,
} from '../../../support/files.ts';
import {
  CAPTURE_FILE,
  type Documents,
  MANIFEST_FILE,
  SAMPLES_FILE,
  documentsOf,
} from './documents.ts';

const SIBLING = /^\.(.+)\.run-(staging|backup|lock)$/;

/** A run's folder, and the hidden siblings through which it is replaced as a whole. */
export class RunFolder {
  readonly path: string;
  readonly staging: string;
  private readonly backup: string;
  private readonly lock: string;

  constructor(folder: string) {
    const sibling = (kind: string): string =>
      path.join(path.dirname(folder), `.${path.basename(folder)}.run-${kind}`);
    this.path = folder;
    this.staging = sibling('staging');
    this.backup = sibling('backup');
    this.lock = sibling('lock');
  }

  /** The runs in `parent` that are being written, or whose writer was killed. */
  static async unfinishedIn(parent: string): Promise<RunFolder[]> {
    const names = (await unlessMissing(fs.readdir(parent))) ?? [];
    const runs = new Set(names.flatMap((name) => SIBLING.exec(name)?.[1] ?? []));
    return [...runs]
      .filter((name) => !name.startsWith('.'))
      .map((name) => new RunFolder(path.join(parent, name)));
  }

  locked<Result>(work: () => Promise<Result>, timeoutMs = 60_000): Promise<Result> {
    return withLock(this.lock, { timeoutMs }, work);
  }

  /** Undoes an interrupted write: the earlier run comes back, and the half-made one goes. */
  async rollBack(): Promise<void> {
    if (!(await exists(this.path))) await unlessMissing(renamePath(this.backup, this.path));
    await removeTree(this.backup);
    await removeTree(this.staging);
  }

  async requireDedicated(captureFile = CAPTURE_FILE): Promise<void> {
    const stats = await unlessMissing(fs.lstat(this.path));
    if (!stats) return;
    if (!stats.isDirectory()) {
      throw new DrydockError(
        'shared-folder',
        `${this.path} is a file or a link. Give each run a dedicated directory.`,
      );
    }
    const managed = [captureFile, CAPTURE_FILE, SAMPLES_FILE, MANIFEST_FILE];
    const entries = await fs.readdir(this.path, { withFileTypes: true });
    const unrelated = entries.filter((entry) => !entry.isFile() || !managed.includes(entry.name));
    if (unrelated.length === 0) return;
    const names = unrelated.slice(0, 5).map(({ name }) => name);
    throw new DrydockError(
      'shared-folder',
      `${this.path} holds unrelated files (${names.join(', ')}), and a run replaces its whole folder. ` +
        'Give each run a dedicated directory.',
    );
  }

  async stage(documents: Documents): Promise<void> {
    for (const [name, text] of Object.entries(documents)) {
      await writeAtomic(path.join(this.staging, name), text, { durable: true });
    }
  }

  async promote(): Promise<void> {
    if (await exists(this.path)) await renamePath(this.path, this.backup);
    try {
      await renamePath(this.staging, this.path);
    } catch (error) {
      await unlessMissing(renamePath(this.backup, this.path));
      throw error;
    }
    await removeTree(this.backup);
  }
}

/** Writes the capture to `outputPath` and any samples beside it. Its folder is the atomic unit. */
export async function writeSpectorCapture(call: {
  readonly artifacts: SpectorCaptureArtifacts;
  readonly outputPath: string;
}): Promise<void> {
  const { dir, base } = path.parse(path.resolve(call.outputPath));
  if (base === SAMPLES_FILE || base === MANIFEST_FILE) {
    throw new DrydockError(
      'bad-input',
      `${base} is another file of a run. Name the capture ${CAPTURE_FILE}.`,
    );
  }
  const documents = documentsOf(call.artifacts, base);
  const folder = new RunFolder(dir);
  await folder.locked(async () => {
    await folder.rollBack();
    await folder.requireDedicated(base);
    try {
      await folder.stage(documents);
      await folder.promote();
    } finally {
      await folder.rollBack();
    }
  });
}
