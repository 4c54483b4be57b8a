import fs from 'node:fs/promises';
import path from 'node:path';
import type { ChangeResult } from '../../protocol/change.ts';
import { RECOVERED_FOLDER, promotionTargetOf } from '../../protocol/recover.ts';
import { DrydockError } from '../../support/errors.ts';
import { listFiles } from '../../support/files.ts';
import { toPosix } from '../../support/paths.ts';
import { countOf } from '../../support/text.ts';
import { type Workspace, workspacePath } from '../../workspace/layout.ts';
import { withWorkspaceLock } from '../../workspace/lock.ts';
import { applyChange, readLiveFile } from '../../workspace/transaction.ts';

export interface Promotion {
  /** Files or folders below `recovered/`. `.` is all of it. */
  readonly files: readonly string[];
  readonly overwrite?: boolean;
}

/** Copies recovered files into `src/` as one change. Nothing imports them until someone says so. */
export function promoteRecovered(
  workspace: Workspace,
  { files, overwrite }: Promotion,
): Promise<ChangeResult> {
  return withWorkspaceLock(workspace, async () => {
    const folder = workspacePath(workspace, RECOVERED_FOLDER);
    const recovered = await listFiles(folder);
    const edits = new Map<string, Buffer>();
    const replaced: string[] = [];
    for (const file of new Set(files.flatMap((chosen) => expand(chosen, recovered)))) {
      const target = promotionTargetOf(file);
      if (edits.has(target)) {
        throw new DrydockError(
          'same-target',
          `Two of the files would become ${target}. Promote only one of them.`,
        );
      }
      const content = await fs.readFile(path.join(folder, file));
      if ((await readLiveFile(workspace, target))?.equals(content) === false) replaced.push(target);
      edits.set(target, content);
    }
    if (replaced.length > 0 && !overwrite) {
      throw new DrydockError(
        'would-overwrite',
        `Promoting would replace ${countOf(replaced.length, 'file')} with other content, such as ` +
          `${replaced[0]}. Leave them out, or allow it with --overwrite.`,
      );
    }
    const summary = `Promote ${countOf(edits.size, 'recovered file')}`;
    return applyChange(workspace, { summary, phase: 'recover', edits });
  });
}

function expand(chosen: string, recovered: readonly string[]): string[] {
  const wanted = path.posix
    .normalize(toPosix(chosen))
    .replace(`${RECOVERED_FOLDER}/`, '')
    .replace(/\/$/, '');
  const found = recovered.filter(
    (file) => wanted === '.' || file === wanted || file.startsWith(`${wanted}/`),
  );
  if (found.length > 0) return found;
  throw new DrydockError(
    'missing-file',
    `${RECOVERED_FOLDER}/ has no ${chosen}. Run \`drydock recover\`, and give a path below that folder.`,
  );
}
