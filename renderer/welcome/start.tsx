import { FolderOpen, type LucideIcon, PackageOpen, Sailboat } from 'lucide-react';
import type { ReactNode } from 'react';
import { pickWorkspace, restoreSample, showRestoreDialog } from '../shell/actions.ts';
import { FetchConsent } from '../shell/fetch-consent.tsx';
import logo from '../ui/logo.svg';

interface Way {
  readonly icon: LucideIcon;
  readonly title: string;
  readonly text: string;
  run(): unknown;
}

const WAYS: readonly Way[] = [
  {
    icon: PackageOpen,
    title: 'Restore an app',
    text: 'A folder, zip, HAR file or URL',
    run: () => showRestoreDialog(),
  },
  {
    icon: Sailboat,
    title: 'Try the sample',
    text: 'Restore a small three.js app',
    run: restoreSample,
  },
  {
    icon: FolderOpen,
    title: 'Open a workspace',
    text: 'Go on where you left off',
    run: pickWorkspace,
  },
];

export function WaysToStart(): ReactNode {
  return (
    <div className="welcome-ways">
      {WAYS.map(({ icon: Icon, title, text, run }) => (
        <button key={title} type="button" className="welcome-way" onClick={() => void run()}>
          <span className="welcome-way-icon">
            <Icon />
          </span>
          <strong>{title}</strong>
          <span className="muted small">{text}</span>
        </button>
      ))}
      <FetchConsent />
    </div>
  );
}

export function FirstRun(): ReactNode {
  return (
    <div className="welcome-first">
      <img src={logo} alt="" width={56} height={56} />
      <h2>Get your source back, with proof</h2>
      <p className="muted">
        Drydock turns a deployed web app into a readable project, and shows in a real browser that
        it still behaves the same.
      </p>
      <WaysToStart />
      <p className="muted small">
        You can also drop an app or a workspace anywhere in this window.
      </p>
    </div>
  );
}
