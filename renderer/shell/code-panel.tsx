import { FileCode, FolderOpen, SquarePen, X } from 'lucide-react';
import type { ReactNode } from 'react';
import { useRequests } from '../client/host.ts';
import {
  type CodePlace,
  navigate,
  openInEditor,
  showInFolder,
  useWorkspace,
} from '../client/index.ts';
import { Button, IconButton, Toolbar, WorkspaceCode } from '../ui/index.ts';

const close = (): void => useRequests.setState({ code: undefined });

export function CodePanel({ place }: { readonly place: CodePlace }): ReactNode {
  const workspace = useWorkspace();
  const { file, line, column } = place;
  const isSource = /^((src|public|build-plugin)\/|[^/]+$)/.test(file);
  const editInSource = (): void => {
    close();
    navigate('source', { file, line: String(line ?? 1), column: column?.toString() });
  };
  return (
    <section
      className="pane code-panel"
      aria-label="Code"
      onKeyDown={(event) => event.key === 'Escape' && !event.defaultPrevented && close()}
    >
      <Toolbar>
        <FileCode className="muted" />
        <span className="mono grow truncate">{[file, line, column].filter(Boolean).join(':')}</span>
        {isSource && (
          <Button variant="ghost" size="small" icon={FileCode} onClick={editInSource}>
            Show in Source
          </Button>
        )}
        <Button
          variant="ghost"
          size="small"
          icon={SquarePen}
          onClick={() => void openInEditor(place)}
        >
          Open in editor
        </Button>
        <IconButton
          icon={FolderOpen}
          label="Show in folder"
          onClick={() => void showInFolder(`${workspace}/${file}`)}
        />
        <IconButton icon={X} label="Close the code" onClick={close} />
      </Toolbar>
      <WorkspaceCode {...place} />
    </section>
  );
}
