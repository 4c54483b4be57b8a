import './shell.css';
import { type ReactNode, useEffect } from 'react';
import { watchWorkspace } from '../client/changes.ts';
import { useRequests } from '../client/host.ts';
import { call, isActive, markChanged, useJobs, useQuery } from '../client/index.ts';
import { HOME_VIEW, useRoute } from '../client/navigation.ts';
import type { View } from '../client/view.ts';
import { EmptyState, SplitPane, baseName } from '../ui/index.ts';
import { useDropTarget } from '../ui/paths.tsx';
import { openOrRestore } from './actions.ts';
import { CodePanel } from './code-panel.tsx';
import { listCommands } from './commands.ts';
import { useCommandTriggers, useJobAnnouncements, useTheme } from './effects.ts';
import { ErrorBoundary } from './error-boundary.tsx';
import { JobsPanel, StatusBar } from './jobs-panel.tsx';
import { Palette } from './palette.tsx';
import { PathPicker } from './path-picker.tsx';
import { RestoreDialog } from './restore-dialog.tsx';
import { SettingsDialog } from './settings-dialog.tsx';
import { Sidebar } from './sidebar.tsx';
import { useShell } from './store.ts';
import { Toasts } from './toasts.tsx';

/** Keeps the open workspace on the board, and its views up to date. */
function useOpenWorkspace(workspace: string | undefined, isReadable: boolean): void {
  // A restore makes the folder, so there is something new to watch at each of its steps.
  const restoreSteps = useJobs(
    ({ jobs }) =>
      jobs.find((job) => job.name === 'restore' && job.workspace === workspace && isActive(job))
        ?.steps.length,
  );
  useEffect(() => {
    if (restoreSteps) markChanged();
  }, [restoreSteps]);
  useEffect(() => {
    useRequests.setState({ code: undefined });
    return workspace ? watchWorkspace(workspace, markChanged) : undefined;
  }, [workspace, isReadable]);
  useEffect(() => {
    // The board itself reports a list that cannot be read.
    if (workspace && isReadable) call('board.remember', { workspace }).catch(() => undefined);
  }, [workspace, isReadable]);
}

export function App({ views }: { readonly views: readonly View[] }): ReactNode {
  const workspace = useRoute((route) => route.workspace);
  const viewId = useRoute((route) => (route.workspace ? route.view : HOME_VIEW));
  const { overlay, jobsShown } = useShell();
  const { code, pick } = useRequests();
  const status = useQuery('workspace.status', workspace ? { workspace } : null).data;
  const view = views.find(({ id }) => id === viewId);
  const commands = listCommands(views, workspace);
  const drop = useDropTarget(([path]) => path && void openOrRestore(path));

  useTheme();
  useJobAnnouncements();
  useCommandTriggers(commands);
  useOpenWorkspace(workspace, status !== undefined);
  useEffect(() => {
    const place = viewId === HOME_VIEW ? [] : [view?.title, workspace && baseName(workspace)];
    document.title = [...place, 'Drydock'].filter(Boolean).join(' · ');
  }, [view, viewId, workspace]);

  return (
    <div className="shell" {...drop.handlers}>
      <Sidebar views={views} current={viewId} workspace={workspace} status={status} />
      <main className="pane">
        <SplitPane id="code-panel" direction="column" fixed="second" initial={340}>
          <ErrorBoundary key={`${viewId} ${workspace}`}>
            {view ? (
              <view.component />
            ) : (
              <EmptyState title={`There is no view named “${viewId}”`} />
            )}
          </ErrorBoundary>
          {code && <CodePanel place={code} />}
        </SplitPane>
      </main>
      <StatusBar />
      {jobsShown && <JobsPanel />}
      {overlay === 'palette' && <Palette commands={commands} />}
      {overlay === 'settings' && <SettingsDialog />}
      {overlay === 'restore' && <RestoreDialog />}
      {pick && <PathPicker request={pick} />}
      {(drop.isOver || drop.isUploading) && (
        <div className="drop-overlay">
          {drop.isOver
            ? 'Drop an app to restore it, or a workspace to open it'
            : 'Reading what you dropped…'}
        </div>
      )}
      <Toasts />
    </div>
  );
}
