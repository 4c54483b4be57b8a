import { type ReactNode, useState } from 'react';
import type { CockpitSettings } from '../../engine/protocol/operations/cockpit.ts';
import { call, useQuery } from '../client/index.ts';
import { usePreferences } from '../client/preferences.ts';
import { desktop } from '../client/transport.ts';
import { Button, Dialog, Loaded, Notice, PathField, Segmented, TextField } from '../ui/index.ts';
import { closeOverlay } from './store.ts';

const THEMES = [
  { value: 'system', label: 'System' },
  { value: 'light', label: 'Light' },
  { value: 'dark', label: 'Dark' },
] as const;

/** A browser shows notifications only after it has asked. The desktop app needs no leave. */
function AllowNotifications(): ReactNode {
  const [permission, setPermission] = useState(window.Notification?.permission);
  if (desktop || permission !== 'default') return null;
  return (
    <div className="row">
      <Button onClick={() => void Notification.requestPermission().then(setPermission)}>
        Notify me when long work ends
      </Button>
    </div>
  );
}

export function SettingsDialog(): ReactNode {
  const info = useQuery('cockpit.info', {}, { refresh: 'never' });
  const theme = usePreferences((preferences) => preferences.theme);
  const [changes, setChanges] = useState<Partial<CockpitSettings>>({});
  const [error, setError] = useState<Error>();
  return (
    <Dialog
      title="Settings"
      onClose={closeOverlay}
      onSubmit={() => void call('cockpit.saveSettings', changes).then(closeOverlay, setError)}
      actions={
        <>
          <span className="grow muted small">
            {info.data && `Drydock ${info.data.version} · engine process ${info.data.enginePid}`}
          </span>
          <Button onClick={closeOverlay}>Cancel</Button>
          <Button variant="primary" type="submit">
            Save
          </Button>
        </>
      }
    >
      <div className="field">
        <span className="field-label">Theme</span>
        <Segmented
          label="Theme"
          options={THEMES}
          value={theme}
          onChange={(chosen) => usePreferences.setState({ theme: chosen })}
        />
      </div>
      <Loaded query={info}>
        {({ settings }) => (
          <>
            <PathField
              kind="folder"
              label="Folder for new workspaces"
              value={changes.workspacesFolder ?? settings.workspacesFolder}
              onChange={(workspacesFolder) => setChanges({ ...changes, workspacesFolder })}
            />
            <TextField
              label="Editor command"
              placeholder="code --goto {file}:{line}:{column}"
              hint="Left empty, Drydock tries VS Code, Cursor, VSCodium, Zed, Sublime Text and WebStorm."
              value={changes.editor ?? settings.editor}
              onChange={(editor) => setChanges({ ...changes, editor })}
            />
          </>
        )}
      </Loaded>
      <AllowNotifications />
      {error && <Notice tone="red">{error.message}</Notice>}
    </Dialog>
  );
}
