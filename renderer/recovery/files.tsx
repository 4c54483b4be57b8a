import { FileSearch } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useMemo, useState } from 'react';
import {
  RECOVERED_FOLDER,
  type RecoverableFile,
  type SavedRecovery,
} from '../../engine/protocol/recover.ts';
import { setParams, useParams, useWorkspace } from '../client/index.ts';
import {
  Badge,
  Button,
  Checkbox,
  EmptyState,
  FileTree,
  SearchField,
  Spacer,
  SplitPane,
  Switch,
  Toolbar,
  WorkspaceCode,
  formatBytes,
  formatCount,
} from '../ui/index.ts';
import { PromoteButton } from './promote.tsx';
import { choose, useChosen } from './store.ts';

function Preview({ file }: { readonly file: RecoverableFile }): ReactNode {
  const workspace = useWorkspace();
  const { relativePath, bytes, maps, source } = file;
  return (
    <>
      <Toolbar>
        <span className="mono truncate" title={source}>
          {relativePath}
        </span>
        <span className="muted small truncate">
          {formatBytes(bytes)}, from {maps.join(', ')}
        </span>
        <Spacer />
        <Checkbox
          label="Choose this file"
          checked={useChosen(workspace).has(relativePath)}
          onChange={(checked) => choose(workspace, [relativePath], checked)}
        />
      </Toolbar>
      <WorkspaceCode file={`${RECOVERED_FOLDER}/${relativePath}`} />
    </>
  );
}

/** For the pointer only: a tree row may hold no control. The keyboard has Space and the toolbar. */
function Tick({ files }: { readonly files: readonly string[] }): ReactNode {
  const workspace = useWorkspace();
  const chosen = useChosen(workspace);
  const count = files.filter((file) => chosen.has(file)).length;
  const state = count === 0 ? 'none' : count === files.length ? 'all' : 'some';
  return (
    <span
      className="recovery-tick"
      data-state={state}
      onClick={(event) => {
        event.stopPropagation();
        choose(workspace, files, state !== 'all');
      }}
    >
      {count > 0 && <span className="visually-hidden">{formatCount(count, 'file')} chosen</span>}
    </span>
  );
}

export function Files({ plan, promoted }: SavedRecovery): ReactNode {
  const workspace = useWorkspace();
  const chosen = useChosen(workspace);
  const selected = useParams().file;
  const [search, setSearch] = useState('');
  const [withPackages, setWithPackages] = useState(false);
  const inSource = useMemo(() => new Set(promoted), [promoted]);
  const paths = useMemo(() => {
    const needle = search.trim().toLowerCase();
    return plan.recoverableFiles
      .filter(({ kind }) => withPackages || kind === 'authored')
      .map(({ relativePath }) => relativePath)
      .filter((path) => path.toLowerCase().includes(needle));
  }, [plan, search, withPackages]);
  if (plan.recoverableFiles.length === 0) {
    return (
      <EmptyState icon={FileSearch} title="No files were recovered">
        The donor has no source map with text in it. Coverage shows what each bundle lacks.
      </EmptyState>
    );
  }

  const file = plan.recoverableFiles.find(({ relativePath }) => relativePath === selected);
  const below = (path: string): string[] =>
    path.endsWith('/') ? paths.filter((other) => other.startsWith(path)) : [path];
  const onKeyDown = (event: KeyboardEvent): void => {
    const row = event.currentTarget.querySelector<HTMLElement>(
      '[aria-selected=true]:not([aria-expanded])',
    );
    if (event.key !== ' ' || !row || !selected) return;
    event.preventDefault();
    choose(workspace, [selected], !chosen.has(selected));
  };
  return (
    <>
      <Toolbar>
        <SearchField label="Filter files" value={search} onChange={setSearch} />
        <Switch label="Show packages" checked={withPackages} onChange={setWithPackages} />
        <Spacer />
        {chosen.size > 0 && (
          <Button variant="ghost" onClick={() => choose(workspace, chosen, false)}>
            Clear choice
          </Button>
        )}
        <Button
          variant="ghost"
          disabled={paths.length === 0}
          onClick={() => choose(workspace, paths, true)}
        >
          Choose all shown
        </Button>
        <PromoteButton inSource={inSource} />
      </Toolbar>
      <SplitPane id="recovery-files" initial={340}>
        <div className="recovery-tree" onKeyDown={onKeyDown}>
          {paths.length === 0 ? (
            <EmptyState icon={FileSearch} title="No file matches" />
          ) : (
            <FileTree
              label="Recovered files"
              paths={paths}
              selected={selected}
              onSelect={(path) => setParams({ file: path })}
              decorate={(path) => (
                <>
                  {inSource.has(path) && <Badge>In src</Badge>}
                  <Tick files={below(path)} />
                </>
              )}
            />
          )}
        </div>
        {file ? (
          <Preview file={file} />
        ) : (
          <EmptyState icon={FileSearch} title="Pick a file to read it">
            Tick files or folders, or press Space on a file, to choose what goes into{' '}
            <code>src/</code>.
          </EmptyState>
        )}
      </SplitPane>
    </>
  );
}
