import { ArrowLeft, ArrowRight, Search, Settings } from 'lucide-react';
import type { ReactNode } from 'react';
import { SHORTCUTS } from '../../engine/protocol/desktop.ts';
import type { LatestVerdict, WorkspaceStatus } from '../../engine/protocol/operations/workspace.ts';
import { type Verdict, worstVerdict } from '../../engine/protocol/report.ts';
import { HOME_VIEW, navigate } from '../client/navigation.ts';
import type { View } from '../client/view.ts';
import { IconButton, VerdictIcon, baseName } from '../ui/index.ts';
import logo from '../ui/logo.svg';
import { formatShortcut } from './commands.ts';
import { useShell } from './store.ts';
import { viewOfValidator } from './validators.ts';

interface SidebarProps {
  readonly views: readonly View[];
  readonly current: string;
  readonly workspace: string | undefined;
  readonly status: WorkspaceStatus | undefined;
}

const GROUPS = [
  { title: '', from: 0, to: 20 },
  { title: 'Prove', from: 20, to: 40 },
  { title: 'Recover', from: 40, to: 80 },
  { title: 'History', from: 80, to: Infinity },
];

/** Only trouble is marked here. A green verdict is shown where there is room for its coverage. */
function troubleIn(view: string, verdicts: readonly LatestVerdict[] = []): Verdict | undefined {
  const own = verdicts.filter(
    ({ validator, stale }) => !stale && viewOfValidator(validator) === view,
  );
  const worst = own.length > 0 ? worstVerdict(own.map(({ verdict }) => verdict)) : undefined;
  return worst === 'green' ? undefined : worst;
}

export function Sidebar({ views, current, workspace, status }: SidebarProps): ReactNode {
  const item = ({ id, title, icon: Icon }: View): ReactNode => {
    const trouble = troubleIn(id, status?.verdicts);
    return (
      <button
        key={id}
        type="button"
        className="nav-item"
        aria-current={id === current ? 'page' : undefined}
        onClick={() => navigate(id)}
      >
        <Icon />
        <span className="grow truncate">{title}</span>
        {trouble && <VerdictIcon verdict={trouble} />}
      </button>
    );
  };
  const group = ({ title, from, to }: (typeof GROUPS)[number]): ReactNode => {
    const members = views.filter(
      ({ id, order }) => id !== HOME_VIEW && order >= from && order < to,
    );
    return (
      <div key={title}>
        {title && members.length > 0 && <div className="nav-heading">{title}</div>}
        {members.map(item)}
      </div>
    );
  };
  return (
    <nav className="sidebar" aria-label="Views">
      <div className="sidebar-brand">
        <img src={logo} alt="" width={22} height={22} />
        <strong className="grow">Drydock</strong>
        <IconButton icon={ArrowLeft} size="small" label="Back" onClick={() => history.back()} />
        <IconButton
          icon={ArrowRight}
          size="small"
          label="Forward"
          onClick={() => history.forward()}
        />
      </div>
      <div className="sidebar-views">
        {views.filter(({ id }) => id === HOME_VIEW).map(item)}
        {workspace && (
          <>
            <div className="sidebar-workspace truncate" title={workspace}>
              {status?.name ?? baseName(workspace)}
            </div>
            {GROUPS.map(group)}
          </>
        )}
      </div>
      <div className="sidebar-foot">
        <button
          type="button"
          className="nav-item"
          onClick={() => useShell.setState({ overlay: 'palette' })}
        >
          <Search />
          <span className="grow">Commands</span>
          <kbd>{formatShortcut(SHORTCUTS.palette)}</kbd>
        </button>
        <button
          type="button"
          className="nav-item"
          onClick={() => useShell.setState({ overlay: 'settings' })}
        >
          <Settings />
          Settings
        </button>
      </div>
    </nav>
  );
}
