import { AsyncLocalStorage } from 'node:async_hooks';
import { withLock } from '../support/file-lock.ts';
import { type Workspace, workspacePath } from './layout.ts';

const heldRoots = new AsyncLocalStorage<readonly string[]>();

export function holdsWorkspaceLock({ root }: Workspace): boolean {
  return heldRoots.getStore()?.includes(root) ?? false;
}

/** Keeps other writers out while `work` runs. Calls inside `work` may take the lock again. */
export function withWorkspaceLock<T>(
  workspace: Workspace,
  work: () => Promise<T>,
  timeoutMs = 2_000,
): Promise<T> {
  if (holdsWorkspaceLock(workspace)) return work();
  return withLock(workspacePath(workspace, '.lab', '.lock'), { timeoutMs }, () =>
    heldRoots.run([...(heldRoots.getStore() ?? []), workspace.root], work),
  );
}
