import { ArrowUp, File, Folder, Upload } from 'lucide-react';
import { type ReactNode, useRef, useState } from 'react';
import type { FolderListing } from '../../engine/protocol/operations/cockpit.ts';
import { type PickRequest, useRequests } from '../client/host.ts';
import { useQuery } from '../client/index.ts';
import { uploadFiles } from '../client/uploads.ts';
import {
  Button,
  Dialog,
  IconButton,
  Loaded,
  Notice,
  Spacer,
  TextField,
  VirtualList,
} from '../ui/index.ts';

type Entry = FolderListing['entries'][number];

function UploadButton(props: {
  readonly request: PickRequest;
  onDone(paths: string[]): void;
  onError(error: Error): void;
}): ReactNode {
  const { kind, multiple, extensions } = props.request;
  const input = useRef<HTMLInputElement>(null);
  const [busy, setBusy] = useState(false);
  const send = (files: FileList | null): void => {
    setBusy(true);
    uploadFiles(
      [...(files ?? [])].map((file) => [file.webkitRelativePath || file.name, file] as const),
    )
      .then(props.onDone, props.onError)
      .finally(() => setBusy(false));
  };
  return (
    <>
      <input
        ref={input}
        type="file"
        hidden
        multiple={multiple}
        accept={extensions?.map((extension) => `.${extension}`).join(',')}
        {...(kind === 'folder' && { webkitdirectory: '' })}
        onChange={(event) => send(event.target.files)}
      />
      <Button icon={Upload} busy={busy} onClick={() => input.current?.click()}>
        Upload a copy…
      </Button>
    </>
  );
}

/** Under `--web`, where a browser's own dialog would give no path: the engine's disk, or an upload. */
export function PathPicker({ request }: { readonly request: PickRequest }): ReactNode {
  const { kind, title, extensions } = request;
  const [folder, setFolder] = useState<string>();
  const [typed, setTyped] = useState<string>();
  const [uploadError, setUploadError] = useState<Error>();
  const listing = useQuery('cockpit.browse', { folder }, { refresh: 'never' });
  const path = typed ?? listing.data?.folder ?? '';

  const finish = (paths: string[]): void => {
    useRequests.setState({ pick: undefined });
    request.resolve(paths);
  };
  const enter = (next: string | undefined): void => {
    setFolder(next);
    setTyped(undefined);
  };
  const isOffered = ({ name, isFolder }: Entry): boolean =>
    isFolder ||
    (kind === 'file' &&
      (extensions?.some((end) => name.toLowerCase().endsWith(`.${end}`)) ?? true));
  const isFolderChosen =
    typed === undefined ||
    listing.data?.entries.some((entry) => entry.isFolder && entry.path === typed);

  return (
    <Dialog
      title={title}
      onClose={() => finish([])}
      onSubmit={() => (kind === 'file' && isFolderChosen ? enter(path) : finish([path]))}
      actions={
        <>
          <UploadButton request={request} onDone={finish} onError={setUploadError} />
          <Spacer />
          <Button onClick={() => finish([])}>Cancel</Button>
          <Button variant="primary" type="submit" disabled={!path}>
            Choose
          </Button>
        </>
      }
    >
      <TextField
        label="Path"
        value={path}
        onChange={setTyped}
        after={
          <>
            <Button onClick={() => enter(path)}>List</Button>
            <IconButton
              icon={ArrowUp}
              label="Parent folder"
              onClick={() => enter(listing.data?.parent ?? undefined)}
            />
          </>
        }
      />
      {uploadError && <Notice tone="red">{uploadError.message}</Notice>}
      <div className="picker-list">
        <Loaded query={listing}>
          {({ entries }) => (
            <VirtualList
              label="Folder contents"
              items={entries.filter(isOffered)}
              itemKey={(entry) => entry.path}
              selectedKey={typed}
              onSelect={(entry) => setTyped(entry.path)}
              onActivate={(entry) => (entry.isFolder ? enter(entry.path) : finish([entry.path]))}
            >
              {({ name, isFolder }) => (
                <>
                  {isFolder ? <Folder className="muted" /> : <File className="muted" />}
                  <span className="truncate">{name}</span>
                </>
              )}
            </VirtualList>
          )}
        </Loaded>
      </div>
    </Dialog>
  );
}
