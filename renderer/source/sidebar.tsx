import { type ReactNode, useMemo, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import type { UnmatchedUnit } from '../../engine/protocol/match.ts';
import { useWorkspace } from '../client/index.ts';
import { Badge, FileTree, SearchField, Tabs, formatCount, formatNumber } from '../ui/index.ts';
import { useKeys } from './actions.tsx';
import { useUnsavedFiles } from './drafts.ts';
import { FallbackMark, OriginSummary, useOrigins } from './origin.tsx';
import { Search } from './search.tsx';
import { goTo, useSource } from './store.ts';

interface SidebarProps {
  readonly paths: readonly string[];
  readonly file: string;
  readonly units: readonly UnmatchedUnit[];
}

function Files({ paths, file, units }: SidebarProps): ReactNode {
  const [filter, setFilter] = useState('');
  const unsaved = useUnsavedFiles(useWorkspace());
  const origins = useOrigins();
  const shown = useMemo(() => {
    const wanted = filter.trim().toLowerCase();
    const all = [...new Set([...paths, ...unsaved])];
    return all.filter((path) => path.toLowerCase().includes(wanted));
  }, [paths, unsaved, filter]);
  const open = units.filter(({ evidence }) => evidence !== 'accepted').map((unit) => unit.file);
  const decorate = (path: string): ReactNode => {
    const holds = (other: string): boolean =>
      path.endsWith('/') ? other.startsWith(path) : other === path;
    const count = open.filter(holds).length;
    return (
      <>
        {unsaved.some(holds) && (
          <span className="source-unsaved" role="img" aria-label="Unsaved" title="Unsaved" />
        )}
        <FallbackMark origin={origins.get(path)} />
        {count > 0 && (
          <Badge
            tone="yellow"
            title={`${formatCount(count, 'unit differs', 'units differ')} from the donor`}
          >
            {formatNumber(count)}
          </Badge>
        )}
      </>
    );
  };
  return (
    <>
      <form
        className="source-filter"
        onSubmit={(event) => {
          event.preventDefault();
          if (shown[0]) goTo({ file: shown[0], line: 1 });
        }}
      >
        <SearchField label="Filter files" value={filter} onChange={setFilter} />
      </form>
      <FileTree
        label="Files"
        paths={shown}
        selected={file}
        onSelect={(path) => goTo({ file: path }, true)}
        decorate={decorate}
        closed={filter ? [] : ['build-plugin/']}
      />
      <OriginSummary origins={origins} />
    </>
  );
}

export function Sidebar(props: SidebarProps): ReactNode {
  const tab = useSource((state) => state.tab);
  const frame = useRef<HTMLDivElement>(null);
  const typeIn = (wanted: typeof tab): void => {
    flushSync(() => useSource.setState({ tab: wanted }));
    const input = frame.current?.querySelector('input');
    input?.focus();
    input?.select();
  };
  useKeys({ 'CmdOrCtrl+P': () => typeIn('files'), 'CmdOrCtrl+Shift+F': () => typeIn('search') });
  return (
    <div ref={frame} className="pane">
      <Tabs
        label="Ways to find code"
        value={tab}
        onChange={(value) => useSource.setState({ tab: value })}
        options={[
          { value: 'files', label: 'Files' },
          { value: 'search', label: 'Search' },
        ]}
      />
      {tab === 'files' ? <Files {...props} /> : <Search />}
    </div>
  );
}
