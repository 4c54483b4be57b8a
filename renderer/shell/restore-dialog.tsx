import { FileArchive, FolderOpen } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { PickOptions } from '../../engine/protocol/desktop.ts';
import { openWorkspace, pickPath, useQuery } from '../client/index.ts';
import {
  Button,
  Checkbox,
  CommandLine,
  Dialog,
  Notice,
  PathField,
  TextField,
} from '../ui/index.ts';
import { startRestore } from './actions.ts';
import { FetchConsent } from './fetch-consent.tsx';
import { type RecordingChoices, RecordingFields, choicesFor } from './recording-fields.tsx';
import { closeOverlay, useShell } from './store.ts';

export function RestoreDialog(): ReactNode {
  const [typed, setTyped] = useState(useShell.getState().restoreInput ?? '');
  const [chosenFolder, setChosenFolder] = useState<string>();
  const [open, setOpen] = useState('');
  const [explore, setExplore] = useState(true);
  const [choices, setChoices] = useState<RecordingChoices>({});
  const { fetchVendors } = useShell();
  const describe = (input = ''): { input: string } | null => (input.trim() ? { input } : null);
  const app = useQuery('cockpit.describeInput', describe(typed), { keepPrevious: true });
  const target = useQuery('cockpit.describeInput', describe(chosenFolder), { keepPrevious: true });

  const folder = chosenFolder ?? app.data?.suggestedWorkspace ?? '';
  const input = {
    input: app.data?.location ?? '',
    workspace: target.data?.location ?? folder,
    open: open.trim() || undefined,
    ...choicesFor(app.data?.location, choices),
    explore,
    fetchVendors,
  };
  const kind = app.data?.kind;
  const isReady =
    !app.loading && !target.loading && (kind === 'workspace' || (kind === 'app' && folder !== ''));
  const error = app.error ?? target.error;

  const pick = async (options: PickOptions): Promise<void> =>
    setTyped((await pickPath(options)) ?? typed);
  const submit = (): void => {
    closeOverlay();
    if (kind === 'workspace') openWorkspace(input.input);
    else startRestore(input);
  };

  return (
    <Dialog
      title="Restore an app"
      className="restore-dialog"
      onClose={closeOverlay}
      onSubmit={submit}
      actions={
        <>
          <span className="grow muted small">For apps that you own or are allowed to work on.</span>
          <Button onClick={closeOverlay}>Cancel</Button>
          <Button variant="primary" type="submit" disabled={!isReady}>
            {kind === 'workspace' ? 'Open workspace' : 'Restore'}
          </Button>
        </>
      }
    >
      <TextField
        label="Deployed app"
        placeholder="A folder, a zip, a HAR file or a URL"
        hint={
          kind &&
          {
            app: '',
            missing: 'There is nothing at that path.',
            workspace: 'That folder is a workspace already.',
          }[kind]
        }
        value={typed}
        onChange={setTyped}
        after={
          <>
            <Button
              icon={FolderOpen}
              onClick={() => void pick({ kind: 'folder', title: 'Choose the app’s folder' })}
            >
              Folder…
            </Button>
            <Button
              icon={FileArchive}
              onClick={() =>
                void pick({
                  kind: 'file',
                  title: 'Choose a zip or a HAR file',
                  extensions: ['zip', 'har'],
                })
              }
            >
              File…
            </Button>
          </>
        }
      />
      <PathField
        kind="folder"
        label="New workspace"
        hint="A new or empty folder. The app itself is only read."
        value={folder}
        onChange={setChosenFolder}
      />
      {kind === 'app' && (
        <RecordingFields input={input.input} choices={choices} onChange={setChoices} />
      )}
      <TextField
        label="Start page"
        placeholder="/"
        hint="Optional. The address that its users open, with any query or hash."
        value={open}
        onChange={setOpen}
      />
      <Checkbox
        label="Explore the app, so that the proof covers more than its first screen"
        checked={explore}
        onChange={setExplore}
      />
      <FetchConsent />
      {error && <Notice tone="red">{error.message}</Notice>}
      {kind === 'app' && <CommandLine name="restore" input={input} />}
    </Dialog>
  );
}
