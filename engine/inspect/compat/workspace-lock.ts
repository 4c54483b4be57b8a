import type { BrowserFloor, SkippedFile } from '../../protocol/compat.ts';
import type { Job } from '../../protocol/operation.ts';
import { writeJson } from '../../support/json.ts';
import { type Workspace, workspacePath } from '../../workspace/layout.ts';
import { installedBcd } from './data/bcd.ts';
import { MAIN_BROWSERS } from './data/catalog.ts';
import { buildLock } from './lock/generate.ts';
import { reportFloors } from './report/floors.ts';
import { scanSubject } from './scan/scan.ts';
import { candidateSubject } from './scan/subject.ts';

export const LOCK_FILE = 'compat.lock.json';

export interface WorkspaceFloors {
  /** One line, such as `Chrome 90, Firefox 88, Safari 15`. */
  readonly summary: string;
  /** Chrome, Firefox and Safari. */
  readonly floors: readonly BrowserFloor[];
  readonly skipped: readonly SkippedFile[];
}

/** Scans the candidate, and writes its lock at the workspace's root. */
export async function writeWorkspaceLock(
  workspace: Workspace,
  job: Job = {},
): Promise<WorkspaceFloors> {
  const { signal, onProgress } = job;
  const findings = await scanSubject(await candidateSubject(workspace), { signal, onProgress });
  await writeJson(workspacePath(workspace, LOCK_FILE), buildLock(installedBcd(), findings));
  const floors = reportFloors(findings).browsers.slice(0, MAIN_BROWSERS.length);
  const parts = floors.map(({ name, floor, possibleFloor, state }) => {
    const remarks = [
      ...(possibleFloor?.version === floor?.version ? [] : [`possibly ${possibleFloor?.version}`]),
      ...(state === 'exact' ? [] : [state]),
    ].join(', ');
    return `${name} ${floor?.version ?? 'of any age'}${remarks && ` (${remarks})`}`;
  });
  return { summary: parts.join(', '), floors, skipped: findings.skipped };
}
