import type { OperationInput } from '../../engine/protocol/table.ts';
import { call, openWorkspace, pickPath, runJob, showError } from '../client/index.ts';
import { useShell } from './store.ts';

export function showRestoreDialog(restoreInput?: string): void {
  useShell.setState({ overlay: 'restore', restoreInput });
}

/** Starts a restore, and shows its progress in the new workspace's Overview. */
export function startRestore(input: OperationInput<'restore'>): void {
  void runJob('restore', input, { title: 'Restore' });
  openWorkspace(input.workspace);
}

/** Opens a workspace, or offers to restore anything else. */
export async function openOrRestore(input: string): Promise<void> {
  try {
    const { kind, location } = await call('cockpit.describeInput', { input });
    if (kind === 'workspace') openWorkspace(location);
    else showRestoreDialog(location);
  } catch (error) {
    showError(`Could not open ${input}`, error);
  }
}

export async function pickWorkspace(): Promise<void> {
  const folder = await pickPath({ kind: 'folder', title: 'Open a workspace' });
  if (folder) await openOrRestore(folder);
}

export async function restoreSample(): Promise<void> {
  try {
    const { sample } = await call('cockpit.info', {});
    if (!sample) throw new Error('It is not built. Run `npm run setup` in Drydock’s folder.');
    const { suggestedWorkspace } = await call('cockpit.describeInput', { input: sample });
    const { fetchVendors } = useShell.getState();
    startRestore({ input: sample, workspace: suggestedWorkspace, fetchVendors });
  } catch (error) {
    showError('Could not restore the sample', error);
  }
}
